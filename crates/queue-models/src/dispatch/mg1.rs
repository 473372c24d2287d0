//! Scenarios at one speed.

use scenario::{Estimate, Metric, Outcome, Scheduler, SizeResponse};

use super::usage::{Usage, scaled};
use super::{Server, threshold};
use crate::one_speed::Queue;
use crate::{Error, Warning, heavy_traffic};

pub(super) fn covers(server: &Server) -> bool {
    use Scheduler::{Fcfs, Las, Lcfs, Lrpt, Ps, Sjf, Srpt};
    let has_formula = match server.scheduler {
        Fcfs | Sjf | Lcfs => true,
        Ps => !server.pauses(),
        Srpt | Las | Lrpt => !server.tasks,
        _ => false,
    };
    has_formula
        && server.cores() == 1
        && server.scenario.has_one_speed()
        && server.scenario.retrial().is_none()
}

pub(super) fn solve(server: &Server) -> Result<Outcome, Error> {
    let queue = queue(server)?;
    let method =
        if server.scheduler == Scheduler::Srpt && !server.pauses() { "schrage-miller" } else { "m/g/1" };
    let mut outcome = same_for_every_scheduler(server, &queue, method);
    let response = queue.mean_response(server.scheduler)?;
    server.record(&mut outcome, Metric::Jobs, scaled(response, server.arrival_rate));
    server.record(&mut outcome, Metric::Response, response);
    if server.options.cost_only {
        return Ok(outcome);
    }
    add_by_size(server, &mut outcome)?;
    if server.pauses() {
        return Ok(outcome);
    }
    if server.scheduler == Scheduler::Fcfs {
        server.record(&mut outcome, Metric::JobsVariance, queue.fcfs_jobs_variance());
        for (metric, below) in Metric::percentiles() {
            outcome.metrics.extend(queue.fcfs_percentile(below).map(|time| (metric, time)));
        }
        if let Some(law) = (!server.tasks).then(|| queue.fcfs_count_law()).flatten() {
            outcome.levels = Usage::busy(law[0], law[1..].to_vec(), 0.0).levels(server);
            outcome.occupancy = law;
        }
    } else {
        threshold::add_count_law(server, &mut outcome)?;
    }
    Ok(outcome)
}

pub(super) fn heavy_traffic(server: &Server) -> Result<Outcome, Error> {
    server.refuse_pauses("the heavy-traffic limit")?;
    if server.scheduler != Scheduler::Srpt || !covers(server) {
        return Err(Error::not_covered(
            "the heavy-traffic limit covers only `srpt` at one speed, without tasks",
        ));
    }
    let (queue, speed) = (queue(server)?, server.rule.speed(1));
    let mut outcome = same_for_every_scheduler(server, &queue, "heavy-traffic");
    let response = heavy_traffic::mean_response(server.load() / speed, &server.sizes)? / speed;
    let jobs = response * server.arrival_rate;
    outcome.set(Metric::Jobs, Estimate::new(jobs, jobs * (1e-13 + rounding(server))));
    let excess = response / queue.mean_response(Scheduler::Srpt)?.value - 1.0;
    outcome.warn(Warning::HeavyTrafficLimit(excess));
    Ok(outcome)
}

/// Adds the slowdown, and the response time at the sizes wanted.
pub(super) fn add_by_size(server: &Server, outcome: &mut Outcome) -> Result<(), Error> {
    let (queue, sizes) = (queue(server)?, server.wanted_sizes());
    if !sizes.is_empty() {
        let responses = sizes.iter().zip(queue.responses(server.scheduler, sizes)?);
        let finite = responses.filter(|(_, response)| response.is_finite());
        outcome.by_size = finite.map(|(&size, response)| SizeResponse::new(size, response)).collect();
    }
    if !server.tasks {
        server.record(outcome, Metric::Slowdown, queue.slowdown(server.scheduler)?);
    }
    Ok(())
}

fn queue(server: &Server) -> Result<Queue, Error> {
    let queue = Queue::new(server.arrival_rate, &server.sizes, server.rule.speed(1))?;
    let usage = usage(server);
    // An arrival that finds the server off or setting up has a whole exponential setup ahead.
    let delayed = usage.empty - usage.standby + usage.setup;
    let queue =
        queue.with_setup_delay(server.scenario.sleep().map_or(0.0, |sleep| delayed / sleep.setup_rate));
    Ok(if server.tasks { queue.of_tasks() } else { queue })
}

fn usage(server: &Server) -> Usage {
    let (rate, load, speed) = (server.arrival_rate, server.load(), server.rule.speed(1));
    let resting = (speed - load) / speed;
    let plain = Usage::busy(resting, vec![load / speed], rounding(server));
    let Some(sleep) = server.scenario.sleep() else { return plain };
    // The share of the empty time that is spent off is also the share of the empty periods that end in a setup.
    let off = sleep.deactivation_rate.map_or(1.0, |wait| wait / (wait + rate));
    let setup_per_empty = off * rate / sleep.setup_rate;
    let empty = resting / (1.0 + setup_per_empty);
    let setup = empty * setup_per_empty;
    Usage { empty, paused: vec![setup], standby: empty * (1.0 - off), setup, ..plain }
}

/// The relative error of the idle share.
fn rounding(server: &Server) -> f64 {
    8.0 * f64::EPSILON / (1.0 - server.load() / server.rule.speed(1))
}

fn same_for_every_scheduler(server: &Server, queue: &Queue, method: &str) -> Outcome {
    let mut outcome = Outcome::new(method);
    usage(server).record(server, &mut outcome);
    if outcome.levels.len() > 1 {
        // The levels have one speed, but their shares would need the law of the count.
        outcome.levels.clear();
    }
    server.record(&mut outcome, Metric::Work, queue.work());
    outcome
}
