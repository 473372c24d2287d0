//! The times of steps that differ only in the growth of their context.

/// Two instants this close, relative to the clock, are one. It is some thousand roundings of a float, so that
/// rounding does not decide whether a request that arrives as a step ends joins the next step.
const TIE: f64 = 1e-12;

/// The earliest instant that counts as `time`.
pub(super) fn earliest(time: f64) -> f64 {
    time * (1.0 - TIE)
}

/// The latest instant that counts as `time`.
pub(super) fn latest(time: f64) -> f64 {
    time * (1.0 + TIE)
}

/// Steps in a row whose lengths form an arithmetic series.
#[derive(Clone, Copy, Debug)]
pub(super) struct Series {
    pub start: f64,
    /// The length of the first step.
    pub first: f64,
    /// How much longer each step is than the one before.
    pub growth: f64,
    /// At least 1.
    pub steps: u32,
}

impl Series {
    #[inline]
    fn length_of(&self, steps: u32) -> f64 {
        let steps = f64::from(steps);
        steps * (self.first + 0.5 * self.growth * (steps - 1.0))
    }

    #[inline]
    pub fn length(&self) -> f64 {
        self.length_of(self.steps)
    }

    #[inline]
    pub fn end(&self) -> f64 {
        self.start + self.length()
    }

    /// Drops the steps that would start at `time` or later, but never the first.
    #[inline]
    pub fn stop_at(&mut self, time: f64) {
        let span = earliest(time) - self.start;
        if self.steps > 1 && self.length_of(self.steps - 1) >= span {
            // The root of `length_of(steps) = span`, in the form that holds when the growth is 0.
            let linear = self.first - 0.5 * self.growth;
            let root = 2.0 * span / (linear + (linear * linear + 2.0 * self.growth * span).sqrt());
            self.steps = (root as u32).saturating_add(1).min(self.steps - 1);
        }
    }
}
