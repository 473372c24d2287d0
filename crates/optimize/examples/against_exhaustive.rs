//! How far the default search falls short of trying every policy, on a trace and a processor table.
//!
//! ```sh
//! cargo run --release -p speedq-optimize --example against_exhaustive -- replays.bin \
//!     trace.file=requests.csv trace.load=0.4 power.table=processor.csv scheduler=srpt
//! ```
//!
//! Eight levels on fifteen speeds are 319,770 replays, which take minutes. They are kept in the file named first,
//! so give each scenario its own.

use std::error::Error;
use std::fs;

use rayon::prelude::*;
use scenario::Metric::{self, EnergyPerJob, P95, P99, Response};
use scenario::{Inputs, Monitor, Scenario, Settings, SpeedRule};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;
/// One policy's figures, in the order of `KEPT`.
type Row = [f64; 4];

const KEPT: [Metric; 4] = [EnergyPerJob, Response, P95, P99];
/// Each limit, over the least value that any policy reaches.
const LIMITS: [f64; 8] = [1.05, 1.15, 1.3, 1.5, 1.8, 2.2, 3.0, 5.0];
/// The cost of holding a job, over the power at top speed.
const HOLDING: [f64; 8] = [0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5];

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let file = arguments.next().ok_or("usage: against_exhaustive FILE KEY=VALUE...")?;
    let scenario = scenario(arguments)?;
    let rows = every_policy(&scenario, &file)?;
    let figure = |row: &Row, metric| row[KEPT.iter().position(|&kept| kept == metric).unwrap_or(0)];
    let least = |value: &dyn Fn(&Row) -> f64| rows.iter().map(value).fold(f64::INFINITY, f64::min);

    println!("{} policies\ngoal      within 0.1%  worst gap  most replays", rows.len());
    let costs = HOLDING.map(|share| {
        let holding = share * scenario.power().curve.at(1.0);
        let best = least(&|row| holding * figure(row, Response) + figure(row, EnergyPerJob));
        ("cost.holding".to_owned(), holding, best)
    });
    report(&scenario, "cost", &costs)?;
    for metric in [Response, P95, P99] {
        let limits = LIMITS.map(|factor| {
            let limit = factor * least(&|row| figure(row, metric));
            let energy = |row: &Row| figure(row, EnergyPerJob);
            let best = least(&|row| if figure(row, metric) <= limit { energy(row) } else { f64::INFINITY });
            (format!("optimize.limit.{metric}"), limit, best)
        });
        report(&scenario, metric.name(), &limits)?;
    }
    Ok(())
}

/// The scenario of the arguments, on the jobs that a search would see.
fn scenario(arguments: impl Iterator<Item = String>) -> Result<Scenario> {
    let mut settings = Settings::new();
    for argument in arguments {
        let (key, value) = argument.split_once('=').ok_or("an argument must be KEY=VALUE")?;
        settings.set_text(key, value)?;
    }
    let reader = traces::Reader::new(&settings)?;
    let trace = reader.trace(settings.text("trace.file").ok_or("`trace.file` is missing")?)?.trace;
    let table = reader.processor(settings.text("power.table").ok_or("`power.table` is missing")?)?.processor;
    let scenario = Scenario::for_search(&settings, Inputs::new(trace, table))?;
    let trace = scenario.trace().ok_or("there is no trace")?;
    let held_out = (trace.jobs() as f64 * scenario.search().holdout).round() as usize;
    let searched = trace.part(0..trace.jobs() - held_out).ok_or("the trace is too short")?;
    Ok(scenario.with_trace(searched)?.with("optimize.holdout", 0)?)
}

fn every_policy(scenario: &Scenario, file: &str) -> Result<Vec<Row>> {
    if let Ok(bytes) = fs::read(file) {
        let numbers: Vec<f64> = bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
        return Ok(numbers.as_chunks().0.to_vec());
    }
    let speeds = scenario.processor().ok_or("there is no table")?.speeds();
    let mut policies: Vec<Vec<f64>> = vec![Vec::new()];
    for _ in &scenario.search().free {
        let longer = |policy: Vec<f64>| {
            let floor = policy.last().copied().unwrap_or(0.0);
            speeds
                .iter()
                .filter(move |&&speed| speed >= floor)
                .map(move |&speed| [&policy[..], &[speed]].concat())
        };
        policies = policies.into_iter().flat_map(longer).collect();
    }
    let replay = |replayer: &mut des::Replayer, levels| {
        let metrics = replayer.replay(&SpeedRule::Levels(levels))?;
        Ok(KEPT.map(|metric| metrics[&metric].value))
    };
    let replayer = des::Replayer::new(scenario, &KEPT)?;
    let rows = policies.into_par_iter().map_with(replayer, replay).collect::<Result<Vec<Row>>>()?;
    fs::write(file, rows.iter().flatten().flat_map(|number| number.to_le_bytes()).collect::<Vec<_>>())?;
    Ok(rows)
}

/// Searches under each key and value, and compares the objective with the best that there is.
fn report(scenario: &Scenario, name: &str, goals: &[(String, f64, f64)]) -> Result<()> {
    let (mut close, mut worst, mut replays) = (0, 0.0_f64, 0);
    for (key, value, best) in goals {
        let optimum = optimize::optimize(&scenario.with(key, *value)?, &Monitor::new())?;
        let gap =
            optimum.cost_per_job.unwrap_or(optimum.outcome.metrics[&optimum.objective].value) / best - 1.0;
        close += usize::from(gap <= 1e-3);
        (worst, replays) = (worst.max(gap), replays.max(optimum.search.evaluations));
    }
    println!("{name:9} {close:>6} of {} {:>9.3}% {replays:>13}", goals.len(), 100.0 * worst);
    Ok(())
}
