//! One sample path: a source that feeds an engine.

use scenario::Monitor;

use crate::Error;
use crate::random::Seed;
use crate::record::Departure;
use crate::run::Engine;
use crate::source::{Block, Source};
use crate::system::System;

pub(crate) struct Path {
    pub source: Source,
    pub engine: Box<dyn Engine>,
    pub block: Block,
    max_queue: usize,
}

impl Path {
    /// From empty, with all randomness from `seed`.
    pub fn new(system: &System, seed: Seed) -> Result<Self, Error> {
        let mut source = system.source.clone();
        source.reseed(seed);
        Ok(Self {
            source,
            engine: system.engine(seed)?,
            block: Block::default(),
            max_queue: max_queue(system),
        })
    }

    /// The jobs that left in the last step.
    pub fn departures(&self) -> &[Departure] {
        self.engine.departures()
    }

    /// Runs for `jobs` more arrivals, or a block of them if that is fewer.
    pub fn step(&mut self, jobs: u64) -> Result<(), Error> {
        self.source.fill(&mut self.block, jobs)?;
        self.run_block()
    }

    fn run_block(&mut self) -> Result<(), Error> {
        self.engine.run(&self.block)?;
        check_queue(self.engine.jobs(), self.max_queue)
    }

    /// The response time that the next job would have if it were of this size, and the arrivals that it took
    /// to find out. The probe runs in a copy, so this path is not disturbed. `None` if `patience` arrivals
    /// did not see it leave.
    pub fn probe(
        &self,
        size: f64,
        seed: Seed,
        patience: u64,
        monitor: &Monitor,
    ) -> Result<(Option<f64>, u64), Error> {
        let mut copy = Self {
            source: self.source.clone(),
            engine: dyn_clone::clone_box(&*self.engine),
            block: Block::default(),
            max_queue: usize::MAX,
        };
        let id = copy.source.given();
        copy.source.reseed(seed);
        copy.source.fill_with_probe(&mut copy.block, size)?;
        copy.run_block()?;
        loop {
            let arrivals = copy.source.given() - id;
            let response = copy.departures().iter().find(|job| job.id == id).map(|job| job.response);
            if response.is_some() || arrivals >= patience || copy.source.left() == 0 {
                return Ok((response, arrivals));
            }
            if monitor.is_cancelled() {
                return Err(Error::Cancelled);
            }
            copy.step(arrivals)?;
        }
    }
}

/// A replay is finite, so it needs no cap.
pub(crate) fn max_queue(system: &System) -> usize {
    if system.scenario.trace().is_some() { usize::MAX } else { system.scenario.run().max_queue }
}

pub(crate) fn check_queue(jobs: usize, cap: usize) -> Result<(), Error> {
    if jobs > cap { Err(Error::QueueCap { cap }) } else { Ok(()) }
}
