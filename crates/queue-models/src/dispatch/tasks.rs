//! Jobs of tasks under SRPT, by the paper's own methods.

use scenario::{Metric, Omission, Outcome, Scheduler};

use super::Server;
use super::usage::Usage;
use crate::tasks::{TaskQueue, TaskSolution};
use crate::{Error, Warning};

pub(super) fn exact(server: &Server) -> Result<Outcome, Error> {
    Ok(outcome(server, &queue(server)?.exact()?, "paper"))
}

pub(super) fn approximate(server: &Server) -> Result<Outcome, Error> {
    let queue = queue(server)?;
    let solution = queue.approximate()?;
    let mut outcome = outcome(server, &solution, "approx");
    if !server.options.cost_only {
        let excess = queue.exact().ok().map(|exact| solution.tasks / exact.tasks - 1.0);
        outcome.warn(Warning::TaskApproximation(excess));
    }
    Ok(outcome)
}

fn queue(server: &Server) -> Result<TaskQueue, Error> {
    server.refuse_pauses("the paper's method for jobs of tasks")?;
    let count = server
        .rule
        .settles_at()
        .filter(|&count| count <= 3 && server.tasks && server.scheduler == Scheduler::Srpt);
    let count = count.ok_or_else(|| {
        Error::not_covered(
            "this method covers only `srpt` over jobs made of tasks, with up to three levels, though \
             `--method auto` may cover more",
        )
    })?;
    let levels: Vec<f64> = (1..=count).map(|jobs| server.rule.speed(jobs)).collect();
    TaskQueue::new(server.arrival_rate, &server.sizes, &levels)
}

fn outcome(server: &Server, solution: &TaskSolution, method: &str) -> Outcome {
    let mut serving = solution.levels.clone();
    serving[0] -= solution.idle;
    // The shares of the levels have an absolute error, which counts for most against the time spent serving.
    let usage = Usage::busy(solution.idle, serving, solution.error / (1.0 - solution.idle));
    let mut outcome = Outcome::new(method);
    usage.record(server, &mut outcome);
    outcome.set(Metric::Tasks, usage.estimate(solution.tasks));
    outcome.set(Metric::LargestJobTime, usage.estimate(solution.largest_job_time));
    outcome.set(Metric::LargestJobSize, usage.estimate(solution.largest_job_size));
    outcome.omitted.extend([Metric::Jobs, Metric::Response].map(|metric| (metric, Omission::NotCovered)));
    outcome.warn(Warning::CountsOnlyTasks);
    if solution.error > server.options.tolerance {
        outcome.warn(Warning::LostDigits(solution.error));
    }
    outcome
}
