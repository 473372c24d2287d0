//! Further runs that only the plots need.

use std::collections::BTreeMap;

use des::{JobLog, JobRecord, Simulator};
use optimize::Tradeoff;
use queue_models::{Method, Options};
use report::Frame;
use scenario::{Estimate, Monitor, Outcome, Scenario, Settings, SizeResponse};

use super::inference::clocks::{self, Clocks};
use super::queue;
use crate::answer::Found;
use crate::{Answer, Error};

/// The sizes at which slowdown is drawn leave these shares of jobs above them.
const TAILS: [f64; 9] = [0.95, 0.8, 0.6, 0.4, 0.2, 0.1, 0.03, 0.01, 0.002];
/// For each size. A plot needs no more, and the report should not take far longer than the answer.
const PROBED_JOBS: u64 = 200_000;

#[derive(Default)]
pub(crate) struct Extras {
    /// Whether the page is for a browser. A terminal needs none of this.
    pub wanted: bool,
    pub tradeoff: Option<Tradeoff>,
    pub clocks: Vec<Clocks>,
    pub slowdowns: Vec<(f64, Estimate)>,
    pub frames: Vec<Frame>,
    /// Why a plot is missing.
    pub gaps: Vec<String>,
}

impl Extras {
    pub(crate) fn gather(answer: &Answer, monitor: &Monitor) -> Self {
        let mut extras = Self { wanted: true, ..Self::default() };
        match &answer.found {
            Found::Optimum(scenario, optimum) if scenario.inference().is_some() => {
                extras.clocks = extras.or_note("Energy at each clock", clocks::replay_all(optimum, monitor));
            }
            Found::Optimum(scenario, optimum) => {
                let curve = optimize::tradeoff(scenario, optimum, monitor).map(Some).map_err(Error::from);
                extras.tradeoff = extras.or_note("The curve of energy against response time", curve);
            }
            Found::Solution(scenario, outcome) if is_exact(outcome) => {
                let solve = |scenario: &Scenario| {
                    Ok(queue_models::solve_with(scenario, &Options::new().monitor(monitor.clone()))?)
                };
                extras.slowdowns = extras.or_note("Slowdown by size", by_size(scenario, outcome, solve));
            }
            Found::Simulation(scenario, outcome, _) => {
                let slowdowns = match scenario.trace() {
                    Some(_) => replayed_slowdowns(scenario, monitor),
                    None => by_size(scenario, outcome, |scenario| {
                        Ok(Simulator::new(&scenario.with("run.jobs", PROBED_JOBS)?)
                            .monitor(monitor)
                            .run()?
                            .outcome)
                    }),
                };
                extras.slowdowns = extras.or_note("Slowdown by size", slowdowns);
                extras.frames = extras.or_note("The queue over time", queue::frames(scenario, monitor));
            }
            _ => {}
        }
        extras
    }

    fn or_note<T: Default>(&mut self, plot: &str, result: Result<T, Error>) -> T {
        result
            .inspect_err(|error| self.gaps.push(format!("{plot} is not drawn: {error}.")))
            .unwrap_or_default()
    }
}

/// An exact curve beside approximate figures would mislead.
fn is_exact(outcome: &Outcome) -> bool {
    ![Method::Approx, Method::HeavyTraffic].iter().any(|method| outcome.method.contains(method.name()))
}

/// Slowdown at the sizes asked for if they make a curve, and else at sizes that span the law.
fn by_size(
    scenario: &Scenario,
    outcome: &Outcome,
    evaluate: impl FnOnce(&Scenario) -> Result<Outcome, Error>,
) -> Result<Vec<(f64, Estimate)>, Error> {
    let curve = |found: &[SizeResponse]| {
        let mut points: Vec<_> = found.iter().map(|each| (each.size, each.slowdown)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    };
    if outcome.by_size.len() >= 4 {
        return Ok(curve(&outcome.by_size));
    }
    let law = match scenario.workload() {
        scenario::Workload::Model(model) => model.sizes.clone(),
        scenario::Workload::Trace(trace) => scenario::Law::empirical(trace.sizes())?,
    };
    let mut sizes: Vec<_> =
        TAILS.iter().map(|&tail| law.upper_quantile(tail)).filter(|&size| size > 1e-20).collect();
    sizes.dedup();
    let found = evaluate(&scenario.with_settings(&Settings::new().with("run.sizes", sizes))?)?;
    if found.by_size.is_empty() {
        return Err(Error::bad_input(format!("the {} method does not give it here", found.method)));
    }
    Ok(curve(&found.by_size))
}

/// The mean size and slowdown of a trace's jobs, in classes of size that are a factor of √2 wide.
fn replayed_slowdowns(scenario: &Scenario, monitor: &Monitor) -> Result<Vec<(f64, Estimate)>, Error> {
    let mut classes = BTreeMap::<i32, (f64, f64, f64)>::new();
    let mut log = JobLog::new(|job: &JobRecord| {
        if job.size > 0.0 {
            let (jobs, sizes, slowdowns) = classes.entry((job.size.log2() * 2.0).floor() as i32).or_default();
            (*jobs, *sizes, *slowdowns) =
                (*jobs + 1.0, *sizes + job.size, *slowdowns + job.response / job.size);
        }
        Ok(())
    });
    Simulator::new(scenario).monitor(monitor).observer(&mut log).observe()?;
    // A class of a few jobs would show only their luck, so it joins the next.
    let fewest = (classes.values().map(|class| class.0).sum::<f64>() / 20.0).min(10.0);
    let mut merged: Vec<(f64, f64, f64)> = Vec::new();
    for class in classes.into_values() {
        match merged.last_mut().filter(|last| last.0 < fewest) {
            Some(last) => *last = (last.0 + class.0, last.1 + class.1, last.2 + class.2),
            None => merged.push(class),
        }
    }
    Ok(merged
        .into_iter()
        .map(|(jobs, sizes, slowdowns)| (sizes / jobs, Estimate::exact(slowdowns / jobs)))
        .collect())
}
