//! `cargo xtask bench`: the `speedq` command against its speed targets, as ratios within one run.

mod bare;
mod inference;
mod measure;
mod python;
mod search;
mod sheet;
mod simulator;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::shell;
pub use bare::BareLoop;
pub use measure::report as report_usage;
use measure::{Usage, best};
use python::Python;
use sheet::Target::{self, AtMost, Under};
use sheet::{row, time};

const JOBS: f64 = 2e7;
const ROWS: f64 = 1e7;
/// About those of the Azure `conv` trace, which lasts an hour.
const LLM_REQUESTS: usize = 19_000;
const LLM_RATE: f64 = 5.5;

#[derive(clap::Args)]
pub struct Options {
    /// A log to use in place of the synthetic LLM log, such as Azure's `conv`. It needs a column GeneratedTokens
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let speedq = shell::build_speedq("--package speedq")?;
    let python = Python::install().inspect_err(|error| eprintln!("skipping Python: {error}")).ok();
    let bench = Bench { speedq, python };
    let folder = tempfile::tempdir()?;
    let (log, size) = match &options.trace {
        Some(trace) => (std::path::absolute(trace)?, "GeneratedTokens"),
        None => {
            let path = folder.path().join("llm.csv");
            std::fs::write(&path, crate::docs::llm::log(LLM_REQUESTS, LLM_RATE)?)?;
            (path, "output_tokens")
        }
    };
    sheet::header();
    bench.simulator()?;
    bench.solver()?;
    bench.search_on_a_trace(&log, size)?;
    search::rows(&bench.speedq, bare_srpt()?)?;
    bench.inference(&log)?;
    bench.reader()
}

fn bare_loop(scheduler: &str) -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["bare-loop", &scheduler.to_lowercase(), &JOBS.to_string()]);
    Ok(command)
}

/// The bare loop's CPU seconds per job. Each group of rows times it afresh, since the machine's speed drifts.
fn bare_srpt() -> Result<f64> {
    Ok(best(&mut bare_loop("SRPT")?)?.cpu / JOBS)
}

struct Bench {
    speedq: PathBuf,
    python: Option<Python>,
}

impl Bench {
    fn speedq(&self, arguments: &str) -> Command {
        let mut command = shell::command(&self.speedq);
        command.args(arguments.split_whitespace());
        command
    }

    fn solver(&self) -> Result<()> {
        let bare_srpt = bare_srpt()?;
        let even: Vec<_> = (0..8).map(|level| (0.5 + f64::from(level) / 14.0).to_string()).collect();
        let cases = [
            (
                "`solve`, SRPT with 8 levels",
                &format!("solve --load 0.7 --set speed.levels={}", even.join(","))[..],
            ),
            (
                "`solve`, the same on jobs of tasks",
                "solve crates/speedq/examples/two-levels.toml --set speed.levels=3,4,5,5.5,6,6.5,7,8",
            ),
            ("`optimize`, SRPT with 8 free levels", "optimize --load 0.7"),
        ];
        for (work, arguments) in cases {
            let cpu = best(&mut self.speedq(&format!("{arguments} --threads 1")))?.cpu;
            row(
                work,
                &time(cpu),
                "the time of 1e6 bare SRPT jobs",
                (cpu / bare_srpt / 1e6, "×"),
                Target::None,
            );
        }
        Ok(())
    }

    fn search_on_a_trace(&self, log: &Path, size: &str) -> Result<()> {
        let bare_srpt = bare_srpt()?;
        for (goal, flag) in [("least cost", ""), ("`--limit p99=0.6`", "--limit p99=0.6")] {
            let table = "--processor crates/speedq/examples/m1.csv";
            let mut command =
                self.speedq(&format!("optimize --size {size} --load 0.4 {table} --threads 1 {flag}"));
            let cpu = best(command.arg("--trace").arg(log))?.cpu;
            let (work, result) =
                (format!("`optimize`, the LLM log as plain jobs on the M1, {goal}"), cpu / bare_srpt / 1e7);
            row(&work, &time(cpu), "the time of 1e7 bare SRPT jobs", (result, "×"), AtMost(5.0, 1.0));
        }
        Ok(())
    }

    fn reader(&self) -> Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("trace.csv");
        let mut file = BufWriter::new(File::create(&path)?);
        let (mut random, mut now) = (Xoshiro256PlusPlus::seed_from_u64(1), 0.0);
        writeln!(file, "time,size")?;
        for _ in 0..ROWS as u64 {
            now += random.random_range(0.0..2.0);
            writeln!(file, "{now:.6},{:.6}", random.random::<f64>())?;
        }
        file.flush()?;
        let Usage { cpu, memory, .. } = best(self.speedq("inspect --threads 1 --trace").arg(&path))?;
        let result = (cpu / ROWS / bare_srpt()?, "×");
        row("Reading 1e7 rows", &time(cpu), "the time of 1e7 bare SRPT jobs", result, AtMost(10.0, 3.0));
        row("Reading 1e7 rows", "", "memory", (memory / ROWS, " bytes a row"), Under(64.0));
        Ok(())
    }
}
