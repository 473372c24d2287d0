//! Exact figures for the requests of a trace on an inference server.

use std::collections::BTreeMap;

use inference::Replayer;
use scenario::{Metric, Monitor, Outcome, Scenario, SpeedRule};

use super::evaluator::Evaluator;
use super::pool::Pool;
use crate::goal::{Evaluation, Goal};
use crate::search::Surface;
use crate::{BaselineKind, Error, allowed, policy};

pub(super) struct InferenceReplay {
    replayers: Pool<Replayer>,
    goal: Goal,
    monitor: Monitor,
}

impl InferenceReplay {
    pub fn new(scenario: &Scenario, goal: &Goal, monitor: &Monitor) -> Result<Self, Error> {
        let has_gaps = scenario
            .trace()
            .and_then(|trace| trace.tokens())
            .into_iter()
            .flatten()
            .any(|each| each.output > 1);
        if let Some(metric) =
            goal.limits.keys().find(|metric| metric.per_job() == Some(Metric::Tpot) && !has_gaps)
        {
            return Err(Error::InvalidInput(format!(
                "`optimize.limit.{metric}` needs requests with more than one output token, and there are none to search"
            )));
        }
        let replayers = Pool::new(Replayer::new(scenario, &goal.metrics()));
        Ok(Self { replayers, goal: goal.clone(), monitor: monitor.clone() })
    }

    /// A replay is too short to be worth stopping midway.
    fn go_on(&self) -> Result<(), Error> {
        if self.monitor.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

fn refusal(error: inference::Error) -> Error {
    Error::InvalidInput(error.to_string())
}

impl Evaluator for InferenceReplay {
    fn name(&self) -> &'static str {
        "replay"
    }

    fn surface(&self) -> Surface {
        Surface::Rough
    }

    fn evaluate(&self, rule: &SpeedRule, _: &[(Metric, f64)]) -> Result<Option<Evaluation>, Error> {
        self.go_on()?;
        self.replayers.with(|replayer| {
            let metrics = replayer.replay(rule).map_err(refusal)?;
            let bounded = self.goal.limits.keys().filter(|_| self.goal.confidence.is_some());
            let values: BTreeMap<_, _> =
                bounded.filter_map(|&metric| Some((metric, replayer.values(metric)?))).collect();
            let evaluation = self.goal.evaluation(metrics, |metric| values.get(&metric).map(Vec::as_slice));
            let most_jobs = replayer.most_jobs();
            // Finding out may take a second replay, which a policy that is ruled out does not need.
            let falls_behind = self.goal.score(&evaluation).meets_limits()
                && replayer.is_overloaded(&policy::as_reached(rule, most_jobs)).map_err(refusal)?;
            Ok(Some(evaluation.with_backlog(most_jobs, falls_behind)))
        })
    }

    fn outcome(&self, scenario: &Scenario) -> Result<Outcome, Error> {
        self.go_on()?;
        let mut outcome = inference::simulate(scenario).map_err(refusal)?.outcome;
        outcome.metrics = self.goal.rounded(outcome.metrics);
        Ok(outcome)
    }

    fn baselines(&self, _: &Scenario) -> Vec<BaselineKind> {
        vec![BaselineKind::TopSpeed, BaselineKind::BestSingleSpeed]
    }

    fn work_follows_speed(&self) -> bool {
        false
    }
}

/// The clocks for prompts to choose among, with `None` for no such clock. One that is given is kept, and a constant
/// rule gets none otherwise.
pub(crate) fn prompt_speeds(scenario: &Scenario) -> Vec<Option<f64>> {
    let Some(inference) = scenario.inference() else { return vec![None] };
    let speeds = inference.profile.processor().speeds();
    if inference.prompt_speed.is_some()
        || speeds.len() == 1
        || matches!(scenario.speed().rule, SpeedRule::Constant(_))
    {
        return vec![inference.prompt_speed];
    }
    // Bounds that leave no speed are the search's to report.
    let space = allowed::space(scenario, scenario.search(), &scenario.speed().rule);
    let allowed = space.ok().and_then(|space| space.choices).unwrap_or_default();
    [None].into_iter().chain(allowed.iter().copied().map(Some)).collect()
}
