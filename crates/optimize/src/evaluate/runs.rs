//! How long a model is simulated, and on which jobs.

use scenario::{Inputs, Scenario, Settings, SpeedRule, Stop};

use crate::Error;

/// Jobs simulated for each policy of a search that aims at the default precision. The cost is flat near its
/// minimum and all policies see the same jobs, so this is far fewer than the figures themselves need.
const SEARCH_JOBS: f64 = 1e5;
/// The same where thresholds are sought too, which takes ten times as many policies.
const SWITCHING_JOBS: f64 = 3e4;
/// Each server needs jobs of its own to get past its start.
const JOBS_PER_SERVER: f64 = 100.0;
/// The jobs of a search are held in memory.
const MOST_SEARCH_JOBS: u64 = 4_000_000;
/// The budget of a simulation that is only for comparison.
const COMPARISON_JOBS: u64 = 10_000_000;
/// The budget of a governor, in samples of the load, and the fewest jobs that still give its figures to about 10%.
const GOVERNOR_SAMPLES: f64 = 5e6;
const LEAST_GOVERNOR_JOBS: f64 = 1e4;

/// `scenario` without probes by size, and with a smaller budget if it is simulated to a precision.
pub(crate) fn for_comparison(scenario: &Scenario) -> Result<Scenario, Error> {
    let scenario = scenario.with("run.sizes", Vec::<f64>::new())?;
    Ok(match scenario.run().stop {
        Stop::Precision { precision, max_jobs } => {
            let budget = COMPARISON_JOBS as f64 * effort_for(precision).max(1.0);
            scenario.with("run.max_jobs", max_jobs.min(budget as u64))?
        }
        Stop::Jobs(_) => scenario,
    })
}

/// `scenario` on the `stream`-th of a family of other seeds.
pub(crate) fn reseeded(scenario: &Scenario, stream: u64) -> Result<Scenario, Error> {
    // Seeds that differ in a high bit: far from any that a user would try next, and exact as a float.
    Ok(scenario.with("run.seed", scenario.run().seed ^ (stream << 48))?)
}

/// `scenario` with the seed and the length of a search. The figures that are reported come from other jobs.
pub(crate) fn for_search(scenario: &Scenario) -> Result<Scenario, Error> {
    let usual = if scenario.search().hysteresis { SWITCHING_JOBS } else { SEARCH_JOBS };
    let usual = usual.max(JOBS_PER_SERVER * scenario.servers().count as f64);
    let jobs = match scenario.run().stop {
        Stop::Precision { precision, max_jobs } => {
            max_jobs.min((usual * effort_for(precision).max(0.2)) as u64)
        }
        Stop::Jobs(jobs) => jobs.min((usual as u64).max(jobs / 50)),
    };
    Ok(reseeded(&for_comparison(scenario)?, 1)?.with("run.jobs", jobs.min(MOST_SEARCH_JOBS))?)
}

/// The jobs of a [`for_search`] scenario, drawn once as a trace. Every policy then sees exactly the same jobs, at
/// a cost that does not grow as it nears instability. `None` for jobs of tasks, which a trace cannot hold.
pub(crate) fn drawn(short: &Scenario) -> Result<Option<Scenario>, Error> {
    let (Some(false), Stop::Jobs(jobs)) = (short.model().map(|model| model.tasks), short.run().stop) else {
        return Ok(None);
    };
    let is_kept =
        |key: &str| !["arrivals.", "sizes.", "optimize."].iter().any(|section| key.starts_with(section));
    let kept = short.settings().iter().filter(|entry| is_kept(entry.0));
    let settings = kept.fold(Settings::new(), |settings, (key, value)| settings.with(key, value.clone()));
    let inputs = Inputs::new(des::draw_trace(short, jobs as usize)?, short.processor().cloned());
    Ok(Some(Scenario::for_search(&settings, inputs)?))
}

/// How many times more jobs `precision` takes than the default.
fn effort_for(precision: f64) -> f64 {
    (0.01 / precision).powi(2)
}

/// A [`for_comparison`] scenario with a budget that suits the governor `rule`, which may sample the load hundreds
/// of times for each job.
pub(crate) fn for_governor(scenario: &Scenario, rule: &SpeedRule) -> Result<Scenario, Error> {
    let (SpeedRule::Ondemand { period, .. } | SpeedRule::Schedutil { period, .. }) = rule else {
        return Ok(scenario.clone());
    };
    let (Some(model), Stop::Precision { precision, max_jobs }) = (scenario.model(), scenario.run().stop)
    else {
        return Ok(scenario.clone());
    };
    let samples_per_job = model.sizes.mean() / period;
    let jobs = (GOVERNOR_SAMPLES / samples_per_job).max(LEAST_GOVERNOR_JOBS) * effort_for(precision).max(1.0);
    Ok(scenario.with("run.max_jobs", max_jobs.min(jobs as u64))?)
}
