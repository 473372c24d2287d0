//! The job count where it is a birth-and-death process: under PS or preemptive LCFS with any sizes, and under FCFS
//! or LAS with exponential sizes. PS and FCFS may have several cores.
//!
//! The probability of n jobs is proportional to ρⁿ over the product of the rates of work with 1 to n jobs,
//! each the speed times the busy cores. See Theorem 1 of Elahi and Williamson, "On saturation effects in coupled
//! speed scaling".
//!
//! ```
//! use queue_models::birth_death::CountLaw;
//!
//! let square_root = scenario::CountRule::coupled(1.0, 2.0).unwrap();
//! let law = CountLaw::new(64.0, &square_root)?;
//! assert!((law.mean() - 4096.50003).abs() < 1e-5);
//! # Ok::<(), queue_models::Error>(())
//! ```

use scenario::{CountRule, Servers};

use crate::error::{Error, positive, stable};
use crate::weights::Weights;

/// The stationary law of the number of jobs.
#[derive(Debug, Clone)]
pub struct CountLaw {
    /// The probabilities up to where the rate of work settles, or the rest is negligible.
    head: Vec<f64>,
    /// From there on, each probability over the one before.
    ratio: f64,
    /// 1 − `ratio`.
    spare: f64,
    rule: CountRule,
    error: f64,
}

impl CountLaw {
    /// The law when work arrives at rate `load` (ρ).
    ///
    /// # Errors
    /// If the load is not positive, the queue is unstable, or it holds millions of jobs.
    pub fn new(load: f64, rule: &CountRule) -> Result<Self, Error> {
        Self::on_cores(load, rule, 1)
    }

    /// The law on `cores` cores that share a queue and a clock, of which a job uses at most one.
    ///
    /// # Errors
    /// As for [`Self::new`]. With no cores the queue is unstable.
    pub fn on_cores(load: f64, rule: &CountRule, cores: usize) -> Result<Self, Error> {
        stable(positive("load", load)?, Servers::rate(rule.limit(), cores, cores))?;
        let (settles_at, rising_from) = (rule.settles_at().map(|jobs| jobs.max(cores)), rising_from(rule));
        let mut weights = Weights::new([1.0]);
        let (ratio, spare) = loop {
            let rate = Servers::rate(rule.speed(weights.len()), weights.len(), cores);
            if weights.len() > rising_from && weights.rest_is_negligible(0.0) {
                break (0.0, 1.0);
            }
            weights.push([weights.last()[0] * (load / rate)])?;
            if settles_at == Some(weights.len() - 1) {
                break (load / rate, (rate - load) / rate);
            }
        };
        let error = weights.rounding() + 4.0 * f64::EPSILON / spare;
        let beyond = weights.last()[0] * ratio / spare;
        let head = weights.normalise(beyond).into_flattened();
        Ok(Self { head, ratio, spare, rule: rule.clone(), error })
    }

    /// The probability of exactly `jobs` jobs.
    pub fn probability(&self, jobs: usize) -> f64 {
        let last = self.head.len() - 1;
        self.head[jobs.min(last)] * self.ratio.powf(jobs.saturating_sub(last) as f64)
    }

    /// The probability of `jobs` jobs or more.
    pub fn probability_from(&self, jobs: usize) -> f64 {
        let listed: f64 = self.head.iter().skip(jobs).sum();
        listed + self.probability(jobs.max(self.head.len())) / self.spare
    }

    /// The mean number of jobs.
    pub fn mean(&self) -> f64 {
        let (mass, mean) = self.tail();
        self.counts().map(|(jobs, p)| jobs * p).sum::<f64>() + mass * mean
    }

    /// The variance of the number of jobs.
    pub fn variance(&self) -> f64 {
        let centre = self.mean();
        let (mass, mean) = self.tail();
        let tail = mass * ((mean - centre).powi(2) + self.ratio / self.spare.powi(2));
        self.counts().map(|(jobs, p)| (jobs - centre).powi(2) * p).sum::<f64>() + tail
    }

    /// The mean speed, counted as 0 when idle. On one core it equals the load.
    pub fn mean_speed(&self) -> f64 {
        self.speeds().map(|(speed, p)| speed * p).sum()
    }

    /// The variance of the speed, counted as 0 when idle.
    pub fn speed_variance(&self) -> f64 {
        let mean = self.mean_speed();
        let serving: f64 = self.speeds().map(|(speed, p)| (speed - mean).powi(2) * p).sum();
        serving + self.head[0] * mean.powi(2)
    }

    /// The mean length of a busy period (Theorem 4). It is infinite if too long for a float.
    pub fn busy_period(&self, arrival_rate: f64) -> f64 {
        self.serving().iter().sum::<f64>() / (arrival_rate * self.head[0])
    }

    /// A bound on the relative rounding error of each figure.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// The probabilities of 1, 2, … jobs. The last includes all larger counts, which have the same rate of work.
    pub(crate) fn serving(&self) -> Vec<f64> {
        let mut serving = self.head[1..].to_vec();
        serving[self.head.len() - 2] += self.tail().0;
        serving
    }

    /// The count beyond which the probabilities only fall.
    pub(crate) fn falls_from(&self) -> usize {
        self.head.len()
    }

    /// The probability of the geometric tail, and its mean count.
    fn tail(&self) -> (f64, f64) {
        let last = self.head.len() - 1;
        (self.head[last] * self.ratio / self.spare, last as f64 + self.spare.recip())
    }

    fn counts(&self) -> impl Iterator<Item = (f64, f64)> {
        self.head.iter().enumerate().map(|(jobs, &p)| (jobs as f64, p))
    }

    fn speeds(&self) -> impl Iterator<Item = (f64, f64)> {
        (1..).map(|jobs| self.rule.speed(jobs)).zip(self.serving())
    }
}

/// A job count from which the speed never falls.
pub(crate) fn rising_from(rule: &CountRule) -> usize {
    // Only listed levels can fall, and a rule that takes longer than this to settle is a formula.
    const LONGEST_LIST: usize = 1_000_000;
    let listed = rule.settles_at().filter(|&count| count <= LONGEST_LIST).unwrap_or(1);
    (2..=listed).rfind(|&jobs| rule.speed(jobs) < rule.speed(jobs - 1)).unwrap_or(1)
}
