use scenario::{Monitor, Scenario, SpeedRule};

use super::evaluator::Evaluator;
use super::inference::InferenceReplay;
use super::replay::Replay;
use super::simulation::Simulation;
use super::solver::Solver;
use crate::Error;
use crate::goal::Goal;

/// The evaluator that gives the metrics of `goal` on `scenario` for rules like `sample`, which should be stable.
pub(crate) fn for_scenario(
    scenario: &Scenario,
    goal: &Goal,
    sample: &SpeedRule,
    monitor: &Monitor,
) -> Result<Box<dyn Evaluator>, Error> {
    let (asked, monitor) = (scenario.search().evaluator, &monitor.quiet());
    if scenario.inference().is_some() {
        return Ok(Box::new(InferenceReplay::new(scenario, goal, monitor)?));
    }
    if scenario.trace().is_some() && asked != scenario::Evaluator::Solve {
        return Ok(Box::new(Replay::new(scenario, goal, monitor)?));
    }
    if asked != scenario::Evaluator::Simulate
        && let Some(solver) = Solver::covering(scenario, goal, sample, monitor)?
    {
        return Ok(Box::new(solver));
    }
    Ok(Box::new(Simulation::new(scenario, goal, monitor)?))
}
