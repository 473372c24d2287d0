use anyhow::Result;
use queue_models::Method;
use report::number::percent;
use report::{Axis, Figure, Plot, Series};
use scenario::Metric;

use super::{
    TOP_SPEED, approximation_error, best_speed, cost, cost_axis, first_speed_axis, model, whole_speeds,
};
use crate::figures::coupled::{required, simulate};
use crate::figures::{Data, Effort, Experiment, Findings, Row, grid};

pub const EXPERIMENT: Experiment = Experiment {
    name: "three-levels",
    title: "Three levels: exact, approximate and simulated cost",
    figures: "Figure 4",
    parameters: "λ = 1, μ₂ = 6 and μ₃ = 7. Each simulation has 500,000 jobs, as in the paper, and a seed of its own. \
        The paper derives an exact method but does not run it; the exact curve is our addition. The claims are \
        tested at μ₁ = 1, 2, …, 6.",
    measure,
    present,
};

const MISPRINTS: &str = "Two formulas are misprinted, and the curves use them as corrected here. In §4.1, the second \
    term of x<sub>i,j</sub> needs the factor 1(i > j): as printed it counts an arrival twice when i = j, and \
    contradicts (4.2). In §4.2, the sum of q<sub>k</sub> in the display before (4.4) should be the sum of \
    k·q<sub>k</sub>, as (4.4) itself has it.";

fn measure(effort: Effort) -> Result<Data> {
    Data::compute(grid(1.0, 6.0, effort.pick(0.25, 1.0)), |first| {
        let queue = model(1.0)?.levels([first, 6.0, TOP_SPEED]).build()?;
        let simulated = || {
            required(
                &simulate(&queue.to_builder().seed(first as u64).build()?, effort.jobs(500_000))?,
                Metric::Cost,
            )
        };
        Ok(Row::new()
            .with("mu1", first)
            .with("exact", cost(&queue, Method::Paper)?)
            .with("threshold_method", cost(&queue, Method::Threshold)?)
            .with("approximate", cost(&queue, Method::Approx)?)
            .with("simulated", (first.fract() == 0.0).then(simulated).transpose()?))
    })
}

fn present(data: &Data) -> Findings {
    let whole = whole_speeds(data);
    let costs = Plot::new(first_speed_axis(), cost_axis())
        .series(data.line("Exact", "mu1", "exact"))
        .series(data.line("Approximate", "mu1", "approximate"))
        .series(whole.points("Simulated", "mu1", "simulated"));
    let shares = data.divided(["approximate", "simulated"], |row| row["exact"]);
    let ratios = Plot::new(first_speed_axis(), Axis::linear("Cost over the exact cost"))
        .series(Series::line("Exact", [(1.0, 1.0), (6.0, 1.0)]))
        .series(shares.line("Approximate", "mu1", "approximate"))
        .series(shares.points("Simulated", "mu1", "simulated"));

    let worst = whole.greatest(|row| approximation_error(row).abs());
    let best = ["exact", "approximate"].map(|column| best_speed(&whole, column));
    let gap = whole.at("mu1", 4.0)["exact"] / whole.at("mu1", 3.0)["exact"] - 1.0;
    let same = |row: &&Row| (row["threshold_method"] / row["exact"] - 1.0).abs() < 1e-6;
    let (agreeing, count) = (data.rows().iter().filter(same).count(), data.rows().len());
    Findings::new(Figure::new([costs, ratios]))
        .claim(
            "The approximation is within 1%.",
            format!(
                "Its worst error against the exact cost is {:+.2}%, at μ₁ = {}.",
                100.0 * approximation_error(worst),
                worst["mu1"]
            ),
            approximation_error(worst).abs() < 0.01,
        )
        .claim(
            "The best μ₁ is 3, and 4 is hardly worse (within 1%).",
            format!(
                "It is {} exactly and {} approximately; 4 costs {} more than 3.",
                best[0],
                best[1],
                percent(gap)
            ),
            best == [3.0; 2] && gap < 0.01,
        )
        .claim(
            "Our check: the paper's exact method, corrected as below, agrees with the threshold method.",
            format!("They differ by less than one part in a million at {agreeing} of {count} speeds."),
            agreeing == count,
        )
        .agreement("Our check: simulation agrees with the exact cost.", data, "exact", "simulated")
        .note(MISPRINTS)
}
