//! Estimates for a model, from the same jobs for every policy.

use scenario::{Metric, Monitor, Outcome, Scenario, SpeedRule};

use super::evaluator::Evaluator;
use super::replay::{Replay, simulated};
use super::runs;
use crate::goal::{Evaluation, Goal};
use crate::search::Surface;
use crate::{Error, policy};

pub(super) struct Simulation {
    /// The scenario with the search's own seed and length.
    short: Scenario,
    /// Its jobs, if they can be drawn once.
    drawn: Option<Replay>,
    goal: Goal,
    monitor: Monitor,
}

impl Simulation {
    pub fn new(scenario: &Scenario, goal: &Goal, monitor: &Monitor) -> Result<Self, Error> {
        let short = runs::for_search(scenario)?;
        let drawn =
            runs::drawn(&short)?.map(|jobs| Replay::of_drawn_jobs(&jobs, goal, monitor)).transpose()?;
        Ok(Self { short, drawn, goal: goal.clone(), monitor: monitor.clone() })
    }
}

impl Evaluator for Simulation {
    fn name(&self) -> &'static str {
        "simulation"
    }

    fn surface(&self) -> Surface {
        Surface::Noisy
    }

    fn evaluate(&self, rule: &SpeedRule, bounds: &[(Metric, f64)]) -> Result<Option<Evaluation>, Error> {
        let Some(drawn) = &self.drawn else {
            return Ok(Some(self.outcome(&self.short.with_speed_rule(rule)?)?.metrics.into()));
        };
        // A replay of a model's jobs ends, and so would hide that the model has no steady state.
        let capacity = self.short.capacity_at(policy::top(rule));
        if let Some(load) = self.short.load().filter(|&load| load >= capacity) {
            return Err(queue_models::Error::Unstable { load, capacity }.into());
        }
        drawn.evaluate(rule, bounds)
    }

    fn outcome(&self, scenario: &Scenario) -> Result<Outcome, Error> {
        simulated(scenario, &self.goal, &self.monitor)
    }
}
