use anyhow::Result;
use queue_models::Method;
use report::number::percent;
use report::{Axis, Figure, Plot, Series};

use super::{TOP_SPEED, best_speed, cost, cost_axis, first_speed_axis, model, whole_speeds};
use crate::figures::{Data, Effort, Experiment, Findings, Row, grid, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "two-levels-by-load",
    title: "Two levels: the effect of load",
    figures: "Figure 3",
    parameters: "μ₂ = 7, and λ = 0.3, 0.8 and 1.3, which use 21%, 57% and 93% of the top speed. The costs are exact. \
        The claims are tested at μ₁ = 1, 2, …, 6.",
    measure,
    present,
};

const RATES: [f64; 3] = [0.3, 0.8, 1.3];

fn measure(effort: Effort) -> Result<Data> {
    Data::compute(pairs(RATES, effort.thin(grid(1.0, 6.0, 0.25))), |(rate, first)| {
        let queue = model(rate)?.levels([first, TOP_SPEED]).build()?;
        Ok(Row::new().with("lambda", rate).with("mu1", first).with("cost", cost(&queue, Method::Paper)?))
    })
}

fn present(data: &Data) -> Findings {
    let mut costs = Plot::new(first_speed_axis(), cost_axis().including(0.0));
    let mut excess =
        Plot::new(first_speed_axis(), Axis::linear("Cost above that of the best μ₁ (%)").max(50.0));
    for rate in RATES {
        let (name, curve) = (format!("λ = {rate}"), data.select("lambda", rate));
        let least = curve.range(|row| row["cost"]).0;
        let above = curve.rows().iter().map(|row| (row["mu1"], 100.0 * (row["cost"] / least - 1.0)));
        excess = excess.series(Series::line(&name, above));
        costs = costs.series(curve.line(name, "mu1", "cost"));
    }

    let curves = RATES.map(|rate| whole_speeds(data).select("lambda", rate));
    let ranges = curves.each_ref().map(|curve| curve.range(|row| row["cost"]));
    let spreads = ranges.map(|(least, greatest)| greatest / least - 1.0);
    let best = curves.each_ref().map(|curve| best_speed(curve, "cost"));
    let rises = |row: &Row| curves.each_ref().map(|curve| curve.at("mu1", row["mu1"])["cost"]).is_sorted();
    Findings::new(Figure::new([costs, excess]))
        .claim(
            "At every μ₁, the cost rises with the load.",
            format!("The least costs are {}.", ranges.map(|range| format!("{:.1}", range.0)).join(", ")),
            curves[0].all(rises),
        )
        .claim(
            "The relative gap between the best and the worst μ₁ narrows.",
            format!("The worst costs more than the best by {}.", spreads.map(percent).join(", ")),
            spreads.is_sorted_by(|a, b| a > b),
        )
        .claim(
            "The best μ₁ rises.",
            format!("It is {}.", best.map(|speed| speed.to_string()).join(", ")),
            best.is_sorted_by(|a, b| a < b),
        )
}
