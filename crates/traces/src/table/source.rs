//! What sort of file was read.

use std::fmt;

use serde::Serialize;

/// A format of file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Text in columns: separated by a mark or by spaces, or of fixed width.
    Delimited,
    /// JSON Lines, a JSON array, or a JSON object that holds the records or the columns.
    Json,
    /// The Standard Workload Format of the Parallel Workloads Archive.
    Swf,
    /// The output of Slurm's `sacct`.
    Sacct,
    /// A web server's access log, in common or combined format.
    WebLog,
    /// Lines of `key=value` pairs.
    Logfmt,
    /// Columns in memory.
    Memory,
    /// A log in the fixed form of one program: Envoy, HAProxy or Gatling.
    LineLog,
    /// A sheet of an Excel workbook.
    Excel,
    /// A Parquet file.
    Parquet,
}

impl Format {
    /// The format that a value of `trace.format` names.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let formats = [Self::Delimited, Self::Json, Self::Swf, Self::Sacct, Self::WebLog, Self::Logfmt];
        formats.into_iter().find(|format| format!("{format:?}").eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Delimited => "delimited text",
            Self::Json => "JSON",
            Self::Swf => "Standard Workload Format",
            Self::Sacct => "Slurm accounting",
            Self::WebLog => "web server log",
            Self::Logfmt => "logfmt",
            Self::Memory => "columns in memory",
            Self::LineLog => "log of fixed fields",
            Self::Excel => "Excel workbook",
            Self::Parquet => "Parquet",
        })
    }
}

/// What sort of file was read. It displays as "delimited text, UTF-8, gzipped".
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Source {
    /// The format.
    pub format: Format,
    /// The name of the text encoding.
    pub encoding: &'static str,
    /// Whether the file was compressed with gzip.
    pub gzipped: bool,
    /// Whether it was compressed with zstd.
    pub zstd: bool,
    /// The program that wrote it, if that was recognised.
    pub producer: Option<&'static str>,
}

impl Source {
    /// A source that is neither text nor compressed.
    pub(crate) fn of(format: Format) -> Self {
        Self { format, encoding: encoding_rs::UTF_8.name(), gzipped: false, zstd: false, producer: None }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.format)?;
        if !matches!(self.format, Format::Excel | Format::Parquet) {
            write!(f, ", {}", self.encoding)?;
        }
        f.write_str(if self.gzipped {
            ", gzipped"
        } else if self.zstd {
            ", packed with zstd"
        } else {
            ""
        })
    }
}
