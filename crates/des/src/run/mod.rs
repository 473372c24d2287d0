//! Running servers on a stream of jobs: one server, or many behind a dispatcher.

pub(crate) mod dispatch;
mod fleet;
mod least_work;
mod single;
mod tournament;
mod virtual_server;

use std::any::Any;

pub(crate) use fleet::Fleet;
pub(crate) use single::{LANES, Single};
pub(crate) use virtual_server::VirtualServer;

use crate::Error;
use crate::record::{Departure, Tally};
use crate::source::Block;

/// An engine, and the block that it is to run.
pub(crate) type Lane<'a> = (&'a mut dyn Engine, &'a Block);

/// Servers and the jobs at them. It is driven a block of jobs at a time, so choosing one at run time is free.
pub(crate) trait Engine: Any + Send {
    /// Admits a block's jobs and runs until just before the next arrival or, if there is none, until all have left.
    fn run(&mut self, block: &Block) -> Result<(), Error>;

    /// A function that does the same as running each of up to [`LANES`] engines of this kind, but perhaps faster.
    fn run_together(&self) -> fn(&mut [Lane<'_>]) -> Result<(), Error> {
        |lanes| lanes.iter_mut().try_for_each(|(engine, block)| engine.run(block))
    }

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

    fn fork(&self) -> Box<dyn Engine>;
}

/// The events between two looks at whether the run has been cancelled.
const LOOK_EVERY: u32 = 1 << 16;

#[cold]
fn faulty_part() -> Error {
    Error::faulty(
        "the scheduler or speed rule gave a number that is negative or not finite, or keeps changing while no time \
         passes",
    )
}

#[cold]
fn never_served() -> Error {
    Error::faulty("jobs are left that will never be served")
}
