//! Replays of a trace. Every job counts, and the clock stops at the last departure.

mod bounds;
mod by_size;
mod replayer;

pub use replayer::{Replayer, Verdict};
use scenario::{Estimate, Metric, Outcome};

use crate::engine::{Sum, Sums, Tally};
use crate::path::Path;
use crate::source::Block;
use crate::system::System;
use crate::{Ending, Error, RunDetails, Simulation};

/// What is kept of the jobs that have left.
#[derive(Clone, Debug, Default)]
struct Departed {
    sums: Sums,
    /// Kept only if a percentile is wanted.
    responses: Option<Vec<f64>>,
    with_slowdown: bool,
}

impl Departed {
    /// Starts again, for these metrics.
    fn reset(&mut self, wanted: impl Fn(Metric) -> bool) {
        let mut responses = self.responses.take().unwrap_or_default();
        responses.clear();
        *self = Self {
            sums: Sums::default(),
            responses: Metric::percentiles().any(|(metric, _)| wanted(metric)).then_some(responses),
            with_slowdown: wanted(Metric::Slowdown),
        };
    }

    /// Runs one more block.
    fn step(&mut self, path: &mut Path) -> Result<(), Error> {
        path.step(Block::JOBS)?;
        if self.with_slowdown {
            self.sums.add_departures(&path.departures, |_| {});
        } else {
            self.sums.add_responses(&path.departures);
        }
        if let Some(responses) = &mut self.responses {
            responses.extend(path.departures.iter().map(|job| job.response));
        }
        Ok(())
    }

    /// The tally of a replay that has ended.
    fn tally(&self, path: &mut Path) -> Result<Tally, Error> {
        let mut tally = path.engine.take_tally();
        tally.sums.add(&self.sums);
        if path.engine.jobs() > 0 || !tally.sums[Sum::Time].is_finite() {
            return Err(Error::faulty("the clock has left the range of a float; use a larger unit of time"));
        }
        Ok(tally)
    }

    fn value(&mut self, metric: Metric, tally: &Tally, system: &System) -> f64 {
        match (share_at_or_below(metric), &mut self.responses) {
            (Some(share), Some(responses)) => {
                let place = rank(share, responses.len()) - 1;
                // Floats from 0 up are ordered as their bits.
                *responses.select_nth_unstable_by_key(place, |response| response.to_bits() as i64).1
            }
            _ => tally.sums.value(metric, &system.scenario),
        }
    }
}

pub(crate) fn share_at_or_below(metric: Metric) -> Option<f64> {
    metric.quantile()
}

/// The fewest of `jobs` that make up `share` of them, in whole numbers so that rounding has no say.
fn rank(share: f64, jobs: usize) -> usize {
    ((share * 1000.0).round() as u64 * jobs as u64).div_ceil(1000) as usize
}

pub(crate) fn replay(system: &System) -> Result<Simulation, Error> {
    let (mut path, mut departed) = (Path::new(system, system.seed()), Departed::default());
    let jobs = path.source.left();
    departed.reset(|_| true);
    while path.source.left() > 0 {
        if system.monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        departed.step(&mut path)?;
        if path.source.given().is_multiple_of(1 << 16) {
            system.monitor.report("jobs", path.source.given(), Some(jobs));
        }
    }
    let tally = departed.tally(&mut path)?;
    let mut outcome = Outcome::new("replay");
    for &metric in Metric::ALL.iter().filter(|&&metric| system.applies(metric)) {
        match departed.value(metric, &tally, system) {
            value if !value.is_nan() => outcome.set(metric, Estimate::exact(value)),
            _ if metric == Metric::Slowdown => outcome.leave_out(metric, "every job has size 0"),
            _ => outcome.leave_out(metric, "the replay takes no time"),
        }
    }
    tally.write_shares(system.levels(), &mut outcome);
    outcome.warnings.extend(overload_warning(system));
    let run = RunDetails::new(system.seed().0, Ending::EndOfTrace, &tally);
    outcome.by_size = by_size::responses(system, run.busy_periods.map_or(jobs, |periods| periods.most_jobs))?;
    Ok(Simulation { outcome, run })
}

fn overload_warning(system: &System) -> Option<String> {
    let load = system.scenario.load()?;
    let servers = system.scenario.servers().count as f64;
    let capacity = servers * system.top_speed();
    // A rule with speeds above 1 may keep up, but sizes in the wrong unit look just like this.
    let bounds = [(capacity, "at top speed"), (servers, "at speed 1")];
    bounds.into_iter().find(|(bound, _)| load >= bound * (1.0 - 1e-12)).map(|(bound, what)| {
        format!(
            "the trace's load is {load:.3}, and no more than {bound:.3} can be served {what}, so a backlog may \
             dominate the figures. If the sizes are not seconds at speed 1, set `trace.load` (--load)"
        )
    })
}
