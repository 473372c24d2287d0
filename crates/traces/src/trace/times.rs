//! Arrival times, kept exactly until the earliest is known.

use crate::values::decimal::{Decimal, POWERS};

/// Whole numbers of the finest decimal place met so far, counted from the first time.
#[derive(Debug, Clone, Default)]
pub(super) struct Times {
    /// The ticks, for as long as all of them fit. Nanoseconds do, for centuries.
    narrow: Vec<i64>,
    wide: Vec<i128>,
    exponent: i32,
    first: i128,
    last: i128,
    pub earliest: Extreme,
    pub latest: Extreme,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Extreme {
    tick: i128,
    pub line: u64,
}

impl Times {
    /// Adds a result of [`Decimal::as_time`], and says whether it is earlier than the one before.
    #[inline(always)]
    pub fn push(&mut self, time: Decimal, line: u64) -> bool {
        if time.exponent < self.exponent || self.earliest.line == 0 {
            self.adapt(time, line);
        }
        let tick = time.digits_at(self.exponent) - self.first;
        match i64::try_from(tick) {
            Ok(tick) if self.wide.is_empty() => self.narrow.push(tick),
            _ => {
                self.widen();
                self.wide.push(tick);
            }
        }
        if tick >= self.latest.tick {
            self.latest = Extreme { tick, line };
        } else if tick < self.earliest.tick {
            self.earliest = Extreme { tick, line };
        }
        tick < std::mem::replace(&mut self.last, tick)
    }

    /// Makes room for the first time, or for one with more decimals than any before.
    #[cold]
    fn adapt(&mut self, time: Decimal, line: u64) {
        if self.earliest.line == 0 {
            (self.first, self.exponent, self.earliest.line) = (time.digits, time.exponent, line);
            return;
        }
        let finer = POWERS[(self.exponent - time.exponent) as usize];
        for tick in [&mut self.first, &mut self.last, &mut self.earliest.tick, &mut self.latest.tick] {
            *tick *= finer;
        }
        if i64::try_from(self.latest.tick.max(-self.earliest.tick)).is_err() {
            self.widen();
        }
        self.narrow.iter_mut().for_each(|tick| *tick *= finer as i64);
        self.wide.iter_mut().for_each(|tick| *tick *= finer);
        self.exponent = time.exponent;
    }

    #[inline]
    fn widen(&mut self) {
        if !self.narrow.is_empty() {
            self.wide = std::mem::take(&mut self.narrow).into_iter().map(i128::from).collect();
        }
    }

    /// Turns a tick into the seconds after the earliest time, rounding once.
    fn to_seconds(&self) -> impl Fn(i128) -> f64 + use<> {
        let (earliest, exponent) = (self.earliest.tick, self.exponent);
        move |tick| Decimal::new(tick - earliest, exponent).to_f64()
    }

    pub fn len(&self) -> usize {
        self.narrow.len() + self.wide.len()
    }

    /// The earliest time, in seconds on the log's own clock.
    pub fn origin(&self) -> f64 {
        Decimal::new(self.first + self.earliest.tick, self.exponent).to_f64()
    }

    /// The step of the clock that wrote the times, in seconds: the largest that divides them all.
    pub fn tick(&self) -> f64 {
        /// A false common factor of this many times is out of the question.
        const SAMPLE: usize = 4096;
        /// Fewer different times may share a factor by chance, so then a step above a second is not believed.
        const ENOUGH: usize = 20;
        let step = (self.len() / SAMPLE).max(1);
        let narrow = self.narrow.iter().step_by(step).map(|&tick| i128::from(tick));
        let mut ticks: Vec<i128> = narrow.chain(self.wide.iter().step_by(step).copied()).collect();
        ticks.dedup();
        let start = if ticks.len() < ENOUGH { POWERS[-self.exponent as usize] } else { 0 };
        Decimal::new(ticks.into_iter().fold(start, gcd), self.exponent).to_f64()
    }

    pub fn span(&self) -> f64 {
        self.to_seconds()(self.latest.tick)
    }

    /// The seconds after the earliest time.
    pub fn offsets(&self) -> impl Iterator<Item = f64> {
        self.narrow.iter().map(|&tick| tick.into()).chain(self.wide.iter().copied()).map(self.to_seconds())
    }

    /// The same, in the memory that held the ticks where it is of the right size.
    pub fn into_offsets(self) -> Vec<f64> {
        let seconds = self.to_seconds();
        if self.wide.is_empty() {
            self.narrow.into_iter().map(|tick| seconds(tick.into())).collect()
        } else {
            self.wide.iter().copied().map(seconds).collect()
        }
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}
