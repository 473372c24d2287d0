//! Linux's governors for a CPU, after `cpufreq_ondemand.c` and `cpufreq_schedutil.c`.
//!
//! Both act at every multiple of their period. While a sample could change nothing they set no timer, so
//! that a night's idleness or a week-long job costs one event.

mod ondemand;
mod schedutil;

pub(super) use ondemand::Ondemand;
use scenario::Processor;
pub(crate) use schedutil::Schedutil;

use crate::float::greater;

/// A float this large has no bits left for a fraction. Adding it is cheaper than `f64::round`, which is a call.
const NO_FRACTION: f64 = (1_u64 << 52) as f64;

/// A governor asks for frequencies, here as shares of the top one. Unless a table's throughput was measured, they
/// are its speeds.
#[derive(Clone)]
struct Frequencies {
    min: f64,
    max: f64,
    table: Option<Processor>,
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
        let mut frequencies = Self { min, max, table: table.cloned(), current: 0.0, speed: 0.0 };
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
        if steady && self.phase >= self.period {
            // `%` is a slow call. Where the two differ, the phase is lost in the rounding of the clock anyway.
            self.phase = greater(self.phase - (self.phase / self.period) as u64 as f64 * self.period, 0.0);
        }
    }
}
