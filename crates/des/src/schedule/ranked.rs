//! Schedulers that serve one job at a time: the one of the lowest rank.

use std::marker::PhantomData;

use super::queue::Queue;
use super::{Discipline, Step, Stretch};
use crate::job::{JobInfo, JobLike, Numbered, Usage};
use crate::tolerance::Tolerance;

/// A job and the work that it still needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pending<J> {
    pub left: f64,
    pub job: J,
}

impl<J: JobLike> Pending<J> {
    #[inline(always)]
    pub fn new(job: J) -> Self {
        Self { left: job.info().size, job }
    }

    #[inline(always)]
    pub fn step(&self) -> Step {
        Step { work: self.left, whole: self.job.info().size, departs: true }
    }

    pub fn charge(&mut self, usage: Usage) {
        self.job.charge(&usage, 1.0);
    }

    pub fn listing(&self) -> (u64, f64) {
        (self.job.number(), self.left)
    }
}

impl<J: JobLike> Numbered for Pending<J> {
    #[inline(always)]
    fn number(&self) -> u64 {
        self.job.number()
    }

    #[inline(always)]
    fn take(&mut self) -> Self {
        Self { left: self.left, job: self.job.take() }
    }
}

/// How a [`Ranked`] scheduler orders its jobs. Equals go in order of arrival.
pub(crate) trait Ranking: Clone + Default + Send + 'static {
    /// The rank of a newcomer.
    fn on_arrival(job: &JobInfo) -> f64;

    /// The rank of a job that had `rank`, has been served, and has `left` to do. It must not rise.
    #[inline(always)]
    fn after_service(rank: f64, _job: &JobInfo, _left: f64, _tolerance: Tolerance) -> f64 {
        rank
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ranked<J: JobLike, R> {
    pub(super) jobs: Queue<Pending<J>>,
    ranking: PhantomData<R>,
}

impl<J: JobLike, R: Ranking> Discipline for Ranked<J, R> {
    type Job = J;

    #[inline(always)]
    fn admit(&mut self, job: J, _: Tolerance) {
        self.jobs.push(R::on_arrival(job.info()), Pending::new(job));
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        self.jobs.first().step()
    }

    #[inline(always)]
    fn serve(&mut self, stretch: Stretch) {
        let (rank, served) = self.jobs.first_mut();
        served.left -= stretch.work;
        *rank = R::after_service(*rank, served.job.info(), served.left, stretch.tolerance);
    }

    #[inline(always)]
    fn complete(&mut self, _: Stretch) -> Option<J> {
        Some(self.jobs.pop().job)
    }

    fn charge(&mut self, usage: Usage) {
        self.jobs.first_mut().1.charge(usage);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        jobs.extend(self.jobs.iter().map(|(_, pending)| pending.listing()));
    }
}
