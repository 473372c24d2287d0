//! Whether a log can have come from the server described.
//!
//! Under PS every log gives some sizes, so the signs are statistical there. Under FCFS a log can be impossible.

use scenario::Trace;

use super::waits_taken_off;
use crate::{options::LoggedServer, warning::TraceConcern};

/// The fewest requests, in a log or in a group, on which a statistical sign is judged.
const FEWEST: usize = 50;
/// Clocks and schedulers are never exact, so this share of requests may be out of turn under FCFS.
const OUT_OF_TURN: f64 = 0.01;
/// A server whose cores are all busy for this share of the time is taken never to be idle.
const SATURATED: f64 = 0.98;
/// Sizes follow the count if two groups differ by this factor, and by this many standard errors. A log that fits
/// passes the second by chance once in about two million.
const RATIO: f64 = 1.15;
const STANDARD_ERRORS: f64 = 5.0;

pub(super) struct Recovery<'a> {
    /// Its sizes are the latencies. The slices are in its order.
    pub log: &'a Trace,
    pub server: LoggedServer,
    /// The sizes under PS, and under FCFS.
    pub shared: &'a [f64],
    pub in_turn: &'a [f64],
    /// How many others each request found present.
    pub found: &'a [u32],
    /// Whether the file gives the latency's unit.
    pub has_unit: bool,
}

impl Recovery<'_> {
    /// The plainest sign that the log does not fit.
    pub fn misfit(&self) -> Option<TraceConcern> {
        self.never_idle().or_else(|| self.wrong_order()).or_else(|| self.sizes_follow_count())
    }

    fn sizes(&self) -> &[f64] {
        if self.server.is_fcfs { self.in_turn } else { self.shared }
    }

    fn never_idle(&self) -> Option<TraceConcern> {
        let (log, cores) = (self.log, self.server.cores);
        let is_saturated = self.sizes().iter().sum::<f64>() >= SATURATED * cores as f64 * log.span();
        // In a short log, only a latency longer than the log itself is a sign, and then of a wrong unit.
        let is_sure = log.jobs() >= 2 * FEWEST || !self.has_unit && log.mean_size() > 2.0 * log.span();
        let present = log.load().filter(|_| is_saturated && is_sure)?;
        Some(TraceConcern::NeverIdle { present, cores })
    }

    fn wrong_order(&self) -> Option<TraceConcern> {
        let (log, cores) = (self.log, self.server.cores);
        // Rounding to the log's last digit may make a request seem a little early.
        let slack = 0.01 * log.mean_size();
        let sizes = waits_taken_off(log.arrivals(), log.sizes(), cores).zip(log.sizes());
        let count = sizes.filter(|&(size, &latency)| size < -slack && latency > 0.0).count();
        if self.server.is_fcfs {
            return (count as f64 > OUT_OF_TURN * log.jobs() as f64).then_some(TraceConcern::Overtaking {
                count,
                jobs: log.jobs(),
                cores,
            });
        }
        // Requests of nearly one size leave in turn under PS too. With many cores, few are short enough to pass.
        let waited = self.found.iter().filter(|&&found| found as usize >= cores).count();
        let (mean, variance) = moments(self.shared.iter().copied());
        let would_pass = waited >= FEWEST * cores && variance > 0.25 * mean * mean;
        (would_pass && (count * cores) as f64 <= OUT_OF_TURN * waited as f64)
            .then_some(TraceConcern::NoOvertaking { waited, cores })
    }

    /// A request's true size does not depend on how many it finds. Too many cores leave some of the wait in the
    /// sizes of those that found a crowd, and too few take off a wait that never was.
    fn sizes_follow_count(&self) -> Option<TraceConcern> {
        let usual = self.found.iter().map(|&found| f64::from(found)).sum::<f64>() / self.found.len() as f64;
        let group = |is_crowded: bool| {
            let jobs = self.sizes().iter().zip(self.found);
            let sizes =
                jobs.filter(move |(_, found)| (f64::from(**found) > usual) == is_crowded).map(|job| *job.0);
            let ((mean, variance), count) = (moments(sizes.clone()), sizes.count());
            (count >= FEWEST).then_some((mean, variance / count as f64))
        };
        let (crowded, quiet) = (group(true)?, group(false)?);
        let ratio = crowded.0 / quiet.0;
        let is_sure = (crowded.0 - quiet.0).abs() > STANDARD_ERRORS * (crowded.1 + quiet.1).sqrt();
        let advice = if ratio > 1.0 {
            "it may have fewer --cores, or requests may wait for something that they share"
        } else {
            "it may have more --cores, or its times may be ends (--stamp end), or requests may mostly wait for \
             something else"
        };
        (is_sure && ratio.max(ratio.recip()) > RATIO).then_some(TraceConcern::SizesFollowCount {
            ratio,
            cores: self.server.cores,
            advice,
        })
    }
}

/// The mean and the variance.
fn moments(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (mean, values.map(|value| (value - mean).powi(2)).sum::<f64>() / count)
}
