use anyhow::Result;
use queue_models::Method;
use report::number::percent;
use report::{Axis, Figure, Plot, Series};

use super::{TOP_SPEED, arrival_rate_axis, best_on_grid, cost, cost_axis, model, percent_range};
use crate::figures::{Data, Effort, Experiment, Findings, Row, grid, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "three-policies",
    title: "What optimising one and two speeds gains",
    figures: "Figures 5 and 6",
    parameters: "μ₃ = 7. Policy 0 always runs at that speed, policy 1 chooses μ₁, and policy 2 chooses μ₁ and μ₂, each \
        on a grid of 0.5. The paper uses its approximation here; these costs are exact.",
    measure,
    present,
};

/// Each figure's number, c₁ and c₂.
const WEIGHTS: [(usize, f64, f64); 2] = [(5, 1.0, 2.0), (6, 2.0, 1.0)];

fn measure(effort: Effort) -> Result<Data> {
    Data::compute(pairs(WEIGHTS, effort.thin(grid(0.2, 1.2, 0.1))), |((figure, holding, energy), rate)| {
        let queue = model(rate)?.holding_cost(holding).energy_cost(energy);
        let top_speed = cost(&queue.clone().speed(TOP_SPEED).build()?, Method::Auto)?;
        let ((one_speed, one_cost), (two_speeds, two_cost)) =
            (best_on_grid(&queue, 2)?, best_on_grid(&queue, 3)?);
        Ok(Row::new()
            .with("figure", figure)
            .with("lambda", rate)
            .with("policy0", top_speed)
            .with("policy1", one_cost)
            .with("policy2", two_cost)
            .with("policy1_mu1", one_speed[0])
            .with("policy2_mu1", two_speeds[0])
            .with("policy2_mu2", two_speeds[1]))
    })
}

/// The share of the cost of one policy that the next saves.
fn saving(row: &Row, policy: usize) -> f64 {
    1.0 - row[&format!("policy{policy}")] / row[&format!("policy{}", policy - 1)]
}

fn figure(data: &Data) -> Figure {
    let costs = WEIGHTS.map(|(figure, holding, energy)| {
        let part = data.select("figure", figure);
        let line = |policy| part.line(format!("Policy {policy}"), "lambda", &format!("policy{policy}"));
        Plot::new(arrival_rate_axis(), cost_axis().including(0.0))
            .title(format!("Figure {figure}: c₁ = {holding}, c₂ = {energy}"))
            .all_series([line(0), line(1), line(2)])
    });
    let savings = [1, 2].map(|policy| {
        let lines = WEIGHTS.iter().zip(3..).map(|((figure, ..), style)| {
            let part = data.select("figure", *figure);
            let points = part.rows().iter().map(|row| (row["lambda"], 100.0 * saving(row, policy)));
            Series::line(format!("Figure {figure}"), points).markers().style(style)
        });
        Plot::new(arrival_rate_axis(), Axis::linear("Saving (%)").including(0.0))
            .title(format!("Policy {policy} against policy {}", policy - 1))
            .all_series(lines)
    });
    Figure::new(costs.into_iter().chain(savings))
}

fn present(data: &Data) -> Findings {
    let findings = WEIGHTS.into_iter().fold(Findings::new(figure(data)), |findings, (figure, ..)| {
        let part = data.select("figure", figure);
        let [light, heavy] = [0.2, 1.2].map(|rate| percent(saving(&part.at("lambda", rate), 1)));
        let second = part.range(|row| saving(row, 2));
        let from_first =
            part.range(|row| (row["policy0"] - row["policy1"]) / (row["policy0"] - row["policy2"]));
        findings
            .claim(
                format!("Figure {figure}: the heavier the load, the less there is to gain."),
                format!("Policy 1 saves {light} at λ = 0.2, and {heavy} at 1.2."),
                part.rows().is_sorted_by(|a, b| saving(a, 1) > saving(b, 1)),
            )
            .claim(
                format!("Figure {figure}: the big gain (over 90% of the whole) comes from choosing μ₁."),
                format!("It brings {} of what policy 2 gains on policy 0.", percent_range(from_first)),
                from_first.0 > 0.9,
            )
            .claim(
                format!("Figure {figure}: policy 1 cannot be bettered by much (5%)."),
                format!("Policy 2 saves {} of its cost.", percent_range(second)),
                second.1 < 0.05,
            )
    });
    findings.note(
        "From this the paper concludes that two levels are enough in practice. \
         [The best speeds](../best-speeds/README.md) tests that with up to 16.",
    )
}
