use scenario::{Monitor, Outcome, Scenario, SpeedRule};

use crate::goal::Goal;
use crate::setup::{Parts, Setup};
use crate::tuner::{Choice, Tuner};
use crate::{Error, Figures};

/// The policy that was chosen, with all that led to it.
pub(crate) struct Answer<'a> {
    /// The scenario that was optimised.
    pub scenario: &'a Scenario,
    pub parts: &'a Parts,
    pub setup: &'a Setup,
    pub tuner: &'a Tuner,
    pub choice: &'a Choice,
    /// The choice's rule as it is reported, and the figures of that.
    pub rule: &'a SpeedRule,
    pub outcome: &'a Outcome,
    pub monitor: &'a Monitor,
}

impl Answer<'_> {
    pub fn goal(&self) -> &Goal {
        &self.tuner.goal
    }

    /// The policy's figure that was minimised.
    pub fn objective(&self) -> f64 {
        self.goal().objective_of(&self.outcome.metrics)
    }

    /// The figures of any rule on a variant of the scenario.
    pub fn figures(&self, rule: &SpeedRule, on: &Scenario) -> Result<Figures, Error> {
        self.goal().figures(self.tuner.outcome(rule, on))
    }
}
