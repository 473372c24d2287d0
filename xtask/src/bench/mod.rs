//! `cargo xtask bench`: the `speedq` command against its speed targets, as ratios within one run.

mod bare;
mod inference;
mod measure;
mod python;
mod search;
mod sheet;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::shell;
pub use bare::BareLoop;
use measure::{Usage, best, once, side_by_side};
use python::Python;
use sheet::Target::{self, AtLeast, AtMost, Under};
use sheet::{rate, row, time};

const JOBS: f64 = 2e7;
const ROWS: f64 = 1e7;

#[derive(clap::Args)]
pub struct Options {
    /// The Azure `conv` trace, for the search over a processor's table
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// A Python form of the threshold method to time the solver against; see xtask/rivals/reference.py
    #[arg(long, value_name = "FILE")]
    reference: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let speedq = shell::build_speedq("--package speedq")?;
    let python = Python::install().inspect_err(|error| eprintln!("skipping Python: {error}")).ok();
    let bench = Bench { speedq, python, bare_srpt: best(&mut bare_loop("SRPT")?)?.cpu / JOBS };
    sheet::header();
    bench.simulator()?;
    bench.solver(options)?;
    bench.search_on_a_trace(options)?;
    search::rows(&bench.speedq, bench.bare_srpt)?;
    bench.inference(options.trace.as_deref())?;
    bench.reader()
}

fn bare_loop(scheduler: &str) -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["bare-loop", &scheduler.to_lowercase(), &JOBS.to_string()]);
    Ok(command)
}

struct Bench {
    speedq: PathBuf,
    python: Option<Python>,
    /// The bare loop's CPU seconds per job.
    bare_srpt: f64,
}

impl Bench {
    fn speedq(&self, arguments: &str) -> Command {
        let mut command = shell::command(&self.speedq);
        command.args(arguments.split_whitespace());
        command
    }

    fn simulate(&self, keys: &str, jobs: f64, threads: usize) -> Command {
        self.speedq(&format!(
            "simulate --load {} --set run.jobs={jobs} --threads {threads} {keys}",
            bare::LOAD
        ))
    }

    fn simulator(&self) -> Result<()> {
        let against = |work: &str, keys: &str, scheduler: &str, target| -> Result<f64> {
            let [bare, ours] = side_by_side([&mut bare_loop(scheduler)?, &mut self.simulate(keys, JOBS, 1)])?;
            let baseline = format!("bare {scheduler}, {}", rate(JOBS, bare.cpu));
            row(work, &rate(JOBS, ours.cpu), &baseline, (bare.cpu / ours.cpu, "×"), target);
            Ok(ours.cpu)
        };
        let (srpt, ps, coupled) = ("SRPT", "PS", "--set speed.rule=coupled");
        against("SRPT, one speed", "", srpt, AtLeast(1.0, 2.0))?;
        let light_srpt = against("SRPT, coupled", coupled, srpt, AtLeast(1.0, 2.0))?;
        against("PS, one speed", "--scheduler ps", ps, AtLeast(1.0, 2.0))?;
        let light_ps = against("PS, coupled", &format!("--scheduler ps {coupled}"), ps, AtLeast(1.0, 2.0))?;
        let fcfs = against("FCFS", "--scheduler fcfs", srpt, AtLeast(0.5, 1.0))?;
        for scheduler in ["sjf", "lrpt", "las", "fsp", "psbs"] {
            against(&scheduler.to_uppercase(), &format!("--scheduler {scheduler}"), srpt, AtLeast(0.5, 1.0))?;
        }
        against("PSBS, coupled", &format!("--scheduler psbs {coupled}"), srpt, AtLeast(0.5, 1.0))?;
        for scheduler in ["srpt", "fsp", "las"] {
            let keys = format!("--scheduler {scheduler} {coupled} --set speed.shadow=ps");
            against(&format!("{} on a shadow PS", scheduler.to_uppercase()), &keys, srpt, AtLeast(0.5, 1.0))?;
        }

        let [mut one, mut two] = [1, 2].map(|threads| self.simulate("", 3.0 * JOBS, threads));
        let [one, two] = side_by_side([&mut one, &mut two])?.map(|usage| usage.wall);
        row("SRPT, two threads", &rate(3.0 * JOBS, two), "one thread", (one / two, "×"), AtLeast(1.7, 1.95));

        // Under SRPT the queue keeps growing at this load; under PS it settles at about 4,100 jobs.
        for (scheduler, light) in [("ps", light_ps), ("srpt", light_srpt)] {
            let keys =
                format!("--scheduler {scheduler} {coupled} --set arrivals.rate=64 --set run.jobs={JOBS}");
            let cpu = best(&mut self.speedq(&format!("simulate --threads 1 {keys}")))?.cpu;
            let work = format!("{}, coupled, load 64", scheduler.to_uppercase());
            row(&work, &rate(JOBS, cpu), "its time at load 0.9", (cpu / light, "×"), AtMost(4.0, 2.0));
        }

        let Usage { wall, memory, .. } = once(&mut self.simulate("", 1e9, 2))?;
        row("SRPT, 1e9 jobs, two threads", &time(wall), "memory", (memory / 1e6, " MB"), Under(50.0));

        if let Some(python) = &self.python {
            for (name, jobs) in [("Ciw", 1e5), ("SimPy", 5e5)] {
                let cpu = python.simulate(&name.to_lowercase(), jobs)?;
                let result = (cpu / jobs / (fcfs / JOBS), "×");
                row(&format!("{name}, FCFS"), &rate(jobs, cpu), "speedq's time", result, Target::None);
            }
        }
        Ok(())
    }

    fn solver(&self, options: &Options) -> Result<()> {
        let reference = |case| {
            let both = self.python.as_ref().zip(options.reference.as_ref());
            both.map(|(python, reference)| python.solve(reference, case)).transpose()
        };
        let (work, tasks) = (reference("work")?, reference("tasks")?);
        let compare = |name: &str, arguments: &str, reference: Option<f64>, target| -> Result<()> {
            let cpu = best(&mut self.speedq(&format!("{arguments} --threads 1")))?.cpu;
            match (reference, target) {
                (Some(theirs), AtLeast(..)) => {
                    row(
                        name,
                        &time(cpu),
                        &format!("the reference, {}", time(theirs)),
                        (theirs / cpu, "×"),
                        target,
                    );
                }
                (Some(theirs), _) => {
                    row(name, &time(cpu), "the reference's time", (cpu / theirs, "×"), target)
                }
                (None, _) => {
                    row(name, &time(cpu), "bare SRPT jobs", (cpu / self.bare_srpt, ""), Target::None)
                }
            }
            Ok(())
        };
        let even: Vec<_> = (0..8).map(|level| (0.5 + f64::from(level) / 14.0).to_string()).collect();
        let levels = format!("solve --load 0.7 --set speed.levels={}", even.join(","));
        compare("`solve`, 8 levels", &levels, work, AtLeast(50.0, 300.0))?;
        let levels = "solve crates/speedq/examples/two-levels.toml --set speed.levels=3,4,5,5.5,6,6.5,7,8";
        compare("`solve`, 8 levels, tasks", levels, tasks, AtLeast(15.0, 100.0))?;
        compare("`optimize`, 8 free levels", "optimize --load 0.7", work, AtMost(3.0, 0.5))
    }

    fn search_on_a_trace(&self, options: &Options) -> Result<()> {
        let Some(trace) = &options.trace else {
            eprintln!("skipping the search on a trace: no --trace was given");
            return Ok(());
        };
        for (goal, flag) in [("least cost", ""), ("p99 ≤ 0.6 s", "--limit p99=0.6")] {
            let table = "--processor crates/speedq/examples/m1.csv";
            let mut command = self
                .speedq(&format!("optimize --size GeneratedTokens --load 0.4 {table} --threads 1 {flag}"));
            let cpu = best(command.arg("--trace").arg(std::path::absolute(trace)?))?.cpu;
            let (work, result) =
                (format!("`optimize`, `conv` on the M1, {goal}"), cpu / self.bare_srpt / 1e7);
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
        let result = (cpu / ROWS / self.bare_srpt, "×");
        row("Reading 1e7 rows", &time(cpu), "the time of 1e7 bare SRPT jobs", result, AtMost(10.0, 3.0));
        row("Reading 1e7 rows", "", "memory", (memory / ROWS, " bytes a row"), Under(64.0));
        Ok(())
    }
}
