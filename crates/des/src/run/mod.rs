//! Running servers on a stream of jobs: one server, or many behind a dispatcher.

pub(crate) mod dispatch;
mod fleet;
mod least_work;
mod single;
mod tournament;
mod virtual_server;

pub(crate) use fleet::Fleet;
pub(crate) use single::Single;
pub(crate) use virtual_server::VirtualServer;

use crate::Error;
use crate::kernel::Stop;
use crate::record::{Departure, Tally};
use crate::source::Block;

/// Servers and the jobs at them. It is driven a block of jobs at a time, so choosing one at run time is free.
pub(crate) trait Engine: dyn_clone::DynClone + Send {
    /// Admits a block's jobs and runs until just before the next arrival or, if there is none, until all have left.
    fn run(&mut self, block: &Block) -> Result<(), Error>;

    /// The jobs that left while the last block ran.
    fn departures(&self) -> &[Departure];

    /// The jobs present.
    fn jobs(&self) -> usize;

    /// The unfinished work present.
    fn work(&self) -> f64;

    /// No more than the energy in the next tally.
    fn energy(&mut self) -> f64;

    /// What has happened since the last tally, except for the figures of departed jobs.
    fn take_tally(&mut self) -> Tally;
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Self::Cancelled,
            Stop::FaultyPart => Self::faulty(
                "the scheduler or speed rule gave a number that is negative or not finite, or keeps changing while \
                 no time passes",
            ),
            Stop::NeverServed => Self::faulty("jobs are left that will never be served"),
        }
    }
}
