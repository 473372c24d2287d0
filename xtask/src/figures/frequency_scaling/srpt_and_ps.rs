use anyhow::Result;
use report::{Axis, Figure, Plot};
use scenario::{Counted, Metric, Scheduler};

use super::{arrival_rate_axis, best_on_grid, cost_axis, model, percent_range};
use crate::figures::coupled::{required, simulate};
use crate::figures::{Data, Effort, Experiment, Findings, Row, grid};

pub const EXPERIMENT: Experiment = Experiment {
    name: "srpt-and-ps-by-tasks",
    title: "SRPT against PS, and the price for the largest job",
    figures: "Figures 7 and 8",
    parameters: "μ₂ = 7 and c₁ = c₂ = 1. At each λ, both schedulers use the μ₁ that is best for SRPT; the grid of 0.5 \
        is our choice. T₁ is the mean time for which a job stays the largest, (2.9). The cost in Figure 8 counts jobs, \
        not tasks. The paper could only simulate the response time and the cost of SRPT. Here the lines are exact, and \
        each point is a simulation of 500,000 jobs. The paper stops at λ = 1.1, and its claims are tested up to there. Its \"λ = 0.8 (i.e. Q = 5)\" is the parameter of the \
        geometric law, not an arrival rate.",
    measure,
    present,
};

fn measure(effort: Effort) -> Result<Data> {
    Data::compute(effort.thin(grid(0.3, 1.2, 0.1)).into_iter().zip(1_u64..), |(rate, seed)| {
        let by_tasks = model(rate)?.energy_cost(1.0);
        let (speeds, _) = best_on_grid(&by_tasks, 2)?;
        let queue = by_tasks.levels(speeds.as_slice()).counted(Counted::Jobs);
        let srpt = queue_models::solve(&queue.build()?)?;
        let ps = queue_models::solve(&queue.clone().scheduler(Scheduler::Ps).build()?)?;
        let simulated = simulate(&queue.seed(seed).build()?, effort.jobs(500_000))?;

        let mut row = Row::new().with("lambda", rate).with("mu1", speeds[0]);
        row = row.with("t1", required(&srpt, Metric::LargestJobTime)?.value);
        for metric in [Metric::Response, Metric::Cost] {
            row = row
                .with(&format!("ps_{metric}"), required(&ps, metric)?.value)
                .with(&format!("srpt_{metric}"), required(&srpt, metric)?.value)
                .with(&format!("simulated_{metric}"), required(&simulated, metric)?);
        }
        Ok(row)
    })
}

fn figure(data: &Data) -> Figure {
    let panel = |title: &str, axis: Axis, metric: Metric| {
        Plot::new(arrival_rate_axis(), axis.including(0.0))
            .title(title)
            .series(data.line("SRPT", "lambda", &format!("srpt_{metric}")))
            .series(data.points("SRPT, simulated", "lambda", &format!("simulated_{metric}")).style(0))
            .series(data.line("PS", "lambda", &format!("ps_{metric}")))
    };
    Figure::new([
        panel("Figure 7: response times, and T₁", Axis::linear("Mean time (time units)"), Metric::Response)
            .series(data.line("T₁ under SRPT", "lambda", "t1")),
        panel("Figure 8: cost by jobs", cost_axis(), Metric::Cost),
    ])
}

fn present(all: &Data) -> Findings {
    let data = &all.filter(|row| row["lambda"] <= 1.1);
    let lead = |row: &Row| row["ps_response"] - row["srpt_response"];
    let [light, next, heavy] = [0.3, 0.4, 1.1].map(|rate| data.at("lambda", rate));
    let against = |row: &Row, ours: &str, theirs: &str| {
        format!("{:.3} against {:.3} at λ = {}", row[ours], row[theirs], row["lambda"])
    };
    let responses = [&light, &next, &heavy].map(|row| against(row, "srpt_response", "ps_response"));
    let penalty = data.least(|row| row["t1"] - row["srpt_response"]);
    let falls =
        |column: &str| data.rows().windows(2).filter(|pair| pair[1][column] < pair[0][column]).count();
    let falls = ["t1", "srpt_response", "ps_response"].map(falls);
    let savings = data.range(|row| 1.0 - row["srpt_cost"] / row["ps_cost"]);

    Findings::new(figure(all))
        .claim(
            "The mean response time is lower under SRPT than under PS.",
            format!("It is {}.", responses.join(", ")),
            data.all(|row| lead(row) > 0.0),
        )
        .claim(
            "The lead of SRPT grows with the load.",
            format!("It goes from {:.3} to {:.3}.", lead(&light), lead(&heavy)),
            data.rows().is_sorted_by_key(lead),
        )
        .claim(
            "The largest job pays for that: T₁ is above the mean response time of SRPT.",
            format!("Where they are closest, {}.", against(penalty, "t1", "srpt_response")),
            penalty["t1"] > penalty["srpt_response"],
        )
        .claim(
            "At heavy load, T₁ is below the mean response time of PS.",
            format!("It is {}, and {}.", against(&heavy, "t1", "ps_response"), against(&all.at("lambda", 1.2), "t1", "ps_response")),
            heavy["t1"] < heavy["ps_response"],
        )
        .claim(
            "The times do not always rise with λ.",
            format!("T₁ falls at {} of the steps in λ, SRPT at {}, and PS at {}.", falls[0], falls[1], falls[2]),
            falls.iter().all(|&count| count > 0),
        )
        .claim(
            "SRPT costs 10% to 13% less than PS (to the nearest percent).",
            format!("It costs {} less.", percent_range(savings)),
            savings.0 >= 0.095 && savings.1 < 0.135,
        )
        .agreement("Our check: simulation agrees with the exact response time.", all, "srpt_response", "simulated_response")
        .agreement("Our check: simulation agrees with the exact cost.", all, "srpt_cost", "simulated_cost")
        .note(
            "SRPT has the least mean response time at any one speed, but not when the speed follows the job count: it \
             keeps fewer jobs, so the server spends longer at μ₁.",
        )
}
