use anyhow::{Context, Result};
use queue_models::Options;
use report::number::percent;
use report::{Axis, Figure, Plot};
use scenario::Metric;

use super::{Best, MOST_LEVELS, SCHEDULERS, server};
use crate::figures::coupled::{Sizes, load_axis, required};
use crate::figures::frequency_scaling::percent_range;
use crate::figures::{Data, Effort, Experiment, Findings, Row, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "cost-of-the-rule",
    title: "What the usual rule costs, and how far the lower bound is",
    figures: "",
    parameters: "Hyperexponential sizes of variance 10, at the best 16 levels (solid) and at speed n<sup>1/α</sup> (dashed). The lower bound \
        is the least cost if no job ever waited: ρ·(1 + s<sup>α</sup>)/s at the best speed s ≥ ρ. For α = 2 it is 2ρ up \
        to load 1, and 1 + ρ² above.",
    measure,
    present,
};

const ALPHAS: [f64; 2] = [2.0, 3.0];
const LOADS: [f64; 4] = [0.5, 1.0, 1.5, 2.0];

fn measure(effort: Effort) -> Result<Data> {
    let cases = effort.pick(pairs(ALPHAS, LOADS), vec![(3.0, 0.6)]);
    Data::compute(pairs(cases, SCHEDULERS), |((alpha, load), scheduler)| {
        let queue = server(scheduler, alpha, Sizes::HYPEREXPONENTIAL, load)?;
        let by_rule = queue.build()?;
        let outcome = queue_models::solve_with(&by_rule, &Options::new().cost_only(true))?;
        let row = Row::new().with("alpha", alpha).with("load", load).with("scheduler", scheduler);
        Ok(row
            .with("best", Best::levels(&queue, MOST_LEVELS)?.cost)
            .with("rule", required(&outcome, Metric::Cost)?.value)
            .with("bound", queue_models::lower_bound(&by_rule).context("no lower bound")?))
    })
}

fn present(data: &Data) -> Findings {
    let ratios = data.divided(["best", "rule"], |row| row["bound"]);
    let panels = ALPHAS.map(|alpha| {
        let lines = SCHEDULERS.into_iter().enumerate().flat_map(|(style, name)| {
            let part = ratios.select("alpha", alpha).select("scheduler", name);
            let best = part.line(format!("{name}, best"), "load", "best").markers();
            let rule = part.line(format!("{name}, rule"), "load", "rule").markers().dashed();
            [best, rule].map(|line| line.style(style))
        });
        let axis = Axis::linear("Cost over the lower bound").including(1.0).including(2.0);
        Plot::new(load_axis(), axis).title(format!("α = {alpha}")).all_series(lines)
    });

    let loss = |row: &Row| row["rule"] / row["best"] - 1.0;
    let srpt = data.select("scheduler", "SRPT");
    let over_srpt =
        |row: &Row| row["best"] / srpt.select("alpha", row["alpha"]).at("load", row["load"])["best"] - 1.0;
    let [las, ps] = ["LAS", "PS"].map(|name| data.select("scheduler", name).range(over_srpt));
    let light =
        ALPHAS.map(|alpha| data.select("alpha", alpha).filter(|row| row["load"] <= 1.0).range(loss).1);
    let heavy = ALPHAS.map(|alpha| data.select("alpha", alpha).select("load", 2.0).range(loss));
    let (least_loss, (nearest, farthest)) = (data.range(loss).0, ratios.range(|row| row["best"]));
    let farthest_srpt = ratios.select("scheduler", "SRPT").range(|row| row["best"]).1;

    Findings::new(Figure::new(panels))
        .claim(
            "Up to load 1, the rule is within 10% of the best speeds for the same scheduler.",
            format!(
                "It costs up to {} more for α = 2, and {} for α = 3.",
                percent(light[0]),
                percent(light[1])
            ),
            light.iter().all(|&loss| loss < 0.1),
        )
        .claim(
            "At load 2 it costs at least 20% more.",
            format!(
                "It costs {} more for α = 2, and {} for α = 3.",
                percent_range(heavy[0]),
                percent_range(heavy[1])
            ),
            heavy.iter().all(|loss| loss.0 > 0.2),
        )
        .claim(
            "With each scheduler at its best speeds, SRPT costs least.",
            format!("LAS costs {} more, and PS {}.", percent_range(las), percent_range(ps)),
            las.0 > 0.0 && ps.0 > 0.0,
        )
        .claim(
            "The best cost lies between the bound and twice the bound.",
            format!(
                "It is {nearest:.2} to {farthest:.2} times the bound; under SRPT, at most {farthest_srpt:.2}."
            ),
            nearest > 1.0 && farthest < 2.0,
        )
        .claim(
            "Our check: the search never does worse than the rule.",
            format!("The rule costs at least {} more.", percent(least_loss)),
            least_loss > 0.0,
        )
}
