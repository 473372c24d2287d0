//! The observers of one run, taken together.

use scenario::{Monitor, Trace};

use super::{Event, JobRecord, Observer, Sample};
use crate::clock::Instant;
use crate::{Error, Job};

pub(crate) struct Observers<'a, 'o> {
    observers: &'a mut [&'o mut dyn Observer],
    /// For each observer that takes samples: its place, its interval and the samples that it has had.
    samplers: Vec<(usize, f64, u64)>,
    trace: Option<&'a Trace>,
}

impl<'a, 'o> Observers<'a, 'o> {
    pub fn new(observers: &'a mut [&'o mut dyn Observer], trace: Option<&'a Trace>) -> Result<Self, Error> {
        let intervals = observers
            .iter()
            .enumerate()
            .filter_map(|(place, observer)| Some((place, observer.interval()?, 0)));
        let samplers: Vec<_> = intervals.collect();
        if samplers.iter().any(|&(_, interval, _)| !(interval > 0.0 && interval.is_finite())) {
            return Err(Error::unsupported("the interval between samples must be a number above 0"));
        }
        Ok(Self { observers, samplers, trace })
    }

    pub fn nobody() -> Self {
        Self { observers: &mut [], samplers: Vec::new(), trace: None }
    }

    pub fn is_present(&self) -> bool {
        !self.observers.is_empty()
    }

    pub fn departure(&mut self, mut job: Job, server: usize, now: Instant) -> Result<(), Error> {
        job.remaining = 0.0;
        let record = JobRecord {
            id: self.trace.map_or(job.id(), |trace| trace.input_position(job.id() as usize) as u64),
            arrival: job.arrival(),
            size: job.size(),
            departure: now.time(),
            energy: job.usage.energy(),
            service: job.usage.time(),
            response: now.since_arrival(job.arrival()),
            server,
        };
        Ok(self.observers.iter_mut().try_for_each(|observer| observer.departure(&record, &job))?)
    }

    pub fn event(&mut self, event: &Event<'_>) -> Result<(), Error> {
        Ok(self.observers.iter_mut().try_for_each(|observer| observer.event(event))?)
    }

    /// Hands out the samples that are due before `end`.
    pub fn sample_before(
        &mut self,
        end: f64,
        monitor: &Monitor,
        at: &dyn Fn(f64) -> Sample,
    ) -> Result<(), Error> {
        for (place, interval, taken) in &mut self.samplers {
            while *taken as f64 * *interval < end {
                if monitor.is_cancelled() {
                    return Err(Error::Cancelled);
                }
                self.observers[*place].sample(&at(*taken as f64 * *interval))?;
                *taken += 1;
            }
        }
        Ok(())
    }
}
