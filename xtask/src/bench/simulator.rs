//! The simulator against the bare loop, and against other simulators.

use std::process::Command;

use anyhow::Result;

use super::measure::{Usage, best, once, side_by_side};
use super::sheet::Target::{self, AtLeast, AtMost, Under};
use super::sheet::{rate, row, time};
use super::{Bench, JOBS, bare, bare_loop};

const COUPLED: &str = "--set speed.rule=coupled";
const ON_A_SHADOW: &str = "--set speed.rule=coupled --set speed.shadow=ps";

/// What is simulated, its flags, and the share of the bare loop's speed that it must reach. The load is the bare
/// loop's unless one is given.
const CASES: &[(&str, &[&str], f64)] = &[
    ("SRPT", &[], 1.0),
    ("SRPT, coupled speed", &[COUPLED], 1.0),
    ("PS", &["--scheduler ps"], 1.0),
    ("PS, coupled speed", &["--scheduler ps", COUPLED], 1.0),
    ("FCFS", &["--scheduler fcfs"], 0.5),
    ("SJF", &["--scheduler sjf"], 0.5),
    ("LCFS", &["--scheduler lcfs"], 0.5),
    ("LRPT", &["--scheduler lrpt"], 0.5),
    ("LAS", &["--scheduler las"], 0.5),
    ("FSP", &["--scheduler fsp"], 0.5),
    ("PSBS", &["--scheduler psbs"], 0.5),
    ("PSBS, coupled speed", &["--scheduler psbs", COUPLED], 0.5),
    ("SRPT on a PS shadow", &[ON_A_SHADOW], 0.5),
    ("FSP on a PS shadow", &["--scheduler fsp", ON_A_SHADOW], 0.5),
    ("LAS on a PS shadow", &["--scheduler las", ON_A_SHADOW], 0.5),
    ("SRPT, hysteresis", &["--set speed.levels=0.8,1.2 --set speed.up=4 --set speed.down=1"], 0.5),
    ("SRPT, estimated sizes", &["--set sizes.estimate_sigma=0.5"], 0.5),
    ("SRPT, geometric sizes (ties)", &["--set sizes.law=geometric --set sizes.mean=4"], 0.5),
    ("SRPT, sleep", &["--set sleep.setup_rate=1"], 0.5),
    ("Retrials", &["--set retrial.rate=2"], 0.5),
    (
        "8 servers by shortest queue, load 7.2",
        &["--load 7.2 --servers 8 --set servers.dispatch=shortest-queue"],
        0.3,
    ),
    ("SRPT on 8 cores, load 7.2", &["--load 7.2 --cores 8"], 0.3),
    ("FCFS on 8 cores, load 7.2", &["--load 7.2 --cores 8 --scheduler fcfs"], 0.3),
    ("PS on 8 cores, load 7.2", &["--load 7.2 --cores 8 --scheduler ps"], 0.3),
    (
        "`schedutil`, load 0.6, mean size 20 ms",
        &["--load 0.6 --set sizes.mean=0.02 --set speed.rule=schedutil"],
        0.2,
    ),
];

impl Bench {
    fn simulate(&self, flags: &str, jobs: f64, threads: usize) -> Command {
        let load = if flags.contains("--load") { String::new() } else { format!("--load {}", bare::LOAD) };
        self.speedq(&format!("simulate {load} --set run.jobs={jobs} --threads {threads} {flags}"))
    }

    pub(super) fn simulator(&self) -> Result<()> {
        for &(work, flags, least) in CASES {
            // PS on one core has a bare loop of its own.
            let scheduler = if flags.first() == Some(&"--scheduler ps") { "PS" } else { "SRPT" };
            let ours = &mut self.simulate(&flags.join(" "), JOBS, 1);
            let [bare, ours] = side_by_side([&mut bare_loop(scheduler)?, ours])?.map(|usage| usage.cpu);
            let baseline = format!("bare {scheduler}, {}", rate(JOBS, bare));
            row(work, &rate(JOBS, ours), &baseline, (bare / ours, "×"), AtLeast(least, 2.0 * least));
        }

        let [mut one, mut two] = [1, 2].map(|threads| self.simulate("", 3.0 * JOBS, threads));
        let [one, two] = side_by_side([&mut one, &mut two])?.map(|usage| usage.wall);
        row("SRPT, two threads", &rate(3.0 * JOBS, two), "one thread", (one / two, "×"), AtLeast(1.7, 1.95));

        // Under SRPT the queue keeps growing at this load; under PS it settles at about 4,100 jobs.
        for scheduler in ["PS", "SRPT"] {
            let at =
                |load| self.simulate(&format!("--scheduler {scheduler} {COUPLED} --load {load}"), JOBS, 1);
            let [light, heavy] = side_by_side([&mut at(bare::LOAD), &mut at(64.0)])?.map(|usage| usage.cpu);
            let work = format!("{scheduler}, coupled speed, load 64");
            row(&work, &rate(JOBS, heavy), "its time at load 0.9", (heavy / light, "×"), AtMost(4.0, 2.0));
        }

        let Usage { wall, memory, .. } = once(&mut self.simulate("", 1e9, 2))?;
        row("SRPT, 1e9 jobs, two threads", &time(wall), "memory", (memory / 1e6, " MB"), Under(50.0));

        if let Some(python) = &self.python {
            let ours = best(&mut self.simulate("--scheduler fcfs", JOBS, 1))?.cpu / JOBS;
            for (name, jobs) in [("Ciw", 1e5), ("SimPy", 5e5)] {
                let cpu = python.simulate(&name.to_lowercase(), jobs)?;
                let result = (cpu / jobs / ours, "×");
                row(&format!("{name}, FCFS"), &rate(jobs, cpu), "speedq's time", result, Target::None);
            }
        }
        Ok(())
    }
}
