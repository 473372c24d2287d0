//! A scheduler that is chosen at run time.

use super::{Builder, Discipline, Status, Step, Stretch};
use crate::job::{Job, Usage};
use crate::tolerance::Tolerance;

dyn_clone::clone_trait_object!(Discipline<Job = Job>);

#[derive(Clone)]
pub(crate) struct Boxed {
    inner: Box<dyn Discipline<Job = Job>>,
    /// A copy, since the kernel asks several times for each event.
    status: Status,
}

impl Boxed {
    pub fn new(scheduler: impl Discipline<Job = Job> + Clone) -> Self {
        Self { inner: Box::new(scheduler), status: Status::PLAIN }
    }
}

/// Puts a scheduler in a box.
pub(crate) struct Boxing;

impl Builder<Job> for Boxing {
    type Output = Boxed;

    fn build(self, scheduler: impl Discipline<Job = Job> + Clone) -> Boxed {
        Boxed::new(scheduler)
    }
}

impl Discipline for Boxed {
    type Job = Job;

    fn admit(&mut self, job: Job, tolerance: Tolerance) {
        self.inner.admit(job, tolerance);
    }

    fn next(&mut self) -> Step {
        let step = self.inner.next();
        self.status = self.inner.status();
        step
    }

    fn serve(&mut self, stretch: Stretch) {
        self.inner.serve(stretch);
    }

    fn complete(&mut self, stretch: Stretch) -> Option<Job> {
        self.inner.complete(stretch)
    }

    fn also_done(&mut self, tolerance: Tolerance) -> Option<Job> {
        self.inner.also_done(tolerance)
    }

    fn rest(&mut self, time: f64) {
        self.inner.rest(time);
    }

    fn charge(&mut self, usage: Usage) {
        self.inner.charge(usage);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        self.inner.list(jobs);
    }

    fn status(&self) -> Status {
        self.status
    }
}
