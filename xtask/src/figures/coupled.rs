//! The queue that several subjects share: one server at speed n^(1/α) with n jobs present.

use anyhow::{Context, Result, ensure};
use report::{Axis, Plot, Series};
use scenario::{Builder, Estimate, Law, Metric, Outcome, Scenario, Scheduler, SpeedRule};

use super::Row;

/// A named law of job sizes.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub name: &'static str,
    law: fn() -> Result<Law, scenario::Error>,
}

impl Sizes {
    pub const EQUAL: Self = Self { name: "Equal", law: || Law::deterministic(1.0) };
    pub const UNIFORM: Self = Self { name: "Uniform", law: || Law::uniform(0.0, 2.0) };
    pub const EXPONENTIAL: Self = Self { name: "Exponential", law: || Law::exponential(1.0) };
    pub const LARGE_EXPONENTIAL: Self = Self { name: "Exponential, mean 4", law: || Law::exponential(4.0) };
    pub const HYPEREXPONENTIAL: Self =
        Self { name: "Hyperexponential", law: || Law::hyperexponential(10.0, 1.0) };
    pub const PARETO: Self = Self { name: "Pareto(2.2)", law: || Law::pareto(2.2, 1.0) };
}

/// The scheduler is named as in the plots: "SRPT", or "SRPT-PS" for SRPT at the speed of a PS shadow.
pub fn queue(policy: &str, alpha: f64, sizes: Sizes, load: f64) -> Result<Scenario> {
    let queue =
        Builder::at_load(load).sizes(&(sizes.law)()?).speed_rule(&SpeedRule::Coupled { scale: 1.0, alpha });
    let queue = match policy.split_once('-') {
        Some((scheduler, shadow)) => queue.scheduler(scheduler.parse()?).shadow(shadow.parse()?),
        None => queue.scheduler(policy.parse::<Scheduler>()?),
    };
    Ok(queue.build()?)
}

/// The steady state by simulation.
pub fn simulate(model: &Scenario, jobs: u64) -> Result<Outcome> {
    Ok(des::simulate(&model.to_builder().jobs(jobs).build()?)?.outcome)
}

/// A metric that the experiment cannot do without.
pub fn required(outcome: &Outcome, metric: Metric) -> Result<Estimate> {
    outcome.get(metric).with_context(|| format!("no `{metric}`: {}", outcome.warnings.join("; ")))
}

/// A copy of `row` for each job size, with its slowdown: `exact` at the sizes `solved`, `simulated` at those `probed`.
pub fn slowdowns(model: &Scenario, row: Row, solved: &[f64], probed: &[f64], jobs: u64) -> Result<Vec<Row>> {
    let by_size = |sizes: &[f64], evaluate: &dyn Fn(&Scenario) -> Result<Outcome>| {
        if sizes.is_empty() {
            return Ok(Vec::new());
        }
        let outcome = evaluate(&model.to_builder().response_at(sizes).build()?)?;
        ensure!(outcome.by_size.len() == sizes.len(), "sizes are missing: {}", outcome.warnings.join("; "));
        Ok(outcome.by_size)
    };
    let exact = by_size(solved, &|model| Ok(queue_models::solve(model)?))?;
    let simulated = by_size(probed, &|model| simulate(model, jobs))?;

    let mut sizes = [solved, probed].concat();
    sizes.sort_by(f64::total_cmp);
    sizes.dedup();
    let with = |size: f64| {
        let [exact, simulated] =
            [&exact, &simulated].map(|all| Some(all.iter().find(|at| at.size == size)?.slowdown));
        row.clone()
            .with("size", size)
            .with("exact", exact.map(|exact| exact.value))
            .with("simulated", simulated)
    };
    Ok(sizes.into_iter().map(with).collect())
}

/// One run of so many jobs from an empty queue, with no warm-up, as the papers' simulator makes.
pub fn from_empty(model: &Scenario, jobs: u64) -> Result<Scenario> {
    let trace = des::draw_trace(model, jobs as usize)?;
    let mut server = model.settings().clone();
    ["arrivals", "sizes"].into_iter().for_each(|section| server.remove(section));
    Ok(Builder::from_trace(trace).overlaid(&server).build()?)
}

/// The state at even intervals while a run from empty still has arrivals to come.
pub fn samples(model: &Scenario, jobs: u64, count: usize) -> Result<Vec<des::Sample>> {
    let arrival_rate = model.model().context("not a model")?.rate;
    let mut samples = Vec::new();
    let mut log = des::MetricLog::new(jobs as f64 / arrival_rate / count as f64, |sample| {
        samples.push(*sample);
        Ok(())
    });
    // A few more jobs than the horizon holds on average, so that no sample sees the queue drain.
    des::Simulator::new(model).observed_jobs(jobs + 6 * jobs.isqrt()).observer(&mut log).observe()?;
    Ok(samples.into_iter().filter(|sample| sample.time > 0.0).take(count).collect())
}

const RUNS: u32 = 20;
/// Student's t for a 95% interval with `RUNS` − 1 degrees of freedom.
const T_QUANTILE: f64 = 2.093;

/// The mean of each of a run's figures over twenty seeds, with its interval.
pub fn over_seeds(model: &Scenario, run: impl Fn(&Scenario) -> Result<Vec<f64>>) -> Result<Vec<Estimate>> {
    let seeds = (0..u64::from(RUNS)).map(|run| model.run().seed * u64::from(RUNS) + run);
    let runs: Vec<Vec<f64>> =
        seeds.map(|seed| run(&model.to_builder().seed(seed).build()?)).collect::<Result<_>>()?;
    let count = f64::from(RUNS);
    let estimate = |figure: usize| {
        let mean = runs.iter().map(|run| run[figure]).sum::<f64>() / count;
        let variance = runs.iter().map(|run| (run[figure] - mean).powi(2)).sum::<f64>() / (count - 1.0);
        Estimate::new(mean, T_QUANTILE * (variance / count).sqrt())
    };
    Ok((0..runs[0].len()).map(estimate).collect())
}

/// Adds to the legend that lines are exact and markers are simulated.
pub fn exact_and_simulated(plot: Plot) -> Plot {
    plot.series(Series::line("Lines: exact", []).grey())
        .series(Series::points("Points: simulated", []).grey())
}

pub fn load_axis() -> Axis {
    Axis::linear("Load ρ (work per unit time)").including(0.0)
}

pub fn doubling_load_axis() -> Axis {
    Axis::log("Load ρ (work per unit time)").ticks((-3..=6).map(|power| 2_f64.powi(power)))
}
