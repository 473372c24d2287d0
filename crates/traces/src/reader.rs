//! The way in.

use std::{io::Read, path::Path};

use scenario::Settings;

use crate::{
    NumberColumn, NumbersReading, PowerLog, ProcessorReading, RequestReading, TraceReading, Values,
    error::{Error, Origin},
    options::{ProcessorOptions, TraceOptions},
    processor,
    table::Table,
    text, trace,
};

/// The keys outside `trace` and `power` that bear on how a trace is read.
const OTHER_KEYS: [&str; 4] = ["servers.cores", "servers.count", "optimize.servers", "run.seed"];

/// Reads traces and processor tables. The default finds everything from the content.
#[derive(Debug, Clone, Default)]
pub struct Reader {
    trace: TraceOptions,
    processor: ProcessorOptions,
}

impl Reader {
    /// A reader steered by the `trace.*` and `power.*` keys of `settings`.
    ///
    /// It does not open `trace.file` or `power.table`, and leaves `trace.load` to the scenario. `servers.cores` counts
    /// when sizes are recovered from `trace.latency`, and `run.seed` for `trace.spread`.
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let steering =
            |key: &str| key.starts_with("trace.") || key.starts_with("power.") || OTHER_KEYS.contains(&key);
        let settings = settings.iter().filter(|(key, _)| steering(key));
        let settings = settings.fold(Settings::new(), |kept, (key, value)| kept.with(key, value.clone()));
        let settings = settings.checked().map_err(|error| Error::setting(error.to_string()))?;
        Ok(Self { trace: TraceOptions::new(&settings)?, processor: ProcessorOptions::new(&settings)? })
    }

    /// Reads the trace in a file.
    pub fn trace(&self, path: impl AsRef<Path>) -> Result<TraceReading, Error> {
        let path = path.as_ref();
        self.trace_from(text::open(path)?, &path.display().to_string())
    }

    /// Reads a trace from a stream, in one pass. `name` is what messages call it.
    pub fn trace_from(&self, source: impl Read, name: &str) -> Result<TraceReading, Error> {
        self.trace_in(Table::open(source, &self.trace.file), &Origin::file(name))
    }

    /// Reads a trace from named columns of equal length, by the rules for a file with those names as its header.
    pub fn trace_from_columns(&self, columns: &[(&str, Values<'_>)]) -> Result<TraceReading, Error> {
        self.trace_in(Table::in_memory(columns, &self.trace.file), &Origin::memory())
    }

    fn trace_in(&self, table: Result<Table<'_>, Error>, origin: &Origin) -> Result<TraceReading, Error> {
        table.and_then(|table| trace::read(table, &self.trace, origin)).map_err(|error| error.within(origin))
    }

    /// Reads the requests to an inference server in a file. If `timed`, their measured times are read too.
    pub fn requests(&self, path: impl AsRef<Path>, timed: bool) -> Result<RequestReading, Error> {
        let path = path.as_ref();
        self.requests_from(text::open(path)?, &path.display().to_string(), timed)
    }

    /// Reads such requests from a stream. `name` is what messages call it.
    pub fn requests_from(&self, source: impl Read, name: &str, timed: bool) -> Result<RequestReading, Error> {
        self.requests_in(Table::open(source, &self.trace.file), &Origin::file(name), timed)
    }

    /// Reads such requests from named columns of equal length.
    pub fn requests_from_columns(
        &self,
        columns: &[(&str, Values<'_>)],
        timed: bool,
    ) -> Result<RequestReading, Error> {
        self.requests_in(Table::in_memory(columns, &self.trace.file), &Origin::memory(), timed)
    }

    fn requests_in(
        &self,
        table: Result<Table<'_>, Error>,
        origin: &Origin,
        timed: bool,
    ) -> Result<RequestReading, Error> {
        table
            .and_then(|table| trace::read_requests(table, &self.trace, origin, timed))
            .map_err(|error| error.within(origin))
    }

    /// Reads the processor table in a file.
    pub fn processor(&self, path: impl AsRef<Path>) -> Result<ProcessorReading, Error> {
        let path = path.as_ref();
        self.processor_from(text::open(path)?, &path.display().to_string())
    }

    /// Reads a processor table from a stream. `name` is what messages call it.
    pub fn processor_from(&self, source: impl Read, name: &str) -> Result<ProcessorReading, Error> {
        self.in_table(source, name, |table, origin| processor::read(table, &self.processor, origin))
    }

    /// Reads each sample of a power log, such as those of `nvidia-smi`. The `power.*` keys steer it.
    pub fn power_log(&self, path: impl AsRef<Path>) -> Result<PowerLog, Error> {
        let path = path.as_ref();
        self.power_log_from(text::open(path)?, &path.display().to_string())
    }

    /// Reads a power log from a stream. `name` is what messages call it.
    pub fn power_log_from(&self, source: impl Read, name: &str) -> Result<PowerLog, Error> {
        self.in_table(source, name, |table, origin| processor::read_log(table, &self.processor, origin))
    }

    /// Reads some columns of numbers from a small table, as tolerantly as a processor table.
    pub fn numbers(&self, path: impl AsRef<Path>, wanted: &[NumberColumn]) -> Result<NumbersReading, Error> {
        let path = path.as_ref();
        self.numbers_from(text::open(path)?, &path.display().to_string(), wanted)
    }

    /// Reads such columns from a stream. `name` is what messages call it.
    pub fn numbers_from(
        &self,
        source: impl Read,
        name: &str,
        wanted: &[NumberColumn],
    ) -> Result<NumbersReading, Error> {
        self.in_table(source, name, |table, origin| {
            processor::read_numbers(table, wanted, &self.processor, origin)
        })
    }

    fn in_table<T>(
        &self,
        source: impl Read,
        name: &str,
        read: impl FnOnce(Table, &Origin) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let origin = Origin::file(name);
        Table::open(source, &self.processor.file)
            .and_then(|table| read(table, &origin))
            .map_err(|error| error.within(&origin))
    }
}
