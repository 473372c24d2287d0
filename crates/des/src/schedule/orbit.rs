//! A retrial queue: a job that finds the server taken waits in an orbit.

use std::collections::VecDeque;

use rand::Rng;
use scenario::{Retrial, RetrialKind};

use super::ranked::Pending;
use super::{Discipline, Status, Step, Stretch};
use crate::clock::Due;
use crate::job::{JobLike, Usage};
use crate::random::Random;
use crate::rare::Append;
use crate::tolerance::Tolerance;

/// Retrials that would find the server taken change nothing, so only the one that succeeds is drawn. Under a
/// linear rate it is any job's; under a constant rate, the oldest job's.
#[derive(Clone)]
pub(crate) struct Orbit<J> {
    retrial: Retrial,
    at_server: Option<Pending<J>>,
    /// Infinite unless the server is free and jobs are in the orbit.
    until_retrial: f64,
    waiting: Box<Waiting<J>>,
}

#[derive(Clone)]
struct Waiting<J> {
    orbit: VecDeque<J>,
    random: Random,
}

impl<J: JobLike> Orbit<J> {
    pub fn new(retrial: Retrial, random: Random) -> Self {
        Self {
            retrial,
            at_server: None,
            until_retrial: f64::INFINITY,
            waiting: Box::new(Waiting { orbit: VecDeque::new(), random }),
        }
    }

    fn is_vacant(&self) -> bool {
        self.until_retrial < f64::INFINITY
    }

    /// The jobs that retry, each at the given rate.
    fn retrying(&self) -> usize {
        if self.retrial.kind == RetrialKind::Linear { self.waiting.orbit.len().max(1) } else { 1 }
    }
}

impl<J: JobLike> Discipline for Orbit<J> {
    type Job = J;

    #[inline(always)]
    fn admit(&mut self, job: J, _: Tolerance) {
        match self.at_server {
            None => (self.at_server, self.until_retrial) = (Some(Pending::new(job)), f64::INFINITY),
            Some(_) => self.waiting.orbit.append_one(job),
        }
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        self.at_server.as_ref().map_or(Step::NONE, Pending::step)
    }

    #[inline(always)]
    fn serve(&mut self, stretch: Stretch) {
        if let Some(served) = &mut self.at_server {
            served.left -= stretch.work;
        }
    }

    #[inline(always)]
    fn complete(&mut self, _: Stretch) -> Option<J> {
        let wait = self.waiting.random.exponential() / (self.retrial.rate * self.retrying() as i64 as f64);
        self.until_retrial = if self.waiting.orbit.is_empty() { f64::INFINITY } else { wait };
        self.at_server.take().map(|served| served.job)
    }

    #[inline(always)]
    fn rest(&mut self, time: f64) {
        self.until_retrial -= time;
        if self.until_retrial <= 0.0 {
            self.until_retrial = f64::INFINITY;
            let retrying = self.retrying();
            let lucky = self.waiting.random.random_range(0..retrying);
            self.at_server = self.waiting.orbit.swap_remove_front(lucky).map(Pending::new);
        }
    }

    fn charge(&mut self, usage: Usage) {
        if let Some(served) = &mut self.at_server {
            served.charge(usage);
        }
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        jobs.extend(self.at_server.as_ref().map(Pending::listing));
        jobs.extend(self.waiting.orbit.iter().map(|job| (job.number(), job.info().size)));
    }

    #[inline(always)]
    fn status(&self) -> Status {
        Status { vacant: self.is_vacant(), timer: Due::after(self.until_retrial), ..Status::PLAIN }
    }
}
