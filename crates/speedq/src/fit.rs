//! The `fit` command: from the files of a benchmark to a row in a profile.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use inference::{Activity, Benchmark, Fit, Power, PowerSample};
use scenario::{Monitor, Settings};
use traces::{PowerLog, Reader, RequestReading};

use crate::answer::Found;
use crate::output::check_distinct;
use crate::problem::STDIN;
use crate::profile::ProfileFile;
use crate::{Answer, Error, Problem};

/// A clock outside this range, in MHz, was probably typed in another unit.
const PLAUSIBLE_MHZ: std::ops::RangeInclusive<f64> = 10.0..=1e5;

/// The clock and the power of a benchmark run.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "The benchmark")]
#[non_exhaustive]
pub struct Conditions {
    /// The clock that the card was locked at, in MHz
    #[arg(long, value_name = "MHZ", value_parser = megahertz, allow_negative_numbers = true)]
    pub frequency: f64,
    /// A log of the card's power during the run, such as nvidia-smi's
    #[arg(long, value_name = "FILE")]
    pub power_log: Option<PathBuf>,
    /// Instead of a log, the card's mean power while it works
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    pub watts: Option<f64>,
}

fn megahertz(text: &str) -> Result<f64, &'static str> {
    let text = text.to_lowercase();
    let (number, unit) =
        text.strip_suffix("ghz").map_or((text.trim_end_matches("mhz"), "e0"), |number| (number, "e3"));
    format!("{}{unit}", number.trim()).parse().map_err(|_| "it must be a number of MHz, such as 1200")
}

/// What a problem holds for `fit`.
#[derive(Debug)]
pub(crate) struct ReadBenchmark {
    pub benchmark: Benchmark,
    pub power_log: Option<PathBuf>,
}

/// The answer of `fit`.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    pub fit: Fit,
    /// The profile that got the row, and whether that replaced one.
    pub written: Option<(PathBuf, bool)>,
}

impl Problem {
    /// Reads a benchmark's files, for [`fit`](Self::fit). `requests` and `power` are logs that have been read already, in
    /// place of `trace.file` and the power log of `conditions`.
    pub fn load_benchmark(
        settings: Settings,
        conditions: &Conditions,
        requests: Option<RequestReading>,
        power: Option<PowerLog>,
    ) -> Result<Self, Error> {
        let settings = settings.checked()?;
        conditions.check(&settings, power.is_some())?;
        let reader = Reader::new(&settings)?;
        let power = match conditions.power_log.as_deref().filter(|_| power.is_none()) {
            None => power,
            Some(path) if path == Path::new("-") => Some(reader.power_log_from(io::stdin().lock(), STDIN)?),
            Some(path) => Some(reader.power_log(path)?),
        };
        let file = settings.text("trace.file").filter(|_| requests.is_none());
        let read = match (requests, file.as_deref()) {
            (Some(read), _) => read,
            (None, Some("-")) => reader.requests_from(io::stdin().lock(), STDIN, true)?,
            (None, Some(path)) => reader.requests(path, true)?,
            (None, None) => return Err(Error::bad_input("`fit` needs the log of a benchmark: give --trace")),
        };
        let needed = |what: &str, flag: &str| {
            Error::bad_input(format!(
                "`fit` needs each request's {what}, and the log has no column of a usual name for it: give {flag} a \
                 column or a sum, such as \"end - start\". `vllm bench serve` logs it with --save-result --save-detailed"
            ))
        };
        let benchmark = Benchmark {
            requests: read.trace.trace.clone(),
            ttfts: read.ttfts.ok_or_else(|| needed("time to its first token", "--ttft"))?,
            latencies: read.latencies.ok_or_else(|| needed("time to its last token", "--latency"))?,
            frequency_mhz: conditions.frequency,
            power: match &power {
                Some(log) => {
                    Power::Samples(log.samples.iter().map(|each| sample(each, read.start)).collect())
                }
                None => Power::Watts(conditions.watts.unwrap_or_default()),
            },
        };
        let benchmark = Arc::new(ReadBenchmark { benchmark, power_log: conditions.power_log.clone() });
        let warnings = power.map(|log| log.warnings).unwrap_or_default();
        Ok(Self::load_with(settings, Some(read.trace), None)?.with_benchmark(benchmark, file, warnings))
    }

    /// The row of a profile that explains the benchmark. `out` is a profile to add it to, or to replace its row in.
    pub fn fit(&self, out: Option<&Path>, monitor: &Monitor) -> Result<Answer, Error> {
        let read = self
            .benchmark
            .as_ref()
            .ok_or_else(|| Error::bad_input("`fit` needs a problem from `load_benchmark`"))?;
        check_distinct(out.as_slice(), &self.input_paths())?;
        let file = out.map(ProfileFile::open).transpose()?;
        // The keys that steer the reading of the power log have done their work.
        let mut settings = self.settings_as_read();
        let is_spent = |key: &&str| key.starts_with("power.") && Self::reads(key);
        self.settings().iter().map(|entry| entry.0).filter(is_spent).for_each(|key| settings.remove(key));

        let fit = inference::fit(&read.benchmark, &settings, monitor)?;
        let replaced = file.map(|file| file.write_with(fit.row)).transpose()?;
        let written = out.map(Path::to_path_buf).zip(replaced);
        Ok(Answer { problem: self.clone(), found: Found::Fit(Box::new(Fitted { fit, written })) })
    }
}

impl Conditions {
    fn check(&self, settings: &Settings, has_samples: bool) -> Result<(), Error> {
        let from_stdin = self.power_log.as_deref() == Some(Path::new("-"));
        let fault = match (self.watts, has_samples || self.power_log.is_some()) {
            _ if !PLAUSIBLE_MHZ.contains(&self.frequency) => {
                format!("--frequency must be the clock in MHz, such as 1200, not {}", self.frequency)
            }
            _ if settings.has("inference.profile") => {
                "`fit` reads no profile; --out names the one that gets its row".into()
            }
            _ if settings.has("power.table") => {
                "`fit` reads no processor table; give a log of power with --power-log".into()
            }
            _ if from_stdin && settings.text("trace.file").as_deref() == Some("-") => {
                "only one input can be `-`, standard input".into()
            }
            (Some(_), true) => "--watts and --power-log are alternatives: give only one".into(),
            (None, false) => {
                "`fit` needs the card's power: give --power-log, or its mean while it works as --watts".into()
            }
            (Some(watts), _) if !(watts > 0.0 && watts < 1e15) => {
                format!("--watts must be a number above 0, not {watts}")
            }
            _ => return Ok(()),
        };
        Err(Error::bad_input(fault))
    }
}

/// `start` is the first arrival on the clock of the requests' log.
fn sample(read: &traces::PowerSample, start: f64) -> PowerSample {
    let mut sample = PowerSample::new(read.watts);
    (sample.time, sample.frequency_mhz) = (read.time.map(|time| time - start), read.frequency);
    sample.activity = read.utilisation.map(|_| match (read.is_idle(), read.is_busy()) {
        (true, _) => Activity::Idle,
        (_, true) => Activity::Busy,
        _ => Activity::Partial,
    });
    sample
}
