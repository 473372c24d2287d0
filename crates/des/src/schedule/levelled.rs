//! LAS and LRPT, which are one scheme. Service raises a job's level, and the jobs at the lowest level share
//! the server. Under LAS a job starts at level 0; under LRPT, at minus its estimate.

use super::ledger::Ledger;
use super::queue::Queue;
use super::{Discipline, Step, Stretch};
use crate::float::{greater, lesser};
use crate::job::{JobInfo, JobLike, Usage};
use crate::rare::Append;
use crate::tolerance::Tolerance;

/// Least attained service first.
pub(crate) type Las<J, const SLOTS: usize = 64> = Levelled<J, false, SLOTS>;

/// Longest remaining processing time first.
pub(crate) type Lrpt<J> = Levelled<J, true>;

/// Jobs at one level. Who they are does not matter: a job that finishes below the next group up is in the
/// group being served.
#[derive(Clone, Copy, Debug)]
struct Group {
    level: f64,
    count: f64,
}

const NOBODY: Group = Group { level: f64::INFINITY, count: 0.0 };

#[derive(Clone, Debug)]
pub(crate) struct Levelled<J, const LONGEST_FIRST: bool, const SLOTS: usize = 64> {
    served: Group,
    /// One over its count, ready before the branch after which it is needed.
    share: f64,
    /// The group that was preempted last, kept at hand since the next event waits for it.
    above: Group,
    /// Copies of the jobs that arrived above the served level, keyed by their level.
    unstarted: Queue<J>,
    /// Jobs keyed by the level at which they finish.
    finishing: Queue<J, SLOTS>,
    lists: Box<Lists<J>>,
}

#[derive(Clone, Debug, Default)]
struct Lists<J> {
    /// The groups that were preempted before that, the lowest last. The first is [`NOBODY`].
    preempted: Vec<Group>,
    /// Jobs that finish at level 0, which under LRPT with true sizes is all of them; and their largest size.
    finishing_at_zero: (Vec<J>, f64),
    /// Who is in which group, kept only for observed runs.
    ledger: Option<Ledger>,
}

impl<J: JobLike, const LONGEST_FIRST: bool, const SLOTS: usize> Levelled<J, LONGEST_FIRST, SLOTS> {
    pub fn new(observed: bool) -> Self {
        Self {
            served: NOBODY,
            share: 1.0,
            above: NOBODY,
            unstarted: Queue::default(),
            finishing: Queue::default(),
            lists: Box::new(Lists { ledger: observed.then(Ledger::default), ..Lists::default() }),
        }
    }

    #[inline(always)]
    fn ledger(&mut self) -> Option<&mut Ledger> {
        self.lists.ledger.as_mut().filter(|_| J::IS_WHOLE)
    }

    /// The level of the next group up.
    #[inline(always)]
    fn ceiling(&self) -> f64 {
        if LONGEST_FIRST { lesser(self.above.level, self.unstarted.first_key()) } else { self.above.level }
    }

    #[inline(always)]
    fn zero_is_next(&self) -> bool {
        let is_next = || !self.lists.finishing_at_zero.0.is_empty() && self.finishing.first_key() > 0.0;
        LONGEST_FIRST && (!J::IS_ESTIMATED || is_next())
    }

    /// The lowest level at which a job finishes, and that job's size.
    #[inline(always)]
    fn next_finish(&self) -> (f64, f64) {
        if self.zero_is_next() {
            (0.0, self.lists.finishing_at_zero.1)
        } else {
            (self.finishing.first_key(), self.finishing.first().info().size)
        }
    }

    /// Moves up to the next group, which joins whoever is being served.
    #[inline(always)]
    fn join_next_group(&mut self) {
        if LONGEST_FIRST && self.unstarted.first_key() < self.above.level {
            let (level, id) = (self.unstarted.first_key(), self.unstarted.pop().number());
            self.served = Group { level, count: self.served.count + 1.0 };
            if let Some(ledger) = self.ledger() {
                ledger.join(id);
            }
        } else if let Some(group) = self.lists.preempted.pop() {
            self.served = Group { count: self.served.count + self.above.count, ..self.above };
            self.above = group;
            if let Some(ledger) = self.ledger() {
                ledger.resume();
            }
        } else {
            self.served = NOBODY;
        }
    }

    #[inline(always)]
    fn release(&mut self) -> Option<J> {
        let mut job =
            if self.zero_is_next() { self.lists.finishing_at_zero.0.pop()? } else { self.finishing.pop() };
        self.served.count -= 1.0;
        if let Some(ledger) = self.ledger() {
            job.charge(&ledger.leave(job.number()), 1.0);
        }
        Some(job)
    }
}

impl<J: JobLike, const LONGEST_FIRST: bool, const SLOTS: usize> Discipline
    for Levelled<J, LONGEST_FIRST, SLOTS>
{
    type Job = J;

    #[inline(always)]
    fn admit(&mut self, job: J, _: Tolerance) {
        let info @ JobInfo { id, size, .. } = job.info();
        let start = if LONGEST_FIRST { -job.info().estimate } else { 0.0 };
        // A job of size 0 must be served to leave, so it finishes just after others that end at its level.
        let finish = if !J::TIES || start + size > start { start + size } else { start.next_up() };
        if LONGEST_FIRST && (!J::IS_ESTIMATED || finish == 0.0) {
            let (jobs, largest) = &mut self.lists.finishing_at_zero;
            *largest = if jobs.is_empty() { size } else { greater(*largest, size) };
            jobs.append_one(job);
        } else {
            self.finishing.push(finish, job);
        }
        if LONGEST_FIRST && start > self.served.level {
            return self.unstarted.push(start, J::new(info, Default::default));
        }
        if start < self.served.level && self.served.count > 0.0 {
            self.lists.preempted.append_one(self.above);
            (self.above, self.served) = (self.served, NOBODY);
            if let Some(ledger) = self.ledger() {
                ledger.preempt();
            }
        }
        self.served = Group { level: start, count: self.served.count + 1.0 };
        if let Some(ledger) = self.ledger() {
            ledger.join(id);
        }
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        let (finish, size) = self.next_finish();
        self.share = self.served.count.recip();
        let climb = greater(lesser(finish, self.ceiling()) - self.served.level, 0.0);
        // The job that finishes next may be waiting, and far larger than anything being served.
        let departs = finish <= self.ceiling();
        let whole = if departs { size } else { lesser(size, self.ceiling().abs()) };
        Step { work: climb * self.served.count, whole: whole * self.served.count }
    }

    #[inline(always)]
    fn serve(&mut self, stretch: Stretch) {
        self.served.level = lesser(self.served.level + stretch.work * self.share, self.ceiling());
    }

    #[inline(always)]
    fn complete(&mut self, _: Stretch) -> Option<J> {
        let finish = self.next_finish().0;
        if finish <= self.ceiling() {
            self.served.level = finish;
            self.release()
        } else {
            self.join_next_group();
            None
        }
    }

    #[inline(always)]
    fn also_done(&mut self, tolerance: Tolerance) -> Option<J> {
        if self.served.count == 0.0 {
            self.join_next_group();
            return None;
        }
        let (finish, size) = self.next_finish();
        // Without ties, only those that finish at level 0 leave together.
        let together = if J::TIES {
            tolerance.covers(finish - self.served.level, size)
        } else {
            LONGEST_FIRST && finish <= self.served.level
        };
        if !together {
            return None;
        }
        // Groups that rounding alone kept apart must be one before their jobs can leave.
        while self.ceiling() < finish {
            self.join_next_group();
        }
        self.release()
    }

    fn charge(&mut self, usage: Usage) {
        if let Some(ledger) = &mut self.lists.ledger {
            ledger.charge_each(usage.share(self.share));
        }
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        let Some(ledger) = &self.lists.ledger else { return };
        let groups = self.lists.preempted.iter().chain([&self.above]).skip(1).chain([&self.served]);
        let mut levels: Vec<_> =
            groups.zip(ledger.groups()).flat_map(|(group, ids)| ids.map(|id| (id, group.level))).collect();
        levels.extend(self.unstarted.iter().map(|(level, job)| (job.number(), level)));
        levels.sort_by_key(|&(id, _)| id);
        let finishes =
            self.finishing.iter().chain(self.lists.finishing_at_zero.0.iter().map(|job| (0.0, job)));
        jobs.extend(finishes.filter_map(|(finish, job)| {
            let found = levels.binary_search_by_key(&job.number(), |&(id, _)| id).ok()?;
            Some((job.number(), lesser(finish - levels[found].1, job.info().size)))
        }));
    }
}
