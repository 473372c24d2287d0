//! From a scenario to the method that covers it.
//!
//! Each method fills an [`Outcome`] for one server. What follows from that, such as the cost and the totals over
//! several servers, is added once, in [`totals`].

mod burstiness;
mod chains;
mod erlang_delay;
mod mg1;
mod server;
mod tasks;
mod threshold;
mod totals;
mod usage;

use scenario::{Outcome, Scenario, Scheduler};

use crate::{Error, Method, Options};
use server::Server;

/// Above this share of the top speed, the threshold method seldom converges on jobs of tasks.
const NEARLY_FULL: f64 = 0.998;

/// The exact steady state, by the cheapest method that covers the whole scenario. The outcome names the method.
///
/// A trace stands for Poisson arrivals at its rate, with its sizes in random order.
///
/// # Errors
/// If the queue is unstable, no exact method covers it, or the method does not converge.
pub fn solve(scenario: &Scenario) -> Result<Outcome, Error> {
    solve_with(scenario, &Options::new())
}

/// As [`solve`], with a choice of method and effort.
///
/// # Errors
/// As for [`solve`], and if the tolerance is out of range or the monitor cancels the work.
pub fn solve_with(scenario: &Scenario, options: &Options) -> Result<Outcome, Error> {
    if !(options.tolerance > 0.0 && options.tolerance < 1.0) {
        return Err(Error::invalid(format!(
            "the tolerance must be between 0 and 1, not {}",
            options.tolerance
        )));
    }
    if options.monitor.is_cancelled() {
        return Err(Error::Cancelled);
    }
    let server = Server::new(scenario, options)?;
    let mut outcome = match options.method {
        Method::Auto => cheapest(&server),
        Method::Paper => from_a_paper(&server),
        Method::Threshold => threshold::solve(&server, 1.0),
        Method::Approx => tasks::approximate(&server),
        Method::HeavyTraffic => mg1::heavy_traffic(&server),
    }?;
    totals::complete(&server, &mut outcome);
    if let Some(warning) = scenario.trace().and_then(burstiness::warning) {
        outcome.warn(warning);
    }
    Ok(outcome)
}

fn cheapest(server: &Server) -> Result<Outcome, Error> {
    if server.pauses() {
        return match chains::with_pauses(server) {
            Err(Error::NotCovered { .. } | Error::NotConverged { .. }) if mg1::covers(server) => {
                mg1::solve(server)
            }
            result => result,
        };
    }
    if server.is_birth_death() {
        return chains::birth_death(server);
    }
    if mg1::covers(server) {
        return mg1::solve(server);
    }
    threshold_or_paper(server)
}

/// For jobs of tasks the paper's method gives less than the threshold method, but is not troubled by heavy traffic.
fn threshold_or_paper(server: &Server) -> Result<Outcome, Error> {
    let fallback = (server.load() > NEARLY_FULL * server.rule.limit()).then(|| tasks::exact(server));
    let budget = if matches!(fallback, Some(Ok(_))) { threshold::EXTRAS_BUDGET } else { 1.0 };
    let paper = || fallback.unwrap_or_else(|| tasks::exact(server));
    match threshold::solve(server, budget) {
        Err(failure @ Error::NotConverged { .. }) => paper().map_err(|_| failure),
        Ok(mut outcome) if !outcome.warnings.is_empty() => {
            for (metric, estimate) in paper().into_iter().flat_map(|paper| paper.metrics) {
                if outcome.get(metric).is_some_and(|own| estimate.error < own.error) {
                    outcome.set(metric, estimate);
                }
            }
            Ok(outcome)
        }
        result => result,
    }
}

fn from_a_paper(server: &Server) -> Result<Outcome, Error> {
    let srpt = server.scheduler == Scheduler::Srpt;
    if server.scenario.retrial().is_some() {
        chains::with_pauses(server)
    } else if srpt && server.tasks {
        tasks::exact(server)
    } else if srpt && !server.pauses() && mg1::covers(server) {
        mg1::solve(server)
    } else if !server.pauses() && server.is_birth_death() {
        chains::birth_death(server)
    } else {
        Err(Error::not_covered("no paper solves this scenario, though `--method auto` may"))
    }
}
