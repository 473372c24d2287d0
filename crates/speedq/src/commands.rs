//! The commands, as methods of a problem.

use des::{Simulation, Simulator};
use queue_models::{Method, Options};
use scenario::{Monitor, Outcome, Scenario, Settings};
use validate::{Case, Validator};

use crate::answer::Found;
use crate::{Answer, Error, ErrorKind, Logs, Problem};

/// The default precision of a validation. At the simulator's own 1%, a fault of 2% could pass.
const VALIDATION_PRECISION: f64 = 0.003;

impl Problem {
    /// The exact steady state, or a paper's approximation if `method` asks for one.
    pub fn solve(&self, method: Method, monitor: &Monitor) -> Result<Answer, Error> {
        let scenario = self.scenario()?;
        let outcome =
            queue_models::solve_with(&scenario, &Options::new().method(method).monitor(monitor.clone()))?;
        Ok(self.answer(Found::Solution(scenario, outcome)))
    }

    /// A simulation of a model, or a replay of a trace. A cancelled simulation gives its estimate so far.
    pub fn simulate(&self, monitor: &Monitor) -> Result<Answer, Error> {
        if self.profile.is_some() {
            return self.replay_requests(&Logs::default());
        }
        self.simulate_with(|scenario| Ok(Simulator::new(scenario).monitor(monitor).run()?))
    }

    /// Like [`simulate`](Self::simulate), for a caller who runs the simulator itself: with observers, or spread
    /// over other machines.
    pub fn simulate_with(
        &self,
        run: impl FnOnce(&Scenario) -> Result<Simulation, Error>,
    ) -> Result<Answer, Error> {
        let scenario = self.scenario()?;
        let simulation = run(&scenario)?;
        Ok(self.answer(Found::Simulation(scenario, simulation.outcome, simulation.run)))
    }

    /// The best speeds, and what they save against the baselines.
    pub fn optimize(&self, monitor: &Monitor) -> Result<Answer, Error> {
        self.optimize_with(|scenario| optimize::optimize(scenario, monitor))
    }

    /// Like [`optimize`](Self::optimize), but a cancelled search gives the best policy so far, if there is one.
    pub fn optimize_until_cancelled(&self, monitor: &Monitor) -> Result<Answer, Error> {
        self.optimize_with(|scenario| optimize::optimize_until_cancelled(scenario, monitor))
    }

    fn optimize_with(
        &self,
        search: impl FnOnce(&Scenario) -> Result<optimize::Optimum, optimize::Error>,
    ) -> Result<Answer, Error> {
        let scenario = self.scenario_for_search()?;
        match search(&scenario).map_err(Error::from) {
            Ok(optimum) => Ok(self.answer(Found::Optimum(scenario, Box::new(optimum)))),
            // The warnings that an answer would have had may say why there is none.
            Err(error) if error.kind() == ErrorKind::NoAnswer => {
                let warnings = self.answer(Found::Solution(scenario, Outcome::default())).own_warnings();
                let message =
                    warnings.iter().fold(error.to_string(), |all, warning| format!("{all}. Also, {warning}"));
                Err(Error::new(ErrorKind::NoAnswer, message))
            }
            Err(error) => Err(error),
        }
    }

    /// The solver against the simulator. With no keys but those of `run`, on the built-in suite.
    pub fn validate(&self, method: Method, monitor: &Monitor) -> Result<Answer, Error> {
        if self.is_only_run_keys() && method == Method::Auto {
            return self.validate_all(validate::suite(self.seed()), monitor);
        }
        let mut scenario = self.scenario()?;
        if !self.settings().has("run.jobs") && !self.settings().has("run.precision") {
            scenario = scenario.with("run.precision", VALIDATION_PRECISION)?;
        }
        let case = Case::new("the scenario", scenario.clone()).method(method);
        let validation = Validator::new().monitor(monitor).run(&[case])?;
        Ok(self.answer(Found::Validation(Some(scenario), validation)))
    }

    /// The solver against the simulator, on scenarios drawn with `run.seed`.
    pub fn validate_random(&self, count: usize, monitor: &Monitor) -> Result<Answer, Error> {
        if !self.is_only_run_keys() {
            return Err(Error::bad_input(
                "--random draws its own scenarios, so only `run` keys can be given with it",
            ));
        }
        self.validate_all(validate::random_cases(count, self.seed()), monitor)
    }

    /// What was read from the trace, the table and the profile.
    pub fn inspect(&self) -> Result<Answer, Error> {
        let scenario = match (&self.trace, &self.table) {
            (None, None) if self.profile.is_none() => {
                return Err(Error::bad_input(
                    "there is nothing to inspect: give --trace or --processor, or --profile",
                ));
            }
            (None, _) => None,
            // The file may be meant for `optimize`, which needs no speeds.
            (Some(_), _) => Some(self.scenario().or_else(|_| self.scenario_for_search())?),
        };
        Ok(self.answer(Found::Inspection(scenario)))
    }

    fn validate_all(&self, mut cases: Vec<Case>, monitor: &Monitor) -> Result<Answer, Error> {
        let mut run: Settings = self.settings().clone();
        run.remove("run.seed");
        for case in &mut cases {
            case.scenario = case.scenario.with_settings(&run)?;
        }
        Ok(self.answer(Found::Validation(None, Validator::new().monitor(monitor).run(&cases)?)))
    }

    fn is_only_run_keys(&self) -> bool {
        self.trace.is_none()
            && self.table.is_none()
            && self.profile.is_none()
            && self.settings().iter().all(|(key, _)| key.starts_with("run."))
    }

    fn seed(&self) -> u64 {
        self.settings().get("run.seed").and_then(scenario::Value::as_u64).unwrap_or(1)
    }

    fn answer(&self, found: Found) -> Answer {
        Answer { problem: self.clone(), found }
    }
}
