//! Shortest remaining processing time first. A job that outlives its estimate keeps the server.

use super::ranked::{Ranked, Ranking};
use crate::float::lesser;
use crate::job::{JobInfo, JobLike};
use crate::tolerance::Tolerance;

pub(crate) type Srpt<J> = Ranked<J, LeastLeft>;

#[derive(Clone, Default)]
pub(crate) struct LeastLeft;

impl Ranking for LeastLeft {
    const IS_WORK_LEFT: bool = true;

    fn on_arrival(job: JobInfo) -> f64 {
        job.estimate
    }

    /// The rank errs low, so that rounding never lets a newcomer preempt an equal.
    #[inline(always)]
    fn after_service<J: JobLike>(rank: f64, job: &J, left: f64, tolerance: Tolerance) -> f64 {
        let JobInfo { size, estimate, .. } = job.info();
        match (J::TIES, J::IS_ESTIMATED) {
            (true, _) => lesser(left + (estimate - size) - tolerance.of(size), rank),
            (false, true) => lesser(left + (estimate - size), rank),
            (false, false) => left,
        }
    }
}
