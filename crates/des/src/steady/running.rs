//! A replication under way.

use std::ops::Range;

use super::histogram::Histogram;
use super::replication::{Probes, Probing, SEGMENTS};
use super::{Record, Replication};
use crate::Error;
use crate::path::Path;
use crate::random::{Seed, Use};
use crate::record::{Sum, Tally};
use crate::system::System;

const REPORT_EVERY: u64 = 1 << 16;

/// Is told of the jobs done since it last was.
type Progress<'a> = &'a dyn Fn(u64);

/// Runs one replication.
pub(crate) fn run(part: &Replication, system: &System, progress: Progress<'_>) -> Result<Record, Error> {
    let mut run = Running::new(part, system, progress)?;
    match run.start().and_then(|()| run.complete()) {
        Ok(()) => Ok(run.finish(false)),
        // A run that is cancelled still has a record.
        Err(Error::Cancelled) => Ok(run.finish(true)),
        Err(error) => Err(error),
    }
}

struct Running<'a> {
    system: &'a System,
    progress: Progress<'a>,
    path: Path,
    measuring: bool,
    /// The segments yet to begin, and the id of the first job after the present one.
    segments: Range<u64>,
    segment_end: u64,
    /// The jobs that are stragglers until they leave.
    first_half: u64,
    /// The id of the job that the next probe stands in for.
    next_probe: u64,
    seed: Seed,
    reported: u64,
    record: Record,
}

impl<'a> Running<'a> {
    fn new(part: &Replication, system: &'a System, progress: Progress<'a>) -> Result<Self, Error> {
        let sizes = &system.scenario.run().sizes;
        if system.scenario.model().is_none()
            || part.seed != system.seed().0
            || part.segments.end > SEGMENTS
            || part.probing.is_some_and(|probing| probing.place >= sizes.len() || probing.spacing == 0)
        {
            return Err(Error::unsupported("this replication was planned for another scenario"));
        }
        let seed = part.seed_of(part.segments.start).branch(Use::WarmUp, 0);
        let first_half =
            if part.patience == 0 && part.probing.is_none() { (part.warm_up + part.jobs()) / 2 } else { 0 };
        Ok(Self {
            system,
            progress,
            path: Path::new(system, seed)?,
            measuring: false,
            segments: part.segments.clone(),
            segment_end: 0,
            first_half,
            next_probe: 0,
            seed,
            reported: 0,
            record: Record {
                replication: part.clone(),
                tally: Tally::default(),
                responses: Histogram::default(),
                probes: Probes::default(),
                warm_up: 0,
                effort: 0,
                growth: [0.0; 2],
                stragglers: first_half,
                cut_short: false,
                cancelled: false,
            },
        })
    }

    /// Warms up.
    fn start(&mut self) -> Result<(), Error> {
        let Replication { warm_up, patience, probing, .. } = self.record.replication;
        while self.path.source.given() < warm_up {
            self.step(warm_up - self.path.source.given())?;
        }
        self.run_until_empty(patience)?;
        self.path.engine.take_tally();
        let given = self.path.source.given();
        (self.measuring, self.record.warm_up, self.reported, self.segment_end) = (true, given, given, given);
        self.record.growth = self.backlog().map(|amount| -amount);
        // A first probe at a fixed place would always meet the same stage of a busy period.
        let share = 1.0 - self.seed.stream(Use::Probe).uniform();
        self.next_probe = given + probing.map_or(0, |probing| (probing.spacing as f64 * share) as u64);
        Ok(())
    }

    /// Begins the next segment if this one is over. 0 once all are.
    fn left_in_segment(&mut self) -> u64 {
        let plan = &self.record.replication;
        while self.path.source.given() == self.segment_end
            && let Some(segment) = self.segments.next()
        {
            self.path.source.reseed(plan.seed_of(segment));
            self.segment_end += plan.first_job(segment + 1) - plan.first_job(segment);
        }
        self.segment_end - self.path.source.given()
    }

    fn complete(&mut self) -> Result<(), Error> {
        while let jobs @ 1.. = self.left_in_segment()
            && !self.record.probes.starved
        {
            self.step(jobs)?;
        }
        let patience = self.record.replication.patience;
        self.run_until_empty(patience)?;
        self.record.cut_short = patience > 0 && self.path.engine.jobs() > 0;
        Ok(())
    }

    fn backlog(&self) -> [f64; 2] {
        [self.path.engine.jobs() as f64, self.path.engine.work()]
    }

    fn run_until_empty(&mut self, patience: u64) -> Result<(), Error> {
        let end = self.path.source.given().saturating_add(patience);
        while self.path.engine.jobs() > 0 && self.path.source.given() < end && !self.record.probes.starved {
            // Any emptying will do, so a long queue need not be looked at after every arrival.
            // But within a batch it is never empty.
            self.step(self.path.source.left_in_batch().unwrap_or(1 + self.path.engine.jobs() as u64 / 4))?;
        }
        Ok(())
    }

    fn step(&mut self, jobs: u64) -> Result<(), Error> {
        if self.system.monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        match self.record.replication.probing {
            _ if !self.measuring => {
                self.path.step(jobs)?;
                self.count_stragglers();
            }
            Some(probing) => {
                if self.path.source.given() == self.next_probe {
                    self.probe(probing)?;
                }
                self.path.step(jobs.min(self.next_probe - self.path.source.given()))?;
                self.report(REPORT_EVERY);
            }
            None => {
                self.path.step(jobs)?;
                self.measure();
            }
        }
        Ok(())
    }

    /// Takes in the jobs that left in the last step.
    fn measure(&mut self) {
        let Record { tally, responses, .. } = &mut self.record;
        tally.sums.add_departures(self.path.departures(), |response| responses.record(response));
        self.count_stragglers();
        self.report(REPORT_EVERY);
    }

    fn count_stragglers(&mut self) {
        if self.record.stragglers > 0 {
            self.record.stragglers -=
                self.path.departures().iter().filter(|job| job.id < self.first_half).count() as u64;
        }
    }

    fn probe(&mut self, probing: Probing) -> Result<(), Error> {
        let (size, probes) = (self.system.scenario.run().sizes[probing.place], &mut self.record.probes);
        let seed = self.seed.branch(Use::Probe, probes.count + 1);
        let (response, effort) = self.path.probe(size, seed, probing.patience, &self.system.monitor)?;
        probes.count += 1;
        probes.response += response.unwrap_or(0.0);
        probes.effort += effort;
        probes.starved |= response.is_none();
        self.next_probe += probing.spacing;
        Ok(())
    }

    /// Reports the jobs done, if there are so many new ones.
    fn report(&mut self, fewest: u64) {
        let done = self.path.source.given() + self.record.probes.effort;
        if done - self.reported >= fewest {
            (self.progress)(done - std::mem::replace(&mut self.reported, done));
        }
    }

    fn finish(mut self, cancelled: bool) -> Record {
        if cancelled {
            (self.record.cancelled, self.record.stragglers) = (true, 0);
        }
        if self.measuring {
            self.report(0);
            self.record.effort = self.reported - self.record.warm_up;
            let end = self.backlog();
            self.record.growth = [0, 1].map(|index| self.record.growth[index] + end[index]);
        }
        if self.measuring && self.record.replication.probing.is_none() {
            let mut tally = self.path.engine.take_tally();
            tally.sums.add(&self.record.tally.sums);
            // Little's law counts the time of jobs that have yet to leave, which matters if some starve.
            if self.record.replication.patience == 0 {
                tally.sums[Sum::Response] = tally.sums[Sum::Jobs];
            }
            self.record.tally = tally;
        }
        self.record
    }
}
