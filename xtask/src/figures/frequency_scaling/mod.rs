//! SRPT with frequency scaling.

mod load;
mod policies;
mod srpt_and_ps;
mod three_levels;
mod two_levels;

use anyhow::Result;
use optimize::search::{Score, Searcher, Space};
use queue_models::{Method, Options};
use report::Axis;
use report::number::percent;
use scenario::{Builder, Counted, Law, Metric, Scenario};

use super::coupled::required;
use super::{Data, Row, Subject, grid};

pub const SUBJECT: Subject = Subject {
    folder: "frequency-scaling",
    title: "SRPT with frequency scaling",
    paper: Some("Marin, Mitrani, Elahi and Williamson, \"The SRPT service policy with frequency scaling\""),
    introduction: "Jobs arrive at rate λ, and each is a batch of exponential tasks. The job with the fewest tasks left \
        is served, at μ₁ tasks per unit time if it is alone, at μ₂ if there are two jobs, and so on up to a top speed \
        of 7. The cost is c₁ times the mean number of tasks, plus c₂ times the mean square of the speed; an idle \
        server runs at μ₁. Unless a figure says otherwise, c₁ = 1, c₂ = 2, and the number of tasks is geometric with \
        mean 5, cut at 50.",
    experiments: &[
        two_levels::EXPERIMENT,
        load::EXPERIMENT,
        three_levels::EXPERIMENT,
        policies::EXPERIMENT,
        srpt_and_ps::EXPERIMENT,
    ],
};

pub const TOP_SPEED: f64 = 7.0;

/// The paper's usual queue, still without its speeds.
pub fn model(arrival_rate: f64) -> Result<Builder> {
    let queue = Builder::at_rate(arrival_rate).tasks(&Law::geometric(5.0, Some(50))?);
    Ok(queue.idle_share(1.0).energy_cost(2.0).counted(Counted::Tasks))
}

fn cost(queue: &Scenario, method: Method) -> Result<f64> {
    let outcome = queue_models::solve_with(queue, &Options::new().method(method).cost_only(true))?;
    Ok(required(&outcome, Metric::Cost)?.value)
}

/// The cheapest so many levels on a grid of 0.5, with the last at the top speed, and their cost.
fn best_on_grid(model: &Builder, levels: usize) -> Result<(Vec<f64>, f64)> {
    let by = |method, speeds: &[f64]| cost(&model.clone().levels(speeds).build()?, method);
    let score = |speeds: &[f64]| {
        // The paper's method is the quicker, but it loses digits on very unequal levels.
        let exact = by(Method::Paper, speeds).or_else(|_| by(Method::Auto, speeds));
        exact.map_or_else(|_| Score::none(), Score::new)
    };
    let space = Space::discrete(levels, &grid(0.5, TOP_SPEED, 0.5))?.fixed(levels - 1, TOP_SPEED)?;
    let found = Searcher::new().minimize(&space, score)?;
    let least = by(Method::Auto, &found.speeds)?;
    Ok((found.speeds, least))
}

/// The rows at the paper's own values of μ₁.
fn whole_speeds(data: &Data) -> Data {
    data.filter(|row| row["mu1"].fract() == 0.0)
}

fn best_speed(data: &Data, column: &str) -> f64 {
    data.least(|row| row[column])["mu1"]
}

/// How far the approximation is above the exact cost, as a share of it.
fn approximation_error(row: &Row) -> f64 {
    row["approximate"] / row["exact"] - 1.0
}

/// "a% to b%".
pub fn percent_range((least, greatest): (f64, f64)) -> String {
    format!("{} to {}", percent(least), percent(greatest))
}

fn first_speed_axis() -> Axis {
    Axis::linear("Speed with one job, μ₁ (tasks per unit time)")
}

pub fn arrival_rate_axis() -> Axis {
    Axis::linear("Arrival rate λ (jobs per unit time)")
}

fn cost_axis() -> Axis {
    Axis::linear("Cost (per unit time)")
}
