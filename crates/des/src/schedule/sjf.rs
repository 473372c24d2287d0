//! Shortest job first, without preemption.

use super::ranked::{Ranked, Ranking};
use crate::job::{JobInfo, JobLike};
use crate::tolerance::Tolerance;

pub(crate) type Sjf<J> = Ranked<J, Smallest>;

#[derive(Clone, Default)]
pub(crate) struct Smallest;

impl Ranking for Smallest {
    fn on_arrival(job: JobInfo) -> f64 {
        job.estimate
    }

    /// Once started, a job goes before any size.
    fn after_service<J: JobLike>(_: f64, _: &J, _: f64, _: Tolerance) -> f64 {
        -1.0
    }
}
