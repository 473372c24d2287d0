//! What a replay keeps of the jobs that have left.

use scenario::Metric;

use crate::Error;
use crate::path::Path;
use crate::percentile::percentile;
use crate::record::{Sum, Sums, Tally};
use crate::source::Block;
use crate::system::System;

#[derive(Clone, Debug, Default)]
pub(super) struct Departed {
    pub sums: Sums,
    with_slowdown: bool,
    with_percentiles: bool,
    /// The response times in no order, if a percentile is wanted.
    responses: Vec<f64>,
    /// The same by job, if that is wanted.
    by_job: Vec<f64>,
}

impl Departed {
    /// Starts again, for these metrics. Given the number of jobs, it keeps the response time of each.
    pub fn reset(&mut self, wanted: impl Fn(Metric) -> bool, jobs_to_keep: Option<usize>) {
        self.sums = Sums::default();
        self.with_slowdown = wanted(Metric::Slowdown);
        self.with_percentiles = Metric::percentiles().any(|(metric, _)| wanted(metric));
        self.responses.clear();
        self.by_job.resize(jobs_to_keep.unwrap_or(0), 0.0);
    }

    /// Runs one more block.
    pub fn step(&mut self, path: &mut Path) -> Result<(), Error> {
        path.step(Block::JOBS)?;
        let departures = path.departures();
        if self.with_slowdown {
            self.sums.add_departures(departures, |_| {});
        } else {
            self.sums.add_responses(departures);
        }
        if self.with_percentiles {
            self.responses.extend(departures.iter().map(|job| job.response));
        }
        if !self.by_job.is_empty() {
            departures.iter().for_each(|job| self.by_job[job.id as usize] = job.response);
        }
        Ok(())
    }

    pub fn in_arrival_order(&self) -> &[f64] {
        &self.by_job
    }

    /// The tally of a replay that has ended.
    pub fn tally(&self, path: &mut Path) -> Result<Tally, Error> {
        let mut tally = path.engine.take_tally();
        tally.sums.add(&self.sums);
        if path.engine.jobs() > 0 || !tally.sums[Sum::Time].is_finite() {
            return Err(Error::faulty("the clock has left the range of a float; use a larger unit of time"));
        }
        Ok(tally)
    }

    pub fn value(&mut self, metric: Metric, tally: &Tally, system: &System) -> f64 {
        match metric.quantile() {
            Some(share) => percentile(&mut self.responses, share).unwrap_or(f64::NAN),
            None => tally.sums.value(metric, &system.scenario),
        }
    }
}
