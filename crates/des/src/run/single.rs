//! One server. Its next event is its own or the next arrival, so there is no list of events.

use std::any::Any;
use std::array;

use scenario::Monitor;

use super::{Engine, LOOK_EVERY, Lane, faulty_part, never_served};
use crate::Error;
use crate::control::Controller;
use crate::job::JobLike;
use crate::kernel::{Event, Server};
use crate::record::{Departure, Detail, OneServer, Tally};
use crate::schedule::Discipline;
use crate::source::{Arrivals, Block};

/// The most replications that take turns: a bit for each, and for each of the five kinds of event, fits in a word.
pub(crate) const LANES: usize = 12;

#[derive(Clone)]
#[repr(C)] // Keeps the fields that every event uses side by side.
pub(crate) struct Single<S: Discipline, C, D> {
    next_arrival: f64,
    /// Events that may come without end between two arrivals.
    own_events: u32,
    recorder: OneServer<S::Job, D>,
    server: Server<S, C>,
    monitor: Monitor,
}

/// The next event, or `None` at the end of the block.
type Next = Result<Option<Event>, Stop>;

/// Why a run cannot go on. It is small, so that a step can return it in a register.
#[derive(Clone, Copy)]
enum Stop {
    Cancelled,
    FaultyPart,
    NeverServed,
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Self::Cancelled,
            Stop::FaultyPart => faulty_part(),
            Stop::NeverServed => never_served(),
        }
    }
}

impl<S: Discipline + Clone, C: Controller, D: Detail> Single<S, C, D> {
    pub fn new(server: Server<S, C>, recorder: OneServer<S::Job, D>, monitor: Monitor) -> Self {
        Self { next_arrival: 0.0, own_events: 0, recorder, server, monitor }
    }

    /// Admits the jobs of the next instant.
    #[inline(always)]
    fn admit(&mut self, arrivals: &mut Arrivals<'_, S::Job>) -> Option<Event> {
        loop {
            let (job, next) = arrivals.next()?;
            let arrival = job.info().arrival;
            self.server.admit(job);
            if next > arrival {
                self.next_arrival = next;
                return Some(self.plan());
            }
        }
    }

    #[inline(always)]
    fn plan(&mut self) -> Event {
        self.server.plan();
        self.server.next_event(self.next_arrival)
    }

    #[inline(always)]
    fn count_own_event(&mut self) -> Result<(), Stop> {
        self.own_events = self.own_events.wrapping_add(1);
        if self.own_events.is_multiple_of(LOOK_EVERY) && self.monitor.is_cancelled() {
            Err(Stop::Cancelled)
        } else {
            Ok(())
        }
    }

    /// Makes an event happen.
    #[inline(always)]
    fn step(&mut self, event: Event, arrivals: &mut Arrivals<'_, S::Job>) -> Next {
        if event == Event::Other {
            return self.step_with_care(arrivals, false);
        }
        self.server.run_to(event, self.next_arrival, &mut self.recorder);
        match event {
            Event::Arrival => return Ok(self.admit(arrivals)),
            Event::Departure => {}
            _ => self.count_own_event()?,
        }
        Ok(Some(self.plan()))
    }

    /// Takes steps that settle ties and expect no work to be done, until the server works again or jobs arrive. At
    /// the start of a block it is `at_arrival` already.
    #[inline(never)]
    fn step_with_care(&mut self, arrivals: &mut Arrivals<'_, S::Job>, mut at_arrival: bool) -> Next {
        while !at_arrival {
            self.count_own_event()?;
            let interval = self.server.interval(self.server.clock().until(self.next_arrival));
            if self.server.is_faulty() {
                return Err(Stop::FaultyPart);
            }
            if self.next_arrival == f64::INFINITY && (interval.reaches_limit || self.server.jobs() == 0) {
                return if self.server.jobs() == 0 { Ok(None) } else { Err(Stop::NeverServed) };
            }
            self.server.run(interval.time, &mut self.recorder);
            at_arrival = interval.reaches_limit;
            if !at_arrival {
                self.server.plan();
                if self.server.activity().is_working() {
                    return Ok(Some(self.server.next_event(self.next_arrival)));
                }
            }
        }
        Ok(self.admit(arrivals))
    }

    fn start(&mut self, arrivals: &mut Arrivals<'_, S::Job>) -> Next {
        self.recorder.meter.departures.clear();
        self.step_with_care(arrivals, true)
    }

    /// Runs replications in turns. Alone, each would lose most of its time to the branch between an arrival and a
    /// departure, which no processor can predict. Here all that wait for one kind of event go in a row.
    fn take_turns(lanes: &mut [Lane<'_>]) -> Result<(), Error> {
        const ALL: u64 = (1 << LANES) - 1;
        let bit = |next: Option<Event>, lane: usize| {
            next.map_or(0, |event| 1_u64 << (event as usize * LANES + lane))
        };
        let mut lanes = lanes.iter_mut().map(|(engine, block)| {
            let engine =
                (&mut **engine as &mut dyn Any).downcast_mut::<Self>().expect("the engines are of one kind");
            (engine, block.arrivals())
        });
        let mut lanes: [_; LANES] = array::from_fn(|_| lanes.next());
        let mut waiting = 0;
        for (lane, (engine, arrivals)) in lanes.iter_mut().flatten().enumerate() {
            waiting |= bit(engine.start(arrivals)?, lane);
        }
        // A macro, so that the step is compiled for each kind of event.
        macro_rules! all_that_wait_for {
            ($event:expr) => {
                let mut row = waiting >> ($event as usize * LANES) & ALL;
                waiting &= !(ALL << ($event as usize * LANES));
                while row != 0 {
                    let lane = row.trailing_zeros() as usize;
                    row &= row - 1;
                    if let Some(Some((engine, arrivals))) = lanes.get_mut(lane) {
                        waiting |= bit(engine.step($event, arrivals)?, lane);
                    }
                }
            };
        }
        while waiting != 0 {
            all_that_wait_for!(Event::Arrival);
            all_that_wait_for!(Event::Departure);
            all_that_wait_for!(Event::Change);
            all_that_wait_for!(Event::Timer);
            all_that_wait_for!(Event::Other);
        }
        Ok(())
    }
}

impl<S: Discipline + Clone, C: Controller, D: Detail> Engine for Single<S, C, D> {
    fn run(&mut self, block: &Block) -> Result<(), Error> {
        let arrivals = &mut block.arrivals();
        let mut next = self.start(arrivals)?;
        while let Some(event) = next {
            // Each arm is compiled for its own kind of event.
            next = match event {
                Event::Arrival => self.step(Event::Arrival, arrivals),
                Event::Departure => self.step(Event::Departure, arrivals),
                _ => self.step(Event::Other, arrivals),
            }?;
        }
        Ok(())
    }

    fn run_together(&self) -> fn(&mut [Lane<'_>]) -> Result<(), Error> {
        Self::take_turns
    }

    fn departures(&self) -> &[Departure] {
        &self.recorder.meter.departures
    }

    fn jobs(&self) -> usize {
        self.server.jobs()
    }

    fn work(&self) -> f64 {
        self.server.work_at(self.server.clock())
    }

    fn energy(&mut self) -> f64 {
        self.recorder.energy()
    }

    fn take_tally(&mut self) -> Tally {
        self.recorder.take_tally()
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
