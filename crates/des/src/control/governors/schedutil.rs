use std::sync::Arc;

use scenario::{Processor, SpeedRule as Given};

use super::{Frequencies, NO_FRACTION, Ticker};
use crate::clock::Due;
use crate::control::{Controller, Curve, ServerState, Setting};
use crate::float::{greater, lesser};
use crate::tolerance::Tolerance;

/// The kernel counts a core's capacity in so many parts (`SCHED_CAPACITY_SCALE`).
const CAPACITY: usize = 1024;

/// The lowest frequency with some headroom over the utilisation: a decaying average of the frequency, counted as 0
/// when idle. It takes several samples for each job, so every setting that it can ask for is worked out beforehand.
#[derive(Clone)]
pub(crate) struct Schedutil {
    ticker: Ticker,
    is_steady: bool,
    utilisation: f64,
    /// The parts of the capacity that are asked for, and what they give.
    parts: usize,
    chosen: Choice,
    fixed: Arc<Fixed>,
}

#[derive(Clone, Copy)]
struct Choice {
    frequency: f64,
    setting: Setting,
    /// Whether an idle server, and a busy one, would go on asking for it.
    lasts: [bool; 2],
}

struct Fixed {
    /// The parts of the capacity that a utilisation of 1 asks for, and the fewest that are worth telling apart.
    gain: f64,
    fewest_parts: f64,
    half_life: f64,
    /// The weight that the past keeps over a whole period.
    decay: f64,
    by_parts: Vec<Choice>,
}

impl Fixed {
    #[inline(always)]
    fn parts_for(&self, utilisation: f64) -> usize {
        let parts = greater(lesser(self.gain * utilisation, CAPACITY as f64), self.fewest_parts);
        // Adding this rounds to a whole number, and leaves it in the last bits.
        (parts + NO_FRACTION).to_bits() as u16 as usize
    }
}

impl Schedutil {
    pub fn of(rule: &Given, curve: &Curve) -> Option<Self> {
        let &Given::Schedutil { period, headroom, half_life, min, max } = rule else { return None };
        let mut frequencies = Frequencies::new(min, max, curve.table.as_ref());
        let (min, max, capacity) = (frequencies.min, frequencies.max, CAPACITY as f64);
        let mut fixed = Fixed {
            gain: headroom / max * capacity,
            fewest_parts: (min / max * capacity).floor(),
            half_life,
            decay: libm::exp2(-period / half_life),
            by_parts: Vec::new(),
        };
        let choice = |parts| {
            frequencies
                .set(greater(parts as f64 / capacity * max, min), Processor::index_at_or_above_frequency);
            let lasts = [0.0, frequencies.current].map(|usage| fixed.parts_for(usage) == parts);
            Choice { frequency: frequencies.current, setting: curve.setting(frequencies.speed), lasts }
        };
        fixed.by_parts = (0..=CAPACITY).map(choice).collect();
        let (ticker, parts) = (Ticker { period, phase: 0.0 }, fixed.fewest_parts as usize);
        Some(Self {
            ticker,
            is_steady: true,
            utilisation: 0.0,
            parts,
            chosen: fixed.by_parts[parts],
            fixed: Arc::new(fixed),
        })
    }

    fn usage(&self, state: &ServerState) -> f64 {
        if state.busy { self.chosen.frequency } else { 0.0 }
    }
}

impl Controller for Schedutil {
    fn setting(&self) -> Setting {
        self.chosen.setting
    }

    #[inline(always)]
    fn choose(&mut self, state: &ServerState) {
        self.chosen = self.fixed.by_parts[self.parts];
        self.is_steady = (if state.busy { self.chosen.lasts[1] } else { self.chosen.lasts[0] })
            && self.fixed.parts_for(self.utilisation) == self.parts;
    }

    #[inline(always)]
    fn timer(&self) -> Due {
        let Ticker { period, phase } = self.ticker;
        Due { time: if self.is_steady { f64::INFINITY } else { greater(period - phase, 0.0) }, whole: period }
    }

    #[inline(always)]
    fn elapse(&mut self, time: f64, tolerance: Tolerance, state: &ServerState) {
        let (is_whole_period, samples) =
            (time == self.ticker.period, self.timer().comes_within(time, tolerance));
        let decay = if is_whole_period { self.fixed.decay } else { libm::exp2(-time / self.fixed.half_life) };
        self.utilisation = self.utilisation * decay + self.usage(state) * (1.0 - decay);
        if samples {
            (self.parts, self.ticker.phase) = (self.fixed.parts_for(self.utilisation), 0.0);
        } else {
            self.ticker.elapse(time, self.is_steady);
        }
    }
}
