//! The baseline: the loop that one would write for M/M/1 at one speed, giving the mean response and no more.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::{Rng, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

pub const LOAD: f64 = 0.9;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum BareLoop {
    Srpt,
    Ps,
}

impl BareLoop {
    pub fn mean_response(self, jobs: u64) -> f64 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
        let mut next_job = || (random.sample::<f64, _>(Exp1) * LOAD.recip(), random.sample::<f64, _>(Exp1));
        let jobs_drawn = (0..jobs).map(|_| next_job());
        // By Little's law, from the integral of the job count.
        let area = match self {
            Self::Srpt => under_srpt(jobs_drawn),
            Self::Ps => under_ps(jobs_drawn),
        };
        area / jobs as f64
    }
}

/// Positive floats are in the order of their bits.
type MinHeap = BinaryHeap<Reverse<u64>>;

fn least(heap: &MinHeap) -> Option<f64> {
    heap.peek().map(|first| f64::from_bits(first.0))
}

/// The heap holds the remaining sizes.
#[inline(never)]
fn under_srpt(jobs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (mut present, mut area) = (MinHeap::new(), 0.0);
    for (mut time, size) in jobs {
        while let Some(remaining) = least(&present) {
            let count = present.len() as f64;
            if remaining > time {
                area += count * time;
                if let Some(mut first) = present.peek_mut() {
                    first.0 = (remaining - time).to_bits();
                }
                break;
            }
            present.pop();
            (area, time) = (area + count * remaining, time - remaining);
        }
        present.push(Reverse(size.to_bits()));
    }
    area
}

/// The heap holds the virtual times at which the jobs finish.
#[inline(never)]
fn under_ps(jobs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (mut present, mut virtual_time, mut area) = (MinHeap::new(), 0.0, 0.0);
    for (mut time, size) in jobs {
        while let Some(finish) = least(&present) {
            let count = present.len() as f64;
            let wait = count * (finish - virtual_time);
            if wait > time {
                (area, virtual_time) = (area + count * time, virtual_time + time / count);
                break;
            }
            present.pop();
            (area, time, virtual_time) = (area + count * wait, time - wait, finish);
        }
        present.push(Reverse((virtual_time + size).to_bits()));
    }
    area
}

#[test]
fn the_loops_give_the_exact_means() {
    for (bare, scheduler) in [(BareLoop::Srpt, "srpt"), (BareLoop::Ps, "ps")] {
        let keys = scenario::Settings::new().with("arrivals.load", LOAD).with("scheduler", scheduler);
        let exact = queue_models::solve(&keys.build().unwrap()).unwrap().value(scenario::Metric::Response);
        // The standard error at this length is under 0.7% for both.
        assert!((bare.mean_response(10_000_000) / exact.unwrap() - 1.0).abs() < 0.03, "{scheduler}");
    }
}
