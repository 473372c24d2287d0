//! The requests whose times were measured, and how far a row's predictions are from them.

use scenario::{ProfileRow, Tokens};

use super::coefficients::{self, Coefficients, OVERHEAD};
use crate::engine::{self, Record, Setup};

/// A request with measured times, in seconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timed {
    /// Its place in the order of arrival.
    pub index: usize,
    pub arrival: f64,
    pub tokens: Tokens,
    /// The prompt tokens of all requests up to and including this one.
    pub prompts_so_far: f64,
    pub ttft: f64,
    /// From its first token to its last, if that took any time.
    pub decoding: Option<f64>,
}

impl Timed {
    pub fn latency(&self) -> f64 {
        self.ttft + self.decoding.unwrap_or(0.0)
    }
}

/// The logarithm of predicted over measured: for the times to the first token, then for the times of decoding.
/// Each of the two has its own spread.
pub(super) type Residuals = [Vec<f64>; 2];

/// Some timed requests, with all the requests that load their server.
pub(super) struct Observed<'a> {
    setup: Setup<'a>,
    timed: &'a [Timed],
    record: Record,
    /// How many replays have been made.
    pub replays: u64,
}

impl<'a> Observed<'a> {
    /// `timed` is in the order of arrival, and some of it decodes.
    pub fn new(setup: &Setup<'a>, timed: &'a [Timed]) -> Self {
        // What arrives long after the last timed request has left cannot have delayed it.
        let end = timed.iter().map(|each| each.arrival + 2.0 * each.latency()).fold(0.0, f64::max);
        let kept = setup.arrivals.partition_point(|&arrival| arrival <= end);
        let setup = Setup { arrivals: &setup.arrivals[..kept], ..setup.clone() };
        Self { setup, timed, record: Record::default(), replays: 0 }
    }

    pub fn requests(&self) -> impl Iterator<Item = &'a Timed> + use<'a> {
        self.timed.iter()
    }

    pub fn servers(&self) -> f64 {
        self.setup.servers as f64
    }

    /// The time from the first arrival of a timed request to the last departure of one.
    pub fn duration(&self) -> f64 {
        self.requests().map(|each| each.arrival + each.latency()).fold(0.0, f64::max) - self.timed[0].arrival
    }

    /// The time to the first token and the time of decoding that `coefficients` give each timed request.
    pub fn predict(&mut self, coefficients: &Coefficients) -> impl Iterator<Item = (&Timed, f64, f64)> {
        let rows: [ProfileRow; 1] = [coefficients::in_row(coefficients, &self.setup.rows[0])];
        engine::replay(&Setup { rows: &rows, ..self.setup.clone() }, &mut self.record);
        self.replays += 1;
        let (served, overhead) = (&self.record.requests, coefficients[OVERHEAD]);
        self.timed.iter().map(move |timed| {
            let served = &served[timed.index];
            (timed, served.first_token - timed.arrival + overhead, served.departure - served.first_token)
        })
    }

    pub fn residuals(&mut self, coefficients: &Coefficients) -> Residuals {
        let mut residuals = [(); 2].map(|()| Vec::with_capacity(self.timed.len()));
        // The floor keeps a prediction that rounding has made 0 from counting as infinitely wrong.
        let ratio = |predicted: f64, measured: f64| libm::log((predicted / measured).max(1e-9));
        for (timed, ttft, decoding) in self.predict(coefficients) {
            residuals[0].push(ratio(ttft, timed.ttft));
            residuals[1].extend(timed.decoding.map(|measured| ratio(decoding, measured)));
        }
        residuals
    }
}
