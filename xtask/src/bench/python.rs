//! What is timed in Python: other simulators.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::python::environment;
use crate::shell::command;

/// A virtual environment with the packages to compare with.
pub struct Python(PathBuf);

impl Python {
    pub fn install() -> Result<Self> {
        Ok(Self(environment("bench-venv", "ciw simpy")?.join("python")))
    }

    /// The CPU seconds that `ciw` or `simpy` takes for so many jobs.
    pub fn simulate(&self, simulator: &str, jobs: f64) -> Result<f64> {
        let mut python = command(&self.0);
        // Threads of the linear algebra library would spin, and count as the simulator's time.
        python.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1");
        let output =
            python.args(["-B", "xtask/rivals/simulators.py", simulator, &jobs.to_string()]).output()?;
        ensure!(output.status.success(), "{simulator} failed: {}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?.trim().parse()?)
    }
}
