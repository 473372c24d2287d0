//! How high a mean or a percentile may be on more traffic like that of a trace.
//!
//! Neighbouring jobs wait together and load drifts slowly, so a trace holds far fewer independent samples than
//! jobs. The unit here is therefore a stretch of a fifth of the jobs. The spread of a figure over such stretches
//! gives a one-sided prediction bound for one more stretch. Stretches start at many places and overlap, which
//! estimates their variance with half as many degrees of freedom again as five separate ones would (the method of
//! overlapping batch means).
//!
//! A percentile is bounded through the share of jobs above a value, which is a mean like any other.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// Shorter stretches would miss slow drift, and longer ones would leave too few to measure a spread.
pub(crate) const STRETCHES: usize = 5;
/// A stretch starts at each of this many places; more would hardly change the variance.
const BLOCKS: usize = 60;
const BLOCKS_PER_STRETCH: usize = BLOCKS / STRETCHES;
const DEGREES_OF_FREEDOM: f64 = 1.5 * (STRETCHES - 1) as f64;

/// A percentile with fewer jobs beyond it, two to a stretch, says little about other jobs.
const LEAST_JOBS_BEYOND: f64 = 10.0;
/// With fewer than 20 jobs to a stretch, its mean is far from normal.
const LEAST_JOBS: usize = 100;

/// The fewest jobs from which a percentile with this `quantile`, or else a mean, can be bounded.
pub(crate) fn least_jobs(quantile: Option<f64>) -> usize {
    quantile.map_or(0, |quantile| (LEAST_JOBS_BEYOND / (1.0 - quantile)).round() as usize).max(LEAST_JOBS)
}

/// A level of confidence, and the bounds that go with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Confidence {
    pub level: f64,
    /// How many standard deviations of a stretch lie between the mean and the bound.
    width: f64,
}

impl Confidence {
    /// `level` is from 0.5 to below 1.
    pub fn new(level: f64) -> Self {
        let student = StudentsT::new(0.0, 1.0, DEGREES_OF_FREEDOM).expect("the parameters are positive");
        // The new stretch varies, and so does the mean of those that were seen.
        Self { level, width: student.inverse_cdf(level) * (1.0 + 1.0 / STRETCHES as f64).sqrt() }
    }

    /// The bound on a figure of `values`, which are one for each job in order of arrival, with NaN for a job that
    /// has none. The figure is their percentile at `quantile`, or else their mean, and is `seen` over all of them.
    /// It is infinite if they are too few.
    pub fn bound(&self, values: &[f64], quantile: Option<f64>, seen: f64) -> f64 {
        let present: Vec<f64>;
        let values = if values.iter().fold(false, |any, value| any | value.is_nan()) {
            present = values.iter().copied().filter(|value| !value.is_nan()).collect();
            &present
        } else {
            values
        };
        match quantile {
            _ if values.len() < least_jobs(quantile) => f64::INFINITY,
            Some(quantile) => self.on_percentile(values, quantile, seen),
            None => self.on_mean(values).max(seen),
        }
    }

    fn on_mean(&self, values: &[f64]) -> f64 {
        let mut stretches = Stretches::new(values.len());
        for (block, values) in blocks(values) {
            stretches.add(block, values.iter().sum());
        }
        stretches.mean() + self.width * stretches.variance().sqrt()
    }

    /// Lowers a limit from the slowest job down, for as long as the bound on the share above it is small enough.
    fn on_percentile(&self, values: &[f64], quantile: f64, seen: f64) -> f64 {
        let mut slow = Vec::new();
        for (block, values) in blocks(values) {
            slow.extend(values.iter().filter(|&&value| value > seen).map(|&value| (value, block)));
        }
        slow.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut stretches = Stretches::new(values.len());
        let stretch = values.len() as f64 / STRETCHES as f64;
        let breaks_the_bound = |&(_, block): &(f64, usize)| {
            stretches.add(block, 1.0);
            let share = stretches.mean();
            // Slow jobs that happen to be evenly spread are no more predictable than independent ones.
            let variance = stretches.variance().max(share * (1.0 - share) / stretch);
            share + self.width * variance.sqrt() > 1.0 - quantile
        };
        slow.into_iter().find(breaks_the_bound).map_or(seen, |job| job.0)
    }
}

fn blocks(values: &[f64]) -> impl Iterator<Item = (usize, &[f64])> {
    let start = |block: usize| block * values.len() / BLOCKS;
    (0..BLOCKS).map(move |block| (block, &values[start(block)..start(block + 1)]))
}

/// The sum of a quantity over every stretch. Those near the end wrap round, so that all jobs count alike.
struct Stretches {
    jobs: usize,
    total: f64,
    /// By the stretch's first block.
    sums: [f64; BLOCKS],
    sizes: [f64; BLOCKS],
}

impl Stretches {
    fn new(jobs: usize) -> Self {
        let size =
            |first: usize| ((first + BLOCKS_PER_STRETCH) * jobs / BLOCKS - first * jobs / BLOCKS) as f64;
        Self { jobs, total: 0.0, sums: [0.0; BLOCKS], sizes: std::array::from_fn(size) }
    }

    fn add(&mut self, block: usize, amount: f64) {
        self.total += amount;
        for back in 0..BLOCKS_PER_STRETCH {
            self.sums[(block + BLOCKS - back) % BLOCKS] += amount;
        }
    }

    fn mean(&self) -> f64 {
        self.total / self.jobs as f64
    }

    /// The variance of one stretch's mean.
    fn variance(&self) -> f64 {
        let mean = self.mean();
        let squares: f64 =
            self.sums.iter().zip(&self.sizes).map(|(sum, size)| (sum / size - mean).powi(2)).sum();
        squares / (BLOCKS - BLOCKS_PER_STRETCH) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Exponential values, each of which repeats the one before with probability `stickiness`.
    fn series(seed: u64, count: usize, stickiness: f64) -> Vec<f64> {
        let model =
            scenario::Scenario::from_toml("arrivals.rate = 1").unwrap().with("run.seed", seed).unwrap();
        let trace = des::draw_trace(&model, count + 1).unwrap();
        let mut last = trace.sizes()[count];
        let next = |(gap, &size): (&[f64], &f64)| {
            if (gap[0] - gap[1]).exp() > stickiness {
                last = size;
            }
            last
        };
        trace.arrivals().windows(2).zip(trace.sizes()).map(next).collect()
    }

    fn figure(values: &[f64], quantile: Option<f64>) -> f64 {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let count = values.len() as f64;
        quantile
            .map_or(values.iter().sum::<f64>() / count, |share| sorted[(share * count).ceil() as usize - 1])
    }

    #[test]
    fn a_bound_covers_the_next_stretch_as_often_as_it_claims() {
        const TRIALS: u64 = 500;
        for (level, quantile, stickiness) in
            [(0.95, None, 0.0), (0.8, None, 0.9), (0.95, Some(0.9), 0.7), (0.95, Some(0.99), 0.0)]
        {
            let confidence = Confidence::new(level);
            let covers = |&seed: &u64| {
                let values = series(seed, 6000, stickiness);
                let (seen, next) = values.split_at(5000);
                figure(next, quantile) <= confidence.bound(seen, quantile, figure(seen, quantile))
            };
            let share = (1..=TRIALS).filter(covers).count() as f64 / TRIALS as f64;
            let error = 3.0 * (level * (1.0 - level) / TRIALS as f64).sqrt();
            // The floor on a share's variance makes a percentile's bound err on the safe side.
            assert!(
                share > level - error && (quantile.is_some() || share < level + error),
                "{level}: {share}"
            );
            assert!(share < 1.0);
        }
    }

    #[test]
    fn jobs_without_a_value_are_passed_over_and_too_few_give_no_bound() {
        let (confidence, values) = (Confidence::new(0.95), series(1, 1000, 0.0));
        let gapped: Vec<f64> = values.iter().flat_map(|&value| [value, f64::NAN]).collect();
        let bound = |values: &[f64]| confidence.bound(values, Some(0.99), 4.0);
        assert!(bound(&values).is_finite());
        assert_eq!((bound(&gapped), bound(&gapped[2..])), (bound(&values), f64::INFINITY));
    }
}
