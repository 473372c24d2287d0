//! Exact figures for the jobs of a trace.

use des::{Replayer, Verdict};
use scenario::{Metric, Monitor, Outcome, Scenario, SpeedRule};

use super::evaluator::Evaluator;
use super::pool::Pool;
use crate::goal::{Evaluation, Goal, ROUNDING};
use crate::search::Surface;
use crate::{Error, allowed, policy};

pub(super) struct Replay {
    scenario: Scenario,
    /// The speed that just keeps up, if policies are to be checked against it.
    load: Option<f64>,
    replayers: Pool<Replayer>,
    goal: Goal,
    monitor: Monitor,
}

impl Replay {
    pub fn new(scenario: &Scenario, goal: &Goal, monitor: &Monitor) -> Result<Self, Error> {
        let replayer = Replayer::new(scenario, &goal.metrics())?.monitor(monitor);
        let replayer = if goal.confidence.is_some() { replayer.keep_responses() } else { replayer };
        Ok(Self {
            scenario: scenario.clone(),
            load: allowed::known_load(scenario),
            replayers: Pool::new(replayer),
            goal: goal.clone(),
            monitor: monitor.clone(),
        })
    }

    /// For jobs drawn from a model. Whether a policy keeps up is then a matter of the model's load, and not theirs.
    pub fn of_drawn_jobs(scenario: &Scenario, goal: &Goal, monitor: &Monitor) -> Result<Self, Error> {
        Ok(Self { load: None, ..Self::new(scenario, goal, monitor)? })
    }

    /// Each job's response time over its size, if the goal needs a bound on their mean.
    fn slowdowns(&self, responses: &[f64]) -> Option<Vec<f64>> {
        let needed = self.goal.confidence.is_some() && self.goal.limits.contains_key(&Metric::Slowdown);
        let sizes = self.scenario.trace().filter(|_| needed)?.sizes();
        let slowdown = |(response, &size): (&f64, &f64)| if size > 0.0 { response / size } else { f64::NAN };
        Some(responses.iter().zip(sizes).map(slowdown).collect())
    }
}

impl Evaluator for Replay {
    fn name(&self) -> &'static str {
        "replay"
    }

    fn surface(&self) -> Surface {
        Surface::Rough
    }

    fn evaluate(&self, rule: &SpeedRule, bounds: &[(Metric, f64)]) -> Result<Option<Evaluation>, Error> {
        let bounds: Vec<_> = bounds.iter().map(|&(metric, bound)| (metric, bound * ROUNDING)).collect();
        self.replayers.with(|replayer| {
            let Verdict::Within(metrics) = replayer.replay_within(rule, &bounds)? else { return Ok(None) };
            let responses = replayer.responses();
            let slowdowns = self.slowdowns(responses);
            let per_job = |metric: Metric| match metric {
                Metric::Slowdown => slowdowns.as_deref(),
                _ => (metric == Metric::Response || metric.quantile().is_some()).then_some(responses),
            };
            let most_jobs = replayer.most_jobs();
            let falls_behind =
                self.load.is_some_and(|load| policy::top(&policy::as_reached(rule, most_jobs)) <= load);
            Ok(Some(self.goal.evaluation(metrics, per_job).with_backlog(most_jobs, falls_behind)))
        })
    }

    fn outcome(&self, scenario: &Scenario) -> Result<Outcome, Error> {
        simulated(scenario, &self.goal, &self.monitor)
    }
}

/// What `simulate` gives for `scenario`.
pub(super) fn simulated(scenario: &Scenario, goal: &Goal, monitor: &Monitor) -> Result<Outcome, Error> {
    let mut outcome = des::Simulator::new(scenario).monitor(monitor).run()?.outcome;
    outcome.metrics = goal.rounded(outcome.metrics);
    // A cancelled simulation returns its estimate so far, which must not be taken for the whole.
    if monitor.is_cancelled() { Err(Error::Cancelled) } else { Ok(outcome) }
}
