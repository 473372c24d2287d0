//! Schedulers from outside the crate.

use std::mem;

use super::queue::Queue;
use super::{Discipline, Step, Stretch};
use crate::clock::MOST_STALLS;
use crate::job::{Job, Usage};
use crate::tolerance::Tolerance;

/// Decides who is served, in units of work. It knows nothing of speed, and never idles while it holds a job.
///
/// The simulator asks how much work there is until something changes, and then serves that much, or less if an
/// arrival or a change of speed comes first. Each server and replication gets its own clone. For a scheduler
/// that serves one job at a time by a fixed rank, [`Priority`] is ready made.
pub trait Scheduler: Clone + Send + Sync + 'static {
    /// Takes in a job.
    fn admit(&mut self, job: Job);

    /// The work until a job finishes or the choice of whom to serve changes. Asked only while it holds a job.
    fn work_to_next_change(&mut self) -> f64;

    /// Hands out an effort, through [`Job::receive`].
    fn serve(&mut self, effort: Effort);

    /// Gives up a job that [is done](Job::is_done). Called after each change until it returns `None`.
    fn take_finished(&mut self) -> Option<Job>;

    /// The jobs that it holds, for logs.
    fn jobs(&self) -> impl Iterator<Item = &Job>;
}

/// Some work, with the time and energy that go with it.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    work: f64,
    usage: Usage,
    tolerance: Tolerance,
}

impl Effort {
    /// The amount of work.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// A part of this effort, for one of several jobs that share the server.
    #[must_use]
    pub fn share(&self, share: f64) -> Self {
        Self { work: self.work * share, usage: self.usage.share(share), ..*self }
    }
}

impl Job {
    /// Serves the job. If only rounding error is left, it is done.
    pub fn receive(&mut self, effort: Effort) {
        self.usage.add(&effort.usage, 1.0);
        self.remaining -= effort.work;
        if self.remaining <= effort.tolerance.of(self.size()) {
            self.remaining = 0.0;
        }
    }

    /// Whether no work is left.
    pub fn is_done(&self) -> bool {
        self.remaining == 0.0
    }
}

/// Serves the job of the lowest rank, preempting others. Equals go in order of arrival.
#[derive(Clone, Debug)]
pub struct Priority<F> {
    rank: F,
    jobs: Queue<Job>,
}

impl<F: Fn(&Job) -> f64> Priority<F> {
    /// A scheduler that ranks each job once, as it arrives. A rank that is not a number goes last.
    pub fn new(rank: F) -> Self {
        Self { rank, jobs: Queue::default() }
    }
}

impl<F: Fn(&Job) -> f64 + Clone + Send + Sync + 'static> Scheduler for Priority<F> {
    fn admit(&mut self, job: Job) {
        // The queue keeps infinity for its free slots.
        const LAST: f64 = f64::MAX / 2.0;
        let rank = (self.rank)(&job);
        self.jobs.push(if rank.is_nan() { LAST } else { rank.clamp(-LAST, LAST) }, job);
    }

    fn work_to_next_change(&mut self) -> f64 {
        self.jobs.first().remaining()
    }

    fn serve(&mut self, effort: Effort) {
        self.jobs.first_mut().receive(effort);
    }

    fn take_finished(&mut self) -> Option<Job> {
        (!self.jobs.is_empty() && self.jobs.first().is_done()).then(|| self.jobs.pop())
    }

    fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.jobs.iter().map(|(_, job)| job)
    }
}

/// Fits a user's scheduler to the kernel.
#[derive(Clone)]
pub(crate) struct Custom<S> {
    scheduler: S,
    usage: Usage,
    count: usize,
    /// Changes in a row that did no work and let no job go.
    stalls: usize,
}

impl<S: Scheduler> Custom<S> {
    pub fn new(scheduler: S) -> Self {
        Self { scheduler, usage: Usage::default(), count: 0, stalls: 0 }
    }
}

impl<S: Scheduler> Discipline for Custom<S> {
    type Job = Job;

    fn admit(&mut self, job: Job, _: Tolerance) {
        self.count += 1;
        self.scheduler.admit(job);
    }

    fn next(&mut self) -> Step {
        if self.count == 0 {
            return Step::NONE;
        }
        let work = self.scheduler.work_to_next_change();
        // A scheduler may take a turn for each of its jobs before it does any work.
        let is_sound = (0.0..f64::INFINITY).contains(&work) && self.stalls <= MOST_STALLS + 2 * self.count;
        let work = if is_sound { work } else { f64::NAN };
        Step { work, whole: work }
    }

    fn serve(&mut self, stretch: Stretch) {
        self.scheduler.serve(Effort {
            work: stretch.work,
            usage: mem::take(&mut self.usage),
            tolerance: stretch.tolerance,
        });
    }

    fn complete(&mut self, stretch: Stretch) -> Option<Job> {
        self.serve(stretch);
        let job = self.also_done(stretch.tolerance);
        self.stalls = if stretch.work > 0.0 || job.is_some() { 0 } else { self.stalls + 1 };
        job
    }

    fn also_done(&mut self, _: Tolerance) -> Option<Job> {
        let job = if self.count > 0 { self.scheduler.take_finished() } else { None };
        self.count -= usize::from(job.is_some());
        job
    }

    fn charge(&mut self, usage: Usage) {
        self.usage = usage;
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        jobs.extend(self.scheduler.jobs().map(|job| (job.id(), job.remaining())));
    }
}
