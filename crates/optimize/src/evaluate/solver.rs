//! Exact figures for a model that a solver covers.

use std::collections::HashMap;
use std::sync::Mutex;

use queue_models::Options;
use scenario::{Counted, Metric, Metrics, Monitor, Outcome, Scenario, SpeedRule};

use super::evaluator::Evaluator;
use super::pool::locked;
use super::replay::simulated;
use crate::goal::{Evaluation, Goal, why_missing};
use crate::search::Surface;
use crate::{Error, policy};

/// Far above the solver's error, so that a policy which ties with a bound is still solved.
const TOLERANCE: f64 = 1e-4;

/// The loosest tolerance at which the threshold method's own tests show that its error covers the true one.
const ROUGH: f64 = 1e-3;

/// What the solver still gives in its cheap mode.
const CHEAP: [Metric; 7] = {
    use Metric::*;
    [Cost, Jobs, Response, Tasks, Orbit, Power, EnergyPerJob]
};

pub(super) struct Solver {
    scenario: Scenario,
    goal: Goal,
    /// Whether it is the threshold method, whose work grows without bound as the top speed nears the load.
    expensive: bool,
    /// Whether the simulator may stand in where the solver has no answer.
    may_simulate: bool,
    monitor: Monitor,
    /// The metrics at each constant speed that has been asked for, by its bits.
    at_one_speed: Mutex<HashMap<u64, Metrics>>,
}

impl Solver {
    /// The solver, if it gives the metrics of `goal` under `sample`. `None` if they are for the simulator to give.
    pub fn covering(
        scenario: &Scenario,
        goal: &Goal,
        sample: &SpeedRule,
        monitor: &Monitor,
    ) -> Result<Option<Self>, Error> {
        let solver = Self {
            scenario: scenario.clone(),
            goal: goal.clone(),
            expensive: false,
            may_simulate: scenario.search().evaluator != scenario::Evaluator::Solve,
            monitor: monitor.clone(),
            at_one_speed: Mutex::default(),
        };
        let Some(outcome) = solver.accepted(solver.solve(&scenario.with_speed_rule(sample)?, true))? else {
            return Ok(None);
        };
        match goal.missing(&outcome) {
            Some(infinite) => Err(Error::NoMethod(why_missing(&outcome, infinite))),
            None => Ok(Some(Self { expensive: outcome.method == "threshold", ..solver })),
        }
    }

    /// The outcome of a solve, or `None` if it is for the simulator to give.
    fn accepted(&self, solved: Result<Outcome, Error>) -> Result<Option<Outcome>, Error> {
        let failure = match solved {
            Ok(outcome) => match self.goal.missing(&outcome) {
                // For an infinite metric, a simulation would give a finite figure that means nothing.
                Some(metric) if !outcome.is_infinite(metric) => {
                    Error::NoMethod(why_missing(&outcome, metric))
                }
                _ => return Ok(Some(outcome)),
            },
            Err(failure @ Error::NoMethod(_)) => failure,
            Err(other) => return Err(other),
        };
        if self.may_simulate { Ok(None) } else { Err(failure) }
    }

    fn solve(&self, scenario: &Scenario, quickly: bool) -> Result<Outcome, Error> {
        Ok(queue_models::solve_with(scenario, &self.options(quickly))?)
    }

    fn options(&self, quickly: bool) -> Options {
        let cheap = quickly && self.goal.metrics().iter().all(|metric| CHEAP.contains(metric));
        Options::new().cost_only(cheap).monitor(self.monitor.clone())
    }

    /// Whether a rough solve puts a metric above its bound by more than its own error.
    fn roughly_exceeds(&self, rule: &SpeedRule, bounds: &[(Metric, f64)]) -> Result<bool, Error> {
        let options = self.options(true).tolerance(ROUGH);
        let Ok(rough) = queue_models::solve_with(&self.scenario.with_speed_rule(rule)?, &options) else {
            return Ok(false);
        };
        Ok(bounds
            .iter()
            .any(|&(metric, bound)| rough.get(metric).is_some_and(|it| it.value - it.error > bound)))
    }

    fn metrics(&self, rule: &SpeedRule) -> Result<Metrics, Error> {
        Ok(self.solve(&self.scenario.with_speed_rule(rule)?, true)?.metrics)
    }

    /// Whether the queue would be too long for `bounds` even at the rule's top speed throughout. Under the
    /// schedulers of the threshold method, lower speeds can only lengthen it. This spares the longest solves.
    fn is_too_slow(&self, rule: &SpeedRule, bounds: &[(Metric, f64)]) -> bool {
        let SpeedRule::Levels(levels) = rule else { return false };
        let top = policy::top(rule);
        let known = locked(&self.at_one_speed).get(&top.to_bits()).cloned();
        let at_top = known.unwrap_or_else(|| {
            let metrics = self.metrics(&SpeedRule::Constant(top)).unwrap_or_default();
            locked(&self.at_one_speed).insert(top.to_bits(), metrics.clone());
            metrics
        });
        let least = |metric| at_top.get(&metric).map_or(0.0, |figure| figure.value);
        let (scenario, cost) = (&self.scenario, self.scenario.cost());
        let counted = if cost.count == Counted::Tasks { Metric::Tasks } else { Metric::Jobs };
        // At best, all work is done at the level that takes the least energy for it.
        let per_work = levels.iter().map(|&speed| scenario.power_at(speed, 1) / scenario.rate(speed, 1));
        let least_power = scenario.load().unwrap_or(0.0) * per_work.fold(f64::INFINITY, f64::min);
        bounds.iter().any(|&(metric, bound)| match metric {
            Metric::Jobs | Metric::Tasks | Metric::Response => least(metric) > bound * (1.0 + TOLERANCE),
            Metric::Cost => cost.of(least(counted), least_power) > bound * (1.0 + TOLERANCE),
            _ => false,
        })
    }
}

impl Evaluator for Solver {
    fn name(&self) -> &'static str {
        "solver"
    }

    fn surface(&self) -> Surface {
        Surface::Smooth
    }

    fn evaluate(&self, rule: &SpeedRule, bounds: &[(Metric, f64)]) -> Result<Option<Evaluation>, Error> {
        let may_skip = self.expensive && !bounds.is_empty();
        if may_skip && (self.is_too_slow(rule, bounds) || self.roughly_exceeds(rule, bounds)?) {
            return Ok(None);
        }
        Ok(Some(self.metrics(rule)?.into()))
    }

    fn outcome(&self, scenario: &Scenario) -> Result<Outcome, Error> {
        let mut solved = self.solve(scenario, false);
        if matches!(solved, Err(Error::NoMethod(_))) {
            // The figures that the goal needs may converge where the others do not.
            solved = self.solve(scenario, true);
        }
        self.accepted(solved)?.map_or_else(|| simulated(scenario, &self.goal, &self.monitor), Ok)
    }

    fn struggles_near_the_load(&self) -> bool {
        self.expensive
    }
}
