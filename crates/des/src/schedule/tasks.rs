//! Schedulers that see only how many whole tasks a job has left.
//!
//! A job's total work is drawn on arrival, so that every policy gets the same jobs. It is split into tasks as
//! they are needed. `Job::remaining` is the work after the current task, and the estimate counts down.

use std::collections::BTreeMap;

use super::queue::Queue;
use super::ranked::Pending;
use super::{Discipline, LargestJob, Ps, Status, Step, Stretch};
use crate::job::{Job, Usage};
use crate::random::Random;
use crate::tolerance::Tolerance;

/// Takes the next task off a job. Given their sum, the first of k exponential tasks is a Beta(1, k − 1) share.
fn split_task(job: &mut Job, random: &mut Random) -> f64 {
    let share = if job.tasks > 1.0 { -libm::expm1(-random.exponential() / (job.tasks - 1.0)) } else { 1.0 };
    let task = job.remaining * share;
    job.remaining -= task;
    task
}

/// Fewest tasks left first.
#[derive(Clone)]
pub(crate) struct SrptOnTasks {
    jobs: Queue<Pending<Job>>,
    count: usize,
    /// The largest job is served only when it is alone. That fails with estimates, and then this is `None`.
    most_tasks: Option<f64>,
    /// How often a newcomer has been the largest job: since the last step was planned, and just before that.
    changes: f64,
    reported_changes: f64,
    random: Random,
}

impl SrptOnTasks {
    pub fn new(estimated: bool, random: Random) -> Self {
        Self {
            jobs: Queue::default(),
            count: 0,
            most_tasks: (!estimated).then_some(0.0),
            changes: 0.0,
            reported_changes: 0.0,
            random,
        }
    }
}

impl Discipline for SrptOnTasks {
    type Job = Job;

    fn admit(&mut self, mut job: Job, _: Tolerance) {
        self.count += 1;
        if self.most_tasks.is_some_and(|most| job.tasks > most) {
            (self.most_tasks, self.changes) = (Some(job.tasks), self.changes + 1.0);
        }
        let left = split_task(&mut job, &mut self.random);
        self.jobs.push(job.estimate(), Pending { left, job });
    }

    fn next(&mut self) -> Step {
        self.reported_changes = std::mem::take(&mut self.changes);
        self.jobs.first().step()
    }

    fn serve(&mut self, stretch: Stretch) {
        self.jobs.first_mut().left -= stretch.work;
    }

    fn complete(&mut self, _: Stretch) -> Option<Job> {
        let served = self.jobs.first_mut();
        served.job.tasks -= 1.0;
        if self.count == 1 {
            self.most_tasks = self.most_tasks.and(Some(served.job.tasks));
        }
        if served.job.tasks < 1.0 {
            self.count -= 1;
            return Some(self.jobs.pop().job);
        }
        served.left = split_task(&mut served.job, &mut self.random);
        self.jobs.lower_first_key(self.jobs.first_key() - 1.0);
        None
    }

    fn charge(&mut self, usage: Usage) {
        self.jobs.first_mut().charge(usage);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        jobs.extend(self.jobs.iter().map(|(_, Pending { left, job })| (job.id(), left + job.remaining)));
    }

    fn status(&self) -> Status {
        let largest_job = self.most_tasks.map(|tasks| LargestJob { tasks, changes: self.reported_changes });
        Status { largest_job, ..Status::PLAIN }
    }
}

/// Most tasks left first; equals share the server.
#[derive(Clone)]
pub(crate) struct LrptOnTasks {
    /// Jobs by the tasks that they seem to have left, in units of [`Self::RESOLUTION`].
    groups: BTreeMap<i128, Box<Ps<Job>>>,
    random: Random,
}

impl LrptOnTasks {
    /// Estimates need not be whole numbers.
    const RESOLUTION: i128 = 1 << 40;

    pub fn new(random: Random) -> Self {
        Self { groups: BTreeMap::new(), random }
    }

    fn start_task(&mut self, mut job: Job, group: i128) {
        let task = split_task(&mut job, &mut self.random);
        self.groups.entry(group).or_default().admit_for(job, task);
    }

    fn served(&mut self) -> &mut Ps<Job> {
        self.groups.values_mut().next_back().expect("the kernel does not serve an empty queue")
    }
}

impl Discipline for LrptOnTasks {
    type Job = Job;

    fn admit(&mut self, job: Job, _: Tolerance) {
        let group = (job.estimate() * Self::RESOLUTION as f64) as i128;
        self.start_task(job, group);
    }

    fn next(&mut self) -> Step {
        self.groups.values_mut().next_back().map_or(Step::NONE, |served| served.next())
    }

    fn serve(&mut self, stretch: Stretch) {
        self.served().serve(stretch);
    }

    fn complete(&mut self, stretch: Stretch) -> Option<Job> {
        let mut served = self.groups.last_entry()?;
        let (group, mut job) = (*served.key(), served.get_mut().complete(stretch)?);
        if served.get().is_empty() {
            served.remove();
        }
        job.tasks -= 1.0;
        if job.tasks < 1.0 {
            return Some(job);
        }
        self.start_task(job, group - Self::RESOLUTION);
        None
    }

    fn charge(&mut self, usage: Usage) {
        self.served().charge(usage);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        let all = self.groups.values().flat_map(|group| group.iter());
        jobs.extend(all.map(|(left, job)| (job.id(), left + job.remaining)));
    }
}
