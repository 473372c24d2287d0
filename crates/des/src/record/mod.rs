//! What is measured while a server runs.

mod busy;
mod meter;
mod tally;

use busy::BusyTally;
pub(crate) use meter::Meter;
pub(crate) use tally::{Sum, Sums, Tally, add_at};

use crate::control::{Mode, Setting};
use crate::job::Usage;
use crate::schedule::Status;

/// Is told by the kernel of all that happens at a server.
pub(crate) trait Recorder<J> {
    /// Time passes, with a mean of `work` unfinished.
    fn spend(&mut self, activity: &Activity, time: f64, work: f64);

    /// A speed has been chosen, which may be the one before.
    fn choose_speed(&mut self, _is_new: bool) {}

    /// What each busy core uses in that time, if its jobs are to be charged with it.
    fn usage(&self, _activity: &Activity, _time: f64) -> Option<Usage> {
        None
    }

    fn depart(&mut self, job: J, response: f64);

    fn end_busy_period(&mut self, _jobs: u64, _length: f64) {}
}

/// What a server does from one event to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Activity {
    pub setting: Setting,
    /// Whether the setting follows from the count, and so need not be noted.
    pub follows_count: bool,
    pub mode: Mode,
    /// Whether it is on and has a job to serve, though it may be paused.
    pub busy: bool,
    pub jobs: usize,
    pub status: Status,
}

impl Activity {
    pub fn is_working(&self) -> bool {
        self.busy & (self.mode == Mode::On)
    }

    /// The speed of a busy core, counted as 0 while no work is done.
    #[inline(always)]
    pub fn speed(&self) -> f64 {
        if self.is_working() { self.setting.speed } else { 0.0 }
    }

    /// The work that all cores do per unit time.
    #[inline(always)]
    pub fn rate(&self) -> f64 {
        self.speed() * self.status.busy_cores
    }
}

/// A job that has left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Departure {
    pub id: u64,
    pub response: f64,
    pub size: f64,
}
