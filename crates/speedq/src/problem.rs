//! A scenario's keys with its files read.

use std::hash::Hasher;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scenario::keys::{self, Kind};
use scenario::{Inputs, Processor, Scenario, Settings, Trace};
use serde::{Deserialize, Serialize};
use traces::{ProcessorReading, Reader, TraceReading};

use crate::fit::ReadBenchmark;
use crate::inspection::{self, TraceDetails};
use crate::{Error, ProfileReading};

pub(crate) const STDIN: &str = "standard input";

/// Reads a scenario file, or standard input for `-`. Paths in it are taken as relative to it.
pub fn read_scenario(path: &Path) -> Result<Settings, Error> {
    let is_piped = path == Path::new("-");
    let name = if is_piped { STDIN.to_owned() } else { path.display().to_string() };
    let text =
        if is_piped { traces::decode_text(io::stdin().lock(), STDIN) } else { traces::read_text(path) };
    let is_data = (is_piped || path.is_file()) && looks_like_data(path, text.as_deref().ok());
    let settings = text.map_err(Error::from).and_then(|text| Ok(Settings::parse(&text, &name)?));
    if settings.is_err() && is_data {
        let path = path.display();
        return Err(Error::bad_input(format!(
            "{name} looks like a log or a table, and not a scenario file: give a request log as `--trace {path}`, a \
             processor table as `--processor {path}`, or an LLM server's profile as `--profile {path}`"
        )));
    }
    let mut settings = settings?;
    settings.resolve_paths(path.parent().unwrap_or(Path::new("")));
    Ok(settings)
}

/// Whether a file has the name or the shape of a log or a table.
fn looks_like_data(path: &Path, text: Option<&str>) -> bool {
    const ENDINGS: [&str; 10] =
        ["csv", "tsv", "log", "swf", "jsonl", "ndjson", "parquet", "xlsx", "gz", "zst"];
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    // A scenario's first line is a key with its value, a section's name, or the opening of a JSON object.
    let first = text.and_then(|text| {
        text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(['#', '/']))
    });
    let is_row = |line: &str| line.contains([',', '\t', ';', '|']) && !line.contains(['=', '{', '[']);
    ENDINGS.iter().any(|known| ending == *known) || first.is_some_and(is_row)
}

/// A scenario's keys with its files read. Each command is one of its methods.
///
/// Cloning is cheap. Serialised, it can be answered on a machine that has none of the files.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Problem {
    settings: Settings,
    pub(crate) trace: Option<ReadTrace>,
    pub(crate) table: Option<ReadTable>,
    #[serde(default)]
    pub(crate) profile: Option<ProfileReading>,
    /// Only `fit` uses it, which never runs elsewhere.
    #[serde(skip)]
    pub(crate) benchmark: Option<Arc<ReadBenchmark>>,
    warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ReadTrace {
    pub jobs: Trace,
    pub source: String,
    pub skipped: u64,
    pub left_out: u64,
    /// The keys that name the columns which were used.
    pub columns: Settings,
    #[serde(default)]
    pub details: TraceDetails,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ReadTable {
    pub processor: Processor,
    pub source: String,
    pub columns: Settings,
    #[serde(default)]
    pub producer: Option<String>,
    /// How many samples were averaged.
    #[serde(default)]
    pub samples: Option<u64>,
}

impl Problem {
    /// Checks each key, and reads the trace, the table and the profile that they name.
    pub fn load(settings: Settings) -> Result<Self, Error> {
        Self::load_with(settings, None, None)
    }

    /// Like [`load`](Self::load), with a trace or a table that has been read already, in place of any file.
    pub fn load_with(
        settings: Settings,
        trace: Option<TraceReading>,
        table: Option<ProcessorReading>,
    ) -> Result<Self, Error> {
        Self::load_with_profile(settings, trace, table, None)
    }

    /// Like [`load_with`](Self::load_with), and perhaps with a profile too. A trace that goes with a profile must have
    /// been read as [requests](Reader::requests).
    pub fn load_with_profile(
        settings: Settings,
        trace: Option<TraceReading>,
        table: Option<ProcessorReading>,
        profile: Option<ProfileReading>,
    ) -> Result<Self, Error> {
        let mut settings = settings.checked()?;
        let reader = Reader::new(&settings)?;
        let mut file = |key: &str, is_read: bool| {
            if is_read {
                settings.remove(key);
            }
            settings.text(key)
        };
        // The table is small, so its faults are found before a long trace is read.
        let table = match file("power.table", table.is_some()).as_deref() {
            None => table,
            Some("-") => Some(reader.processor_from(io::stdin().lock(), STDIN)?),
            Some(path) => Some(reader.processor(path)?),
        };
        let profile = match file("inference.profile", profile.is_some()).as_deref() {
            None => profile,
            Some("-") => Some(ProfileReading::from_stream(&reader, io::stdin().lock(), STDIN)?),
            Some(path) => Some(ProfileReading::open(&reader, Path::new(path))?),
        };
        let trace = match file("trace.file", trace.is_some()).as_deref() {
            None => trace,
            Some("-") if profile.is_some() => {
                Some(reader.requests_from(io::stdin().lock(), STDIN, false)?.trace)
            }
            Some(path) if profile.is_some() => Some(reader.requests(path, false)?.trace),
            Some("-") => Some(reader.trace_from(io::stdin().lock(), STDIN)?),
            Some(path) => Some(reader.trace(path)?),
        };
        // A result names its files so that it runs again from any folder.
        settings.resolve_paths(&std::env::current_dir().unwrap_or_default());
        let warnings = trace.iter().map(|read| &read.warnings).chain(table.iter().map(|read| &read.warnings));
        let warnings = warnings.chain(profile.iter().map(|read| &read.warnings)).flatten().cloned().collect();
        let (trace, table) = (trace.map(ReadTrace::from), table.map(ReadTable::from));
        Ok(Self { settings, trace, table, profile, benchmark: None, warnings })
    }

    /// With what was measured in the run that its trace is the log of. `file` is where that log was read from, and
    /// `warnings` are about the log of power.
    pub(crate) fn with_benchmark(
        mut self,
        read: Arc<ReadBenchmark>,
        file: Option<String>,
        warnings: Vec<String>,
    ) -> Self {
        file.into_iter().for_each(|file| self.settings.set("trace.file", file));
        self.settings.resolve_paths(&std::env::current_dir().unwrap_or_default());
        self.warnings.extend(warnings);
        Self { benchmark: Some(read), ..self }
    }

    /// The keys as they were given.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What was noticed while reading the files.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    /// The checked scenario, as `solve` and `simulate` see it.
    pub fn scenario(&self) -> Result<Scenario, Error> {
        Ok(Scenario::new(&self.settings_as_read(), self.inputs())?)
    }

    /// The checked scenario, as `optimize` sees it.
    pub fn scenario_for_search(&self) -> Result<Scenario, Error> {
        inspection::check_worth_optimising(self)?;
        Ok(Scenario::for_search(&self.settings_as_read(), self.inputs())?)
    }

    /// The keys, with the columns that were found.
    pub(crate) fn settings_as_read(&self) -> Settings {
        // A table beside a profile is refused, and the message should name the table and not one of its columns.
        let table = self.table.iter().filter(|_| self.profile.is_none());
        let found = self.trace.iter().map(|read| &read.columns).chain(table.map(|read| &read.columns));
        found
            .flat_map(Settings::iter)
            .fold(self.settings.clone(), |keys, (key, value)| keys.with(key, value.clone()))
    }

    fn inputs(&self) -> Inputs {
        let table = self.table.as_ref().map(|read| read.processor.clone());
        Inputs::new(self.trace.as_ref().map(|read| read.jobs.clone()), table)
            .with_profile(self.profile.as_ref().map(|read| read.profile.clone()))
    }

    /// The same files under other keys, none of which may be one that [`reads`](Self::reads).
    pub(crate) fn overlaid(&self, changes: &Settings) -> Self {
        Self { settings: self.settings.clone().overlaid(changes), ..self.clone() }
    }

    /// Whether a key changes which files are read, or how.
    pub(crate) fn reads(key: &str) -> bool {
        keys::for_reading().iter().any(|reading| reading.name == key)
    }

    /// The keys outside those that change the reading too, when some other key `is_set`.
    pub(crate) fn also_read(is_set: impl Fn(&str) -> bool) -> Vec<String> {
        let pairs = [("servers.cores", "trace.latency"), ("run.seed", "trace.spread")];
        pairs.into_iter().filter(|pair| is_set(pair.1)).map(|pair| pair.0.into()).collect()
    }

    pub(crate) fn input_paths(&self) -> Vec<PathBuf> {
        let paths = keys::for_reading().iter().filter(|key| key.kind == Kind::Path);
        let power_log = self.benchmark.as_ref().and_then(|read| read.power_log.clone());
        paths.filter_map(|key| self.settings.text(&key.name)).map(PathBuf::from).chain(power_log).collect()
    }

    /// Hashes the keys and the files' contents, but not where the files are or how they are spelled.
    pub(crate) fn fingerprint(&self, hash: &mut impl Hasher) {
        for (key, value) in self.settings.iter().filter(|entry| !Self::reads(entry.0)) {
            hash.write(format!("{key}={value}\n").as_bytes());
        }
        let mut add = |numbers: &[f64]| numbers.iter().for_each(|number| hash.write(&number.to_le_bytes()));
        if let Some(ReadTrace { jobs, .. }) = &self.trace {
            [jobs.arrivals(), jobs.sizes(), jobs.estimates().unwrap_or_default()]
                .into_iter()
                .for_each(&mut add);
            jobs.tokens().into_iter().flatten().for_each(|tokens| add(&[tokens.prompt.into()]));
        }
        for row in self.profile.iter().flat_map(|read| read.profile.rows()) {
            add(&row.figures());
        }
        if let Some(ReadTable { processor, .. }) = &self.table {
            let measured = if processor.is_proportional() { &[] } else { processor.speeds() };
            [processor.frequencies(), processor.power(), &[processor.idle()], measured]
                .into_iter()
                .for_each(add);
        }
    }
}

impl From<TraceReading> for ReadTrace {
    fn from(read: TraceReading) -> Self {
        Self {
            details: TraceDetails::of(&read),
            columns: read.columns().clone(),
            jobs: read.trace,
            source: read.source.to_string(),
            skipped: read.skipped,
            left_out: read.left_out,
        }
    }
}

impl From<ProcessorReading> for ReadTable {
    fn from(read: ProcessorReading) -> Self {
        Self {
            processor: read.processor,
            source: read.source.to_string(),
            producer: read.source.producer.map(String::from),
            samples: read.samples,
            columns: Settings::new()
                .with("power.frequency_column", read.frequency)
                .with("power.power_column", read.power),
        }
    }
}
