//! From a table to a trace.

mod batch;
mod choose;
mod clock;
mod collect;
mod doubts;
mod field;
mod formula;
mod job;
mod meaning;
mod plan;
mod planner;
mod pooling;
mod recover;
mod requests;
mod roles;
mod sacct;
mod time_column;
mod times;
mod tokens;
mod units;

use scenario::{Settings, Trace};

pub use requests::RequestReading;
pub(crate) use requests::read_requests;
pub(crate) use time_column::TimeColumn;

use crate::{
    Source,
    error::{Error, ErrorKind, Origin, Result},
    limits,
    options::{Stamp, TraceOptions},
    table::Table,
    warning::{self, TraceConcern, Warning},
};
use collect::Jobs;
use plan::Plan;

/// A trace, and how it was read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TraceReading {
    /// The jobs, with times in seconds. `trace.load` has not been applied.
    pub trace: Trace,
    /// What sort of file it was.
    pub source: Source,
    /// The column of arrival times. As the value of `trace.time`, it gives the same trace again.
    pub time: String,
    /// The column or sum of columns that the sizes come from, in the form of `trace.size`.
    /// [`columns`](Self::columns) tells whether that is a size, a latency or a count of tokens.
    pub size: String,
    /// The same for `trace.estimate`, if that was set.
    pub estimate: Option<String>,
    /// The rows that were skipped because their size is missing.
    pub skipped: u64,
    /// The rows that the format marks as something other than a job that ran, such as `sacct`'s job steps.
    pub left_out: u64,
    /// Whether the file says that the size is a length of time. If not, it could as well be bytes or tokens.
    pub size_has_unit: bool,
    /// What the user should know, each naming the file.
    pub warnings: Vec<String>,
    /// The same warnings, each with what it is about.
    pub typed_warnings: Vec<Warning>,
    /// The rows that `trace.where` left out, or that the producer writes beside those of its requests.
    pub unselected: u64,
    /// Whether the times were those at which requests ended, and their durations were taken off.
    pub stamped_at_end: bool,
    /// Whether the size is named as bytes, tokens or the like, and so is no length of time in any unit.
    pub size_is_amount: bool,
    /// The mean of the logged latencies, if the sizes were recovered from them.
    pub mean_latency: Option<f64>,
    columns: Settings,
}

impl TraceReading {
    /// The keys that name the columns which were used. With them the file gives the same trace again.
    pub fn columns(&self) -> &Settings {
        &self.columns
    }
}

pub(crate) fn read(table: Table, options: &TraceOptions, origin: &Origin) -> Result<TraceReading> {
    let mut log = Log::read(table, options, Plan::for_jobs)?;
    let (is_latency, mut sizes) = (options.latency.is_some(), std::mem::take(&mut log.jobs.sizes));
    let mean = sizes.iter().sum::<f64>() / sizes.len() as f64;
    let typical = clock::typical_size(mean, &log, options);
    let (mut arrivals, _) = log.arrivals(Some(&sizes), typical, options);
    if is_latency {
        sizes = recover::sizes(&arrivals, sizes, options, log.plan.size.has_unit(), &mut log.warnings)?;
    } else {
        log.warnings.extend(log.plan.meaning.doubt(&log.plan.size_text, &arrivals, &sizes, options));
    }
    if mean == 0.0 {
        log.warnings.push(Warning::new(TraceConcern::ZeroSizes { size: log.plan.size_text.clone() }));
    }
    clock::stretch(&mut arrivals, options.rate)?;
    let trace = Trace::new(arrivals, sizes, log.jobs.estimates.take());
    Ok(TraceReading { mean_latency: is_latency.then_some(mean), ..log.finish(trace, options, origin)? })
}

/// The rows of a log, read but not yet made into a trace.
struct Log {
    source: Source,
    plan: Plan,
    jobs: Jobs,
    left_out: u64,
    unselected: u64,
    /// The lines of the earliest and the latest time.
    extremes: (u64, u64),
    warnings: Vec<Warning>,
}

impl Log {
    fn read(
        table: Table,
        options: &TraceOptions,
        plan: impl FnOnce(&Table, &TraceOptions) -> Result<Plan>,
    ) -> Result<Self> {
        let no_jobs = |why: &str| Error::new(ErrorKind::Empty, format!("the trace has no jobs{why}"));
        if table.sample.is_empty() {
            return Err(no_jobs(""));
        }
        let mut plan = plan(&table, options).map_err(|error| table.blame(error, "trace"))?;
        let mut readings = collect::Readings::new(&plan, options.date_order, options.file.strict);
        let (source, mut filter) = (table.source, batch::Filter::new(&table));
        let mut servers = pooling::Servers::new(&table, options);
        let used: Vec<usize> =
            readings.columns().into_iter().chain(filter.columns()).chain(servers.column()).collect();
        let summary = table.for_each(&used, limits::TRACE_ROWS, |row| {
            servers.add(row);
            if filter.keeps(row) { readings.add(row) } else { Ok(()) }
        })?;
        let mut warnings = summary.warnings;
        let mut jobs = readings.settle(&mut warnings)?;
        if jobs.sizes.is_empty() {
            return Err(match jobs.skipped.count {
                0 => no_jobs(": every row is a job step, or a job that never started"),
                _ if jobs.requests.is_some() => {
                    no_jobs(&format!(": no row has output tokens ({})", plan.size_text))
                }
                _ => no_jobs(&format!(": the size ({}) is missing or negative in every row", plan.size_text)),
            });
        }
        warnings.append(&mut plan.warnings);
        warnings.extend(jobs.fields().flat_map(|field| field.warnings()));
        warnings.extend(filter.warnings().chain(servers.warning()));
        let skipped = if jobs.requests.is_some() { TraceConcern::NoTokens } else { TraceConcern::Skipped };
        warnings.extend(jobs.skipped.warning(skipped));
        // A server writes each line when the request ends, so the starts in its log are never in order.
        if options.latency.is_none() && !plan.is_written_at_end {
            warnings.extend(jobs.early.warning(TraceConcern::OutOfOrder));
        }
        let extremes = (jobs.times.earliest.line, jobs.times.latest.line);
        Ok(Self {
            source,
            plan,
            jobs,
            left_out: filter.left_out(),
            unselected: summary.unselected,
            extremes,
            warnings,
        })
    }

    /// The arrivals in input order, and the earliest on the log's own clock. `durations` are what an end stamp needs.
    fn arrivals(
        &mut self,
        durations: Option<&[f64]>,
        typical: f64,
        options: &TraceOptions,
    ) -> (Vec<f64>, f64) {
        let times = std::mem::take(&mut self.jobs.times);
        let durations = durations.filter(|_| self.plan.stamp == Stamp::End);
        clock::arrivals(times, durations, typical, options, &mut self.warnings)
    }

    fn finish(
        mut self,
        trace: std::result::Result<Trace, scenario::Error>,
        options: &TraceOptions,
        origin: &Origin,
    ) -> Result<TraceReading> {
        let trace = trace.map_err(|error| Error::malformed(error.to_string()))?;
        self.warnings.extend(doubts::stray_time(trace.arrivals(), self.extremes));
        let (typed_warnings, warnings) = warning::finished(self.warnings, origin);
        Ok(TraceReading {
            trace,
            source: self.source,
            size_has_unit: self.plan.size.has_unit(),
            size_is_amount: self.plan.meaning == meaning::Meaning::Amount,
            stamped_at_end: self.plan.stamp == Stamp::End,
            time: self.plan.time_text,
            size: self.plan.size_text,
            estimate: options.estimate.clone(),
            skipped: self.jobs.skipped.count,
            left_out: self.left_out,
            unselected: self.unselected,
            mean_latency: None,
            warnings,
            typed_warnings,
            columns: self.plan.columns,
        })
    }
}
