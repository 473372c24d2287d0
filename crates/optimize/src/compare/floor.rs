//! What no policy can do better than.

use scenario::{Counted, Metric};

use super::answer::Answer;
use crate::Figures;

/// The share of the objective of `top`, the policy of top speed, beyond which no policy could save.
pub(super) fn most_saving(answer: &Answer<'_>, top: &Figures) -> Option<f64> {
    let (goal, scenario) = (answer.goal(), &answer.tuner.scenario);
    if !answer.tuner.evaluator.work_follows_speed() {
        return None;
    }
    let floor = match (goal.objective, scenario.model()) {
        (Metric::Cost, Some(model)) => {
            let by_table = least_per_job(answer).map(|cost| cost * model.rate);
            by_table.into_iter().chain(queue_models::lower_bound(scenario)).reduce(f64::max)
        }
        (Metric::Cost, None) if top.cost_per_job.is_none() => None,
        _ => least_per_job(answer),
    };
    let (top, floor) = (goal.objective_of(&top.metrics), floor?.min(answer.objective()));
    top.is_normal().then(|| (1.0 - floor / top).max(0.0))
}

/// The objective per job if no job ever waited, and all ran at the table's speed that makes it least.
fn least_per_job(answer: &Answer<'_>) -> Option<f64> {
    let (scenario, table) = (&answer.tuner.scenario, answer.tuner.scenario.processor()?);
    let (size, time) = match scenario.trace() {
        Some(trace) => (trace.mean_size(), trace.span() / trace.jobs() as f64),
        None => scenario.model().map(|model| (model.sizes.mean(), model.rate.recip()))?,
    };
    let (cost, servers) = (scenario.cost(), scenario.servers());
    let (holding, energy) = match answer.goal().objective {
        Metric::Cost => (if cost.count == Counted::Orbit { 0.0 } else { cost.holding }, cost.energy),
        _ => (0.0, 1.0),
    };
    // A server draws this at all times, and each job in service adds its core's share of the rest.
    let idle = if answer.tuner.has_fixed_idle_power() { scenario.power().idle } else { 0.0 };
    let base = table.power().iter().copied().fold(idle, f64::min);
    let per_work = |(&speed, &power): (&f64, &f64)| {
        (holding + energy * (power - base) / servers.cores as f64) / scenario.rate(speed, 1)
    };
    let least = table.speeds().iter().zip(table.power()).map(per_work).fold(f64::INFINITY, f64::min);
    Some(size * least + energy * base * servers.count as f64 * time)
}
