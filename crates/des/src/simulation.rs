//! What a simulation returns.

use scenario::Outcome;
use serde::{Deserialize, Serialize};

/// The result of a replay, or of a simulation of a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The metrics and warnings. Its method is `replay` or `simulation`.
    pub outcome: Outcome,
    /// How they were obtained.
    pub run: RunDetails,
}

/// How long a run was, and why it ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunDetails {
    /// The seed of all random numbers.
    pub seed: u64,
    /// Why it ended.
    pub stop: Ending,
    /// The jobs measured.
    pub jobs: u64,
    /// The simulated time over which they were measured.
    pub time: f64,
    /// The jobs run beforehand and not measured, over all replications.
    pub warm_up: u64,
    /// The independent runs that were combined.
    pub replications: u64,
    /// The steps that the event loop took while measuring.
    pub events: u64,
    /// The busy periods that ended, if any did. With several servers, those of each.
    pub busy_periods: Option<BusyPeriods>,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// The last job of the trace left.
    EndOfTrace,
    /// The intervals reached `run.precision`.
    Precision,
    /// `run.max_jobs` were spent first.
    Budget,
    /// `run.jobs` were simulated.
    Jobs,
    /// It was cancelled.
    Cancelled,
}

impl Ending {
    /// The reason, in a few words that follow "stopped".
    pub fn describe(self) -> &'static str {
        match self {
            Self::EndOfTrace => "at the end of the trace",
            Self::Precision => "at the precision asked for",
            Self::Budget => "at the budget, short of the precision asked for",
            Self::Jobs => "after the jobs asked for",
            Self::Cancelled => "on request",
        }
    }
}

/// The stretches from a server's first job to its being empty again.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BusyPeriods {
    /// How many there were.
    pub count: u64,
    /// How many had just one job.
    pub singletons: u64,
    /// The mean number of jobs in one.
    pub mean_jobs: f64,
    /// The most jobs in one.
    pub most_jobs: u64,
    /// Their mean length.
    pub mean_length: f64,
    /// The length of the longest.
    pub longest: f64,
}

impl RunDetails {
    pub(crate) fn new(seed: u64, stop: Ending, tally: &crate::record::Tally) -> Self {
        use crate::record::Sum;
        Self {
            seed,
            stop,
            jobs: tally.sums[Sum::Departures] as u64,
            time: tally.sums[Sum::Time],
            warm_up: 0,
            replications: 1,
            events: tally.events,
            busy_periods: tally.busy.summary(),
        }
    }
}
