//! The Python package's tests and linters, in a virtual environment of their own.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, cargo, run};

const REQUIREMENTS: &str = "--requirement python/requirements.txt";

/// Installs the package as a user would, and runs pytest on that copy.
pub fn test() -> Result<()> {
    let programs = environment("venv", REQUIREMENTS)?;
    // An isolated build would see a new interpreter each time, and compile pyo3 again.
    run(python(&programs, "pip install --quiet --no-build-isolation --no-deps --force-reinstall .")?
        .env("MATURIN_PEP517_ARGS", "--locked"))?;
    run(&mut python(&programs, "pytest")?)
}

/// Checks all Python in the repository, and the bindings, which are empty in a build of the workspace.
pub fn lint() -> Result<()> {
    let programs = environment("venv", REQUIREMENTS)?;
    for arguments in ["ruff check", "ruff format --check", "mypy"] {
        run(&mut python(&programs, arguments)?)?;
    }
    run(cargo("clippy --locked --workspace --all-targets --features speedq-python/extension -- -D warnings")
        .envs([("PYO3_NO_PYTHON", "1"), ("PYO3_BUILD_EXTENSION_MODULE", "1")]))
}

/// What mypy finds wrong with the tests in a copy of the repository, against the package in that copy.
pub fn faults_in_tests(tree: &Path) -> Result<Vec<String>> {
    let programs = environment("venv", REQUIREMENTS)?;
    let mut mypy =
        python(&programs, "mypy --follow-imports=skip --ignore-missing-imports python/speedq python/tests")?;
    let output = mypy.current_dir(tree).output()?;
    let report = String::from_utf8_lossy(&output.stdout).replace('\\', "/");
    // Status 1 only says that it found something.
    ensure!(
        matches!(output.status.code(), Some(0 | 1)) && report.contains("source files"),
        "mypy failed: {report}"
    );
    Ok(report
        .lines()
        .filter(|line| line.starts_with("python/tests/") && line.contains(": error:"))
        .map(String::from)
        .collect())
}

/// Makes an environment with these packages, or brings it up to date, and gives the folder of its programs.
pub fn environment(name: &str, packages: &str) -> Result<PathBuf> {
    let folder = shell::target()?.join(name);
    let programs = folder.join(if cfg!(windows) { "Scripts" } else { "bin" });
    let works = python(&programs, "pip --version")?.output().is_ok_and(|output| output.status.success());
    if !works {
        let system = env::var_os("PYTHON").unwrap_or(if cfg!(windows) { "python" } else { "python3" }.into());
        run(shell::command(system).args(["-m", "venv", "--clear"]).arg(&folder))
            .context("Python 3.10 or later is needed, with its venv module; PYTHON names the interpreter")?;
    }
    run(&mut python(&programs, &format!("pip install --quiet --no-compile {packages}"))?)?;
    Ok(programs)
}

/// `python -m` in the environment. The arguments are separated by spaces.
fn python(programs: &Path, arguments: &str) -> Result<Command> {
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([programs.to_owned()].into_iter().chain(env::split_paths(&path)))?;
    let mut command = shell::command(programs.join("python"));
    command.arg("-m").args(arguments.split(' ')).env("PATH", path);
    // The tests start many interpreters, and each would compile pandas and Dask again.
    command.env_remove("PYTHONDONTWRITEBYTECODE");
    Ok(command)
}
