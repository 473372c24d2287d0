use std::sync::atomic::{AtomicU64, Ordering};

use queue_models::{Method, Options};
use rayon::prelude::*;
use scenario::{Monitor, Outcome, Scenario};

use crate::{CaseResult, Validation};

/// A scenario to solve and to simulate. Its `run` keys decide how sharp the check is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// What to call it.
    pub name: String,
    /// The scenario.
    pub scenario: Scenario,
    /// The solver to check.
    pub method: Method,
}

impl Case {
    /// A case for the solver that `solve` would pick.
    pub fn new(name: impl Into<String>, scenario: Scenario) -> Self {
        Self { name: name.into(), scenario, method: Method::Auto }
    }

    /// The same case for another solver.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }
}

/// Why there is no verdict.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The solver gave no answer.
    #[error("{case} has no exact answer to compare with: {cause}")]
    Solver {
        /// The case's name.
        case: String,
        /// The solver's reason.
        cause: queue_models::Error,
    },
    /// The simulator gave no answer.
    #[error("{case} could not be simulated: {cause}")]
    Simulator {
        /// The case's name.
        case: String,
        /// The simulator's reason.
        cause: des::Error,
    },
    /// The case is a trace. A replay has no sampling error, and its arrivals are not those that solvers assume.
    #[error(
        "{0} is a trace, and only a model can be validated; compare `solve` and `simulate` on it instead"
    )]
    Trace(String),
    /// No figure has both an exact and a simulated value.
    #[error("there is nothing to compare in {0}: no figure has both an exact and a simulated value")]
    NothingToCompare(String),
    /// The monitor asked to stop.
    #[error("the validation was cancelled")]
    Cancelled,
}

/// Where the exact or the simulated figures come from.
type Source<'a, E> = Box<dyn Fn(&Case, &Monitor) -> Result<Outcome, E> + Sync + 'a>;

/// Runs cases through a solver and a simulator.
pub struct Validator<'a> {
    solver: Source<'a, queue_models::Error>,
    simulator: Source<'a, des::Error>,
    monitor: Monitor,
}

impl Default for Validator<'_> {
    fn default() -> Self {
        Self {
            solver: Box::new(|case, monitor| {
                queue_models::solve_with(
                    &case.scenario,
                    &Options::new().method(case.method).monitor(monitor.clone()),
                )
            }),
            simulator: Box::new(|case, monitor| {
                Ok(des::Simulator::new(&case.scenario).monitor(monitor).run()?.outcome)
            }),
            monitor: Monitor::new(),
        }
    }
}

impl<'a> Validator<'a> {
    /// Checks `queue_models` against `des`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the exact figures from `solve` instead.
    #[must_use]
    pub fn solver(
        self,
        solve: impl Fn(&Scenario) -> Result<Outcome, queue_models::Error> + Sync + 'a,
    ) -> Self {
        Self { solver: Box::new(move |case, _| solve(&case.scenario)), ..self }
    }

    /// Takes the simulated figures from `simulate` instead. Their errors must be 95% half-widths.
    #[must_use]
    pub fn simulator(self, simulate: impl Fn(&Scenario) -> Result<Outcome, des::Error> + Sync + 'a) -> Self {
        Self { simulator: Box::new(move |case, _| simulate(&case.scenario)), ..self }
    }

    /// Lets the caller watch and cancel the run.
    #[must_use]
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Runs the cases in parallel, and judges all their comparisons together.
    pub fn run(&self, cases: &[Case]) -> Result<Validation, Error> {
        if cases.is_empty() {
            return Err(Error::NothingToCompare("an empty list of cases".into()));
        }
        let alone = cases.len() == 1;
        let inner = if alone { self.monitor.clone() } else { self.monitor.quiet() };
        let done = AtomicU64::new(0);
        let run = |case| {
            let result = self.run_case(case, &inner);
            if !alone {
                self.monitor.report(
                    "scenarios",
                    done.fetch_add(1, Ordering::Relaxed) + 1,
                    Some(cases.len() as u64),
                );
            }
            result
        };
        // Collected whole, so that the error is that of the first bad case at any thread count.
        let results: Vec<_> = cases.par_iter().with_max_len(1).map(run).collect();
        if self.monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        Ok(Validation::judge(results.into_iter().collect::<Result<_, _>>()?))
    }

    fn run_case(&self, case: &Case, monitor: &Monitor) -> Result<CaseResult, Error> {
        let name = || case.name.clone();
        if monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        if case.scenario.trace().is_some() {
            return Err(Error::Trace(name()));
        }
        let exact = (self.solver)(case, monitor).map_err(|cause| Error::Solver { case: name(), cause })?;
        let simulated =
            (self.simulator)(case, monitor).map_err(|cause| Error::Simulator { case: name(), cause })?;
        let result = CaseResult::new(case, exact, simulated);
        if result.comparisons.is_empty() { Err(Error::NothingToCompare(name())) } else { Ok(result) }
    }
}
