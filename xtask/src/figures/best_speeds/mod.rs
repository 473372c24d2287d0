//! The best speeds: how many levels are needed, and how they compare with the usual rule.

mod by_scheduler;
mod costs;
mod levels;
mod other_servers;
mod task_levels;

use anyhow::{Context, Result};
use report::{Axis, Series};
use scenario::{Builder, CountRule, Evaluator, Metric, Monitor};

use super::coupled::{Sizes, queue, required};
use super::{Data, Row, Subject};

pub const SUBJECT: Subject = Subject {
    folder: "best-speeds",
    title: "The best speeds",
    paper: None,
    introduction: "A rule of K *levels* has a speed of its own for 1, 2, …, K − 1 jobs, and one more for K jobs or \
        above. The optimiser chooses all of them, and judges each candidate exactly. For PS, dynamic programming \
        proves the optimum; for SRPT and LAS it is the end of a local search.\n\n\
        Unless a plot says otherwise, arrivals are Poisson, power is speed<sup>α</sup> with α = 2, an idle server draws \
        none, and the cost is the mean number of jobs plus the mean power. Other weights amount to another unit of \
        speed, and so to another load ρ: load 1 is the speed whose power costs as much as holding one job. \
        The claims in this section are our own summaries, with thresholds chosen after seeing the data.",
    experiments: &[
        levels::EXPERIMENT,
        other_servers::EXPERIMENT,
        task_levels::EXPERIMENT,
        by_scheduler::EXPERIMENT,
        costs::EXPERIMENT,
    ],
};

/// What fewer levels are measured against.
const MOST_LEVELS: usize = 16;
const SCHEDULERS: [&str; 3] = ["SRPT", "LAS", "PS"];

/// What the optimiser finds.
pub struct Best {
    pub cost: f64,
    rule: CountRule,
    pub occupancy: Vec<f64>,
}

impl Best {
    /// The best speeds that the queue's search allows.
    fn of(queue: &Builder) -> Result<Self> {
        let exactly = queue.clone().evaluator(Evaluator::Solve).build_for_search()?;
        let optimum = optimize::optimize(&exactly, &Monitor::new())?;
        Ok(Self {
            cost: required(&optimum.outcome, Metric::Cost)?.value,
            rule: optimum.scenario.count_rule().context("the best rule does not count jobs")?,
            occupancy: optimum.outcome.occupancy,
        })
    }

    /// The best so many levels, in place of whatever rule the queue has.
    pub fn levels(queue: &Builder, count: usize) -> Result<Self> {
        Self::of(&queue.clone().choose_levels(count)).with_context(|| format!("with {count} levels"))
    }

    /// The speed with so many jobs. The cost is flat at its minimum, so only two decimals are kept.
    pub fn speed(&self, jobs: usize) -> f64 {
        (100.0 * self.rule.speed(jobs)).round() / 100.0
    }
}

/// One server at speed n^(1/α), whose power is speed^α.
fn server(scheduler: &str, alpha: f64, sizes: Sizes, load: f64) -> Result<Builder> {
    Ok(queue(scheduler, alpha, sizes, load)?.to_builder().power(1.0, alpha))
}

/// The column with the least cost of so many levels.
fn column(levels: usize) -> String {
    format!("levels{levels}")
}

/// `row`, with the least cost for each number of levels.
fn with_costs(row: Row, queue: &Builder, counts: &[usize]) -> Result<Row> {
    counts.iter().try_fold(row, |row, &count| Ok(row.with(&column(count), Best::levels(queue, count)?.cost)))
}

/// How far a cost is above that of the most levels, as a share of that.
fn excess(row: &Row, cost: &str) -> f64 {
    row[cost] / row[&column(MOST_LEVELS)] - 1.0
}

fn worst_excess(data: &Data, cost: &str) -> f64 {
    data.range(|row| excess(row, cost)).1
}

fn excess_line(name: impl Into<String>, data: &Data, x: &str, cost: &str) -> Series {
    Series::line(name, data.rows().iter().map(|row| (row[x], 100.0 * excess(row, cost)))).markers()
}

fn excess_axis() -> Axis {
    Axis::linear(format!("Cost above that of {MOST_LEVELS} levels (%)")).including(0.0)
}

fn level_name(count: usize) -> String {
    if count == 1 { "1 level".to_owned() } else { format!("{count} levels") }
}
