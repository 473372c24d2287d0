use scenario::{Processor, SpeedRule as Given};

use super::{Frequencies, NO_FRACTION, Ticker};
use crate::control::{ServerState, SpeedRule};
use crate::random::Random;

/// The frequency closest to one that rises in line with the busy share of the last period, and the top one above a
/// threshold.
#[derive(Clone)]
pub(crate) struct Ondemand {
    ticker: Ticker,
    frequencies: Frequencies,
    up_threshold: f64,
    busy_time: f64,
    wanted: f64,
}

impl Ondemand {
    pub fn of(rule: &Given, table: Option<&Processor>) -> Option<Self> {
        let &Given::Ondemand { period, up_threshold, min, max } = rule else { return None };
        let (ticker, frequencies) = (Ticker { period, phase: 0.0 }, Frequencies::new(min, max, table));
        Some(Self { ticker, wanted: frequencies.min, frequencies, up_threshold, busy_time: 0.0 })
    }

    fn is_steady(&self, state: &ServerState) -> bool {
        if state.busy {
            self.wanted == self.frequencies.max && self.busy_time == self.ticker.phase
        } else {
            self.wanted == self.frequencies.min && self.busy_time == 0.0
        }
    }
}

impl SpeedRule for Ondemand {
    fn speed(&mut self, _: &ServerState, _: &mut Random) -> f64 {
        self.frequencies.speed
    }

    fn elapse(&mut self, time: f64, state: &ServerState) {
        let steady = self.is_steady(state);
        self.ticker.elapse(time, steady);
        if state.busy {
            self.busy_time = if steady { self.ticker.phase } else { self.busy_time + time };
        }
    }

    fn timer(&self, state: &ServerState) -> Option<f64> {
        (!self.is_steady(state)).then_some(self.ticker.period - self.ticker.phase)
    }

    fn wake(&mut self) {
        let Frequencies { min, max, .. } = self.frequencies;
        // Rounded, so that a load of exactly the threshold is not above it and equal loads give equal speeds.
        let load = ((self.busy_time / self.ticker.period * 1e6 + NO_FRACTION) - NO_FRACTION) / 1e6;
        self.wanted = if load > self.up_threshold || load >= 1.0 { max } else { min + load * (max - min) };
        self.frequencies.set(self.wanted, Processor::index_nearest_frequency);
        (self.ticker.phase, self.busy_time) = (0.0, 0.0);
    }
}
