//! One pass's steps, taken again at other speeds.

use scenario::{CountRule, Monitor};

use super::accuracy::compare::{LOOSEST, Request, compare};
use super::accuracy::forward::Ending;
use super::accuracy::levels;
use super::accuracy::pass::Pass;
use super::accuracy::problem::{Problem, Resolution};
use super::accuracy::refine::{COARSEST, FINEST};
use super::accuracy::solution::Solution;
use super::accuracy::step_control::MOST_TRUNCATION;
use super::equations::las::Las;
use super::equations::las_backward;
use super::equations::srpt::Srpt;
use super::equations::srpt_backward;
use super::stepping::budget::{Budget, Halt};
use super::stepping::discipline::Discipline;
use super::stepping::dynamics::Dynamics;
use super::stepping::stepper::Stepper;
use super::stepping::tape::{Action, Event};
use crate::Error;
use crate::error::stable;

/// Speeds are refused once a step's error is this many times what the plan allowed.
const MOST_ERROR_RATIO: f64 = 1000.0;
/// Where the law of the count ends may differ between speeds, so it must end where rounding hides that.
const NEGLIGIBLE: f64 = 1e-15;

/// The steps and truncations that suit one queue, for solving it again at nearby speeds.
///
/// Solutions from one plan are smooth in the speeds, so they can be differenced, and each takes one pass. They
/// hold the law of the count and the number of tasks. No second pass checks them: their errors are only what the
/// steps' own estimates suggest. They can be too small, above all for a variance, and do not cover the merging of a
/// law with thousands of values.
///
/// ```
/// use queue_models::threshold::{Discipline, Queue};
/// use scenario::{CountRule, Law};
///
/// let (sizes, rule) = (Law::exponential(1.0)?, |first| CountRule::levels(&[first, 1.0]).unwrap());
/// let plan = Queue::new(Discipline::Srpt, 0.7, &sizes, &rule(0.5)).plan()?;
/// let jobs = |first| plan.solve(&rule(first)).map(|solution| solution.mean_of(|n| n as f64).value);
/// let slope = (jobs(0.5 + 1e-6)? - jobs(0.5)?) / 1e-6;
/// assert!(slope < 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    problem: Problem,
    events: Vec<Event>,
    tolerance: f64,
    /// The highest floor of any step.
    floor: usize,
    /// The event before which a suspended row is put back.
    resumes_at: Option<usize>,
    levels: usize,
    ending: Ending,
    monitor: Monitor,
}

impl Plan {
    pub(crate) fn new(
        problem: Problem,
        tolerance: f64,
        mut budget: Budget,
        monitor: Monitor,
    ) -> Result<Self, Error> {
        let resolution = Resolution::first((0.2 * tolerance).clamp(FINEST, COARSEST));
        budget.begin_pass(0.5);
        let (mut pass, mut events) = problem.pass(resolution, None, &mut budget)?;
        if levels::enough(&problem.rule, problem.load, resolution.tolerance, Some(&pass.totals.times))?
            > pass.levels
        {
            budget.begin_pass(budget.share_left());
            (pass, events) = problem.pass(resolution, Some(&pass), &mut budget)?;
        }
        let Pass { tolerance, floor, levels, ending, .. } = pass;
        let resumes_at = events.iter().rposition(|event| event.shape.floor > floor).map(|last| last + 1);
        let floor = floor + usize::from(resumes_at.is_some());
        Ok(Self { problem, events, tolerance, floor, resumes_at, levels, ending, monitor })
    }

    /// Solves the queue under `rule`, which may have any number of levels.
    ///
    /// # Errors
    /// [`Error::Unstable`], [`Error::Cancelled`], or [`Error::NotConverged`] if the speeds are too far from the
    /// plan's for its steps.
    pub fn solve(&self, rule: &CountRule) -> Result<Solution, Error> {
        let problem = &self.problem;
        stable(problem.load, rule.limit())?;
        let levels = levels::all(rule).unwrap_or(self.levels).max(self.floor + 1);
        if rule.speed(levels) <= problem.load {
            return Err(Halt::OffPlan.into());
        }
        // The steps are fixed, so only a longer law of the count can make this more expensive than the plan.
        let mut budget = Budget::new(1.0, self.monitor.quiet());
        budget.begin_pass(1.0);
        let server = problem.server(rule, levels);
        let pass = match problem.discipline {
            Discipline::Srpt => {
                let mut stepper = self.follow(Srpt::new(server, false), &mut budget)?;
                let totals = srpt_backward::steady_state(&mut stepper, &[], NEGLIGIBLE)?;
                Pass::new(&stepper, self.ending, totals)?
            }
            Discipline::Las => {
                let mut stepper = self.follow(Las::new(server, false), &mut budget)?;
                let totals =
                    las_backward::steady_state(&mut stepper, &[], &[], self.ending.last, NEGLIGIBLE)?;
                Pass::new(&stepper, self.ending, totals)?
            }
        };
        let request =
            Request { rule, arrival_rate: problem.arrival_rate, sizes: &[], tolerance: self.tolerance };
        let comparison = compare(problem, request, &pass, &pass);
        if comparison.count_error > LOOSEST {
            return Err(Halt::OffPlan.into());
        }
        Ok(Solution { effort: budget.effort, ..comparison.solution })
    }

    /// The forward pass. The stepper that it returns has the tolerance that the steps really kept.
    fn follow<'a, D: Dynamics>(&self, dynamics: D, budget: &'a mut Budget) -> Result<Stepper<'a, D>, Halt> {
        let mut stepper = Stepper::new(dynamics, self.floor, self.tolerance, budget);
        let mut error_ratio = 1.0_f64;
        for (index, event) in self.events.iter().enumerate() {
            if self.resumes_at == Some(index) {
                stepper.state.lower_floor();
            }
            stepper.state.set_width(event.shape.width);
            match event.action {
                Action::Step { ref step, .. } => {
                    let trial = stepper.try_step(step)?;
                    error_ratio =
                        error_ratio.max(trial.error).max(trial.summary.truncation / MOST_TRUNCATION);
                    stepper.accept_step(step.as_ref().clone())?;
                }
                Action::Task { tail, probability, relevance } => {
                    error_ratio =
                        error_ratio.max(stepper.try_task(tail, relevance)?.truncation / MOST_TRUNCATION);
                    stepper.accept_task(tail, probability, relevance)?;
                }
                Action::Probe { .. } | Action::Edge { .. } | Action::Rescale { .. } => {}
            }
            if error_ratio > MOST_ERROR_RATIO || stepper.has_outgrown_rescale() {
                return Err(Halt::OffPlan);
            }
        }
        stepper.tolerance *= error_ratio;
        Ok(stepper)
    }
}
