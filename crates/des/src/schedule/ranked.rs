//! Schedulers that serve one job at a time: the one of the lowest rank.

use std::marker::PhantomData;

use super::queue::{Queue, reach};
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
        Step { work: self.left, whole: self.job.info().size }
    }

    pub fn charge(&mut self, usage: Usage) {
        self.job.charge(&usage, 1.0);
    }

    pub fn listing(&self) -> (u64, f64) {
        (self.job.number(), self.left)
    }
}

impl<J: JobLike> Numbered for Pending<J> {
    const TIES: bool = J::TIES;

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
    /// Whether a job's rank is the work that it has left, when sizes are known and no two are equal.
    const IS_WORK_LEFT: bool = false;

    /// The rank of a newcomer.
    fn on_arrival(job: JobInfo) -> f64;

    /// The rank of a job that had `rank`, has been served, and has `left` to do. It must not rise.
    fn after_service<J: JobLike>(rank: f64, _job: &J, _left: f64, _tolerance: Tolerance) -> f64 {
        rank
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ranked<J: JobLike, R> {
    pub(super) jobs: Queue<Pending<J>>,
    /// The work that the first job has left, kept at hand since the next event waits for it.
    left: f64,
    ranking: PhantomData<R>,
}

impl<J: JobLike, R: Ranking> Ranked<J, R> {
    /// Whether the work left must be kept beside the rank.
    const KEEPS_LEFT: bool = J::IS_ESTIMATED || !R::IS_WORK_LEFT;
}

impl<J: JobLike, R: Ranking> Discipline for Ranked<J, R> {
    type Job = J;

    #[inline(always)]
    fn admit(&mut self, job: J, _: Tolerance) {
        let rank = R::on_arrival(job.info());
        if Self::KEEPS_LEFT {
            self.left = if reach::<J>(rank) < self.jobs.first_key() { job.info().size } else { self.left };
        }
        self.jobs.push(rank, Pending::new(job));
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        Step {
            work: if Self::KEEPS_LEFT { self.left } else { self.jobs.first_key() },
            ..self.jobs.first().step()
        }
    }

    #[inline(always)]
    fn serve(&mut self, stretch: Stretch) {
        let left = self.next().work - stretch.work;
        if Self::KEEPS_LEFT {
            (self.left, self.jobs.first_mut().left) = (left, left);
        }
        let rank = R::after_service(self.jobs.first_key(), &self.jobs.first().job, left, stretch.tolerance);
        self.jobs.lower_first_key(rank);
    }

    #[inline(always)]
    fn complete(&mut self, _: Stretch) -> Option<J> {
        let job = self.jobs.pop().job;
        if Self::KEEPS_LEFT {
            self.left = self.jobs.first().left;
        }
        Some(job)
    }

    fn charge(&mut self, usage: Usage) {
        self.jobs.first_mut().charge(usage);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        jobs.extend(self.jobs.iter().map(|(_, pending)| pending.listing()));
    }
}
