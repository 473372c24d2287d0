//! Several cores with one queue, under a scheduler that gives each job a whole core.

use super::fcfs::Fcfs;
use super::ranked::Pending;
use super::sjf::Sjf;
use super::{Discipline, Status, Step, Stretch};
use crate::float::greater;
use crate::job::{JobLike, Numbered, Usage};
use crate::rare::Append;
use crate::tolerance::{Tolerance, loses_precision};

/// A scheduler for one core, used only for its order: a free core takes the job that it would serve first.
pub(crate) trait WaitingOrder: Discipline + Clone {
    /// The estimated size of that job; infinite if there is none.
    fn first_estimate(&self) -> f64;

    fn take_first(&mut self) -> Option<Self::Job>;
}

impl<J: JobLike> WaitingOrder for Fcfs<J> {
    #[inline(always)]
    fn first_estimate(&self) -> f64 {
        self.0.front().map_or(f64::INFINITY, |first| first.job.info().estimate)
    }

    #[inline(always)]
    fn take_first(&mut self) -> Option<J> {
        self.0.pop_front().map(|first| first.job)
    }
}

impl<J: JobLike> WaitingOrder for Sjf<J> {
    #[inline(always)]
    fn first_estimate(&self) -> f64 {
        self.jobs.first_key()
    }

    #[inline(always)]
    fn take_first(&mut self) -> Option<J> {
        (!self.jobs.is_empty()).then(|| self.jobs.pop().job)
    }
}

/// Up to this many, moving the running jobs one by one is faster than a search and a call to move them all.
const FEW_CORES: usize = 16;

/// An event touches the jobs that have a core at most, however many wait.
#[derive(Clone)]
pub(crate) struct OnCores<W: WaitingOrder> {
    cores: usize,
    /// The work that a busy core has done since some recent arrival.
    level: f64,
    lists: Box<Lists<W::Job>>,
    /// Jobs that have not started.
    waiting: W,
    preemption: Preemption,
    /// The tolerance at the last arrival, until the newcomers have had their chance to preempt.
    newcomers: Option<Tolerance>,
    /// What a job would have used had it always had a core.
    running_usage: Usage,
}

#[derive(Clone, Default)]
struct Lists<J> {
    /// The jobs on a core, with the level at which each finishes; the first to finish is last.
    running: Vec<(f64, J)>,
    /// Jobs that lost their core, with their ranks. Each was the worst that had a core, yet better than all that
    /// lost theirs before. So the best is last.
    preempted: Vec<(f64, Pending<J>)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Preemption {
    Never,
    OnTrueSizes,
    OnEstimates,
}

impl<W: WaitingOrder> OnCores<W> {
    pub fn new(waiting: W, cores: usize) -> Self {
        Self {
            cores,
            level: 0.0,
            lists: Box::default(),
            waiting,
            preemption: Preemption::Never,
            newcomers: None,
            running_usage: Usage::default(),
        }
    }

    /// Lets a newcomer take the core of a job that has more left, which turns SJF into SRPT.
    pub fn preemptive(self, true_sizes: bool) -> Self {
        Self {
            preemption: if true_sizes { Preemption::OnTrueSizes } else { Preemption::OnEstimates },
            ..self
        }
    }

    #[inline(always)]
    fn start(&mut self, Pending { left, mut job }: Pending<W::Job>) {
        job.charge(&self.running_usage, -1.0);
        if loses_precision(left, self.level, 1.0) {
            self.lists.running.iter_mut().for_each(|(finish, _)| *finish -= self.level);
            self.level = 0.0;
        }
        let (finish, running) = (self.level + left, &mut self.lists.running);
        if running.len() > FEW_CORES {
            return running.insert(running.partition_point(|&(other, _)| other > finish), (finish, job));
        }
        running.append_one((finish, job));
        for place in (1..running.len()).rev() {
            if running[place - 1].0 > finish {
                break;
            }
            running.swap(place - 1, place);
        }
    }

    #[inline(always)]
    fn stop(&mut self, (finish, mut job): (f64, W::Job)) -> Pending<W::Job> {
        job.charge(&self.running_usage, 1.0);
        Pending { left: finish - self.level, job }
    }

    /// The best job that has no core. Of equals, that which has started came first.
    #[inline(always)]
    fn take_best(&mut self) -> Option<Pending<W::Job>> {
        match self.lists.preempted.pop_if(|(rank, _)| *rank <= self.waiting.first_estimate()) {
            Some((_, resumed)) => Some(resumed),
            None => self.waiting.take_first().map(Pending::new),
        }
    }

    /// The place of the running job that seems to have most left, the latest of equals, and that amount. It errs
    /// low, so that rounding never lets a newcomer preempt an equal.
    #[inline(always)]
    fn worst(&self, tolerance: Tolerance) -> (usize, f64) {
        let rank =
            |(finish, job): &(f64, W::Job)| finish - self.level + (job.info().estimate - job.info().size);
        let lowered = |job: &(f64, W::Job)| rank(job) - tolerance.of(job.1.info().size);
        // With true sizes the list is in the order of the ranks, and only its first few can be the worst.
        let in_order = self.preemption == Preemption::OnTrueSizes;
        if in_order && !W::Job::TIES {
            return (0, rank(&self.lists.running[0]));
        }
        let suspects = if in_order { &self.lists.running[..1] } else { &self.lists.running };
        let worst = suspects.iter().map(lowered).fold(f64::NEG_INFINITY, greater);
        let places =
            self.lists.running.iter().enumerate().take_while(|(_, job)| !in_order || rank(job) >= worst);
        let latest = places.filter(|(_, job)| rank(job) >= worst).max_by_key(|(_, job)| job.1.number());
        (latest.map_or(0, |(place, _)| place), worst)
    }

    #[inline(always)]
    fn let_newcomers_preempt(&mut self, tolerance: Tolerance) {
        while self.waiting.first_estimate() < f64::INFINITY
            && let (place, rank) = self.worst(tolerance)
            && self.waiting.first_estimate() < rank
            && let Some(newcomer) = self.waiting.take_first()
        {
            let worst = self.lists.running.remove(place);
            let worst = self.stop(worst);
            self.lists.preempted.append_one((rank, worst));
            self.start(Pending::new(newcomer));
        }
    }
}

impl<W: WaitingOrder> Discipline for OnCores<W> {
    type Job = W::Job;

    #[inline(always)]
    fn admit(&mut self, job: W::Job, tolerance: Tolerance) {
        self.waiting.admit(job, tolerance);
        self.newcomers = Some(tolerance);
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        while self.lists.running.len() < self.cores
            && let Some(best) = self.take_best()
        {
            self.start(best);
        }
        if let Some(tolerance) = self.newcomers.take().filter(|_| self.preemption != Preemption::Never) {
            self.let_newcomers_preempt(tolerance);
        }
        self.lists.running.last().map_or(Step::NONE, |(finish, job)| Step {
            work: greater(finish - self.level, 0.0),
            whole: job.info().size + self.level,
        })
    }

    fn serve(&mut self, stretch: Stretch) {
        self.level += stretch.work;
    }

    #[inline(always)]
    fn complete(&mut self, _: Stretch) -> Option<W::Job> {
        let first = self.lists.running.pop()?;
        self.level = first.0;
        Some(self.stop(first).job)
    }

    #[inline(always)]
    fn also_done(&mut self, tolerance: Tolerance) -> Option<W::Job> {
        if !W::Job::TIES {
            return None;
        }
        let done = self
            .lists
            .running
            .pop_if(|(finish, job)| tolerance.covers(*finish - self.level, job.info().size))?;
        Some(self.stop(done).job)
    }

    fn charge(&mut self, usage: Usage) {
        self.running_usage.add(&usage, 1.0);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        jobs.extend(self.lists.running.iter().map(|(finish, job)| (job.number(), finish - self.level)));
        jobs.extend(self.lists.preempted.iter().map(|(_, pending)| pending.listing()));
        self.waiting.list(jobs);
    }

    fn status(&self) -> Status {
        Status { busy_cores: self.lists.running.len() as i64 as f64, ..Status::PLAIN }
    }
}
