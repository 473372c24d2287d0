use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use scenario::{Estimate, Feature, Metric, Outcome, SizeResponse};

use super::pilot::{Start, find_start};
use super::pool::Pool;
use super::series::{Series, goal};
use super::{Record, Replication, findings, running, stability};
use crate::system::System;
use crate::warning::{Figures, Warning};
use crate::{Ending, Error, RunDetails, Simulation};

/// A simulation of a model, as rounds of independent replications that may run anywhere.
///
/// The result is the same, to the last bit, as that of [`simulate`](crate::simulate).
///
/// ```
/// use des::Simulator;
///
/// let scenario = scenario::Scenario::from_toml("arrivals.load = 0.5\nrun.jobs = 10000")?;
/// let mut plan = Simulator::new(&scenario).plan()?;
/// while !plan.pending().is_empty() {
///     // Replications and records can be serialised, so this line can run on a cluster.
///     let records = plan.pending().iter().map(|part| Simulator::new(&scenario).replicate(part));
///     plan.absorb(records.collect::<Result<_, _>>()?)?;
/// }
/// assert_eq!(plan.finish()?, des::simulate(&scenario)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Plan {
    system: System,
    start: Start,
    /// The metrics that `run.precision` is about.
    targets: Vec<Metric>,
    /// First that of the metrics, then one for each size.
    series: Vec<Series>,
    pending: Vec<Replication>,
}

impl Plan {
    pub(crate) fn new(system: System, targets: &[Metric]) -> Result<Self, Error> {
        let sizes = &system.scenario.run().sizes;
        if system.scenario.model().is_none() {
            return Err(Error::unsupported("a replay is one run, and cannot be split into replications"));
        }
        if system.has(Feature::Tasks) && sizes.iter().any(|size| size.fract() != 0.0) {
            return Err(Error::unsupported("`run.sizes` must be whole numbers when sizes count tasks"));
        }
        stability::check(&system)?;
        let start = find_start(&system, goal(&system).1)?;
        let is_finite = |metric| system.facts().why_infinite(metric).is_none();
        let probed = if is_finite(Metric::Response) { sizes.len() } else { 0 };
        let places = [None].into_iter().chain((0..probed).map(Some));
        let mut plan = Self {
            targets: targets
                .iter()
                .copied()
                .filter(|&metric| system.facts().applies(metric) && is_finite(metric))
                .collect(),
            series: places.map(|place| Series::new(&system, &start, place)).collect(),
            pending: Vec::new(),
            system,
            start,
        };
        plan.plan_round();
        Ok(plan)
    }

    /// The replications of this round; none once the simulation is complete.
    pub fn pending(&self) -> &[Replication] {
        &self.pending
    }

    /// Takes the record of each pending replication, in their order, and plans the next round.
    pub fn absorb(&mut self, records: Vec<Record>) -> Result<(), Error> {
        if !records.iter().map(|record| &record.replication).eq(&self.pending) {
            return Err(Error::unsupported(
                "the records are not those of the pending replications, in order",
            ));
        }
        let cancelled = records.iter().any(|record| record.cancelled);
        for record in records {
            let Replication { segments, probing, .. } = &record.replication;
            let series = &mut self.series[probing.map_or(0, |probing| probing.place + 1)];
            series.pool.add((segments.start / (segments.end - segments.start)) as usize, &record);
            series.ending = series.ending.or(record.cancelled.then_some(Ending::Cancelled));
        }
        self.plan_round();
        if cancelled {
            self.pending.clear();
        }
        Ok(())
    }

    fn plan_round(&mut self) {
        let Self { system, start, targets, series, .. } = self;
        let relative = |estimate: Estimate| match estimate.error / estimate.value.abs() {
            _ if estimate.error == 0.0 => 0.0,
            doubt if doubt.is_nan() => f64::INFINITY,
            doubt => doubt,
        };
        let of_metrics = |pool: &Pool| {
            targets
                .iter()
                .map(|&metric| relative(pool.estimate(metric, &system.scenario)))
                .fold(0.0, f64::max)
        };
        let round = |series: &mut Series| match series.place {
            None => series.next_round(system, start, of_metrics),
            Some(_) => series.next_round(system, start, |pool| relative(pool.probed())),
        };
        self.pending = series.iter_mut().flat_map(round).collect();
    }

    /// Runs every round here.
    pub(crate) fn run(mut self) -> Result<Simulation, Error> {
        let (done, (precision, budget)) = (AtomicU64::new(0), goal(&self.system));
        while !self.pending.is_empty() {
            let planned =
                done.load(Ordering::Relaxed) + self.pending.iter().map(Replication::jobs).sum::<u64>();
            let total =
                if precision.is_some() { planned } else { budget.saturating_mul(self.series.len() as u64) };
            let progress = |jobs| {
                let done = done.fetch_add(jobs, Ordering::Relaxed) + jobs;
                self.system.monitor.report("jobs", done, Some(total.max(done)));
            };
            let run = |part| running::run(part, &self.system, &progress);
            let records = self.pending.par_iter().with_max_len(1).map(run).collect::<Result<_, _>>()?;
            self.absorb(records)?;
        }
        self.finish()
    }

    /// The estimates from the records so far. If replications are still pending, the run counts as cancelled.
    pub fn finish(&self) -> Result<Simulation, Error> {
        let (pool, ending) = (&self.series[0].pool, self.series[0].ending.unwrap_or(Ending::Cancelled));
        if !pool.has_estimates() {
            let no_time = || Error::unsupported("the run is too short for an estimate: raise `run.jobs`");
            return Err(if ending == Ending::Cancelled { Error::Cancelled } else { no_time() });
        }
        let mut outcome = findings::outcome(&self.system, &self.start, pool);
        warn_of_shortfall(&mut outcome, Figures::Metrics, ending);
        let sizes = &self.system.scenario.run().sizes;
        if self.series.len() <= sizes.len() {
            outcome.warn(Warning::InfiniteBySize);
        }
        for (&size, series) in sizes.iter().zip(&self.series[1..]) {
            let response = series.pool.probed();
            if series.pool.probes.starved {
                outcome.warn(Warning::ProbeStarved(size));
            } else if response.is_finite() {
                outcome.by_size.push(SizeResponse::new(size, response));
                warn_of_shortfall(
                    &mut outcome,
                    Figures::ResponseAt(size),
                    series.ending.unwrap_or(Ending::Cancelled),
                );
            } else {
                outcome.warn(Warning::FewProbes(size));
            }
        }
        let details = RunDetails::new(self.system.seed().0, ending, &pool.tally);
        let run = RunDetails { warm_up: pool.warm_up, replications: pool.replications, ..details };
        Ok(Simulation { outcome, run })
    }
}

fn warn_of_shortfall(outcome: &mut Outcome, figures: Figures, ending: Ending) {
    match ending {
        Ending::Budget => outcome.warn(Warning::OverBudget(figures)),
        Ending::Cancelled => outcome.warn(Warning::Cancelled(figures)),
        _ => {}
    }
}
