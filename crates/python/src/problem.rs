//! The commands.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use speedq::des::Simulator;
use speedq::scenario::Monitor;

use crate::answer::Answer;
use crate::error::{Exception, Result};
use crate::inputs::{Inputs, Settings};
use crate::plan::Plan;
use crate::runner::Runner;
use crate::wire;

#[pyclass(frozen, module = "speedq._native")]
pub struct Problem(speedq::Problem);

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python<'_>, runner: &Runner, settings: &Settings, inputs: &Inputs) -> PyResult<Self> {
        let (settings, inputs) = (settings.0.clone(), inputs.clone());
        runner.run(py, move |_| Ok(Self(inputs.load(settings)?)))
    }

    /// `conditions` are the clock, the watts and the path of a log of power, whose contents may be `power` instead.
    #[staticmethod]
    fn benchmark(
        py: Python<'_>,
        runner: &Runner,
        settings: &Settings,
        inputs: &Inputs,
        conditions: (f64, Option<f64>, Option<PathBuf>),
        power: Option<PyBackedBytes>,
    ) -> PyResult<Self> {
        let (settings, inputs, mut given) =
            (settings.0.clone(), inputs.clone(), speedq::Conditions::default());
        (given.frequency, given.watts, given.power_log) = conditions;
        runner.run(py, move |_| Ok(Self(inputs.load_benchmark(settings, &given, power.as_deref())?)))
    }

    #[staticmethod]
    fn decode(py: Python<'_>, encoded: &[u8]) -> Result<Self> {
        py.detach(|| wire::decode(encoded).map(Self))
    }

    fn encode(&self, py: Python<'_>) -> Result<Vec<u8>> {
        py.detach(|| wire::encode(&self.0))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn solve(&self, py: Python<'_>, runner: &Runner, method: &str) -> PyResult<Answer> {
        let method = method.parse().map_err(Exception::from)?;
        self.answer(py, runner, move |problem, monitor| problem.solve(method, monitor))
    }

    fn simulate(
        &self,
        py: Python<'_>,
        runner: &Runner,
        paths: [Option<PathBuf>; 3],
        interval: Option<f64>,
    ) -> PyResult<Answer> {
        let mut logs = speedq::Logs::default();
        ([logs.jobs_out, logs.metrics_out, logs.queue_out], logs.interval) = (paths, interval);
        self.answer(py, runner, move |problem, monitor| logs.simulate(problem, monitor))
    }

    fn optimize(&self, py: Python<'_>, runner: &Runner) -> PyResult<Answer> {
        self.answer(py, runner, speedq::Problem::optimize)
    }

    fn fit(&self, py: Python<'_>, runner: &Runner, out: Option<PathBuf>) -> PyResult<Answer> {
        self.answer(py, runner, move |problem, monitor| problem.fit(out.as_deref(), monitor))
    }

    fn validate(&self, py: Python<'_>, runner: &Runner, method: &str) -> PyResult<Answer> {
        let method = method.parse().map_err(Exception::from)?;
        self.answer(py, runner, move |problem, monitor| problem.validate(method, monitor))
    }

    fn validate_random(&self, py: Python<'_>, runner: &Runner, count: usize) -> PyResult<Answer> {
        self.answer(py, runner, move |problem, monitor| problem.validate_random(count, monitor))
    }

    fn inspect(&self, py: Python<'_>, runner: &Runner) -> PyResult<Answer> {
        self.answer(py, runner, |problem, _| problem.inspect())
    }

    /// Starts a simulation whose replications run elsewhere.
    fn plan(&self, py: Python<'_>, runner: &Runner) -> PyResult<Plan> {
        let problem = self.0.clone();
        runner.run(py, move |monitor| {
            let plan = Simulator::new(&problem.scenario()?).monitor(monitor).plan()?;
            Ok(Plan { problem, plan })
        })
    }

    /// A worker's share of a [`Plan`]: one replication in, its record out.
    fn work(&self, py: Python<'_>, runner: &Runner, item: &[u8]) -> PyResult<Vec<u8>> {
        let (problem, replication) = (self.0.clone(), wire::decode(item)?);
        runner.run(py, move |monitor| {
            wire::encode(&Simulator::new(&problem.scenario()?).monitor(monitor).replicate(&replication)?)
        })
    }
}

impl Problem {
    fn answer(
        &self,
        py: Python<'_>,
        runner: &Runner,
        command: impl FnOnce(&speedq::Problem, &Monitor) -> std::result::Result<speedq::Answer, speedq::Error>
        + Send
        + 'static,
    ) -> PyResult<Answer> {
        let problem = self.0.clone();
        runner.run(py, move |monitor| Ok(command(&problem, monitor)?.into()))
    }
}
