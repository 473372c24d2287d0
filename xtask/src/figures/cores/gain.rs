use anyhow::{Context, Result, ensure};
use report::number::percent;
use report::{Axis, Figure, Plot, Series};
use scenario::{Builder, Scheduler};

use crate::figures::best_speeds::Best;
use crate::figures::{Data, Effort, Experiment, Findings, Row, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "gain-by-cores",
    title: "What scaling gains over one speed, from 1 to 64 cores",
    figures: "",
    parameters: "The best single speed is set against the best speed for every job count. Both costs are exact, and \
        dynamic programming finds the speeds. The load grows with the cores, so that each has the same.",
    measure,
    present,
};

const CORES: [usize; 7] = [1, 2, 4, 8, 16, 32, 64];
const LOADS_PER_CORE: [f64; 4] = [0.25, 0.5, 1.0, 2.0];
/// The load for each core at which the speeds themselves are drawn.
const SHOWN_LOAD: f64 = 1.0;
/// The last level also serves every larger count, so it must be reached for at most this share of the time.
const MOST_TIME_AT_LAST: f64 = 1e-4;
/// The speed at a count that is rarer than this hardly changes the cost, and is not drawn.
const LEAST_SHARE: f64 = 1e-4;

fn measure(effort: Effort) -> Result<Data> {
    let cases = effort.pick(pairs(LOADS_PER_CORE, CORES), vec![(0.5, 1), (0.5, 4)]);
    Data::compute_many(cases, |(load, cores)| {
        let width = cores as f64;
        let queue = Builder::at_load(load * width).scheduler(Scheduler::Ps).cores(cores).power(width, 2.0);
        let levels = 2 * cores + 24;
        let (single, scaled) = (Best::levels(&queue, 1)?, Best::levels(&queue, levels)?);
        ensure!(scaled.occupancy.iter().skip(levels).sum::<f64>() < MOST_TIME_AT_LAST, "too few levels");

        let row = Row::new().with("load_per_core", load).with("cores", cores);
        let costs = row
            .clone()
            .with("one_speed", single.cost)
            .with("scaled", scaled.cost)
            .with("bound", queue_models::lower_bound(&queue.build()?).context("no lower bound")?);
        let is_shown = |&jobs: &usize| {
            load == SHOWN_LOAD && scaled.occupancy.get(jobs).is_some_and(|&share| share >= LEAST_SHARE)
        };
        let speeds = (1..levels)
            .filter(is_shown)
            .map(|jobs| row.clone().with("jobs", jobs).with("speed", scaled.speed(jobs)));
        Ok([costs].into_iter().chain(speeds).collect())
    })
}

/// The share of the cost at one speed that `column` saves.
fn saving(row: &Row, column: &str) -> f64 {
    1.0 - row[column] / row["one_speed"]
}

fn figure(data: &Data) -> Figure {
    let gains = LOADS_PER_CORE.map(|load| {
        let costs = data.having("scaled").select("load_per_core", load);
        let points = costs.rows().iter().map(|row| (row["cores"], 100.0 * saving(row, "scaled")));
        Series::line(format!("Load {load} per core"), points).markers()
    });
    let cores = Axis::log("Cores").ticks(CORES.map(|cores| cores as f64));
    let gain = Plot::new(cores, Axis::linear("Cost saved against one speed (%)").including(0.0));
    let rules = [1, 4, 16, 64].map(|cores: usize| {
        let speeds = data.having("speed").select("cores", cores);
        let points = speeds.rows().iter().map(|row| (row["jobs"] / row["cores"], row["speed"]));
        Series::line(if cores == 1 { "1 core".to_owned() } else { format!("{cores} cores") }, points)
    });
    let speeds =
        Plot::new(Axis::linear("Jobs present per core").including(0.0).max(3.0), Axis::linear("Best speed"));
    Figure::new([
        gain.title("The gain of scaling").all_series(gains),
        speeds.title(format!("The best speeds at load {SHOWN_LOAD} per core")).all_series(rules),
    ])
}

fn present(data: &Data) -> Findings {
    let costs = data.having("scaled");
    let gain =
        |load: f64, cores: usize| saving(&costs.select("load_per_core", load).at("cores", cores), "scaled");
    let listing = |cores| LOADS_PER_CORE.map(|load| percent(gain(load, cores))).join(", ");
    let falls = |load: f64| CORES.map(|cores| gain(load, cores)).is_sorted_by(|more, less| more >= less);
    let light = costs.select("cores", 64_usize).filter(|row| row["load_per_core"] <= 0.5);
    let room = light.range(|row| saving(row, "bound")).1;
    let half = light.at("load_per_core", 0.5);
    Findings::new(figure(data))
        .claim(
            "At each load, scaling gains less with every doubling of the cores.",
            format!("In the order of the legend it saves {} on 1 core, and {} on 64.", listing(1), listing(64)),
            LOADS_PER_CORE.into_iter().all(falls),
        )
        .claim(
            "On 64 cores it keeps less than half of what it gains on one.",
            format!("It keeps at most {}.", percent(LOADS_PER_CORE.map(|load| gain(load, 64) / gain(load, 1)).into_iter().fold(0.0, f64::max))),
            LOADS_PER_CORE.into_iter().all(|load| gain(load, 64) < 0.5 * gain(load, 1)),
        )
        .claim(
            "On 64 cores at load 0.5 per core or less, no scheduler and no speed rule can save 0.1% against one speed.",
            format!("At load 0.5 one speed costs {:.4}, and the lower bound is {:.4}.", half["one_speed"], half["bound"]),
            room < 0.001,
        )
        .note(
            "Scaling pays by speeding up when a queue forms. On many cores the load evens out, so a queue is rare unless \
             the cores are nearly all busy. This is for a steady arrival rate: traffic that rises and falls through the \
             day leaves scaling more to gain, which `optimize` measures on a trace.",
        )
}
