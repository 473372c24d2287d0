//! Reads the files that people really have: request logs become a [`scenario::Trace`], and tables of frequency
//! and power a [`scenario::Processor`].
//!
//! Traces may be delimited text, JSON, the Standard Workload Format, Slurm's `sacct` output, access logs or logfmt,
//! plain or packed with gzip or zstd, or else Excel workbooks or Parquet. Sizes can be recovered from logged latencies
//! (`trace.latency`). Format, encoding, separator, header, columns and producer are found from the content. An
//! ordinary file gives the same result as a clean one, and an ambiguous one gives an [`Error`] that names the
//! line, the cause and the setting that settles it.
//!
//! ```
//! use scenario::Settings;
//! use traces::Reader;
//!
//! let export = "Requests of 3 May\r\nArrival;Duration (ms)\r\n10,5;250\r\n12;1.500,5\r\n";
//! let read = Reader::default().trace_from(export.as_bytes(), "export.csv")?;
//! assert_eq!(read.trace.arrivals(), [0.0, 1.5]);
//! assert_eq!(read.trace.sizes(), [0.25, 1.5005]);
//!
//! let log = r#"{"ts": 1700000000123, "prompt": 500, "reply": 20}"#;
//! let settings = Settings::new().with("trace.size", "0.001*prompt + 0.1*reply").with("trace.time_unit", "ms");
//! assert_eq!(Reader::new(&settings)?.trace_from(log.as_bytes(), "log")?.trace.sizes(), [2.5]);
//! # Ok::<(), traces::Error>(())
//! ```

mod columns;
mod error;
pub mod limits;
mod options;
mod processor;
mod producers;
mod reader;
mod table;
mod text;
mod trace;
mod values;
mod warning;

pub use error::{Error, ErrorKind};
pub use processor::{NumberColumn, NumbersReading, PowerLog, PowerSample, ProcessorReading};
pub use reader::Reader;
pub use table::{Format, Source, Values};
pub use text::{decode_text, read_text};
pub use trace::{RequestReading, TraceReading};
pub use warning::{Concern, FileConcern, ProcessorConcern, RowCount, TraceConcern, Warning};
