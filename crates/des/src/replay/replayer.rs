use std::sync::Arc;

use scenario::{Estimate, Feature, Metric, Metrics, Monitor, Scenario, SpeedRule};

use super::Departed;
use super::bounds::Bounds;
use crate::Error;
use crate::path::Path;
use crate::source::Source;
use crate::system::{Parts, System};

/// Replays one trace under many speed rules, computing only the metrics asked for. Its numbers are those of
/// [`simulate`](crate::simulate). Give each thread its own clone.
#[derive(Clone, Debug)]
pub struct Replayer {
    scenario: Scenario,
    metrics: Vec<Metric>,
    work: f64,
    estimates: Option<Arc<[f64]>>,
    monitor: Monitor,
    departed: Departed,
    keeps_responses: bool,
    most_jobs: usize,
}

/// How a replay with bounds came out.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// Every bound holds. The metrics are those asked for and those bounded.
    Within(Metrics),
    /// A metric is above its bound.
    Exceeds {
        /// The first that was found to be.
        metric: Metric,
        /// The share of the trace's jobs that had arrived when that was certain.
        replayed: f64,
    },
}

impl Replayer {
    /// A replayer for a scenario with a trace. Metrics that do not apply to it are left out of the results.
    pub fn new(scenario: &Scenario, metrics: &[Metric]) -> Result<Self, Error> {
        let trace =
            scenario.trace().ok_or_else(|| Error::unsupported("a replay needs a trace, not a model"))?;
        Ok(Self {
            scenario: scenario.clone(),
            metrics: metrics.to_vec(),
            work: trace.sizes().iter().sum(),
            estimates: Source::new(scenario, None)?.draw_estimates()?,
            monitor: Monitor::new(),
            departed: Departed::default(),
            keeps_responses: false,
            most_jobs: 0,
        })
    }

    /// Lets `monitor` cancel a replay midway.
    #[must_use]
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.quiet(), ..self }
    }

    /// Keeps each job's response time, for [`responses`](Self::responses).
    #[must_use]
    pub fn keep_responses(self) -> Self {
        Self { keeps_responses: true, ..self }
    }

    /// The response times of the last replay that ran to its end, in order of arrival. Empty unless they are
    /// [kept](Self::keep_responses), and meaningless after a replay that was dropped.
    pub fn responses(&self) -> &[f64] {
        self.departed.in_arrival_order()
    }

    /// A count that no speed rule saw exceeded in the last replay that ran to its end. It is reached if there is
    /// one server and no shadow.
    pub fn most_jobs(&self) -> usize {
        self.most_jobs
    }

    /// The metrics under a rule.
    pub fn replay(&mut self, rule: &SpeedRule) -> Result<Metrics, Error> {
        match self.replay_within(rule, &[])? {
            Verdict::Within(metrics) => Ok(metrics),
            Verdict::Exceeds { .. } => unreachable!("there is no bound to exceed"),
        }
    }

    /// The metrics under a rule, unless one is above its bound. The replay is dropped as soon as that is
    /// certain for the mean response, a percentile or the energy per job.
    pub fn replay_within(&mut self, rule: &SpeedRule, bounds: &[(Metric, f64)]) -> Result<Verdict, Error> {
        let scenario =
            self.scenario.with_speed_rule(rule).map_err(|error| Error::unsupported(error.to_string()))?;
        let mut system = System::new(scenario, Parts::default(), self.monitor.clone())?;
        system.source.tell(self.estimates.clone());
        let wanted = |metric| self.metrics.contains(&metric) || bounds.iter().any(|bound| bound.0 == metric);
        let (mut path, mut watch) =
            (Path::new(&system, system.seed())?, Bounds::new(bounds, &system, self.work));
        let jobs = path.source.left() as f64;
        self.departed.reset(wanted, self.keeps_responses.then_some(jobs as usize));
        while path.source.left() > 0 {
            if self.monitor.is_cancelled() {
                return Err(Error::Cancelled);
            }
            self.departed.step(&mut path)?;
            if let Some(metric) = watch.broken(&mut path, &self.departed) {
                return Ok(Verdict::Exceeds { metric, replayed: path.source.given() as f64 / jobs });
            }
        }
        let tally = self.departed.tally(&mut path)?;
        let of_all_servers = tally.at_count.len().saturating_sub(1).max(1);
        let in_a_busy_period = tally.busy.most_jobs as usize;
        // A shadow's count is not tallied.
        self.most_jobs =
            if system.has(Feature::Shadow) { in_a_busy_period } else { in_a_busy_period.min(of_all_servers) };
        let mut metrics = Metrics::new();
        for &metric in Metric::ALL.iter().filter(|&&metric| wanted(metric) && system.facts().applies(metric))
        {
            let value = self.departed.value(metric, &tally, &system);
            if bounds.iter().any(|&(bounded, bound)| bounded == metric && value > bound) {
                return Ok(Verdict::Exceeds { metric, replayed: 1.0 });
            }
            metrics.extend(value.is_finite().then_some((metric, Estimate::exact(value))));
        }
        Ok(Verdict::Within(metrics))
    }
}
