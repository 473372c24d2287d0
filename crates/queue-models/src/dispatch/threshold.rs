//! Scenarios for the threshold method.

use scenario::{Metric, Omission, Outcome, Scheduler, SizeResponse};

use super::Server;
use super::usage::{Usage, arrival_changes_speed, scaled};
use crate::threshold::{Discipline, Queue, Solution};
use crate::{Error, Method, Warning};

/// Where another method gives the main figures, the rest are extras. They get this share of the usual work.
pub(super) const EXTRAS_BUDGET: f64 = 0.05;
/// Above this share of the top speed, the law of the count is not tried as an extra.
const MOST_LOAD_FOR_EXTRAS: f64 = 0.99;

pub(super) fn solve(server: &Server, budget: f64) -> Result<Outcome, Error> {
    server.refuse_pauses("the threshold method")?;
    let discipline = discipline(server).ok_or_else(|| refusal(server))?;
    let sizes = if gives_sizes(server) { server.wanted_sizes() } else { &[] };
    let queue = queue(server, discipline).budget_factor(budget);
    let solution = queue.sizes(sizes).count_only(server.options.cost_only).solve()?;

    let mut outcome = Outcome::new(Method::Threshold.name());
    usage(&solution).record(server, &mut outcome);
    // The method knows the error of each figure, and which to leave out, better than the shares can tell.
    outcome.metrics.retain(|metric, _| !matches!(metric, Metric::Idle | Metric::BusyPeriod));
    outcome.warnings.clear();
    outcome.omitted.clear();
    let rule = &server.rule;
    outcome.set(Metric::Power, solution.mean_of(|jobs| server.scenario.power_at(rule.speed(jobs), jobs)));
    outcome.set(Metric::Jobs, solution.mean_of(|jobs| jobs as f64));
    let figures = [
        (Metric::Idle, solution.idle()),
        (Metric::BusyPeriod, solution.busy_period()),
        (Metric::Work, solution.work()),
        (Metric::Tasks, solution.tasks()),
        (Metric::Slowdown, solution.slowdown()),
        (Metric::LargestJobTime, solution.largest_job_time()),
        (Metric::LargestJobSize, solution.largest_job_size()),
    ];
    for (metric, estimate) in figures {
        estimate.into_iter().for_each(|estimate| outcome.set(metric, estimate));
    }
    if !server.options.cost_only {
        outcome.set(Metric::JobsVariance, solution.variance_of(|jobs| jobs as f64));
        outcome.set(
            Metric::SpeedVariance,
            solution.variance_of(|jobs| if jobs == 0 { 0.0 } else { rule.speed(jobs) }),
        );
        if let Some(changes) = outcome.metrics.get_mut(&Metric::SpeedChanges) {
            let share = solution.mean_of(|jobs| f64::from(arrival_changes_speed(server, jobs)));
            *changes = scaled(share, 2.0 * server.arrival_rate);
        }
        outcome.occupancy = solution.occupancy().to_vec();
    }
    outcome.by_size = by_size(&solution);
    for warning in solution.typed_warnings() {
        match *warning {
            Warning::InfiniteWork => server.omit_infinite(&mut outcome, Metric::Work),
            Warning::NotConverged(metric) => {
                outcome.omitted.insert(metric, Omission::NotConverged);
                outcome.warn(warning);
            }
            _ => outcome.warn(warning),
        }
    }
    Ok(outcome)
}

/// A scheduler that only acts like SRPT on these sizes would treat a job of another size differently.
fn gives_sizes(server: &Server) -> bool {
    matches!(server.scheduler, Scheduler::Srpt | Scheduler::Las)
}

/// Whether the outcome is this method's, and so says of each size that it lacks why it does.
pub(super) fn explains_missing_sizes(server: &Server, outcome: &Outcome) -> bool {
    outcome.method == Method::Threshold.name() && gives_sizes(server)
}

/// Adds the law of the count to an outcome found by formula, where that is cheap.
pub(super) fn add_count_law(server: &Server, outcome: &mut Outcome) -> Result<(), Error> {
    let Some(discipline) = discipline(server) else { return Ok(()) };
    let attempt = (server.load() < MOST_LOAD_FOR_EXTRAS * server.rule.limit())
        .then(|| queue(server, discipline).count_only(true).budget_factor(EXTRAS_BUDGET).solve());
    match attempt {
        Some(Err(Error::Cancelled)) => return Err(Error::Cancelled),
        // A warning would mean that it fell short of the tolerance.
        Some(Ok(solution)) if solution.warnings().is_empty() => {
            outcome.set(Metric::JobsVariance, solution.variance_of(|jobs| jobs as f64));
            outcome.occupancy = solution.occupancy().to_vec();
            outcome.levels = usage(&solution).levels(server);
        }
        _ => {
            outcome.omitted.insert(Metric::JobsVariance, Omission::TooExpensive);
            outcome.warn(Warning::OccupancyTooExpensive);
        }
    }
    Ok(())
}

/// Adds the slowdown and the response times by size to a birth-and-death solution of LAS.
pub(super) fn add_las_by_size(server: &Server, outcome: &mut Outcome) -> Result<(), Error> {
    let sizes = server.wanted_sizes();
    let budget = if sizes.is_empty() { EXTRAS_BUDGET } else { 1.0 };
    match queue(server, Discipline::Las).sizes(sizes).budget_factor(budget).solve() {
        Err(Error::Cancelled) => return Err(Error::Cancelled),
        Err(_) => {}
        Ok(solution) => {
            outcome.metrics.extend(solution.slowdown().map(|slowdown| (Metric::Slowdown, slowdown)));
            outcome.by_size = by_size(&solution);
        }
    }
    if !server.tasks && outcome.get(Metric::Slowdown).is_none() {
        outcome.omit(Metric::Slowdown, Omission::TooExpensive);
    }
    Ok(())
}

fn by_size(solution: &Solution) -> Vec<SizeResponse> {
    solution.responses().iter().map(|&(size, time)| SizeResponse::new(size, time)).collect()
}

fn discipline(server: &Server) -> Option<Discipline> {
    let equal_jobs = !server.tasks && server.sizes.min() == server.sizes.max();
    match server.scheduler {
        Scheduler::Srpt => Some(Discipline::Srpt),
        Scheduler::Las => Some(Discipline::Las),
        // SRPT serves equal jobs in order of arrival.
        Scheduler::Fcfs | Scheduler::Sjf if equal_jobs => Some(Discipline::Srpt),
        _ => None,
    }
}

fn refusal(server: &Server) -> Error {
    let scheduler = server.scheduler;
    Error::not_covered(match scheduler {
        _ if server.options.method == Method::Threshold => {
            format!("the threshold method covers `srpt` and `las`, not `{scheduler}`")
        }
        Scheduler::Fcfs => {
            "no exact method covers `fcfs` at more than one speed, unless sizes are exponential or all equal"
                .to_owned()
        }
        Scheduler::Lrpt if server.tasks => "no exact method covers `lrpt` over jobs made of tasks".to_owned(),
        Scheduler::Sjf | Scheduler::Lrpt => {
            format!("no exact method covers `{scheduler}` at more than one speed")
        }
        _ => format!("no exact method covers the scheduler `{scheduler}`"),
    })
}

fn queue<'a>(server: &'a Server, discipline: Discipline) -> Queue<'a> {
    Queue::new(discipline, server.arrival_rate, &server.sizes, &server.rule)
        .tasks(server.tasks)
        .tolerance(server.options.tolerance)
        .monitor(&server.options.monitor)
}

fn usage(solution: &Solution) -> Usage {
    let occupancy = solution.occupancy();
    Usage::busy(occupancy[0], occupancy[1..].to_vec(), 0.0)
}
