//! The figures that follow from one server's outcome, whatever the method.

use scenario::{Counted, Estimate, Metric, Omission, Outcome};

use super::usage::scaled;
use super::{Server, threshold};
use crate::Warning;

/// The law of the count is listed until less than this is left.
pub(super) const UNLISTED: f64 = 1e-13;
/// A longer law of the count is left out.
pub(super) const LONGEST_LISTING: usize = 200_000;
/// The most multiplications spent on one convolution.
const CONVOLUTION_BUDGET: usize = 400_000_000;

pub(super) fn complete(server: &Server, outcome: &mut Outcome) {
    if server.tasks {
        // A task that is not done has mean work 1 left, however long it has run.
        if let Some(tasks) = outcome.get(Metric::Tasks).or(outcome.get(Metric::Work)) {
            outcome.metrics.extend([(Metric::Tasks, tasks), (Metric::Work, tasks)]);
        }
    }
    derive(outcome, Metric::Response, Metric::Jobs, server.arrival_rate.recip());
    derive(outcome, Metric::EnergyPerJob, Metric::Power, server.arrival_rate.recip());
    let servers = server.scenario.servers().count;
    if servers > 1 {
        add_up(outcome, servers);
    }
    add_cost(server, outcome);
    trim(&mut outcome.occupancy);
    if outcome.occupancy.len() > LONGEST_LISTING {
        leave_out_occupancy(outcome);
    }
    if outcome.by_size.len() < server.wanted_sizes().len()
        && !threshold::explains_missing_sizes(server, outcome)
    {
        outcome.warn(if outcome.by_size.is_empty() { Warning::NoSizes } else { Warning::SomeSizesMissing });
    }
}

pub(super) fn leave_out_occupancy(outcome: &mut Outcome) {
    outcome.occupancy = Vec::new();
    outcome.warn(Warning::OccupancyTooLong);
}

fn derive(outcome: &mut Outcome, metric: Metric, from: Metric, factor: f64) {
    if let Some(estimate) = outcome.get(from) {
        outcome.set(metric, scaled(estimate, factor));
    }
}

/// The servers are independent. Counts and power become totals; the rest stay those of one server.
fn add_up(outcome: &mut Outcome, servers: usize) {
    use Metric::{Jobs, JobsVariance, Orbit, Power, SpeedChanges, Tasks, Work};
    for metric in [Jobs, Tasks, Orbit, Work, Power, JobsVariance, SpeedChanges] {
        derive(outcome, metric, metric, servers as f64);
    }
    if !outcome.occupancy.is_empty() {
        match sum_of_copies(&outcome.occupancy, servers) {
            Some(total) => outcome.occupancy = total,
            None => leave_out_occupancy(outcome),
        }
    }
}

/// The law of the sum of independent counts, unless it would take too long.
fn sum_of_copies(law: &[f64], copies: usize) -> Option<Vec<f64>> {
    if copies == 1 {
        return Some(law.to_vec());
    }
    let half = sum_of_copies(law, copies / 2)?;
    let even = convolve(&half, &half)?;
    if copies.is_multiple_of(2) { Some(even) } else { convolve(&even, law) }
}

fn convolve(first: &[f64], second: &[f64]) -> Option<Vec<f64>> {
    if first.len().saturating_mul(second.len()) > CONVOLUTION_BUDGET {
        return None;
    }
    let mut sum = vec![0.0; first.len() + second.len() - 1];
    // Products of the tiniest shares would be subnormal, and slow.
    for (shift, &p) in first.iter().enumerate().filter(|(_, p)| **p > 1e-150) {
        sum[shift..]
            .iter_mut()
            .zip(second)
            .for_each(|(total, &q)| *total += p * if q > 1e-150 { q } else { 0.0 });
    }
    trim(&mut sum);
    Some(sum)
}

fn trim(law: &mut Vec<f64>) {
    let mut dropped = 0.0;
    while let Some(last) = law.pop_if(|last| dropped + *last < UNLISTED) {
        dropped += last;
    }
}

fn add_cost(server: &Server, outcome: &mut Outcome) {
    let cost = server.scenario.cost();
    let counted = match cost.count {
        Counted::Jobs => Metric::Jobs,
        Counted::Tasks => Metric::Tasks,
        Counted::Orbit => Metric::Orbit,
        _ => return outcome.omit(Metric::Cost, Omission::NotCovered),
    };
    let term =
        |weight: f64, metric| if weight == 0.0 { Some(Estimate::exact(0.0)) } else { outcome.get(metric) };
    match (term(cost.holding, counted), term(cost.energy, Metric::Power)) {
        (Some(count), Some(power)) => outcome.set(
            Metric::Cost,
            Estimate::new(cost.of(count.value, power.value), cost.of(count.error, power.error)),
        ),
        (None, _) => outcome.omit(Metric::Cost, Omission::Needs(counted)),
        (_, None) => outcome.omit(Metric::Cost, Omission::Needs(Metric::Power)),
    }
}
