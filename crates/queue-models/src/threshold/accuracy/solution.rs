//! The results, each with its error.

use scenario::Estimate;

use crate::Warning;
use crate::threshold::stepping::budget::Effort;

/// The steady state of a [`Queue`](crate::threshold::Queue).
///
/// A figure is `None` if it does not apply, was not asked for, is infinite or did not converge. The last two come
/// with a line in [`warnings`](Self::warnings).
#[derive(Clone, Debug, Default)]
pub struct Solution {
    pub(crate) occupancy: Vec<f64>,
    /// How far each probability may be off, beyond the relative error `shared_error` that all share.
    pub(crate) deviations: Vec<f64>,
    pub(crate) shared_error: f64,
    pub(crate) idle: Option<Estimate>,
    pub(crate) busy_period: Option<Estimate>,
    pub(crate) work: Option<Estimate>,
    pub(crate) tasks: Option<Estimate>,
    pub(crate) slowdown: Option<Estimate>,
    pub(crate) largest_job_time: Option<Estimate>,
    pub(crate) largest_job_size: Option<Estimate>,
    pub(crate) responses: Vec<(f64, Estimate)>,
    pub(crate) warnings: Vec<Warning>,
    /// The warnings as text.
    pub(crate) messages: Vec<String>,
    pub(crate) effort: Effort,
}

impl Solution {
    /// The share of time with 0, 1, 2, … jobs present, as far as it is not negligible.
    pub fn occupancy(&self) -> &[f64] {
        &self.occupancy
    }

    /// The mean of a function of the job count: the count itself, the power, whether it is at some level.
    pub fn mean_of(&self, function: impl Fn(usize) -> f64) -> Estimate {
        let values: Vec<f64> = (0..self.occupancy.len()).map(function).collect();
        let mean: f64 = values.iter().zip(&self.occupancy).map(|(value, share)| value * share).sum();
        // Absolute values throughout, so that the passes cannot agree by cancellation.
        let errors =
            values.iter().zip(&self.occupancy).zip(&self.deviations).map(|((value, share), deviation)| {
                (value - mean).abs() * deviation + self.shared_error * value.abs() * share
            });
        Estimate::new(mean, errors.sum())
    }

    /// The variance of a function of the job count.
    pub fn variance_of(&self, function: impl Fn(usize) -> f64) -> Estimate {
        let mean = self.mean_of(&function);
        let variance = self.mean_of(|jobs| (function(jobs) - mean.value).powi(2));
        Estimate::new(variance.value, variance.error + mean.error.powi(2))
    }

    /// The share of time with no job, to a small relative error however small it is.
    pub fn idle(&self) -> Option<Estimate> {
        self.idle
    }

    /// The mean time from an arrival at an empty queue until it is empty again.
    pub fn busy_period(&self) -> Option<Estimate> {
        self.busy_period
    }

    /// The mean work left in the queue.
    pub fn work(&self) -> Option<Estimate> {
        self.work
    }

    /// The mean number of tasks present, for jobs of tasks.
    pub fn tasks(&self) -> Option<Estimate> {
        self.tasks
    }

    /// The mean of response time over size, among jobs of positive size. Not for jobs of tasks.
    pub fn slowdown(&self) -> Option<Estimate> {
        self.slowdown
    }

    /// The mean time for which a job stays the largest present (T1), for jobs of tasks under SRPT.
    pub fn largest_job_time(&self) -> Option<Estimate> {
        self.largest_job_time
    }

    /// The mean number of tasks left in the largest job, 0 if there is none, for jobs of tasks under SRPT.
    pub fn largest_job_size(&self) -> Option<Estimate> {
        self.largest_job_size
    }

    /// Each size asked for, in that order, with its mean response time. Those that did not converge are left out.
    pub fn responses(&self) -> &[(f64, Estimate)] {
        &self.responses
    }

    /// What was left out or falls short of the tolerance, and why.
    pub fn warnings(&self) -> &[String] {
        &self.messages
    }

    /// The [warnings](Self::warnings) as values.
    pub fn typed_warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        self.messages.push(warning.to_string());
        self.warnings.push(warning);
    }

    /// The work that this took.
    pub fn effort(&self) -> Effort {
        self.effort
    }
}
