//! Linux's governors for a CPU, after `cpufreq_ondemand.c` and `cpufreq_schedutil.c`.
//!
//! Both act at every multiple of their period. While a sample could change nothing they set no timer, so
//! that a night's idleness or a week-long job costs one event.

use scenario::{Processor, SpeedRule as Given};

use super::{ServerState, SpeedRule};
use crate::float::{greater, lesser};
use crate::random::Random;

/// A governor asks for frequencies, here as shares of the top one. Unless a table's throughput was measured, they
/// are its speeds.
#[derive(Clone)]
struct Frequencies {
    min: f64,
    max: f64,
    table: Option<Box<Processor>>,
    /// The frequency in force, and the speed that it gives.
    current: f64,
    speed: f64,
}

impl Frequencies {
    /// Between two speeds, and at the lower.
    fn new(min: f64, max: f64, table: Option<&Processor>) -> Self {
        let frequency = |speed| match table {
            Some(table) if !table.is_proportional() => table.frequency_at(speed) / table.top_frequency(),
            _ => speed,
        };
        let (min, max) = (frequency(min), frequency(max));
        let mut frequencies =
            Self { min, max, table: table.cloned().map(Box::new), current: 0.0, speed: 0.0 };
        frequencies.set(min, Processor::index_at_or_above_frequency);
        frequencies
    }

    /// Moves to `wanted`, or to the row of the table that `row_for` picks for it within the range.
    #[inline(always)]
    fn set(&mut self, wanted: f64, row_for: fn(&Processor, f64) -> usize) {
        (self.current, self.speed) = match &self.table {
            None => (wanted, wanted),
            Some(table) => {
                let top = table.top_frequency();
                let mut row = row_for(table, wanted * top);
                if table.frequencies()[row] < self.min * top {
                    row = table.index_at_or_above_frequency(self.min * top);
                }
                (table.frequencies()[row] / top, table.speeds()[row])
            }
        };
    }
}

/// Where a governor is within its period.
#[derive(Clone)]
struct Ticker {
    period: f64,
    phase: f64,
}

impl Ticker {
    #[inline(always)]
    fn elapse(&mut self, time: f64, steady: bool) {
        self.phase += time;
        if steady {
            self.phase %= self.period;
        }
    }

    #[inline(always)]
    fn timer(&self, steady: bool) -> Option<f64> {
        (!steady).then_some(self.period - self.phase)
    }
}

/// The frequency closest to one that rises in line with the busy share of the last period, and the top one above a
/// threshold.
#[derive(Clone)]
pub(super) struct Ondemand {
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
        self.ticker.timer(self.is_steady(state))
    }

    fn wake(&mut self) {
        let Frequencies { min, max, .. } = self.frequencies;
        // Rounded, so that a load of exactly the threshold is not above it and equal loads give equal speeds.
        let load = nearest_whole(self.busy_time / self.ticker.period * 1e6) / 1e6;
        self.wanted = if load > self.up_threshold || load >= 1.0 { max } else { min + load * (max - min) };
        self.frequencies.set(self.wanted, Processor::index_nearest_frequency);
        (self.ticker.phase, self.busy_time) = (0.0, 0.0);
    }
}

/// The kernel counts a core's capacity in so many parts (`SCHED_CAPACITY_SCALE`).
const CAPACITY: f64 = 1024.0;

/// The lowest frequency with some headroom over the utilisation: a decaying average of the frequency, counted as 0
/// when idle.
#[derive(Clone)]
pub(crate) struct Schedutil {
    ticker: Ticker,
    frequencies: Frequencies,
    /// The parts of the capacity that a utilisation of 1 asks for, and the fewest that are worth telling apart.
    gain: f64,
    fewest_parts: f64,
    half_life: f64,
    /// The weight that the past keeps over a whole period.
    decay: f64,
    utilisation: f64,
    parts: f64,
}

impl Schedutil {
    pub fn of(rule: &Given, table: Option<&Processor>) -> Option<Self> {
        let &Given::Schedutil { period, headroom, half_life, min, max } = rule else { return None };
        let (ticker, frequencies) = (Ticker { period, phase: 0.0 }, Frequencies::new(min, max, table));
        let gain = headroom / frequencies.max * CAPACITY;
        let fewest_parts = (frequencies.min / frequencies.max * CAPACITY).floor();
        let decay = libm::exp2(-period / half_life);
        Some(Self {
            ticker,
            frequencies,
            gain,
            fewest_parts,
            half_life,
            decay,
            utilisation: 0.0,
            parts: fewest_parts,
        })
    }

    #[inline(always)]
    fn parts_for(&self, utilisation: f64) -> f64 {
        greater(lesser(nearest_whole(self.gain * utilisation), CAPACITY), self.fewest_parts)
    }

    #[inline(always)]
    fn usage(&self, state: &ServerState) -> f64 {
        if state.busy { self.frequencies.current } else { 0.0 }
    }

    #[inline(always)]
    fn is_steady(&self, state: &ServerState) -> bool {
        self.parts_for(self.usage(state)) == self.parts && self.parts_for(self.utilisation) == self.parts
    }
}

impl SpeedRule for Schedutil {
    #[inline(always)]
    fn speed(&mut self, _: &ServerState, _: &mut Random) -> f64 {
        self.frequencies.speed
    }

    #[inline(always)]
    fn elapse(&mut self, time: f64, state: &ServerState) {
        self.ticker.elapse(time, self.is_steady(state));
        let decay = if time == self.ticker.period { self.decay } else { libm::exp2(-time / self.half_life) };
        self.utilisation = self.usage(state) + (self.utilisation - self.usage(state)) * decay;
    }

    #[inline(always)]
    fn timer(&self, state: &ServerState) -> Option<f64> {
        self.ticker.timer(self.is_steady(state))
    }

    #[inline(always)]
    fn wake(&mut self) {
        (self.parts, self.ticker.phase) = (self.parts_for(self.utilisation), 0.0);
        let wanted = greater(self.parts / CAPACITY * self.frequencies.max, self.frequencies.min);
        self.frequencies.set(wanted, Processor::index_at_or_above_frequency);
    }
}

/// Rounds a number from 0 to 2^52 by pushing its fraction out of the float. `f64::round` is a call to a library.
#[inline(always)]
fn nearest_whole(value: f64) -> f64 {
    const NO_FRACTION: f64 = (1_u64 << 52) as f64;
    (value + NO_FRACTION) - NO_FRACTION
}
