//! The curve of energy against response time.

use rayon::prelude::*;
use scenario::{Metric, Monitor, Scenario, SearchMethod};

use crate::goal::Goal;
use crate::policy::Pick;
use crate::search::Searcher;
use crate::setup::{Parts, Setup};
use crate::tuner::{Class, tuner};
use crate::{Error, Optimum, Tradeoff, TradeoffPoint};

/// The response times to aim at, over the optimum's.
const FACTORS: [f64; 12] = [0.25, 0.4, 0.5, 0.62, 0.75, 0.87, 1.0, 1.15, 1.35, 1.6, 2.0, 2.6];

/// The least energy per job at response times around that of `optimum`, which was found for `scenario`.
///
/// Each point is a quick search, with the optimum's scheduler and servers and no other limit, so the curve is
/// a sketch. All together they take a few times as long as the optimum did.
///
/// # Errors
/// If `optimum` has no response time to start from, or `monitor` cancels the work.
pub fn tradeoff(scenario: &Scenario, optimum: &Optimum, monitor: &Monitor) -> Result<Tradeoff, Error> {
    let metric = Goal::within(optimum.limits.clone()).percentile().unwrap_or(Metric::Response);
    let figures = optimum.outcome.value(metric).zip(optimum.outcome.value(Metric::EnergyPerJob));
    let (response, energy_per_job) = figures
        .filter(|figures| figures.0 > 0.0)
        .ok_or_else(|| Error::NoMethod(format!("the optimum has no `{metric}` to trade energy against")))?;
    let goal = |aim: f64| Goal::within([(metric, aim)].into());

    let is_chosen = |setup: &Setup| {
        (setup.scheduler, setup.servers) == (optimum.scenario.scheduler(), optimum.scenario.servers().count)
            && setup.extra.iter().all(|(key, value)| optimum.best.get(key) == Some(value))
    };
    let setup = Setup::all(scenario).into_iter().rfind(is_chosen);
    let setup = setup.ok_or_else(|| Error::InvalidInput("the optimum is that of another scenario".into()))?;
    let (searched, searcher) = (Parts::of(scenario)?.searched, Searcher::new().monitor(monitor).quick());

    // An aim that is out of reach gives the fastest policy there is, which is where the curve should start.
    let curve = |class: Class, setup: &Setup, aims: &[f64]| {
        let mut tuner = tuner(scenario, setup.apply(&searched)?, &goal(response), &searcher, monitor)?;
        (tuner.method, tuner.hysteresis) = (SearchMethod::Auto, false);
        let point = |pick: Pick| {
            let metrics = tuner.evaluator.get(&pick.rule).ok()?.metrics;
            let (response, energy_per_job) =
                (metrics.get(&metric)?.value, metrics.get(&Metric::EnergyPerJob)?.value);
            Some(TradeoffPoint { response, energy_per_job, keys: setup.keys(scenario, &pick.rule) })
        };
        let search = |&aim: &f64| tuner.search(class, &goal(aim), None);
        // A search on excerpts draws on the searches before it, so their order must be fixed.
        let picks: Result<Vec<_>, _> = match tuner.on_excerpts {
            Some(_) => aims.iter().map(search).collect(),
            None => aims.par_iter().map(search).collect(),
        };
        let finite = |pick: &Pick| pick.score.meets_limits() || !tuner.space.open_above;
        Ok::<Vec<_>, Error>(picks?.into_iter().filter(finite).filter_map(point).collect())
    };
    let mut aims = FACTORS.map(|factor| factor * response).to_vec();
    let single_speed = frontier(curve(Class::SingleSpeeds, &setup.for_baseline(setup.scheduler), &aims)?);
    // Without these aims, one of a table's single speeds could seem to beat scaling just after its step.
    aims.extend(single_speed.iter().map(|point| point.response).filter(|_| scenario.processor().is_some()));
    let mut scaling = curve(Class::Allowed, &setup, &aims)?;
    scaling.push(TradeoffPoint { response, energy_per_job, keys: optimum.best.clone() });
    Ok(Tradeoff { metric, scaling: frontier(scaling), single_speed })
}

/// The points that no other beats on both counts, by rising response time.
fn frontier(mut points: Vec<TradeoffPoint>) -> Vec<TradeoffPoint> {
    points.sort_by(|a, b| {
        a.response.total_cmp(&b.response).then(a.energy_per_job.total_cmp(&b.energy_per_job))
    });
    points.dedup_by(|later, kept| later.energy_per_job >= kept.energy_per_job);
    points
}
