//! The replay itself: requests through a dispatcher to servers.

mod batch;
mod series;
mod server;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use des::parts::{Backlog, Dispatcher};
use scenario::{Batching, ProfileRow, Scenario, SpeedRule, Tokens};

use crate::Error;
use server::Server;

/// All that a replay depends on. A clock is an index into `rows`.
#[derive(Clone, Debug)]
pub(crate) struct Setup<'a> {
    pub arrivals: &'a [f64],
    pub tokens: &'a [Tokens],
    pub rows: &'a [ProfileRow],
    pub batching: Batching,
    pub servers: usize,
    pub dispatcher: Dispatcher,
    /// The clock with 1, 2, … requests present, the last also with more.
    pub levels: Vec<usize>,
    pub prompt_clock: Option<usize>,
    pub period: f64,
    pub delay: f64,
}

impl<'a> Setup<'a> {
    /// The scenario under `rule`, in place of its own.
    pub fn new(scenario: &'a Scenario, rule: &SpeedRule) -> Result<Self, Error> {
        let (inference, trace) = scenario.inference().zip(scenario.trace()).ok_or(Error::NoProfile)?;
        let speeds = match rule {
            SpeedRule::Constant(speed) => std::slice::from_ref(speed),
            SpeedRule::Levels(levels) if !levels.is_empty() => levels,
            other => return Err(Error::Rule(other.name())),
        };
        let clock = |speed: f64| inference.profile.processor().index_at_or_above(speed);
        let servers = scenario.servers();
        Ok(Self {
            arrivals: trace.arrivals(),
            tokens: trace.tokens().ok_or(Error::NoProfile)?,
            rows: inference.profile.rows(),
            batching: inference.batching,
            servers: servers.count,
            dispatcher: Dispatcher::new(servers, scenario.run().seed)
                .map_err(|_| Error::Dispatch(servers.dispatch))?,
            levels: speeds.iter().copied().map(clock).collect(),
            prompt_clock: inference.prompt_speed.map(clock),
            period: scenario.speed().period,
            delay: scenario.speed().delay,
        })
    }
}

/// What became of one request. Times are in seconds from the first arrival.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Served {
    /// When it got its first token.
    pub first_token: f64,
    /// When it got its last.
    pub departure: f64,
    /// The time that it spent in steps.
    pub service: f64,
    /// The energy of those steps, each shared equally among the requests in it.
    pub energy: f64,
    /// Its server, from 0.
    pub server: usize,
}

/// A stretch of steps of one kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub start: f64,
    pub end: f64,
    pub has_prompt: bool,
}

/// What a replay found, without the overhead. It keeps its memory from one replay to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// In the order of arrival.
    pub requests: Vec<Served>,
    /// For each clock, the time in steps without and with prompt tokens, over all servers.
    pub busy: Vec<[f64; 2]>,
    /// The end of the last step.
    pub end: f64,
    pub last_admission: f64,
    pub steps: u64,
    /// How many series of steps were worked out, which is what a replay costs.
    pub series: u64,
    pub evictions: u64,
    pub clock_changes: u64,
    /// The most requests present at one server.
    pub most_present: usize,
    /// The first server's steps, if this is `Some`.
    pub timeline: Option<Vec<Span>>,
}

impl Record {
    fn reset(&mut self, setup: &Setup<'_>) {
        let mut requests = std::mem::take(&mut self.requests);
        requests.clear();
        requests.resize(setup.arrivals.len(), Served::default());
        let timeline = self.timeline.as_ref().map(|_| Vec::new());
        *self = Self { requests, busy: vec![[0.0; 2]; setup.rows.len()], timeline, ..Self::default() };
    }
}

pub(crate) fn replay(setup: &Setup<'_>, record: &mut Record) {
    record.reset(setup);
    let mut servers: Vec<_> = (0..setup.servers).map(|number| Server::new(setup, number)).collect();
    let mut dispatcher = setup.dispatcher.clone();
    // When each server next changes, kept only for a dispatcher that must see them all up to date. A time is 0 or
    // more, so its bits have its order. An entry that an arrival has overtaken is dropped when it comes up.
    let mut due = BinaryHeap::<Reverse<(u64, usize)>>::new();
    let entry = |server: &Server<'_>, number| Reverse((server.next_change().to_bits(), number));
    for (request, &now) in (0..).zip(setup.arrivals) {
        while let Some(&next @ Reverse((time, number))) = due.peek()
            && f64::from_bits(time) <= now
        {
            due.pop();
            let server = &mut servers[number];
            if next == entry(server, number) {
                server.run_until(now, record);
                dispatcher.update(number, server.present());
                due.extend((server.present() > 0).then(|| entry(server, number)));
            }
        }
        let number = dispatcher.choose(now, |number| Backlog { work: servers[number].work(), rate: 0.0 });
        let server = &mut servers[number];
        server.run_until(now, record);
        server.arrive(request, now, record);
        if dispatcher.looks_at_servers() {
            dispatcher.update(number, server.present());
            due.push(entry(server, number));
        }
    }
    servers.iter_mut().for_each(|server| server.run_until(f64::MAX, record));
}
