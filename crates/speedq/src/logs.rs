//! The simulator's logs, streamed as CSV.

use std::path::{Path, PathBuf};

use des::{JobLog, JobRecord, MetricLog, QueueLog, QueueState, Sample, Simulation, Simulator};
use report::{Cell, CsvWriter};
use scenario::{Monitor, Scenario, Workload};

use crate::output::{OutputFile, check_distinct};
use crate::{Answer, Error, Problem};

/// The CSV files that a simulation writes as it goes.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Logs (CSV; `-` is standard output, in place of the result)")]
#[non_exhaustive]
pub struct Logs {
    /// A row for each job: id, arrival, size, departure, energy, service
    #[arg(long, value_name = "FILE")]
    pub jobs_out: Option<PathBuf>,
    /// Speed, job count and work at fixed instants
    #[arg(long, value_name = "FILE")]
    pub metrics_out: Option<PathBuf>,
    /// The time between those instants [default: the mean time between jobs]
    #[arg(long, value_name = "TIME", requires = "metrics_out", allow_negative_numbers = true)]
    pub interval: Option<f64>,
    /// The remaining size of each job present, at each event
    #[arg(long, value_name = "FILE")]
    pub queue_out: Option<PathBuf>,
}

impl Logs {
    pub(crate) fn paths(&self) -> Vec<&Path> {
        [&self.jobs_out, &self.metrics_out, &self.queue_out]
            .into_iter()
            .filter_map(Option::as_deref)
            .collect()
    }

    /// Like [`Problem::simulate`], and writes the logs.
    pub fn simulate(&self, problem: &Problem, monitor: &Monitor) -> Result<Answer, Error> {
        check_distinct(&self.paths(), &problem.input_paths())?;
        if problem.profile.is_some() {
            return problem.replay_requests(self);
        }
        problem.simulate_with(|scenario| self.run(scenario, monitor))
    }

    fn run(&self, scenario: &Scenario, monitor: &Monitor) -> Result<Simulation, Error> {
        let interval = self.interval(scenario)?;
        // The column is there only where it says something.
        let server = (scenario.servers().count > 1).then_some("server");
        let with_server = |index: usize| server.map(|_| Cell::from(index + 1));
        let mut jobs =
            open(&self.jobs_out, &["id", "arrival", "size", "departure", "energy", "service"], server)?;
        let mut samples = open(&self.metrics_out, &["time", "speed", "jobs", "work", "power"], None)?;
        let mut queue = open(&self.queue_out, &["time", "speed", "jobs", "remaining"], server)?;

        let mut job_log = jobs.as_mut().map(|csv| {
            JobLog::new(|job: &JobRecord| {
                let figures = [job.arrival, job.size, job.departure, job.energy, job.service].map(Cell::from);
                csv.row([Cell::from(job.id + 1)].into_iter().chain(figures).chain(with_server(job.server)))
            })
        });
        let mut sample_log = samples.as_mut().map(|csv| {
            MetricLog::new(interval, |at: &Sample| {
                csv.row([at.time, at.speed, at.jobs as f64, at.work, at.power])
            })
        });
        let mut queue_log = queue.as_mut().map(|csv| {
            QueueLog::new(|state: &QueueState| {
                let sizes: Vec<_> = state.remaining.iter().map(|size| format!("{size:?}")).collect();
                let cells =
                    [state.time.into(), state.speed.into(), sizes.len().into(), Cell::from(sizes.join(" "))];
                csv.row(cells.into_iter().chain(with_server(state.server)))
            })
        });
        let mut simulator = Simulator::new(scenario).monitor(monitor);
        if let Some(log) = &mut job_log {
            simulator = simulator.observer(log);
        }
        if let Some(log) = &mut sample_log {
            simulator = simulator.observer(log);
        }
        if let Some(log) = &mut queue_log {
            simulator = simulator.observer(log);
        }
        let simulation = simulator.run()?;

        // A log that was cut short must not pass for a whole one.
        if !monitor.is_cancelled() {
            for csv in [jobs, samples, queue].into_iter().flatten() {
                csv.finish()?.commit()?;
            }
        }
        Ok(simulation)
    }

    /// The default depends on the workload alone, so that two policies are sampled at the same instants.
    fn interval(&self, scenario: &Scenario) -> Result<f64, Error> {
        match (self.interval, scenario.workload()) {
            (Some(given), _) if given.is_finite() && given > 0.0 => Ok(given),
            (Some(given), _) => {
                Err(Error::bad_input(format!("--interval must be a time above 0, not {given}")))
            }
            (None, Workload::Model(model)) => Ok(model.rate.recip()),
            (None, Workload::Trace(trace)) => {
                let longer = trace.rate().map_or(0.0, f64::recip).max(trace.mean_size());
                Ok(if longer > 0.0 { longer } else { 1.0 })
            }
        }
    }
}

fn open(
    path: &Option<impl AsRef<Path>>,
    columns: &[&str],
    last: Option<&str>,
) -> Result<Option<CsvWriter<OutputFile>>, Error> {
    let Some(path) = path else { return Ok(None) };
    Ok(Some(CsvWriter::new(OutputFile::create(path.as_ref())?, columns.iter().copied().chain(last))?))
}
