//! One server in time: its clock, and the series of steps that it is in.

use des::parts::Lag;

use super::batch::{Batch, Event, Step};
use super::series::{Series, earliest, latest};
use super::{Record, Setup, Span};

/// Steps that have been planned. An arrival may still cut them short.
#[derive(Clone, Copy, Debug)]
struct Running {
    series: Series,
    step: Step,
}

/// What the requests present amount to.
#[derive(Debug, Default)]
struct Tally {
    present: usize,
    /// Those that have yet to get their first token.
    unanswered: usize,
    /// The prompts of those, and the outputs of all.
    tokens: u64,
    /// The energy of all steps so far, each divided by the requests in it.
    energy_each: f64,
}

#[derive(Debug)]
pub(super) struct Server<'a> {
    setup: &'a Setup<'a>,
    number: usize,
    batch: Batch<'a>,
    tally: Tally,
    lag: Option<Lag<usize>>,
    /// The clock of the latest step.
    clock: Option<usize>,
    running: Option<Running>,
    /// When the running steps end, or else when the next would start.
    now: f64,
}

impl<'a> Server<'a> {
    pub fn new(setup: &'a Setup<'a>, number: usize) -> Self {
        let lags = setup.period > 0.0 || setup.delay > 0.0;
        Self {
            setup,
            number,
            batch: Batch::new(setup.tokens, setup.batching),
            tally: Tally::default(),
            lag: lags.then(|| Lag::new(setup.period, setup.delay, setup.levels[0])),
            clock: None,
            running: None,
            now: 0.0,
        }
    }

    pub fn present(&self) -> usize {
        self.tally.present
    }

    /// What `least-work` goes by: the tokens of the prompts and outputs that are not yet finished.
    pub fn work(&self) -> f64 {
        self.tally.tokens as f64
    }

    /// The first time up to which [`run_until`](Self::run_until) has something to do.
    ///
    /// Steps that end as a request arrives end first, and a step that would start then waits for the request.
    #[inline]
    pub fn next_change(&self) -> f64 {
        match self.running {
            Some(_) => earliest(self.now),
            None if self.tally.present > 0 => latest(self.now).next_up(),
            None => f64::INFINITY,
        }
    }

    #[inline]
    pub fn run_until(&mut self, time: f64, record: &mut Record) {
        while self.next_change() <= time {
            match self.running.take() {
                Some(running) => self.finish(running, record),
                None => self.start(record),
            }
        }
    }

    /// The server must have been run until `time`.
    #[inline]
    pub fn arrive(&mut self, request: u32, time: f64, record: &mut Record) {
        if let Some(running) = &mut self.running {
            running.series.stop_at(time);
            self.now = running.series.end();
        }
        // An empty server has waited, and a step that ends within rounding of the arrival ends at it.
        self.now = self.now.max(time);
        self.batch.join(request);
        let tally = &mut self.tally;
        (tally.present, tally.unanswered) = (tally.present + 1, tally.unanswered + 1);
        tally.tokens += self.setup.tokens[request as usize].total();
        record.requests[request as usize].server = self.number;
        record.most_present = record.most_present.max(tally.present);
        self.control(time);
    }

    /// Tells the controller what the rule wants at `time`, and gives the clock in force.
    #[inline]
    fn control(&mut self, time: f64) -> usize {
        let levels = &self.setup.levels;
        let wanted = match self.setup.prompt_clock {
            Some(clock) if self.tally.unanswered > 0 => clock,
            _ => levels[self.tally.present.clamp(1, levels.len()) - 1],
        };
        self.lag.as_mut().map_or(wanted, |lag| lag.update(time, wanted))
    }

    #[inline]
    fn start(&mut self, record: &mut Record) {
        let clock = self.control(self.now);
        record.clock_changes += u64::from(self.clock.replace(clock).is_some_and(|last| last != clock));
        let step = self.batch.plan(&mut self.tally.listener(self.setup, self.now, record));
        let (row, decoding) = (&self.setup.rows[clock], step.decoding as f64);
        let milliseconds = row.step_ms
            + row.decode_token_ms * decoding
            + row.context_token_ms * step.context as f64
            + row.prompt_token_ms * step.prompt_tokens as f64;
        let growth = 1e-3 * row.context_token_ms * decoding;
        let mut series = Series { start: self.now, first: 1e-3 * milliseconds, growth, steps: step.repeats };
        if let Some(lag) = &self.lag {
            series.stop_at(lag.next_change());
        }
        (self.running, self.now) = (Some(Running { series, step }), series.end());
    }

    #[inline]
    fn finish(&mut self, Running { series, step }: Running, record: &mut Record) {
        let (clock, has_prompt, length) = (self.clock.unwrap_or(0), step.prompt_tokens > 0, series.length());
        let row = &self.setup.rows[clock];
        let watts = if has_prompt { row.prompt_power_w } else { row.power_w };
        self.tally.energy_each += length * watts / step.running as f64;
        record.busy[clock][usize::from(has_prompt)] += length;
        (record.steps, record.series) = (record.steps + u64::from(series.steps), record.series + 1);
        record.end = record.end.max(self.now);
        if let Some(timeline) = record.timeline.as_mut().filter(|_| self.number == 0) {
            timeline.push(Span { start: series.start, end: self.now, has_prompt });
        }
        self.batch.finish(series.steps, &mut self.tally.listener(self.setup, self.now, record));
        self.control(self.now);
    }
}

impl Tally {
    /// Follows what happens to requests at `now`.
    #[inline]
    fn listener(&mut self, setup: &Setup<'_>, now: f64, record: &mut Record) -> impl FnMut(Event, u32) {
        move |event, request| {
            let (served, tokens) = (&mut record.requests[request as usize], setup.tokens[request as usize]);
            // The service and the energy are what the clock and the meter advance by while the request runs.
            let mut read_meter = |sign: f64| {
                served.service += sign * now;
                served.energy += sign * self.energy_each;
            };
            match event {
                Event::Admitted => {
                    read_meter(-1.0);
                    record.last_admission = record.last_admission.max(now);
                }
                Event::Evicted => {
                    read_meter(1.0);
                    record.evictions += 1;
                }
                Event::FirstToken => {
                    served.first_token = now;
                    (self.unanswered, self.tokens) =
                        (self.unanswered - 1, self.tokens - u64::from(tokens.prompt));
                }
                Event::Departed => {
                    read_meter(1.0);
                    served.departure = now;
                    (self.present, self.tokens) = (self.present - 1, self.tokens - u64::from(tokens.output));
                }
            }
        }
    }
}
