//! Scenarios whose count is a Markov chain: birth and death, retrials and setup.

use scenario::{Estimate, Metric, Outcome, RetrialKind, Scheduler, SizeResponse, SpeedRule};

use super::erlang_delay::ErlangDelay;
use super::totals::{LONGEST_LISTING, UNLISTED, leave_out_occupancy};
use super::usage::Usage;
use super::{Server, mg1, threshold};
use crate::birth_death::{CountLaw, rising_from};
use crate::error::Error;
use crate::retrial::{Chain, Orbit, Shutdown};

pub(super) fn birth_death(server: &Server) -> Result<Outcome, Error> {
    let law = CountLaw::on_cores(server.load(), &server.rule, server.cores())?;
    let usage = Usage::busy(law.probability(0), law.serving(), law.error());
    let mut outcome = Outcome::new("birth-death");
    usage.record(server, &mut outcome);
    outcome.set(Metric::Jobs, usage.estimate(law.mean()));
    // Each job's remaining work has the residual law of the sizes.
    let mean = server.sizes.mean();
    let residual = (server.sizes.moment(2) + if server.tasks { mean } else { 0.0 }) / (2.0 * mean);
    server.record(&mut outcome, Metric::Work, usage.estimate(law.mean() * residual));
    if server.options.cost_only {
        return Ok(outcome);
    }
    outcome.set(Metric::JobsVariance, usage.estimate(law.variance()));
    list_counts(&law, &mut outcome);

    let one_speed_fcfs = ErlangDelay::new(server, &law);
    if server.scheduler.is_symmetric() {
        // The mean response time is proportional to the size.
        let slowdown = law.mean() / server.load();
        outcome.set(Metric::Slowdown, usage.estimate(slowdown));
        let response = |&size: &f64| SizeResponse::new(size, usage.estimate(size * slowdown));
        outcome.by_size = server.wanted_sizes().iter().map(response).collect();
    } else if mg1::covers(server) {
        mg1::add_by_size(server, &mut outcome)?;
    } else if server.scheduler == Scheduler::Las {
        threshold::add_las_by_size(server, &mut outcome)?;
    } else {
        if let Some(queue) = &one_speed_fcfs {
            let response = |&size: &f64| SizeResponse::new(size, usage.estimate(queue.response(size)));
            outcome.by_size = server.wanted_sizes().iter().map(response).collect();
        }
        if !server.tasks {
            server.omit_infinite(&mut outcome, Metric::Slowdown);
        }
    }
    for (metric, below) in Metric::percentiles() {
        let fcfs = one_speed_fcfs.as_ref().map(|queue| queue.percentile(below));
        if let Some(time) = fcfs.or_else(|| percentile_without_sharing(server, below)) {
            // The tail is known to the error of the law, and a percentile is found to a few roundings more.
            outcome.set(metric, Estimate::new(time, time * (law.error() + 1e-14)));
        }
    }
    Ok(outcome)
}

fn list_counts(law: &CountLaw, outcome: &mut Outcome) {
    let spare = 1.0 - law.probability(law.falls_from()) / law.probability(law.falls_from() - 1);
    let listed = |&(jobs, p): &(usize, f64)| jobs < law.falls_from() || p > UNLISTED * spare;
    let counts = (0..=LONGEST_LISTING).map(|jobs| (jobs, law.probability(jobs)));
    outcome.occupancy = counts.take_while(listed).map(|(_, p)| p).collect();
    if outcome.occupancy.len() > LONGEST_LISTING {
        leave_out_occupancy(outcome);
    }
}

/// A percentile of the response time under PS at a speed in proportion to the count, where each job runs as if it
/// had a server to itself.
fn percentile_without_sharing(server: &Server, below: f64) -> Option<f64> {
    let SpeedRule::Coupled { scale, alpha: 1.0 } = server.scenario.speed().rule else { return None };
    let is_alone =
        server.scheduler == Scheduler::Ps && server.cores() == 1 && server.rule.limit().is_infinite();
    (is_alone && !server.tasks && server.sizes.atoms().is_none())
        .then(|| server.sizes.upper_quantile(1.0 - below) / scale)
}

/// Retrials, a server that turns off, or both.
pub(super) fn with_pauses(server: &Server) -> Result<Outcome, Error> {
    let chain = chain(server)?;
    let mean = server.sizes.mean();
    let law = chain.solve(|jobs| server.rule.speed(jobs) / mean, rising_from(&server.rule))?;

    // A job in setup is at the server, so it is not in the orbit.
    let waiting = |orbit: usize| law.waiting.get(orbit).copied().unwrap_or(0.0);
    let usage = Usage {
        empty: law.off + waiting(0),
        serving: law.busy.clone(),
        paused: law.setup.iter().enumerate().map(|(orbit, setup)| setup + waiting(orbit + 1)).collect(),
        standby: law.waiting.iter().sum(),
        setup: law.setup.iter().sum(),
        error: law.error,
    };
    let retrials = server.scenario.retrial().is_some();
    let mut outcome = Outcome::new(if retrials { "retrial-recursion" } else { "setup-recursion" });
    usage.record(server, &mut outcome);
    let occupied = usage.serving.iter().zip(&usage.paused).map(|(serving, paused)| serving + paused);
    let occupancy: Vec<f64> = std::iter::once(usage.empty).chain(occupied).collect();
    let mean_of =
        |f: &dyn Fn(f64) -> f64| occupancy.iter().enumerate().map(|(n, p)| p * f(n as f64)).sum::<f64>();
    let jobs = mean_of(&|jobs| jobs);
    outcome.set(Metric::Jobs, usage.estimate(jobs));
    outcome.set(Metric::JobsVariance, usage.estimate(mean_of(&|count| (count - jobs).powi(2))));
    outcome.set(Metric::Work, Estimate::new(jobs * mean, jobs * mean * law.error));
    if retrials {
        outcome.set(Metric::Orbit, usage.estimate(law.orbit()));
    }
    if !server.options.cost_only {
        outcome.occupancy = occupancy;
        if mg1::covers(server) {
            mg1::add_by_size(server, &mut outcome)?;
        } else if !server.tasks {
            server.omit_infinite(&mut outcome, Metric::Slowdown);
        }
    }
    Ok(outcome)
}

fn chain(server: &Server) -> Result<Chain, Error> {
    let orbit = match server.scenario.retrial().map(|retrial| (retrial.kind, retrial.rate)) {
        Some((RetrialKind::Linear, rate)) => Orbit::Linear(rate),
        Some((RetrialKind::Constant, rate)) => Orbit::Constant(rate),
        Some((kind, _)) => {
            return Err(Error::not_covered(format!("no exact method covers `{kind}` retrials")));
        }
        None if server.scheduler.uses_sizes() => {
            return Err(Error::not_covered(format!(
                "no exact method covers setup times under `{}` with these sizes and speeds",
                server.scheduler
            )));
        }
        None => Orbit::Queue,
    };
    if !server.is_memoryless() {
        return Err(Error::not_covered(
            "no exact method covers these retrials or setup times unless sizes are exponential",
        ));
    }
    let shutdown = server.scenario.sleep();
    let shutdown = shutdown
        .map(|sleep| Shutdown { setup_rate: sleep.setup_rate, deactivation_rate: sleep.deactivation_rate });
    Ok(Chain { arrival_rate: server.arrival_rate, orbit, shutdown })
}
