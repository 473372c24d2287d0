//! When two computed quantities count as equal.

use crate::float::lesser;

/// The rounding error allowed for, relative to a quantity: 32 units in its last place.
pub(crate) const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// However coarse the clock, it never excuses more than this share of a job.
const LARGEST_SHARE: f64 = 1e-4;

/// How far a time, or the work done in it, may be off because the clock is a float.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tolerance(f64);

impl Tolerance {
    /// The tolerance in time when the clock reads `time`.
    pub fn at(time: f64) -> Self {
        Self(time * ROUNDING)
    }

    /// The tolerance in work done at `speed`.
    pub fn at_speed(self, speed: f64) -> Self {
        Self(self.0 * speed)
    }

    /// The tolerance for what is left of something that was `whole` to begin with.
    pub fn of(self, whole: f64) -> f64 {
        lesser(self.0, whole * LARGEST_SHARE) + whole * ROUNDING
    }

    /// A bound on every tolerance. It is known early, so the usual event is decided without waiting for more.
    pub fn most(self) -> f64 {
        self.0 * 1024.0
    }

    /// [`most`](Self::most) at a time, in one multiplication.
    #[inline]
    pub fn most_at(time: f64) -> f64 {
        time * Self::at(1.0).most()
    }

    /// Whether what is `left` of `whole` is only rounding error.
    #[inline]
    pub fn covers(self, left: f64, whole: f64) -> bool {
        left <= self.most() && {
            std::hint::cold_path();
            left <= self.of(whole)
        }
    }
}

/// Whether `work`, added to a running `level` that `jobs` share, would lose more than 12 bits. If so it is
/// time to count the level from 0 again.
pub(crate) fn loses_precision(work: f64, level: f64, jobs: f64) -> bool {
    work * 4096.0 < level * jobs
}
