//! One server. Its next event is its own or the next arrival, so there is no list of events.

use std::mem::{self, ManuallyDrop};

use scenario::Monitor;

use super::Engine;
use crate::Error;
use crate::control::Controller;
use crate::job::{JobLike, Numbered};
use crate::kernel::Server;
use crate::record::{Departure, Meter, Tally};
use crate::schedule::Discipline;
use crate::source::Block;

#[derive(Clone)]
pub(crate) struct Single<S: Discipline, C> {
    /// Taken out only while a block runs.
    server: Option<Server<S, C>>,
    meter: Meter<S::Job>,
    monitor: Monitor,
}

impl<S: Discipline + Clone, C: Controller + Clone> Single<S, C> {
    pub fn new(server: Server<S, C>, meter: Meter<S::Job>, monitor: Monitor) -> Self {
        Self { server: Some(server), meter, monitor }
    }
}

impl<S: Discipline + Clone, C: Controller + Clone> Engine for Single<S, C> {
    fn run(&mut self, block: &Block) -> Result<(), Error> {
        // A local variable can live in registers if no function is given its address, not even its destructor. That
        // is why the parts of a server are inlined, and keep whatever grows in a box.
        let mut server = ManuallyDrop::new(self.server.take().expect("no block is running"));
        let (mut index, mut outcome) = (0, Ok(()));
        self.meter.departures.clear();
        while outcome.is_ok()
            && let Some((job, next)) = block.get::<S::Job>(index)
        {
            let gap = next - job.info().arrival;
            server.admit(job);
            if !S::Job::TIES || gap > 0.0 {
                outcome = server.run_for(gap, &mut self.meter, Some(&self.monitor));
            }
            index += 1;
        }
        server.forget_plan();
        // The place is empty, so there is nothing to drop. The call to find that out would cost the registers too.
        mem::forget(self.server.replace(ManuallyDrop::into_inner(server)));
        Ok(outcome?)
    }

    fn departures(&self) -> &[Departure] {
        &self.meter.departures
    }

    fn jobs(&self) -> usize {
        self.server.as_ref().map_or(0, Server::jobs)
    }

    fn work(&self) -> f64 {
        self.server.as_ref().map_or(0.0, |server| server.work_at(server.clock()))
    }

    fn energy(&mut self) -> f64 {
        self.meter.energy()
    }

    fn take_tally(&mut self) -> Tally {
        self.meter.take_tally(None)
    }
}
