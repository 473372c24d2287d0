use anyhow::{Context, Result};
use queue_models::Method;
use report::number::percent;
use report::{Axis, Figure, Plot, Series};
use scenario::Law;

use super::{
    TOP_SPEED, approximation_error, best_speed, cost, cost_axis, first_speed_axis, model, percent_range,
    whole_speeds,
};
use crate::figures::{Data, Effort, Experiment, Findings, Row, grid, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "two-levels",
    title: "Two levels: exact and approximate cost",
    figures: "Figures 1 and 2",
    parameters: "λ = 1 and μ₂ = 7. Jobs have a geometric number of tasks, or else 1 task with probability 3/4 and 17 \
        otherwise. The paper takes μ₁ = 1, 2, …, 6, and its claims are tested there.",
    measure,
    present,
};

const GEOMETRIC: &str = "Geometric";
const TWO_POINT: &str = "1 or 17 tasks";

fn measure(effort: Effort) -> Result<Data> {
    let two_point = Law::discrete(&[1.0, 17.0], &[0.75, 0.25])?;
    let models = [(GEOMETRIC, model(1.0)?), (TWO_POINT, model(1.0)?.tasks(&two_point))];
    Data::compute(pairs(models, grid(1.0, 6.0, effort.pick(0.25, 1.0))), |((name, model), first)| {
        let queue = model.levels([first, TOP_SPEED]).build()?;
        let sizes = &queue.model().context("not a model")?.sizes;
        Ok(Row::new()
            .with("sizes", name)
            .with("size_variance", sizes.scv() * sizes.mean().powi(2))
            .with("mu1", first)
            .with("exact", cost(&queue, Method::Paper)?)
            .with("approximate", cost(&queue, Method::Approx)?))
    })
}

fn figure(data: &Data) -> Figure {
    let laws = [GEOMETRIC, TWO_POINT].map(|name| (name, data.select("sizes", name)));
    let costs = laws.iter().zip(1..).map(|((name, law), figure)| {
        Plot::new(first_speed_axis(), cost_axis().including(80.0).including(105.0))
            .title(format!("Figure {figure}: {}", name.to_lowercase()))
            .series(law.line("Exact", "mu1", "exact"))
            .series(whole_speeds(law).points("Approximate", "mu1", "approximate"))
    });
    let in_percent = |name: &str, law: &Data, share: &dyn Fn(&Row) -> f64| {
        Series::line(name, law.rows().iter().map(|row| (row["mu1"], 100.0 * share(row))))
    };
    let errors = Plot::new(first_speed_axis(), Axis::linear("Approximate above exact cost (%)"))
        .title("Error of the approximation")
        .all_series(
            (2..)
                .zip(&laws)
                .map(|(style, (name, law))| in_percent(name, law, &approximation_error).style(style)),
        )
        .horizontal("", 0.0);
    let rises = Plot::new(first_speed_axis(), Axis::linear("Rise in exact cost (%)").including(0.0))
        .title("Figure 2 over Figure 1")
        .series(in_percent("", &laws[1].1, &|row| rise(&laws[0].1, row)));
    Figure::new(costs.chain([errors, rises]))
}

/// How much more a row costs than geometric sizes do at the same speeds.
fn rise(geometric: &Data, row: &Row) -> f64 {
    row["exact"] / geometric.at("mu1", row["mu1"])["exact"] - 1.0
}

fn present(data: &Data) -> Findings {
    let whole = whole_speeds(data);
    let [geometric, two_point] = [GEOMETRIC, TWO_POINT].map(|name| whole.select("sizes", name));
    let bend = |name| {
        let law = data.select("sizes", name);
        let bends =
            law.rows().windows(3).map(|rows| rows[0]["exact"] - 2.0 * rows[1]["exact"] + rows[2]["exact"]);
        bends.fold(f64::INFINITY, f64::min)
    };
    let least_bend = bend(GEOMETRIC).min(bend(TWO_POINT));
    let worst = [&geometric, &two_point].map(|law| law.range(|row| approximation_error(row).abs()).1);
    let errors: Vec<String> =
        geometric.rows().iter().map(|row| format!("{:+.2}%", 100.0 * approximation_error(row))).collect();
    let best =
        [&geometric, &two_point].map(|law| ["exact", "approximate"].map(|column| best_speed(law, column)));
    let variances = [&geometric, &two_point].map(|law| law.rows()[0]["size_variance"]);
    let rises = two_point.range(|row| rise(&geometric, row));

    Findings::new(figure(data))
        .claim(
            "The cost is convex in μ₁.",
            format!("In steps of 0.25, its least second difference is {least_bend:.3}."),
            least_bend > 0.0,
        )
        .claim(
            "The approximation is within 1% of the exact cost.",
            format!(
                "It is off by up to {} in Figure 1, and {} in Figure 2.",
                percent(worst[0]),
                percent(worst[1])
            ),
            worst.iter().all(|&error| error < 0.01),
        )
        .claim(
            "In Figure 1 the approximation is too low.",
            format!("For μ₁ = 1 to 6 its errors are {}.", errors.join(", ")),
            geometric.all(|row| approximation_error(row) < 0.0),
        )
        .claim(
            "The best μ₁ is 3, by both methods and for both laws.",
            format!(
                "Exactly and approximately: {} and {} in Figure 1, {} and {} in Figure 2.",
                best[0][0], best[0][1], best[1][0], best[1][1]
            ),
            best == [[3.0; 2]; 2],
        )
        .claim(
            "The variance of the sizes rises from 20 to 337.",
            format!("It rises from {:.1} to {:.1}.", variances[0], variances[1]),
            variances.map(f64::round) == [20.0, 337.0],
        )
        .claim(
            "The larger variance raises the cost by 7% to 10% (to the nearest percent).",
            format!("By {}.", percent_range(rises)),
            rises.0 >= 0.065 && rises.1 < 0.105,
        )
}
