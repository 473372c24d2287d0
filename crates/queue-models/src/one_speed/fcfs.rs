//! What is known about FCFS beyond its means, when there is no setup.

use scenario::{Estimate, Family};

use super::Queue;
use super::average::Grid;
use crate::quadrature::integrate;
use crate::root;

/// The law of the count is given up on beyond this many jobs in all, or this many arrivals during one service.
const MOST_JOBS: usize = 20_000;
const MOST_ARRIVALS: f64 = 2_000.0;
/// Each distinct size costs some microseconds.
const MOST_SIZES: usize = 500_000;
/// The probability that may be missing from it.
const MISSING: f64 = 1e-12;

impl Queue {
    /// The variance of the number of jobs under FCFS. A job leaves behind those that came during its stay, whose
    /// variance is given by Takács's formula.
    pub(crate) fn fcfs_jobs_variance(&self) -> Estimate {
        let (wait, mean, [second, third]) = (self.residual() / self.spare, self.sizes.mean(), self.moments);
        let stay_variance = wait * wait + self.rate * third / (3.0 * self.spare) + (second - mean * mean);
        let variance = self.rate * (wait + mean) + self.rate.powi(2) * stay_variance;
        self.rounded(Estimate::exact(if third.is_finite() { variance } else { f64::INFINITY }))
    }

    /// The response time under FCFS that the share `below` of the jobs meets, if the sizes are exponential or
    /// hyperexponential. The response time then has as many exponential phases as the sizes.
    pub(crate) fn fcfs_percentile(&self, below: f64) -> Option<Estimate> {
        let Family::Hyperexponential { probabilities: [p, q], means: [a, b] } = self.sizes.family() else {
            return None;
        };
        // The transform is (1 − ρ)(1 + (qa + pb)s) over ab·s² + (a + b − λab)s + 1 − ρ.
        let (square, linear) = (a * b, a + b - self.rate * a * b);
        let fast = (linear + (linear * linear - 4.0 * square * self.spare).sqrt()) / (2.0 * square);
        let slow = self.spare / (square * fast);
        let slow_share = fast * (1.0 - (q * a + p * b) * slow) / (fast - slow);
        let tail = |time: f64| slow_share * (-slow * time).exp() + (1.0 - slow_share) * (-fast * time).exp();
        Some(self.in_time(Estimate::exact(root::percentile(below, slow.recip(), tail))))
    }

    /// The law of the number of jobs under FCFS, unless its tail is too long to list. Sizes must not count tasks.
    pub(crate) fn fcfs_count_law(&self) -> Option<Vec<f64>> {
        let reach = self.rate * self.sizes.upper_quantile(MISSING * self.spare / MOST_ARRIVALS);
        if reach > MOST_ARRIVALS || self.sizes.atoms().is_some_and(|atoms| atoms.len() > MOST_SIZES) {
            return None;
        }
        let more_than = self.arrivals_in_service((reach + spread(reach)) as usize);
        // At departures, the count steps down across a level as often as it jumps up across it.
        let mut law = vec![self.spare];
        while law.len() < MOST_JOBS {
            let from_busy: f64 = law[1..].iter().rev().zip(&more_than[1..]).map(|(p, jump)| p * jump).sum();
            let from_empty = more_than.get(law.len() - 1).map_or(0.0, |jump| self.spare * jump);
            let next = (from_busy + from_empty) / (1.0 - more_than[0]);
            if next * law.len() as f64 <= MISSING * self.spare {
                return Some(law);
            }
            law.push(next);
        }
        None
    }

    /// The probability of more than 0, 1, … `most` arrivals during one service.
    fn arrivals_in_service(&self, most: usize) -> Vec<f64> {
        let log_factorials = (0..=most).scan(0.0, |sum, count| {
            *sum += (count.max(1) as f64).ln();
            Some(*sum)
        });
        let log_factorials: Vec<f64> = log_factorials.collect();
        let poisson =
            |count: usize, mean: f64| (count as f64 * mean.ln() - mean - log_factorials[count]).exp();
        if let Some(atoms) = self.sizes.atoms() {
            let mut more_than = vec![0.0; most + 1];
            for &(size, p) in atoms.iter().filter(|atom| atom.0 > 0.0) {
                let (mean, mut tail) = (self.rate * size, 0.0);
                for count in (1..=most.min((mean + spread(mean)) as usize)).rev() {
                    tail += p * poisson(count, mean);
                    more_than[count - 1] += tail;
                }
            }
            return more_than;
        }
        let grid = Grid::new(self);
        let bends: Vec<f64> = grid.breakpoints.iter().map(|log| self.rate * grid.unit * log.exp()).collect();
        // The next arrival after that many comes at a gamma time, and the service must still be going on.
        let more_than = |count: usize| {
            let centre = count as f64;
            let (from, to) = ((centre - spread(centre)).max(0.0), centre + spread(centre));
            let mut breakpoints: Vec<f64> =
                bends.iter().copied().filter(|bend| (from..to).contains(bend)).collect();
            breakpoints.extend([from, f64::midpoint(centre, to), to]);
            breakpoints.sort_by(f64::total_cmp);
            integrate(|mean| poisson(count, mean) * self.sizes.tail(mean / self.rate), &breakpoints, 1e-11)
                .value
        };
        (0..=most).map(more_than).collect()
    }
}

/// A Poisson count is never further than this from its mean, to the precision of a float.
fn spread(mean: f64) -> f64 {
    40.0 + 9.0 * mean.sqrt()
}
