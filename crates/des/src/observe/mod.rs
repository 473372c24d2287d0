//! Watching a run.

mod logs;
mod observers;

use std::io;

pub use logs::{JobLog, MetricLog, QueueLog};
pub(crate) use observers::Observers;
use serde::Serialize;

use crate::control::Controller;
use crate::job::Job;
use crate::kernel::Server;
use crate::schedule::Discipline;

/// Is told what happens in a run, in order of time. An error from any method ends the run.
///
/// For a trace, observers watch the replay. For a model they watch one run from empty, apart from the
/// replications that give the metrics; its jobs depend only on the workload and the seed.
pub trait Observer {
    /// A job has left. `job` is there for its [data](Job::data).
    fn departure(&mut self, _record: &JobRecord, _job: &Job) -> io::Result<()> {
        Ok(())
    }

    /// Jobs have come or gone at a server, or its speed has changed. Called once for each such instant.
    fn event(&mut self, _event: &Event<'_>) -> io::Result<()> {
        Ok(())
    }

    /// The time between samples, if any are wanted. It must be finite and above 0.
    fn interval(&self) -> Option<f64> {
        None
    }

    /// The state at a multiple of the interval, after any events at that instant.
    fn sample(&mut self, _sample: &Sample) -> io::Result<()> {
        Ok(())
    }
}

/// What became of a job.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct JobRecord {
    /// Its place in the input, from 0.
    pub id: u64,
    /// When it arrived.
    pub arrival: f64,
    /// Its work, as time at speed 1.
    pub size: f64,
    /// When it left.
    pub departure: f64,
    /// The energy drawn while serving it. Jobs that share the server share this too.
    pub energy: f64,
    /// The time spent serving it on a core, shared likewise.
    pub service: f64,
    /// Departure minus arrival, without the rounding of a late clock.
    pub response: f64,
    /// The server that it went to, from 0.
    pub server: usize,
}

/// The whole system at one instant.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sample {
    /// The instant.
    pub time: f64,
    /// Jobs present.
    pub jobs: usize,
    /// Their unfinished work.
    pub work: f64,
    /// The mean speed of the servers, counted as 0 while not serving.
    pub speed: f64,
    /// The power drawn.
    pub power: f64,
}

/// One server, just after something has happened at it.
#[derive(Clone, Copy)]
pub struct Event<'a> {
    /// The instant.
    pub time: f64,
    /// Which server, from 0.
    pub server: usize,
    /// The jobs at it.
    pub jobs: usize,
    /// Their unfinished work.
    pub work: f64,
    /// Its speed, counted as 0 while not serving.
    pub speed: f64,
    scheduler: &'a dyn Listing,
}

/// The one thing that an observer may ask of a scheduler.
trait Listing {
    fn list(&self, jobs: &mut Vec<(u64, f64)>);
}

impl<S: Discipline> Listing for S {
    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        Discipline::list(self, jobs);
    }
}

impl<'a> Event<'a> {
    pub(crate) fn new(index: usize, server: &'a Server<impl Discipline, impl Controller>) -> Self {
        let (now, speed) = (server.clock(), server.activity().speed());
        let (jobs, work) = (server.jobs(), server.work_at(now));
        Self { time: now.time(), server: index, jobs, work, speed, scheduler: server.scheduler() }
    }

    /// The work that each job has left, in order of arrival. This looks at every job.
    pub fn remaining(&self) -> Vec<f64> {
        let mut jobs = Vec::with_capacity(self.jobs);
        self.scheduler.list(&mut jobs);
        jobs.sort_by_key(|&(id, _)| id);
        jobs.into_iter().map(|(_, left)| left.max(0.0)).collect()
    }
}

/// An [`Event`] with the queue written out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct QueueState {
    /// The instant.
    pub time: f64,
    /// Which server, from 0.
    pub server: usize,
    /// Its speed, counted as 0 while not serving.
    pub speed: f64,
    /// The work that each of its jobs has left, in order of arrival.
    pub remaining: Vec<f64>,
}
