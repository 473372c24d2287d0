//! What can be known about a model's long run before simulating it.

use scenario::{Dispatch, Law, Metric, SpeedRule};

use crate::Error;
use crate::system::System;

pub(super) fn check(system: &System) -> Result<(), Error> {
    let facts = system.facts();
    match facts.model().map(|model| (model.load(), facts.capacity())) {
        Some((load, capacity)) if load >= capacity * (1.0 - 1e-12) => Err(Error::Unstable { load, capacity }),
        _ => Ok(()),
    }
}

/// The share of a metric's deciding moment that lies in jobs too rare for a run of so many to be likely to see.
pub(super) fn unseen_share(system: &System, metric: Metric, jobs: f64) -> f64 {
    let order = system.facts().deciding_moment(metric).floor() as u32;
    let share =
        |sizes: &Law| sizes.moment_above(order, sizes.upper_quantile(1.0 / jobs)) / sizes.moment(order);
    system.facts().model().map(|model| share(&model.sizes)).filter(|share| share.is_finite()).unwrap_or(0.0)
}

/// The arrivals that a controller takes to forget its start, which the queue does not show.
pub(super) fn rule_memory(system: &System) -> f64 {
    let speed = system.scenario.speed();
    let time = match speed.rule {
        SpeedRule::Ondemand { period, .. } => 20.0 * period,
        // It climbs from its lowest speed at a rate that only the headroom gives, and then decays to its level.
        SpeedRule::Schedutil { period, headroom, half_life, .. } => {
            (20.0 + 10.0 / (headroom - 1.0).max(0.05)) * (half_life + period)
        }
        _ => 20.0 * (speed.period + speed.delay),
    };
    system
        .facts()
        .model()
        .filter(|_| system.parts.rule.is_none())
        .map_or(0.0, |model| time * model.load() / model.sizes.mean())
}

/// About how many arrivals a queue near its capacity takes to forget its past, by the diffusion limit.
pub(super) fn memory(system: &System) -> f64 {
    /// Beyond this, variability comes from jobs too rare for the limit to describe.
    const MOST_VARIABILITY: f64 = 30.0;
    let Some(model) = system.facts().model() else { return 0.0 };
    let batch = model.batch.as_ref();
    let arrivals = batch.map_or(model.gaps.scv(), |batch| batch.mean() * (batch.scv() + model.gaps.scv()));
    let variability = arrivals.min(MOST_VARIABILITY * batch.map_or(1.0, |batch| batch.mean()))
        + model.sizes.scv().min(MOST_VARIABILITY);
    let servers = system.scenario.servers();
    let separate = matches!(servers.dispatch, Dispatch::Random | Dispatch::RoundRobin);
    let utilisation = model.load() / system.facts().capacity();
    2.0 * variability
        * (utilisation / (1.0 - utilisation)).powi(2)
        * if separate { servers.count as f64 } else { 1.0 }
}
