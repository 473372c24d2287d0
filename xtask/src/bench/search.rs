//! The optimiser's speed: a search under `--slo` on a long trace, and models on a short table.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;
use scenario::{Builder, Law};

use super::measure::{best, once};
use super::sheet::Target::{AtMost, Under};
use super::sheet::{row, time};
use crate::shell;

const LONG_TRACE: usize = 2_000_000;
/// A web service's, at a load of 0.4. Top speed gives a p99 of about a third of the limit.
const MEAN_SIZE: f64 = 0.02;
const SLO: &str = "--scheduler ps --slo p99=0.6 --processor crates/speedq/examples/m1.csv";

const MODELS: [(&str, &str); 5] = [
    ("PS", "--scheduler ps --set cost.holding=20"),
    ("SRPT", "--set cost.holding=20"),
    (
        "LAS, lognormal sizes",
        "--scheduler las --set sizes.law=lognormal --set sizes.scv=2 --set cost.holding=20",
    ),
    ("FSP, simulated", "--scheduler fsp --set cost.holding=20"),
    ("FCFS, p99 limited, simulated", "--scheduler fcfs --limit p99=12"),
];

/// `seconds_per_job` is the CPU time of the bare SRPT loop.
pub fn rows(speedq: &Path, seconds_per_job: f64) -> Result<()> {
    let optimize = |arguments: &str| {
        let mut command = shell::command(speedq);
        command.args(["optimize", "--threads", "1"]).args(arguments.split_whitespace());
        command
    };
    let folder = tempfile::tempdir()?;
    let on_trace = |jobs: usize| -> Result<f64> {
        let path = folder.path().join("trace.csv");
        write_trace(&path, jobs)?;
        Ok(once(optimize(SLO).arg("--trace").arg(&path))?.cpu)
    };
    let (long, quarter) = (on_trace(LONG_TRACE)?, on_trace(LONG_TRACE / 4)?);
    let work = "`optimize --slo`, 2e6 jobs on the M1";
    let against = "the time of 1e8 bare SRPT jobs";
    row(work, &time(long), against, (long / seconds_per_job / 1e8, "×"), Under(5.0));
    row(work, &time(long), "its time on a quarter of them", (long / quarter, "×"), AtMost(4.0, 4.0));

    for (name, keys) in MODELS {
        let cpu =
            best(&mut optimize(&format!("--load 0.5 --processor crates/speedq/examples/v100.csv {keys}")))?
                .cpu;
        row(
            &format!("`optimize`, a model on the V100, {name}"),
            &time(cpu),
            "one second",
            (cpu, "×"),
            Under(1.0),
        );
    }
    Ok(())
}

fn write_trace(path: &Path, jobs: usize) -> Result<()> {
    let model = Builder::at_load(0.4).sizes(&Law::lognormal(1.0, MEAN_SIZE)?).build()?;
    let trace = des::draw_trace(&model, jobs)?;
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "time,size")?;
    for (time, size) in trace.arrivals().iter().zip(trace.sizes()) {
        writeln!(file, "{time:.6},{size:.6}")?;
    }
    Ok(file.flush()?)
}
