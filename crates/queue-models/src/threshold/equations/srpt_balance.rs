//! The flow balance of SRPT at one threshold.

use super::srpt::Snapshot;
use crate::threshold::stepping::backward::{MOST_COUNTS, Rows};
use crate::threshold::stepping::budget::{Budget, Halt};
use crate::threshold::stepping::kernel::dot_repeating;

/// Times are scaled down when one passes this.
const LARGE: f64 = 1e100;

/// The balance of the flows between neighbouring counts of inert jobs.
#[derive(Debug, Default)]
pub(crate) struct Balance {
    /// The rate at which the served job passes down through the threshold, by the count of larger jobs (φ).
    pub flows: Vec<f64>,
}

impl Balance {
    /// Finds φ from A, count by count. Given the `slowness` of a task, each flow adds to the next count's time before
    /// that is used, and the factor by which all had to be scaled down is returned.
    pub fn solve(
        &mut self,
        rows: Rows,
        snapshot: &Snapshot,
        times: &mut Vec<f64>,
        slowness: Option<&[f64]>,
        budget: &mut Budget,
    ) -> Result<f64, Halt> {
        let (flows, width, given) =
            (&mut self.flows, rows.shape.width, times.len().max(rows.alike_from() + 1));
        let (mut count, mut peak, mut shrunk) = (0, 0.0_f64, 1.0);
        flows.clear();
        loop {
            if flows.len() < count + width {
                flows.resize(2 * (count + width), 0.0);
            }
            let (own, higher) = flows[count..count + width].split_at_mut(1);
            let (arrivals, starts) =
                (rows.row(snapshot.arrival_tails, count), rows.row(snapshot.start_tails, count));
            let time = times.get(count).copied().unwrap_or(0.0);
            let flow = (own[0] + time * arrivals[0]) * starts[0];
            own[0] = flow;
            for (sum, (arrival, start)) in higher.iter_mut().zip(arrivals[1..].iter().zip(&starts[1..])) {
                *sum += time * arrival + flow * start;
            }
            if count >= rows.alike_from() {
                peak = peak.max(flow.abs());
            }
            if !flow.is_finite() {
                return Err(Halt::OutOfRange);
            } else if count >= given && flow.abs().max(higher[0].abs()) <= rows.negligible * peak {
                break;
            } else if count > MOST_COUNTS {
                return Err(Halt::OutOfBudget);
            }
            count += 1;
            if let Some(slowness) = slowness {
                times.resize(times.len().max(count + 1), 0.0);
                times[count] += flow * slowness[(count - 1).min(slowness.len() - 1)];
                if times[count] > LARGE {
                    let factor = times[count].recip();
                    times
                        .iter_mut()
                        .chain(&mut *flows)
                        .chain([&mut peak, &mut shrunk])
                        .for_each(|value| *value *= factor);
                }
            }
        }
        flows.truncate(count + 1);
        budget.spend(count * (4 * width + 100))?;
        Ok(shrunk)
    }

    /// Σ k·φ(k), with k from `lowest`.
    pub fn larger_jobs(&self, lowest: usize) -> f64 {
        self.flows.iter().zip(lowest as u32..).map(|(flow, count)| f64::from(count) * flow).sum()
    }

    /// The slowdown of a job of the threshold's size, from the lowest `counts` counts.
    pub fn slowdown(&self, rows: Rows, snapshot: &Snapshot, times: &[f64], counts: usize) -> f64 {
        dot_repeating(&times[..times.len().min(counts)], rows.column(snapshot.per_time))
            + dot_repeating(&self.flows[..self.flows.len().min(counts)], rows.column(snapshot.per_flow))
    }
}
