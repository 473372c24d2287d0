//! The project's own tasks. Run `cargo xtask --help`.

mod bench;
mod compat;
mod docs;
mod figures;
#[cfg(target_os = "linux")]
mod nginx;
mod python;
mod shell;
mod test;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test
    Test,
    /// Run only the tests of the Python package
    TestPython,
    /// Run ruff and mypy on the Python code, and clippy on the bindings
    LintPython,
    /// Regenerate the experiments in results/
    Figures {
        /// Only this experiment
        name: Option<String>,
        /// Write nothing, and fail if results/ is stale
        #[arg(long)]
        check: bool,
        /// Rewrite the snapshots too, after a change that is meant to move the numbers
        #[arg(long, conflicts_with_all = ["name", "check"])]
        accept: bool,
    },
    /// Run the commands in the manual, and update their output and the generated files
    Docs {
        /// Write nothing, and fail if anything is stale
        #[arg(long)]
        check: bool,
    },
    /// Check that the last release's tests, examples and Python calls compile against today's code
    Compat {
        /// Leave out the Python calls, whose check needs a virtual environment
        #[arg(long)]
        no_python: bool,
    },
    /// Time speedq against a bare loop, and against other simulators
    Bench(bench::Options),
    /// Predict a real server's latency at a lower speed from nginx's log, and measure it
    #[cfg(target_os = "linux")]
    Nginx(nginx::Options),
    /// The server of `nginx`, which runs it on a core of its own
    #[cfg(target_os = "linux")]
    #[command(hide = true)]
    BusyServer,
    /// The baseline of `bench`, which runs it as a process of its own
    #[command(hide = true)]
    BareLoop { scheduler: bench::BareLoop, jobs: u64 },
    /// The small process from which `bench` starts each command that it measures
    #[command(hide = true)]
    UsageOf { program: std::ffi::OsString, arguments: Vec<std::ffi::OsString> },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Figures { accept: true, .. } => figures::accept(),
        Task::Figures { name, check, .. } => figures::run(name.as_deref(), check),
        Task::Test => test::run_all(),
        Task::TestPython => python::test(),
        Task::LintPython => python::lint(),
        Task::Docs { check } => docs::run(check),
        Task::Compat { no_python } => compat::check(!no_python),
        Task::Bench(options) => bench::run(&options),
        #[cfg(target_os = "linux")]
        Task::Nginx(options) => nginx::run(&options),
        #[cfg(target_os = "linux")]
        Task::BusyServer => nginx::busy_server(),
        Task::UsageOf { program, arguments } => bench::report_usage(&program, &arguments),
        Task::BareLoop { scheduler, jobs } => {
            println!("{}", scheduler.mean_response(jobs));
            Ok(())
        }
    }
}
