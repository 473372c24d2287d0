//! Who is served. A scheduler works in units of work, and no event makes it touch every job.

mod boxed;
mod cores;
mod custom;
mod fcfs;
mod fsp;
mod lcfs;
mod ledger;
mod levelled;
mod named;
mod orbit;
mod ps;
mod queue;
mod ranked;
mod shadow;
mod sjf;
mod srpt;
mod tasks;

pub(crate) use boxed::{Boxed, Boxing};
pub(crate) use custom::Custom;
pub use custom::{Effort, Priority, Scheduler};
pub(crate) use fsp::VirtualQueue;
pub(crate) use named::{Builder, Options, common, named, on_ps_shadow};
pub(crate) use orbit::Orbit;
pub(crate) use ps::Ps;
pub(crate) use shadow::Shadowed;
pub(crate) use tasks::{LrptOnTasks, SrptOnTasks};

use crate::clock::Due;
use crate::job::{JobLike, Usage};
use crate::tolerance::Tolerance;

/// A scheduler as the kernel sees it. Work is that of one core.
pub(crate) trait Discipline: dyn_clone::DynClone + Send + 'static {
    type Job: JobLike;

    /// Takes in a job. `tolerance` is in units of work.
    fn admit(&mut self, job: Self::Job, tolerance: Tolerance);

    /// Chooses whom to serve, and gives the next change. If there is nobody to serve, the answer is ignored.
    fn next(&mut self) -> Step;

    /// Does less work than the next change needs.
    fn serve(&mut self, stretch: Stretch);

    /// Does the work of the next change, and returns the job that this finishes, if any.
    fn complete(&mut self, stretch: Stretch) -> Option<Self::Job>;

    /// Called after `complete` until it returns `None`: other served jobs that are done at the same instant.
    fn also_done(&mut self, _tolerance: Tolerance) -> Option<Self::Job> {
        None
    }

    /// Lets time pass while there is nobody to serve, or the server is off or in setup.
    fn rest(&mut self, _time: f64) {}

    /// Hears that each job of a PS shadow has got so much work.
    fn follow_shadow(&mut self, _each: f64) {}

    /// Charges the jobs in service with what each busy core uses in the stretch that is about to be served.
    fn charge(&mut self, usage: Usage);

    /// Lists each job's id and remaining work. Only for observed runs.
    fn list(&self, jobs: &mut Vec<(u64, f64)>);

    /// What else holds until the change that `next` last gave.
    fn status(&self) -> Status {
        Status::PLAIN
    }
}

/// The work until a scheduler's next change: a departure, or a change in who is served.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub work: f64,
    /// What `work` is the remainder of, which bounds the tolerance for ties.
    pub whole: f64,
}

impl Step {
    pub const NONE: Self = Self { work: f64::INFINITY, whole: 0.0 };
}

/// What only some schedulers have to say. For the others it is a constant, and compiles away.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Status {
    /// The cores that have a job.
    pub busy_cores: f64,
    /// The count that the speed rule goes by, if it is not that of the jobs present.
    pub shadow_jobs: Option<usize>,
    /// The time until the choice of whom to serve may change, whatever work is done.
    pub timer: Due,
    /// Whether jobs are present but all are in the orbit.
    pub vacant: bool,
    pub largest_job: Option<LargestJob>,
}

impl Status {
    pub const PLAIN: Self =
        Self { busy_cores: 1.0, shadow_jobs: None, timer: Due::NEVER, vacant: false, largest_job: None };
}

/// The job with the most tasks left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LargestJob {
    pub tasks: f64,
    /// How many of the jobs that have just arrived were the largest so far.
    pub changes: f64,
}

/// Some work, and the time that it took.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub work: f64,
    pub time: f64,
    /// In units of work.
    pub tolerance: Tolerance,
}

impl Stretch {
    /// Whether it does all the work of a step, up to rounding.
    #[inline(always)]
    pub fn reaches(&self, step: Step) -> bool {
        step.work <= self.work || self.tolerance.covers(step.work - self.work, step.whole)
    }
}
