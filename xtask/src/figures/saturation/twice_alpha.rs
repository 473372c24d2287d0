use anyhow::Result;
use report::number::significant;
use report::{Axis, Figure, Plot};

use super::{busy_periods, unsaturated};
use crate::figures::coupled::{exact_and_simulated, load_axis};
use crate::figures::{Data, Effort, Experiment, Findings, grid, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "twice-alpha",
    title: "SRPT at α against PS at 2α",
    figures: "Figure 8",
    parameters: "Lines are the exact steady state. Points are means of 20 runs of 10,000 jobs from empty, drawn \
                 where a run holds 200 busy periods or more.",
    measure,
    present,
};

/// SRPT's α, with the step in load and the highest load.
const PAIRS: [(f64, f64, f64); 3] = [(1.0, 0.5, 4.0), (2.0, 0.25, 2.5), (4.0, 0.2, 1.8)];

fn measure(effort: Effort) -> Result<Data> {
    let points = PAIRS.into_iter().flat_map(|(alpha, step, highest)| {
        pairs([("SRPT", alpha), ("PS", 2.0 * alpha)], effort.pick(grid(step, highest, step), vec![0.8]))
    });
    Data::compute(points, |((scheduler, alpha), load)| busy_periods(scheduler, alpha, load, effort))
}

fn present(data: &Data) -> Findings {
    let part = |scheduler: &str, alpha: f64| data.select("scheduler", scheduler).select("alpha", alpha);
    let panel = |axis: Axis, column: &str| {
        let mut plot = Plot::new(load_axis(), axis);
        for (style, (alpha, _, _)) in PAIRS.into_iter().enumerate() {
            let exact = format!("exact_{column}");
            let (srpt, name) = (part("SRPT", alpha), format!("SRPT, α = {alpha}"));
            plot = plot.series(srpt.line(&name, "load", &exact).style(style).solid());
            plot = plot.series(unsaturated(&srpt).points(&name, "load", column).style(style));
            let (ps, name) = (part("PS", 2.0 * alpha), format!("PS, α = {}", 2.0 * alpha));
            plot = plot.series(ps.line(&name, "load", &exact).style(style).dashed());
            plot = plot.series(unsaturated(&ps).points(&name, "load", column).style(style));
        }
        exact_and_simulated(plot)
    };
    let periods = panel(Axis::log("Busy periods per 10,000 jobs").min(1e-4), "periods");
    let length = panel(Axis::log("Mean busy period (time units)").max(1e8), "length");

    let ps_idle = |alpha: f64, load: f64| part("PS", 2.0 * alpha).at("load", load)["exact_idle"];
    let srpt_idle = |load: f64| part("SRPT", 2.0).at("load", load)["exact_idle"];
    let worst_factor = |highest: f64| {
        let rows = data.select("scheduler", "SRPT").filter(|row| row["load"] <= highest);
        rows.range(|row| (row["exact_idle"] / ps_idle(row["alpha"], row["load"])).ln().abs()).1.exp()
    };
    let shares =
        |load| format!("{} and {}", significant(srpt_idle(load), 3), significant(ps_idle(2.0, load), 3));
    let saturation = PAIRS.map(|(alpha, _, _)| {
        part("PS", 2.0 * alpha).filter(|row| row["exact_periods"] < 1.0).range(|row| row["load"]).0
    });
    Findings::new(Figure::new([periods, length]))
        .claim(
            "SRPT at α is like PS at 2α: up to load 1, the idle shares are within a factor of 2.",
            format!("Within {:.2}. For α = 2 at load 1 they are {}.", worst_factor(1.0), shares(1.0)),
            worst_factor(1.0) < 2.0,
        )
        .claim(
            "SRPT at α is like PS at 2α up to saturation too.",
            format!("For α = 2 at load 2.5 they are {}.", shares(2.5)),
            worst_factor(f64::INFINITY) < 2.0,
        )
        .claim(
            "The saturation load falls towards 1 as α grows.",
            format!(
                "PS first has under one busy period in 10,000 jobs at loads {}, {} and {} for α = 2, 4 and 8.",
                saturation[0], saturation[1], saturation[2]
            ),
            saturation.is_sorted_by(|a, b| a > b) && saturation[2] > 1.0,
        )
        .agreement("Ours: simulation agrees with the exact counts.", &unsaturated(data), "exact_periods", "periods")
}
