//! Any number of servers behind a dispatcher. Each runs only when it has an event.

use std::mem;

use scenario::Monitor;

use super::Engine;
use super::dispatch::{Backlog, Dispatcher};
use super::tournament::Tournament;
use crate::Error;
use crate::clock::Instant;
use crate::control::Controller;
use crate::float::{from_ordered, greater, to_ordered};
use crate::job::{JobLike, Numbered};
use crate::kernel::{LOOK_EVERY, Server, Stop};
use crate::observe::{Event, Observers, Sample};
use crate::rare::Append;
use crate::record::{Departure, Meter, Tally, add_at};
use crate::schedule::Discipline;
use crate::source::Block;
use crate::tolerance::ROUNDING;

#[derive(Clone)]
pub(crate) struct Fleet<S: Discipline, C> {
    stations: Vec<Station<S, C>>,
    /// When each server has its next event, erring early.
    agenda: Tournament,
    /// The servers that plan their next event once the arrivals of this instant are in.
    waiting: Vec<usize>,
    dispatcher: Dispatcher,
    /// How far the count of all jobs has been tallied.
    clock: Instant,
    jobs: usize,
    at_count: Vec<f64>,
    meter: Meter<S::Job>,
    monitor: Monitor,
}

#[derive(Clone)]
struct Station<S, C> {
    is_waiting: bool,
    /// The speed that observers last heard of; `None` if jobs have come or gone since.
    reported_speed: Option<f64>,
    server: Server<S, C>,
}

impl<S: Discipline + Clone, C: Controller + Clone> Fleet<S, C> {
    pub fn new(
        servers: impl Iterator<Item = Server<S, C>>,
        dispatcher: Dispatcher,
        meter: Meter<S::Job>,
        monitor: Monitor,
    ) -> Self {
        let station = |server| Station { is_waiting: true, reported_speed: Some(0.0), server };
        let stations: Vec<_> = servers.map(station).collect();
        Self {
            agenda: Tournament::new(stations.len(), to_ordered(f64::INFINITY)),
            waiting: (0..stations.len()).collect(),
            stations,
            dispatcher,
            clock: Instant::default(),
            jobs: 0,
            at_count: Vec::new(),
            meter,
            monitor,
        }
    }

    /// [`Engine::run`], telling observers of everything.
    pub fn run_observed(&mut self, block: &Block, observers: &mut Observers<'_, '_>) -> Result<(), Error> {
        self.meter.departures.clear();
        for (job, next) in block.arrivals::<S::Job>() {
            let (arrival, stations) = (job.info().arrival, &self.stations);
            let chosen = self.dispatcher.choose(arrival, |index| Backlog {
                work: stations[index].server.work_at(Instant::of_arrival(arrival)),
                rate: stations[index].server.activity().rate(),
            });
            self.catch_up(chosen);
            let station = &mut self.stations[chosen];
            station.server.admit(job);
            station.reported_speed = None;
            self.jobs += 1;
            if next > arrival {
                self.run_until(next, observers)?;
            } else {
                self.dispatcher.update(chosen, station.server.jobs());
            }
        }
        Ok(())
    }

    fn is_observed(observers: &Observers<'_, '_>) -> bool {
        S::Job::IS_WHOLE && observers.is_present()
    }

    /// Runs a server that has no event due up to the present, where it waits.
    #[inline(always)]
    fn catch_up(&mut self, index: usize) {
        let station = &mut self.stations[index];
        if !mem::replace(&mut station.is_waiting, true) {
            self.waiting.append_one(index);
            let behind = self.clock.since(station.server.clock());
            if behind > 0.0 {
                let jobs = station.server.jobs();
                station.server.run(behind, &mut self.meter);
                station.server.set_clock(self.clock);
                self.jobs -= jobs - station.server.jobs();
            }
        }
    }

    #[inline(always)]
    fn plan(&mut self, index: usize, observers: &mut Observers<'_, '_>) -> Result<(), Error> {
        let Station { is_waiting, reported_speed, server } = &mut self.stations[index];
        server.plan(&mut self.meter);
        if server.is_faulty() {
            return Err(Stop::FaultyPart.into());
        }
        *is_waiting = false;
        self.dispatcher.update(index, server.jobs());
        let (now, due) = (server.clock().time(), server.due());
        let early = if S::Job::TIES { due.whole * 4.0 * ROUNDING } else { 0.0 };
        self.agenda.set(index, to_ordered((now + due.time) * (1.0 - 4.0 * ROUNDING) - early));
        let speed = server.activity().speed();
        if Self::is_observed(observers) && reported_speed.replace(speed) != Some(speed) {
            observers.event(&Event::new(index, server))?;
        }
        Ok(())
    }

    /// Runs until just before the arrival at `next` or, if that is infinite, until the last job leaves.
    #[inline(always)]
    fn run_until(&mut self, next: f64, observers: &mut Observers<'_, '_>) -> Result<(), Error> {
        for place in 0..self.waiting.len() {
            self.plan(self.waiting[place], observers)?;
        }
        self.waiting.clear();
        let arrival = Instant::of_arrival(next);
        while next < f64::INFINITY || self.jobs > 0 {
            let (time, index) = self.agenda.lowest();
            if from_ordered(time) > next {
                return self.tick(arrival, observers);
            }
            if from_ordered(time) == f64::INFINITY {
                return Err(Stop::NeverServed.into());
            }
            let server = &self.stations[index].server;
            let interval = server.interval(server.clock().until(next));
            let end = if interval.reaches_limit { arrival } else { server.clock().after(interval.time) };
            self.step(index, interval.time, end, observers)?;
            if interval.reaches_limit {
                self.agenda.set(index, to_ordered(f64::INFINITY));
                self.dispatcher.update(index, self.stations[index].server.jobs());
                self.stations[index].is_waiting = true;
                self.waiting.append_one(index);
            } else {
                self.plan(index, observers)?;
            }
        }
        self.sample_before(self.clock.time() * (1.0 + ROUNDING) + f64::MIN_POSITIVE, observers)
    }

    /// Runs one server for `time`, after which the clock reads `end`.
    #[inline(always)]
    fn step(
        &mut self,
        index: usize,
        time: f64,
        end: Instant,
        observers: &mut Observers<'_, '_>,
    ) -> Result<(), Error> {
        self.tick(end, observers)?;
        let station = &mut self.stations[index];
        let jobs = station.server.jobs();
        station.server.run(time, &mut self.meter);
        station.server.set_clock(end);
        self.jobs -= jobs - station.server.jobs();
        if Self::is_observed(observers) {
            for job in self.meter.observed.iter_mut().flat_map(|jobs| jobs.drain(..)) {
                station.reported_speed = None;
                observers.departure(job.into_whole(), index, end)?;
            }
        }
        let is_cancelled = self.meter.tally.events.is_multiple_of(LOOK_EVERY) && self.monitor.is_cancelled();
        if is_cancelled { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Moves the fleet's clock on.
    #[inline(always)]
    fn tick(&mut self, until: Instant, observers: &mut Observers<'_, '_>) -> Result<(), Error> {
        if Self::is_observed(observers) {
            // A sample at the instant of an event shows the state after it.
            self.sample_before(until.time() * (1.0 - ROUNDING), observers)?;
        }
        let time = until.since(self.clock);
        if time > 0.0 || until.offset == 0.0 {
            add_at(&mut self.at_count, self.jobs, greater(time, 0.0));
            self.clock = until;
        }
        Ok(())
    }

    fn sample_before(&self, end: f64, observers: &mut Observers<'_, '_>) -> Result<(), Error> {
        let total = |of: &dyn Fn(&Server<S, C>) -> f64| {
            self.stations.iter().map(|each| of(&each.server)).sum::<f64>()
        };
        observers.sample_before(end, &self.monitor, &|time| Sample {
            time,
            jobs: self.jobs,
            work: total(&|server| server.work_at(Instant::of_arrival(time))),
            speed: total(&|server| server.activity().speed()) / self.stations.len() as f64,
            power: total(&|server| self.meter.power(&server.activity())),
        })
    }
}

impl<S: Discipline + Clone, C: Controller + Clone> Engine for Fleet<S, C> {
    fn run(&mut self, block: &Block) -> Result<(), Error> {
        self.run_observed(block, &mut Observers::nobody())
    }

    fn departures(&self) -> &[Departure] {
        &self.meter.departures
    }

    fn jobs(&self) -> usize {
        self.jobs
    }

    fn work(&self) -> f64 {
        self.stations.iter().map(|station| station.server.work_at(self.clock)).sum()
    }

    fn energy(&mut self) -> f64 {
        self.meter.energy()
    }

    fn take_tally(&mut self) -> Tally {
        (0..self.stations.len()).for_each(|index| self.catch_up(index));
        self.meter.take_tally(Some(mem::take(&mut self.at_count)))
    }
}
