//! The inference server against its speed targets.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use traces::Reader;

use super::measure::{Usage, best};
use super::sheet::Target::{AtMost, Under};
use super::sheet::{row, time};
use super::{Bench, bare_srpt};

const SERVERS: &str = "--profile crates/speedq/examples/a100.csv --set inference.step_tokens=256 \
                       --set servers.count=4 --set servers.dispatch=round-robin --threads 1";

impl Bench {
    pub(super) fn inference(&self, log: &Path) -> Result<()> {
        let (folder, bare_srpt) = (tempfile::tempdir()?, bare_srpt()?);
        let run = |arguments: &str, trace: &Path| best(self.speedq(arguments).arg("--trace").arg(trace));
        let against = |work: &str, Usage { cpu, .. }, jobs: f64, target| {
            let baseline = format!("the time of {jobs:e} bare SRPT jobs");
            row(work, &time(cpu), &baseline, (cpu / bare_srpt / jobs, "×"), target);
        };
        let benchmark = folder.path().join("benchmark.csv");
        fs::write(&benchmark, crate::docs::llm::benchmark(1000)?)?;
        let fit =
            run("fit --frequency 1200 --watts 200 --set inference.step_tokens=256 --threads 1", &benchmark)?;
        against("`fit`, 1,000 requests", fit, 1e7, AtMost(10.0, 2.0));

        let simulate = format!("simulate {SERVERS} --set speed.value=1000MHz --set speed.prompt=1200MHz");
        against(
            "`simulate --profile`, the LLM log on four servers",
            run(&simulate, log)?,
            1e5,
            AtMost(10.0, 2.0),
        );
        let optimize = format!("optimize {SERVERS} --slo ttft_p99=2.5s --slo tpot_p99=70ms");
        against(
            "`optimize --profile`, the same, two `--slo` limits",
            run(&optimize, log)?,
            1e7,
            AtMost(10.0, 2.0),
        );

        let longer = |copies, factor| {
            let path = folder.path().join("longer.csv");
            fs::write(&path, repeated(log, copies, factor)?)?;
            run(&simulate, &path)
        };
        let (once, requests, tokens) = (longer(1, 1)?, longer(10, 1)?, longer(1, 10)?);
        for (what, usage, most) in [("requests", requests, 12.0), ("output tokens", tokens, 2.0)] {
            let work = format!("`simulate --profile`, ten times the {what}");
            row(&work, &time(usage.cpu), "its time on the LLM log", (usage.cpu / once.cpu, "×"), Under(most));
            let memory = format!("{:.0} MB", usage.memory / 1e6);
            row(&work, &memory, "its memory on the LLM log", (usage.memory / once.memory, "×"), Under(most));
        }
        Ok(())
    }
}

/// The trace `copies` times in a row, with outputs `factor` times as long.
fn repeated(path: &Path, copies: u32, factor: u32) -> Result<String> {
    let trace = Reader::default().requests(path, false)?.trace.trace;
    let mut csv = "arrival,prompt_tokens,output_tokens\n".to_owned();
    for start in (0..copies).map(|copy| f64::from(copy) * trace.span()) {
        for (arrival, tokens) in trace.arrivals().iter().zip(trace.tokens().context("no tokens")?) {
            writeln!(csv, "{:.6},{},{}", start + arrival, tokens.prompt, tokens.output * factor)?;
        }
    }
    Ok(csv)
}
