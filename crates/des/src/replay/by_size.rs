//! Response time by size on a trace: the mean over its jobs of what each would get, were it alone of that size.

use rayon::prelude::*;
use scenario::{Estimate, SizeResponse};

use crate::Error;
use crate::interval::mean_interval;
use crate::path::Path;
use crate::random::Use;
use crate::system::System;

/// The arrivals to spend on one size. A probe takes about a busy period at worst.
const BUDGET: u64 = 50_000_000;
const MOST_PROBES: u64 = 20_000;
/// A sample of the jobs is dealt into so many groups, whose spread gives the error.
const GROUPS: u64 = 32;

pub(super) fn responses(system: &System, longest_busy_period: u64) -> Result<Vec<SizeResponse>, Error> {
    let jobs = system.source.left();
    let cost = longest_busy_period + 16 * system.scenario.servers().count as u64;
    let probes = (BUDGET / cost).clamp(2 * GROUPS, MOST_PROBES).min(jobs);
    let results: Vec<_> =
        system.scenario.run().sizes.par_iter().map(|&size| probe(system, size, probes)).collect();
    results.into_iter().collect()
}

fn probe(system: &System, size: f64, probes: u64) -> Result<SizeResponse, Error> {
    let mut path = Path::new(system, system.seed())?;
    let (jobs, mut random) = (path.source.left(), system.seed().stream(Use::Probe));
    let mut groups = [(0.0, 0.0); GROUPS as usize];
    for probe in 0..probes {
        if system.monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        // One job at random from each stretch of the trace, standing for all of that stretch.
        let (from, to) = (probe * jobs / probes, (probe + 1) * jobs / probes);
        let chosen = from + ((1.0 - random.uniform()) * (to - from) as f64) as u64;
        while path.source.given() < chosen {
            path.step(chosen - path.source.given())?;
        }
        let (response, _) =
            path.probe(size, system.seed().branch(Use::Probe, probe), u64::MAX, &system.monitor)?;
        let response = response.ok_or_else(|| Error::faulty(format!("a job of size {size} never leaves")))?;
        let (sum, weight) = &mut groups[(probe % GROUPS) as usize];
        *sum += response * (to - from) as f64;
        *weight += (to - from) as f64;
    }
    let mean = groups.iter().map(|group| group.0).sum::<f64>() / jobs as f64;
    let error =
        if probes == jobs { 0.0 } else { mean_interval(&groups.map(|(sum, weight)| sum / weight)).error() };
    Ok(SizeResponse::new(size, Estimate::new(mean, error)))
}
