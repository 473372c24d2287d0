//! How often a recommended policy keeps its limit on traffic that the search never saw, and what it saves there.
//!
//! ```sh
//! cargo run --release -p speedq-optimize --example holds -- FOLDER [WORDS]
//! ```
//!
//! FOLDER holds the three public traces that `docs/confidence.md` names. Only rows with WORDS in their name run.
//! Each trace is cut 70:30, both ways round, and the search gets only the larger part.

use std::error::Error;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use scenario::Metric::{self, EnergyPerJob, P95, P99, Response};
use scenario::Scheduler::{self, Fcfs, Ps, Srpt};
use scenario::{Builder, Law, Monitor, Scenario, Settings, SpeedRule, Trace};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const SEARCHED: f64 = 0.7;
/// Each limit, over the figure of top speed on the searched jobs.
const SLACKS: [f64; 3] = [1.15, 1.4, 1.8];
const SCHEDULERS: [Scheduler; 3] = [Fcfs, Srpt, Ps];

/// Workloads that are reported together.
struct Row {
    name: &'static str,
    /// Each trace with the load of a core.
    workloads: Vec<(Trace, f64)>,
    metric: Metric,
    table: &'static str,
    cores: usize,
}

/// One answer on the unseen jobs.
struct Trial {
    top_speed_holds: bool,
    assured: bool,
    holds: bool,
    saving: f64,
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let folder = PathBuf::from(arguments.next().ok_or("usage: holds FOLDER [WORDS]")?);
    let words = arguments.next().unwrap_or_default();
    println!(
        "| Workloads | Goals | `--limit` held | Saved | `--slo` held | Saved | Assured | Of those, held |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for row in rows(&folder)?.iter().filter(|row| row.name.contains(&words)) {
        let (plain, sure) = (trials(row, None)?, trials(row, Some(0.95))?);
        let mean = |trials: &[Trial], counts: fn(&Trial) -> bool, value: fn(&Trial) -> f64| {
            let counted = || trials.iter().filter(|trial| counts(trial));
            100.0 * counted().map(value).sum::<f64>() / counted().count() as f64
        };
        let (fair, held) = (|trial: &Trial| trial.top_speed_holds, |trial: &Trial| f64::from(trial.holds));
        println!(
            "| {} | {} | {:.0}% | {:.1}% | {:.0}% | {:.1}% | {:.0}% | {:.0}% |",
            row.name,
            sure.iter().filter(|trial| trial.top_speed_holds).count(),
            mean(&plain, fair, held),
            mean(&plain, fair, |trial| trial.saving),
            mean(&sure, fair, held),
            mean(&sure, fair, |trial| trial.saving),
            mean(&sure, |_| true, |trial| f64::from(trial.assured)),
            mean(&sure, |trial| trial.assured, held),
        );
    }
    Ok(())
}

fn rows(folder: &Path) -> Result<Vec<Row>> {
    let read = |file: &str, size: &str| -> Result<Trace> {
        let trace =
            traces::Reader::new(&Settings::new().with("trace.size", size))?.trace(folder.join(file))?;
        Ok(trace.trace)
    };
    let columns = |azure: &str, mooncake: &str| -> Result<[Trace; 3]> {
        Ok([
            read("AzureLLMInferenceTrace_conv.csv", azure)?,
            read("AzureLLMInferenceTrace_code.csv", azure)?,
            read("mooncake_conversation_first5000.jsonl", mooncake)?,
        ])
    };
    let (outputs, prompts) =
        (columns("GeneratedTokens", "output_length")?, columns("ContextTokens", "input_length")?);
    // The `code` trace is so bursty that it takes a far lower load.
    let at = |[conv, code, mooncake]: &[Trace; 3], loads: [f64; 2], code_load: f64| {
        let steady = [conv, mooncake].into_iter().flat_map(|trace| loads.map(|load| (trace.clone(), load)));
        steady.chain([(code.clone(), code_load)]).collect::<Vec<_>>()
    };
    let drawn = |drift: f64| (1..=8).map(|seed| synthetic(seed, drift)).collect::<Result<Vec<_>>>();
    let row = |name, workloads| Row { name, workloads, metric: P99, table: "v100.csv", cores: 1 };
    let usual = || at(&outputs, [0.2, 0.4], 0.05);
    Ok(vec![
        row("Real traces, p99", usual()),
        row("Other loads", at(&outputs, [0.3, 0.5], 0.02)),
        row("Prompts as sizes", at(&prompts, [0.2, 0.4], 0.05)),
        Row { metric: P95, ..row("p95", usual()) },
        Row { metric: Response, ..row("The mean", usual()) },
        Row { table: "m1.csv", ..row("Apple M1, 15 speeds", usual()) },
        Row { table: "m1.csv", cores: 4, ..row("Apple M1, 4 cores", at(&outputs, [0.3, 0.5], 0.05)) },
        row("Synthetic, steady", drawn(0.0)?),
        row("Synthetic, drifting", drawn(0.15)?),
    ])
}

/// Lognormal sizes, and Poisson arrivals whose log rate wanders with a standard deviation of `drift`. It forgets
/// its past in a tenth of the trace.
fn synthetic(seed: u64, drift: f64) -> Result<(Trace, f64)> {
    const JOBS: usize = 10_000;
    let draw = |sizes: &Law, seed| -> Result<Trace> {
        Ok(des::draw_trace(&Builder::at_rate(50.0).sizes(sizes).seed(seed).build()?, JOBS)?)
    };
    let (jobs, noise) = (draw(&Law::lognormal(1.0, 1.0)?, seed)?, draw(&Law::exponential(1.0)?, seed + 100)?);
    let memory = (-10.0 / JOBS as f64).exp();
    let (mut now, mut level, mut arrivals) = (0.0, 0.0, vec![0.0]);
    for (pair, shock) in jobs.arrivals().windows(2).zip(noise.sizes()) {
        level = memory * level + (1.0 - memory * memory).sqrt() * (shock - 1.0);
        now += (pair[1] - pair[0]) * (drift * level).exp();
        arrivals.push(now);
    }
    Ok((Trace::new(arrivals, jobs.sizes().to_vec(), None)?, [0.2, 0.4][seed as usize % 2]))
}

fn trials(row: &Row, confidence: Option<f64>) -> Result<Vec<Trial>> {
    let tables = Path::new(env!("CARGO_MANIFEST_DIR")).join("../speedq/examples");
    let table = traces::Reader::new(&Settings::new())?.processor(tables.join(row.table))?.processor;
    let mut goals = Vec::new();
    for (trace, load) in &row.workloads {
        let server =
            Builder::from_trace(trace.clone()).processor(table.clone()).cores(row.cores).holdout(0.0);
        let server = confidence.into_iter().fold(server, Builder::confidence).load(load * row.cores as f64);
        let (jobs, cut) = (trace.jobs(), (SEARCHED * trace.jobs() as f64) as usize);
        for scheduler in SCHEDULERS {
            let whole = server.clone().scheduler(scheduler).build_for_search()?;
            let part = |range| -> Result<Scenario> {
                Ok(whole
                    .with_trace(whole.trace().and_then(|trace| trace.part(range)).ok_or("too few jobs")?)?)
            };
            for (searched, unseen) in [(0..cut, cut..jobs), (jobs - cut..jobs, 0..jobs - cut)] {
                let parts = (part(searched)?, part(unseen)?);
                goals.extend(SLACKS.map(|slack| (parts.clone(), slack)));
            }
        }
    }
    goals.par_iter().map(|((searched, unseen), slack)| trial(searched, unseen, row.metric, *slack)).collect()
}

fn trial(searched: &Scenario, unseen: &Scenario, metric: Metric, slack: f64) -> Result<Trial> {
    let replay = |jobs: &Scenario, rule: &SpeedRule| -> Result<(f64, f64)> {
        let metrics = des::Replayer::new(jobs, &[metric, EnergyPerJob])?.replay(rule)?;
        Ok((metrics[&metric].value, metrics[&EnergyPerJob].value))
    };
    let top_speed = SpeedRule::Constant(1.0);
    let limit = slack * replay(searched, &top_speed)?.0;
    let optimum =
        optimize::optimize(&searched.with(&format!("optimize.limit.{metric}"), limit)?, &Monitor::new())?;
    let (top, ours) = (replay(unseen, &top_speed)?, replay(unseen, &optimum.scenario.speed().rule)?);
    Ok(Trial {
        top_speed_holds: top.0 <= limit,
        assured: optimum.assurance.is_some_and(|assurance| assurance.assured),
        holds: ours.0 <= limit,
        saving: 1.0 - ours.1 / top.1,
    })
}
