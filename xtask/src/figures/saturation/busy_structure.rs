use anyhow::Result;
use report::number::percent;
use report::{Axis, Figure, Plot, Series};

use super::{ALPHAS, RUN_JOBS, busy_periods, unsaturated};
use crate::figures::coupled::{exact_and_simulated, load_axis};
use crate::figures::{Data, Effort, Experiment, Findings, grid, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "busy-periods",
    title: "Busy periods on the way to saturation",
    figures: "Figure 7",
    parameters: "Runs of 10,000 jobs from empty, with the load set by the arrival rate. The paper shows single \
                 runs; each point here is the mean of 20. Lines are the exact steady state, which the paper \
                 has for PS only; the last two rows have none. A run cannot follow them once it holds only a few busy periods.",
    measure,
    present,
};

/// Each curve's scheduler, α, step in load and highest load.
const CURVES: [(&str, f64, f64, f64); 6] = [
    ("PS", 1.0, 1.0, 12.0),
    ("SRPT", 1.0, 0.4, 4.0),
    ("PS", 2.0, 0.5, 5.5),
    ("SRPT", 2.0, 0.25, 2.5),
    ("PS", 3.0, 0.25, 3.5),
    ("SRPT", 3.0, 0.2, 2.0),
];

fn measure(effort: Effort) -> Result<Data> {
    let points = CURVES.into_iter().flat_map(|(scheduler, alpha, step, highest)| {
        pairs([(scheduler, alpha)], effort.pick(grid(step, highest, step), vec![1.0]))
    });
    Data::compute(points, |((scheduler, alpha), load)| busy_periods(scheduler, alpha, load, effort))
}

/// Each row of panels: its column in the data, its title and its axis.
const QUANTITIES: [(&str, &str, &str); 5] = [
    ("periods", "busy periods in a run", "Busy periods"),
    ("length", "mean length of a busy period", "Time units"),
    ("mean_jobs", "mean jobs in a busy period", "Jobs"),
    ("singletons", "busy periods with a single job", "Busy periods"),
    ("most_jobs", "jobs in the largest busy period", "Jobs"),
];

fn panel(data: &Data, scheduler: &str, (column, title, unit): (&str, &str, &str)) -> Plot {
    let mut plot =
        Plot::new(load_axis(), Axis::log(unit).min(0.3).max(2e4)).title(format!("{scheduler}: {title}"));
    for (style, alpha) in ALPHAS.into_iter().enumerate() {
        let (curve, name) =
            (data.select("scheduler", scheduler).select("alpha", alpha), format!("α = {alpha}"));
        let exact = format!("exact_{column}");
        let line = curve.rows().iter().filter(|row| row.has(&exact)).map(|row| (row["load"], row[&exact]));
        plot = plot.series(Series::line(&name, line).style(style).solid());
        plot = plot.series(curve.points(name, "load", column).style(style));
    }
    exact_and_simulated(plot)
}

fn present(data: &Data) -> Findings {
    let part = |scheduler: &str, alpha: f64| data.select("scheduler", scheduler).select("alpha", alpha);
    let panels = pairs(QUANTITIES, ["PS", "SRPT"])
        .into_iter()
        .map(|(quantity, scheduler)| panel(data, scheduler, quantity));

    let saturation = |scheduler| {
        let saturated =
            |alpha| part(scheduler, alpha).filter(|row| row["most_jobs"] >= 0.85 * RUN_JOBS as f64);
        ALPHAS.map(|alpha| saturated(alpha).range(|row| row["load"]).0)
    };
    let ([ps1, ps2, ps3], [srpt1, srpt2, srpt3]) = (saturation("PS"), saturation("SRPT"));
    let singletons = data.filter(|row| row["load"] <= 0.5).range(|row| row["singletons"] / row["periods"]).0;
    let steady = |scheduler| unsaturated(&data.select("scheduler", scheduler));
    Findings::new(Figure::new(panels))
        .agreement(
            "Under PS the mean length is that of Theorem 4 (where a run holds 200 busy periods or more).",
            &steady("PS"),
            "exact_length",
            "length",
        )
        .agreement(
            "Ours: under SRPT it is that of the threshold method.",
            &steady("SRPT"),
            "exact_length",
            "length",
        )
        .claim(
            "At light load (up to 0.5) most busy periods have one job.",
            format!("At least {} do.", percent(singletons)),
            singletons > 0.5,
        )
        .claim(
            "PS saturates near loads 9, 5 and 3 for α = 1, 2 and 3 (within a quarter).",
            format!("One busy period first holds 85% of the jobs at loads {ps1}, {ps2} and {ps3}."),
            [ps1 / 9.0, ps2 / 5.0, ps3 / 3.0].iter().all(|ratio| (ratio - 1.0).abs() <= 0.25),
        )
        .claim(
            "SRPT saturates sooner.",
            format!("By the same test, at loads {srpt1}, {srpt2} and {srpt3}."),
            srpt1 < ps1 && srpt2 < ps2 && srpt3 < ps3,
        )
}
