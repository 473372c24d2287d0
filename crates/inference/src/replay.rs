//! A scenario's requests through its servers: once in full, or many times for a search.

use scenario::{Estimate, Metric, Metrics, Omission, Outcome, Scenario, SpeedRule};
use serde::Serialize;

use crate::engine::{self, Record, Served, Setup};
use crate::figures::Figures;
use crate::{Error, Warning, load};

/// What a replay found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Replay {
    /// The metrics, with the warnings as text. Its method is `replay`.
    pub outcome: Outcome,
    /// Each request in the order of arrival. Its first token and its departure include the profile's overhead.
    pub requests: Vec<Served>,
    /// How long it was.
    pub run: RunDetails,
    /// Reasons to doubt the figures.
    pub warnings: Vec<Warning>,
}

/// How long a replay was.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RunDetails {
    /// The seed of random dispatch.
    pub seed: u64,
    /// The requests.
    pub jobs: u64,
    /// The seconds from the first arrival to the end of the last step.
    pub time: f64,
    /// The steps that the servers took.
    pub steps: u64,
    /// The series of like steps that they were worked out in, which is what the replay cost.
    pub events: u64,
    /// How often a request was evicted from a full cache.
    pub evictions: u64,
    /// The most requests present at one server.
    pub most_jobs: usize,
}

/// Replays a scenario that has a profile. More load than the servers can carry is a warning.
pub fn simulate(scenario: &Scenario) -> Result<Replay, Error> {
    let setup = &Setup::new(scenario, &scenario.speed().rule)?;
    let mut record = Record::default();
    engine::replay(setup, &mut record);

    let figures = Figures { scenario, setup, record: &record };
    let (mut outcome, mut scratch) = (Outcome::new("replay"), Vec::new());
    for &metric in Metric::ALL.iter().filter(|&&metric| scenario.applies(metric)) {
        match figures.value(metric, &mut scratch) {
            value if value.is_nan() && metric == Metric::Tpot => outcome.omit(metric, Omission::OneToken),
            value if value.is_nan() => outcome.omit(metric, Omission::Needs(Metric::Tpot)),
            value => outcome.set(metric, Estimate::exact(value)),
        }
    }
    outcome.speeds = figures.speeds().collect();
    let warnings: Vec<_> =
        load::overload(setup, &record).into_iter().chain(load::beyond_fit(setup, &record)).collect();
    warnings.iter().for_each(|warning| outcome.warn(warning));

    let run = RunDetails {
        seed: scenario.run().seed,
        jobs: setup.arrivals.len() as u64,
        time: record.end,
        steps: record.steps,
        events: record.series,
        evictions: record.evictions,
        most_jobs: record.most_present,
    };
    let (overhead, mut requests) = (figures.overhead(), record.requests);
    for served in &mut requests {
        (served.first_token, served.departure) = (served.first_token + overhead, served.departure + overhead);
    }
    Ok(Replay { outcome, requests, run, warnings })
}

/// Replays one scenario under many speed rules, computing only the metrics asked for. Its numbers are those of
/// [`simulate`]. Give each thread its own clone.
#[derive(Clone, Debug)]
pub struct Replayer {
    scenario: Scenario,
    metrics: Vec<Metric>,
    record: Record,
    scratch: Vec<f64>,
}

impl Replayer {
    /// Metrics that do not apply, or that no request has, are left out of the results.
    pub fn new(scenario: &Scenario, metrics: &[Metric]) -> Self {
        let metrics = metrics.iter().copied().filter(|&metric| scenario.applies(metric)).collect();
        Self { scenario: scenario.clone(), metrics, record: Record::default(), scratch: Vec::new() }
    }

    /// The metrics under a rule, with the scenario's clock for prompts. A speed gets the profile's nearest at or above.
    pub fn replay(&mut self, rule: &SpeedRule) -> Result<Metrics, Error> {
        let setup = &Setup::new(&self.scenario, rule)?;
        engine::replay(setup, &mut self.record);
        let figures = Figures { scenario: &self.scenario, setup, record: &self.record };
        let values = self.metrics.iter().map(|&metric| (metric, figures.value(metric, &mut self.scratch)));
        Ok(values
            .filter(|each| each.1.is_finite())
            .map(|(metric, value)| (metric, Estimate::exact(value)))
            .collect())
    }

    /// The values of the last replay that `metric` is the mean or a percentile of, in the order of arrival. A request
    /// of one token has NaN for its `tpot`. `None` if the metric is of another kind.
    pub fn values(&self, metric: Metric) -> Option<Vec<f64>> {
        let setup = &Setup::new(&self.scenario, &self.scenario.speed().rule).ok()?;
        let figures = Figures { scenario: &self.scenario, setup, record: &self.record };
        Some(figures.per_request(metric.per_job()?).collect())
    }

    /// Whether the last replay ended with a backlog, and the load is more than the servers can carry under `rule`.
    pub fn is_overloaded(&self, rule: &SpeedRule) -> Result<bool, Error> {
        Ok(load::overload(&Setup::new(&self.scenario, rule)?, &self.record).is_some())
    }

    /// The most requests that were present at one server in the last replay.
    pub fn most_jobs(&self) -> usize {
        self.record.most_present
    }
}
