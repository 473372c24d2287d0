//! Sizes from latencies.
//!
//! Arrivals and departures give the number of requests present at every instant, and so each one's share of a core.
//! Its size is the integral of that share. A replay at speed 1 then gives back the logged latencies.

mod fit;

use std::{cmp::Reverse, collections::BinaryHeap};

use scenario::Trace;

use crate::{
    error::{Error, Result},
    options::TraceOptions,
    warning::{TraceConcern, Warning},
};

/// The size of each request, in the order given, in O(n log n).
pub(super) fn sizes(
    arrivals: &[f64],
    latencies: Vec<f64>,
    options: &TraceOptions,
    has_unit: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<f64>> {
    let log = Trace::new(arrivals.to_vec(), latencies, None)
        .map_err(|error| Error::malformed(error.to_string()))?;
    let server = options.server();
    let (shared, found) = under_ps(log.arrivals(), log.sizes(), server.cores);
    let in_turn = under_fcfs(log.arrivals(), log.sizes(), server.cores);
    let recovery =
        fit::Recovery { log: &log, server, shared: &shared, in_turn: &in_turn, found: &found, has_unit };
    warnings.extend(recovery.misfit().map(Warning::new));
    if options.has_many_servers {
        warnings.push(Warning::new(TraceConcern::RecoveredForOneServer { cores: server.cores }));
    }
    let mut sizes = vec![0.0; log.jobs()];
    for (job, size) in (if server.is_fcfs { in_turn } else { shared }).into_iter().enumerate() {
        sizes[log.input_position(job)] = size;
    }
    Ok(sizes)
}

/// Times are never negative here, so their bits are in the same order as they are.
fn key(time: f64) -> u64 {
    time.to_bits()
}

/// Each request gets min(1, cores / present) of a core. Also returns how many others each found present.
fn under_ps(arrivals: &[f64], latencies: &[f64], cores: usize) -> (Vec<f64>, Vec<u32>) {
    // `lost` is the service that a request present since the server was last empty has lost to sharing. While a
    // request is present, its entry in `sizes` holds the value of `lost` at its arrival.
    let (mut sizes, mut found) =
        (Vec::<f64>::with_capacity(arrivals.len()), Vec::with_capacity(arrivals.len()));
    let mut present: BinaryHeap<Reverse<(u64, usize)>> = BinaryHeap::new();
    let (mut now, mut lost) = (0.0, 0.0);
    let losing = |count: usize| count.saturating_sub(cores) as f64 / count.max(1) as f64;
    for job in 0..=arrivals.len() {
        let arrival = arrivals.get(job).copied().unwrap_or(f64::INFINITY);
        while let Some(&Reverse((departure, leaving))) = present.peek()
            && departure <= key(arrival)
        {
            let departure = f64::from_bits(departure);
            (now, lost) = (departure, lost + (departure - now) * losing(present.len()));
            sizes[leaving] = (latencies[leaving] - (lost - sizes[leaving])).max(0.0);
            present.pop();
        }
        let Some(latency) = latencies.get(job) else { break };
        lost = if present.is_empty() { 0.0 } else { lost + (arrival - now) * losing(present.len()) };
        now = arrival;
        sizes.push(lost);
        found.push(present.len() as u32);
        present.push(Reverse((key(arrival + latency), job)));
    }
    (sizes, found)
}

/// A request has a core once fewer than `cores` older ones are present. One that leaves before that gets a negative
/// size: the time by which it was early.
fn waits_taken_off(arrivals: &[f64], latencies: &[f64], cores: usize) -> impl Iterator<Item = f64> {
    // The latest departures of the older requests, one for each core.
    let mut latest: BinaryHeap<Reverse<u64>> = BinaryHeap::new();
    arrivals.iter().zip(latencies).map(move |(&arrival, &latency)| {
        let free = latest.peek().filter(|_| latest.len() == cores).map_or(0.0, |time| f64::from_bits(time.0));
        latest.push(Reverse(key(arrival + latency)));
        if latest.len() > cores {
            latest.pop();
        }
        latency - (free - arrival).max(0.0)
    })
}

/// Each request has a whole core while it is among the `cores` oldest.
fn under_fcfs(arrivals: &[f64], latencies: &[f64], cores: usize) -> Vec<f64> {
    waits_taken_off(arrivals, latencies, cores).map(|size| size.max(0.0)).collect()
}
