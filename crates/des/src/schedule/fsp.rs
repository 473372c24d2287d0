//! Schedulers that serve jobs in the order in which a virtual PS queue finishes them.

use std::mem;

use super::ps::ShortPs;
use super::queue::Queue;
use super::ranked::Pending;
use super::{Discipline, Status, Step, Stretch};
use crate::clock::Due;
use crate::job::{JobInfo, JobLike, Usage};
use crate::tolerance::{Tolerance, loses_precision};

/// The PS queue that FSP and PSBS imagine. It gets the estimated sizes, and runs the speed rule on its own count.
pub(crate) trait VirtualQueue: Clone + Send + 'static {
    /// Whether it is [`TheShadow`].
    const IS_SHADOW: bool = false;

    fn admit(&mut self, job: JobInfo);

    fn is_empty(&self) -> bool;

    /// Lets any time pass. Returns the work that a job present throughout got.
    fn catch_up(&mut self, time: f64) -> f64;

    /// The time until something may change in it.
    fn plan(&mut self) -> Due;

    /// Lets no more time pass than was planned. Returns that work too, and whether any job finished.
    fn run(&mut self, time: f64) -> (f64, bool);
}

/// With true sizes a PS shadow is the virtual queue, and there is no need to run both.
#[derive(Clone)]
pub(crate) struct TheShadow;

impl VirtualQueue for TheShadow {
    const IS_SHADOW: bool = true;

    fn admit(&mut self, _: JobInfo) {}

    fn is_empty(&self) -> bool {
        false
    }

    fn catch_up(&mut self, _: f64) -> f64 {
        0.0
    }

    fn plan(&mut self) -> Due {
        Due::NEVER
    }

    fn run(&mut self, _: f64) -> (f64, bool) {
        (0.0, false)
    }
}

/// The fair sojourn protocol.
#[derive(Clone)]
pub(crate) struct Fsp<J, V> {
    /// The work that a job would have had in the virtual queue, from some recent arrival to the last.
    level: f64,
    /// The same, since the last arrival.
    progress: f64,
    /// Time by which the virtual queue is behind. Only an arrival needs it up to date.
    behind: f64,
    /// Keyed by the level at which each finishes in the virtual queue.
    jobs: Queue<Pending<J>>,
    virtual_queue: V,
}

impl<J: JobLike, V: VirtualQueue> Fsp<J, V> {
    pub fn new(virtual_queue: V) -> Self {
        Self { jobs: Queue::default(), virtual_queue, level: 0.0, progress: 0.0, behind: 0.0 }
    }
}

impl<J: JobLike, V: VirtualQueue> Discipline for Fsp<J, V> {
    type Job = J;

    #[inline(always)]
    fn admit(&mut self, job: J, tolerance: Tolerance) {
        if !V::IS_SHADOW && self.behind > 0.0 {
            self.progress += self.virtual_queue.catch_up(mem::take(&mut self.behind));
        }
        // Earlier jobs get the benefit of the doubt, so that rounding never puts a newcomer before an equal.
        let progress = mem::take(&mut self.progress);
        self.level += if J::TIES { progress + tolerance.of(progress) } else { progress };
        if self.jobs.is_empty() {
            self.level = 0.0;
        } else if loses_precision(job.info().estimate, self.level, 1.0) {
            self.jobs.lower_all(mem::take(&mut self.level));
        }
        self.virtual_queue.admit(job.info());
        self.jobs.push(self.level + job.info().estimate, Pending::new(job));
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        self.jobs.first().step()
    }

    #[inline(always)]
    fn serve(&mut self, stretch: Stretch) {
        self.rest(stretch.time);
        self.jobs.first_mut().left -= stretch.work;
    }

    #[inline(always)]
    fn complete(&mut self, stretch: Stretch) -> Option<J> {
        self.rest(stretch.time);
        Some(self.jobs.pop().job)
    }

    #[inline(always)]
    fn rest(&mut self, time: f64) {
        if !V::IS_SHADOW {
            self.behind += time;
        }
    }

    #[inline(always)]
    fn follow_shadow(&mut self, each: f64) {
        if V::IS_SHADOW {
            self.progress += each;
        }
    }

    fn charge(&mut self, usage: Usage) {
        self.jobs.first_mut().charge(usage);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        jobs.extend(self.jobs.iter().map(|(_, pending)| pending.listing()));
    }
}

/// The practical size-based scheduler of Dell'Amico, Carra and Michiardi, with equal weights: FSP, except
/// that jobs which the virtual queue has finished are late, and share the server ahead of all others.
#[derive(Clone)]
pub(crate) struct Psbs<J, V> {
    /// When the next job may become late, if that would change who is served.
    timer: Due,
    /// Whether the last change finished a late job, so that others may be done too.
    late_job_left: bool,
    on_time: Fsp<J, V>,
    late: ShortPs<J>,
}

impl<J: JobLike, V: VirtualQueue> Psbs<J, V> {
    pub fn new(virtual_queue: V) -> Self {
        Self {
            on_time: Fsp::new(virtual_queue),
            late: ShortPs::default(),
            timer: Due::NEVER,
            late_job_left: false,
        }
    }

    /// Lets time pass in the virtual queue, and moves the jobs that it has finished.
    #[inline(always)]
    fn pass(&mut self, time: f64, tolerance: Tolerance) {
        if !self.timer.is_set() {
            return self.on_time.rest(time);
        }
        let (each, finished) = self.on_time.virtual_queue.run(time);
        self.on_time.progress += each;
        if finished {
            self.move_late_jobs(tolerance);
        }
    }

    #[inline(always)]
    fn move_late_jobs(&mut self, tolerance: Tolerance) {
        let Fsp { jobs, virtual_queue, level, progress, .. } = &mut self.on_time;
        while !jobs.is_empty()
            && (jobs.first_key() - *level - *progress
                <= tolerance.of(jobs.first().job.info().estimate + *level)
                || virtual_queue.is_empty())
        {
            let Pending { left, job } = jobs.pop();
            self.late.admit_for(job, left);
        }
    }
}

impl<J: JobLike, V: VirtualQueue> Discipline for Psbs<J, V> {
    type Job = J;

    #[inline(always)]
    fn admit(&mut self, job: J, tolerance: Tolerance) {
        self.on_time.admit(job, tolerance);
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        // A job that is alone is served whether it is late or not, so it need not be moved until another is late too.
        let matters = self.on_time.jobs.holds_more_than(usize::from(self.late.is_empty()));
        self.timer = if matters { self.on_time.virtual_queue.plan() } else { Due::NEVER };
        if self.late.is_empty() { self.on_time.next() } else { self.late.next() }
    }

    #[inline(always)]
    fn serve(&mut self, stretch: Stretch) {
        if self.late.is_empty() {
            self.on_time.jobs.first_mut().left -= stretch.work;
        } else {
            self.late.serve(stretch);
        }
        self.pass(stretch.time, stretch.tolerance);
    }

    #[inline(always)]
    fn complete(&mut self, stretch: Stretch) -> Option<J> {
        self.late_job_left = !self.late.is_empty();
        let job =
            if self.late_job_left { self.late.complete(stretch) } else { Some(self.on_time.jobs.pop().job) };
        self.pass(stretch.time, stretch.tolerance);
        job
    }

    #[inline(always)]
    fn also_done(&mut self, tolerance: Tolerance) -> Option<J> {
        if self.late_job_left { self.late.also_done(tolerance) } else { None }
    }

    #[inline(always)]
    fn rest(&mut self, time: f64) {
        self.pass(time, Tolerance::default());
    }

    fn charge(&mut self, usage: Usage) {
        if self.late.is_empty() { self.on_time.charge(usage) } else { self.late.charge(usage) }
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        self.on_time.list(jobs);
        self.late.list(jobs);
    }

    fn status(&self) -> Status {
        Status { timer: self.timer, ..Status::PLAIN }
    }
}
