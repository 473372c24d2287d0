//! Points in time, and the time until an event.

use crate::tolerance::Tolerance;

/// So many events in a row with no time passing mean that a user's scheduler or speed rule is stuck.
pub(crate) const MOST_STALLS: usize = 1_000_000;

/// A time as an arrival time and an offset from it, so that a tiny job late in a trace keeps its digits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Instant {
    pub arrival: f64,
    pub offset: f64,
}

impl Instant {
    pub fn of_arrival(arrival: f64) -> Self {
        Self { arrival, offset: 0.0 }
    }

    pub fn after(self, time: f64) -> Self {
        Self { offset: self.offset + time, ..self }
    }

    pub fn since(self, earlier: Self) -> f64 {
        (self.arrival - earlier.arrival) + (self.offset - earlier.offset)
    }

    pub fn since_arrival(self, arrival: f64) -> f64 {
        (self.arrival - arrival) + self.offset
    }

    /// The time that is left until the clock reads `time`.
    pub fn until(self, time: f64) -> f64 {
        (time - self.arrival) - self.offset
    }

    pub fn time(self) -> f64 {
        self.arrival + self.offset
    }
}

/// The time until an event.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Due {
    pub time: f64,
    /// What `time` is the remainder of, which bounds the tolerance for ties.
    pub whole: f64,
}

impl Due {
    pub const NEVER: Self = Self { time: f64::INFINITY, whole: 0.0 };

    pub fn after(time: f64) -> Self {
        Self { time, whole: if time < f64::INFINITY { time } else { 0.0 } }
    }

    pub fn is_set(self) -> bool {
        self.time < f64::INFINITY
    }

    pub fn or_sooner(self, other: Self) -> Self {
        if other.time < self.time { other } else { self }
    }

    /// Whether the event has come once `time` has passed.
    #[inline]
    pub fn comes_within(self, time: f64, tolerance: Tolerance) -> bool {
        self.time <= time || tolerance.covers(self.time - time, self.whole)
    }

    /// Lets `time` pass, and says whether the event has come. If so it does not come again.
    #[inline]
    pub fn count_down(&mut self, time: f64, tolerance: Tolerance) -> bool {
        let come = self.comes_within(time, tolerance);
        *self = if come { Self::NEVER } else { Self { time: self.time - time, ..*self } };
        come
    }
}
