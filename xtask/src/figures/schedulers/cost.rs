use anyhow::Result;
use queue_models::saturation::cost_lower_bound;
use queue_models::{Options, solve_with};
use report::number::percent;
use report::{Axis, Plot};
use scenario::Metric;

use super::{ALPHA, SRPT_SATURATES};
use crate::figures::coupled::{Sizes, doubling_load_axis, queue, required, simulate};
use crate::figures::{Data, Effort, Experiment, Findings, Row, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "decoupled-cost",
    title: "Cost with the speeds of a PS shadow",
    figures: "Figure 10",
    parameters: "Cost is the mean count plus the mean power, over the lower bound max(2ρ, ρ²). Our choice: \
                 Pareto(2.2) sizes, and simulations of a million jobs. Solid lines are \
                 exact. Coupled SRPT is our addition, simulated only where a run reaches its steady state.",
    measure,
    present,
};

const POLICIES: [&str; 4] = ["PS", "SRPT", "SRPT-PS", "FSP-PS"];
const LOADS: [f64; 10] = [0.25, 0.5, 1.0, 1.4, 2.0, 2.8, 4.0, 8.0, 16.0, 32.0];

fn measure(effort: Effort) -> Result<Data> {
    Data::compute(pairs(POLICIES, effort.pick(&LOADS[..], &LOADS[1..2])), |(policy, &load)| {
        let model = queue(policy, ALPHA, Sizes::PARETO, load)?;
        let settles = policy != "SRPT" || load <= SRPT_SATURATES;
        let simulated = settles.then(|| required(&simulate(&model, effort.jobs(1_000_000))?, Metric::Cost));
        let is_solvable = policy == "PS" || (policy == "SRPT" && load <= 4.0);
        let exact = is_solvable.then(|| solve_with(&model, &Options::new().cost_only(true))).transpose()?;
        Ok(Row::new()
            .with("policy", policy)
            .with("load", load)
            .with("bound", cost_lower_bound(load, ALPHA)?)
            .with("exact", exact.and_then(|outcome| outcome.value(Metric::Cost)))
            .with("simulated", simulated.transpose()?))
    })
}

fn present(data: &Data) -> Findings {
    let ratios = data.divided(["exact", "simulated"], |row| row["bound"]);
    let mut plot = Plot::new(doubling_load_axis(), Axis::linear("Cost over the lower bound").including(1.0));
    for (style, policy) in POLICIES.into_iter().enumerate() {
        let part = ratios.select("policy", policy);
        plot = if part.rows()[0].has("exact") {
            let line = part.line(policy, "load", "exact").style(style).solid();
            plot.series(line).series(part.points(policy, "load", "simulated").style(style))
        } else {
            plot.series(part.line(policy, "load", "simulated").style(style).markers().dashed())
        };
    }

    let cost = |policy: &str, row: &Row| data.select("policy", policy).at("load", row["load"])["simulated"];
    let (fsp, heavy) = (data.select("policy", "FSP-PS"), |row: &Row| row["load"] >= 8.0);
    let saving = |policy| fsp.filter(heavy).range(|row| 1.0 - cost(policy, row) / cost("PS", row));
    let ((fsp_least, fsp_most), (srpt_least, srpt_most)) = (saving("FSP-PS"), saving("SRPT-PS"));
    let (least_edge, most_edge) =
        fsp.filter(heavy).range(|row| 1.0 - cost("SRPT-PS", row) / row["simulated"]);
    let edge_over_gain =
        |row: &Row| (row["simulated"] - cost("SRPT-PS", row)) / (cost("PS", row) - row["simulated"]);
    let (least_share, most_share) = fsp.filter(heavy).range(edge_over_gain);
    let lowest = ratios.having("simulated").range(|row| row["simulated"]).0;
    Findings::new(plot)
        .claim("No policy costs less than the bound.", format!("The least ratio is {lowest:.3}."), lowest >= 1.0)
        .claim(
            "Under heavy load FSP-PS and SRPT-PS cost far less than PS (over 20% less from load 8).",
            format!(
                "FSP-PS saves {} to {}, and SRPT-PS {} to {}.",
                percent(fsp_least),
                percent(fsp_most),
                percent(srpt_least),
                percent(srpt_most)
            ),
            fsp_least.min(srpt_least) > 0.2,
        )
        .claim(
            "There SRPT-PS has an edge on FSP-PS, which is slight beside the gain of FSP-PS on PS (under a quarter).",
            format!("It costs {} to {} less.", percent(least_edge), percent(most_edge)),
            least_share > 0.0 && most_share < 0.25,
        )
        .agreement("Ours: simulation agrees with the exact costs.", data, "exact", "simulated")
}
