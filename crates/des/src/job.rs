//! Jobs, and the time and energy that they use.

use std::any::Any;
use std::sync::Arc;

use crate::float::WideSum;

/// A user's own data on a job.
pub(crate) type Data = Arc<dyn Any + Send + Sync>;

/// A job at a server.
#[derive(Clone, Debug, Default)]
pub struct Job {
    pub(crate) info: JobInfo,
    /// Kept up to date only by schedulers that need it.
    pub(crate) remaining: f64,
    /// Tasks not yet finished; 0 unless jobs are made of tasks.
    pub(crate) tasks: f64,
    pub(crate) usage: Usage,
    pub(crate) data: Option<Data>,
}

impl Job {
    /// Its place in the order of arrival, from 0.
    pub fn id(&self) -> u64 {
        self.info.id
    }

    /// When it arrived.
    pub fn arrival(&self) -> f64 {
        self.info.arrival
    }

    /// Its true size, as time at speed 1.
    pub fn size(&self) -> f64 {
        self.info.size
    }

    /// The size that a scheduler is told: an estimate, a number of tasks, or else the true size.
    pub fn estimate(&self) -> f64 {
        self.info.estimate
    }

    /// The work still to do.
    pub fn remaining(&self) -> f64 {
        self.remaining
    }

    /// The data that was attached to it, if that is a `T`.
    pub fn data<T: Any>(&self) -> Option<&T> {
        self.data.as_ref()?.downcast_ref()
    }
}

/// The least that a scheduler needs to know of a job.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct JobInfo {
    pub id: u64,
    pub arrival: f64,
    pub size: f64,
    pub estimate: f64,
}

/// A job of a model in which two events coincide with probability 0. It keeps `E` estimates: none, or one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Untied<const E: usize = 0> {
    id: u64,
    arrival: f64,
    size: f64,
    estimate: [f64; E],
}

impl<const E: usize> Default for Untied<E> {
    fn default() -> Self {
        Self::new(JobInfo::default(), Default::default)
    }
}

/// Something that takes its turn among equals by its id.
pub(crate) trait Numbered: Clone + Default + Send + 'static {
    /// Whether it can have equals. If not, all that settles ties compiles away.
    const TIES: bool = true;

    fn number(&self) -> u64;

    /// Moves it out of a place that will be overwritten before it is read again.
    fn take(&mut self) -> Self {
        self.clone()
    }
}

/// What a scheduler holds for a job: a whole [`Job`], or less where that is enough and faster.
pub(crate) trait JobLike: Numbered {
    /// Whether it is a whole [`Job`], which observers and users' schedulers need.
    const IS_WHOLE: bool = false;

    /// Whether its estimate can differ from its size.
    const IS_ESTIMATED: bool = true;

    /// `extras` gives the job's tasks and the user's data, and is called only for a whole job.
    fn new(info: JobInfo, extras: impl FnOnce() -> (f64, Option<Data>)) -> Self;

    fn info(&self) -> JobInfo;

    fn into_whole(self) -> Job {
        Job::new(self.info(), Default::default)
    }

    /// Adds `sign` (1 or −1) times `usage` to the job's own, if it keeps that.
    fn charge(&mut self, _usage: &Usage, _sign: f64) {}
}

impl<const E: usize> Numbered for Untied<E> {
    const TIES: bool = false;

    fn number(&self) -> u64 {
        self.id
    }
}

impl<const E: usize> JobLike for Untied<E> {
    const IS_ESTIMATED: bool = E > 0;

    #[inline]
    fn new(
        JobInfo { id, arrival, size, estimate }: JobInfo,
        _: impl FnOnce() -> (f64, Option<Data>),
    ) -> Self {
        Self { id, arrival, size, estimate: [estimate; E] }
    }

    #[inline]
    fn info(&self) -> JobInfo {
        JobInfo {
            id: self.id,
            arrival: self.arrival,
            size: self.size,
            estimate: self.estimate.first().copied().unwrap_or(self.size),
        }
    }
}

impl Numbered for JobInfo {
    fn number(&self) -> u64 {
        self.id
    }
}

impl JobLike for JobInfo {
    fn new(info: JobInfo, _: impl FnOnce() -> (f64, Option<Data>)) -> Self {
        info
    }

    fn info(&self) -> JobInfo {
        *self
    }
}

impl Numbered for Job {
    fn number(&self) -> u64 {
        self.info.id
    }

    #[inline]
    fn take(&mut self) -> Self {
        Self { data: self.data.take(), ..*self }
    }
}

impl JobLike for Job {
    const IS_WHOLE: bool = true;

    #[inline]
    fn new(info: JobInfo, extras: impl FnOnce() -> (f64, Option<Data>)) -> Self {
        let (tasks, data) = extras();
        Self { info, remaining: info.size, tasks, usage: Usage::default(), data }
    }

    fn into_whole(self) -> Job {
        self
    }

    fn info(&self) -> JobInfo {
        self.info
    }

    #[inline]
    fn charge(&mut self, usage: &Usage, sign: f64) {
        self.usage.add(usage, sign);
    }
}

/// The server's time and energy spent on something.
///
/// Jobs that share a server pay the difference between two readings of one running total, hence the wide sums.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    time: WideSum,
    energy: WideSum,
}

impl Usage {
    pub fn new(time: f64, energy: f64) -> Self {
        let mut usage = Self::default();
        usage.time.add(time);
        usage.energy.add(energy);
        usage
    }

    /// Adds `sign` (1 or −1) times another.
    pub fn add(&mut self, other: &Self, sign: f64) {
        self.time.add_sum(other.time, sign);
        self.energy.add_sum(other.energy, sign);
    }

    pub fn share(&self, share: f64) -> Self {
        Self::new(self.time() * share, self.energy() * share)
    }

    pub fn time(&self) -> f64 {
        self.time.value()
    }

    pub fn energy(&self) -> f64 {
        self.energy.value()
    }
}
