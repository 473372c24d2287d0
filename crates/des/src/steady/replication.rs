//! One independent run, and what it brings back.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::histogram::Histogram;
use crate::random::{Seed, Use};
use crate::record::Tally;

/// The jobs of a round come in so many segments, each from a seed of its own. A replication takes some in a
/// row, so the jobs measured are the same however many replications a policy is given.
pub(super) const SEGMENTS: u64 = 64;

/// An independent part of a simulation, which any machine can run. See [`Plan`](crate::Plan).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Replication {
    pub(super) seed: u64,
    pub(super) round: u64,
    /// The jobs of all segments of the round.
    pub(super) round_jobs: u64,
    pub(super) segments: Range<u64>,
    pub(super) warm_up: u64,
    /// The arrivals to wait, after the warm-up and after the last segment, for one that finds the system empty.
    pub(super) patience: u64,
    pub(super) probing: Option<Probing>,
}

/// What a replication does in place of measuring, if it is for the response time at one size.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Probing {
    /// The size's place in `run.sizes`.
    pub place: usize,
    /// The arrivals from one probe to the next.
    pub spacing: u64,
    /// The arrivals to wait for a probe to leave.
    pub patience: u64,
}

/// What a [`Replication`] found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub(super) replication: Replication,
    pub(super) tally: Tally,
    pub(super) responses: Histogram,
    pub(super) probes: Probes,
    pub(super) warm_up: u64,
    /// The arrivals after the warm-up, those in the probes' copies included.
    pub(super) effort: u64,
    /// The rise in the job count and in the work, from the start of measuring to its end.
    pub(super) growth: [f64; 2],
    /// The jobs of the first half of the run, warm-up included, that never left. Counted only in a system that
    /// seldom empties.
    pub(super) stragglers: u64,
    /// Whether the system failed to empty within the patience.
    pub(super) cut_short: bool,
    pub(super) cancelled: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Probes {
    pub count: u64,
    pub response: f64,
    /// The arrivals that they took.
    pub effort: u64,
    /// Whether one never left.
    pub starved: bool,
}

impl Replication {
    /// The jobs that it will measure, at the least.
    pub fn jobs(&self) -> u64 {
        self.first_job(self.segments.end).saturating_sub(self.first_job(self.segments.start))
    }

    pub(super) fn first_job(&self, segment: u64) -> u64 {
        (u128::from(self.round_jobs) * u128::from(segment) / u128::from(SEGMENTS)) as u64
    }

    pub(super) fn seed_of(&self, segment: u64) -> Seed {
        let series = self.probing.map_or(0, |probing| probing.place as u64 + 1);
        let branch = |seed: Seed, index| seed.branch(Use::Replication, index);
        [series, self.round, segment].into_iter().fold(Seed(self.seed), branch)
    }
}
