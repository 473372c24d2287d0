//! Processor sharing: with k cores and n jobs, each job gets min(1, k/n) of a core.

use super::queue::Queue;
use super::{Discipline, Status, Step, Stretch};
use crate::float::{greater, lesser};
use crate::job::{JobLike, Usage};
use crate::tolerance::{Tolerance, loses_precision};

/// PS where few jobs are usually present.
pub(super) type ShortPs<J> = Ps<J, false, 32>;

/// With one core, all that concerns cores compiles away.
#[derive(Clone, Debug)]
pub(crate) struct Ps<J, const ON_CORES: bool = false, const SLOTS: usize = 64> {
    count: f64,
    cores: f64,
    /// The jobs that share each busy core.
    sharing: f64,
    /// One over that, ready before the branch after which it is needed.
    share: f64,
    /// The work that a job would have had since some recent arrival.
    level: f64,
    /// Keyed by the level at which each finishes.
    jobs: Queue<J, SLOTS>,
    /// What a job would have used had it always been present.
    running_usage: Usage,
}

impl<J: JobLike, const SLOTS: usize> Default for Ps<J, false, SLOTS> {
    fn default() -> Self {
        Self::new(1)
    }
}

impl<J: JobLike> Ps<J, true> {
    pub fn on_cores(cores: usize) -> Self {
        Self::new(cores)
    }
}

impl<J: JobLike, const ON_CORES: bool, const SLOTS: usize> Ps<J, ON_CORES, SLOTS> {
    fn new(cores: usize) -> Self {
        let (cores, jobs) = (cores as f64, Queue::default());
        Self {
            count: 0.0,
            cores,
            sharing: 1.0,
            share: 1.0,
            level: 0.0,
            jobs,
            running_usage: Usage::default(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    /// The work that a job would have had, counted from some time before the last arrival.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// Takes in a job that needs only `work` more.
    #[inline(always)]
    pub fn admit_for(&mut self, mut job: J, work: f64) {
        job.charge(&self.running_usage, -1.0);
        self.add_to_count(1.0);
        if self.is_empty() {
            self.level = 0.0;
        } else if loses_precision(work, self.level, self.sharing) {
            self.jobs.lower_all(std::mem::take(&mut self.level));
        }
        self.jobs.push(self.level + work, job);
    }

    /// Each job, with the work that it still needs here.
    pub fn iter(&self) -> impl Iterator<Item = (f64, &J)> {
        self.jobs.iter().map(|(key, job)| (key - self.level, job))
    }

    #[inline(always)]
    fn add_to_count(&mut self, jobs: f64) {
        self.count += jobs;
        self.sharing = if ON_CORES { greater(self.count / self.cores, 1.0) } else { self.count };
        self.share = self.sharing.recip();
    }

    #[inline(always)]
    fn release(&mut self) -> J {
        let mut job = self.jobs.pop();
        job.charge(&self.running_usage, 1.0);
        self.add_to_count(-1.0);
        job
    }
}

impl<J: JobLike, const ON_CORES: bool, const SLOTS: usize> Discipline for Ps<J, ON_CORES, SLOTS> {
    type Job = J;

    #[inline(always)]
    fn admit(&mut self, job: J, _: Tolerance) {
        let size = job.info().size;
        self.admit_for(job, size);
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        let (left, whole) = (self.jobs.first_key() - self.level, self.jobs.first().info().size + self.level);
        Step { work: greater(left, 0.0) * self.sharing, whole: whole * self.sharing }
    }

    fn serve(&mut self, stretch: Stretch) {
        self.level += stretch.work * self.share;
    }

    #[inline(always)]
    fn complete(&mut self, _: Stretch) -> Option<J> {
        self.level = self.jobs.first_key();
        Some(self.release())
    }

    #[inline(always)]
    fn also_done(&mut self, tolerance: Tolerance) -> Option<J> {
        let is_done = tolerance.covers(self.jobs.first_key() - self.level, self.jobs.first().info().size);
        if J::TIES && is_done && !self.is_empty() { Some(self.release()) } else { None }
    }

    fn charge(&mut self, usage: Usage) {
        self.running_usage.add(&usage.share(self.share), 1.0);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        jobs.extend(self.iter().map(|(left, job)| (job.number(), left)));
    }

    fn status(&self) -> Status {
        Status { busy_cores: if ON_CORES { lesser(self.count, self.cores) } else { 1.0 }, ..Status::PLAIN }
    }
}
