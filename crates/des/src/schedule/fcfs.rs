//! First come, first served.

use std::collections::VecDeque;

use super::ranked::Pending;
use super::{Discipline, Step, Stretch};
use crate::job::{JobLike, Usage};
use crate::rare::Append;
use crate::tolerance::Tolerance;

#[derive(Clone, Debug, Default)]
#[expect(
    clippy::box_collection,
    reason = "a queue that grows in place would keep the server out of registers"
)]
pub(crate) struct Fcfs<J>(pub(super) Box<VecDeque<Pending<J>>>);

impl<J: JobLike> Discipline for Fcfs<J> {
    type Job = J;

    #[inline(always)]
    fn admit(&mut self, job: J, _: Tolerance) {
        self.0.append_one(Pending::new(job));
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        self.0.front().map_or(Step::NONE, Pending::step)
    }

    fn serve(&mut self, stretch: Stretch) {
        self.0[0].left -= stretch.work;
    }

    #[inline(always)]
    fn complete(&mut self, _: Stretch) -> Option<J> {
        self.0.pop_front().map(|pending| pending.job)
    }

    fn charge(&mut self, usage: Usage) {
        self.0[0].charge(usage);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        jobs.extend(self.0.iter().map(Pending::listing));
    }
}
