//! The figures that one pass gives.

use super::forward::Ending;
use crate::threshold::equations::totals::Totals;
use crate::threshold::stepping::budget::Halt;
use crate::threshold::stepping::dynamics::Dynamics;
use crate::threshold::stepping::stepper::Stepper;

/// A figure from one pass, with the relative error that a second pass would not reveal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Figure {
    pub value: f64,
    pub bias: f64,
}

/// The steady state according to one pass.
#[derive(Clone, Debug)]
pub(crate) struct Pass {
    pub tolerance: f64,
    /// The counts below this were dropped, and the speed held from this many levels on.
    pub floor: usize,
    pub levels: usize,
    pub is_merged: bool,
    pub ending: Ending,
    /// Normalised, and with `times` from count 0.
    pub totals: Totals,
}

impl Pass {
    pub fn new<D: Dynamics>(stepper: &Stepper<D>, ending: Ending, mut totals: Totals) -> Result<Self, Halt> {
        let (floor, total) = (stepper.state.shape.floor, totals.times.iter().sum::<f64>());
        if !(total.is_finite() && total > 0.0) {
            return Err(Halt::OutOfRange);
        }
        totals.scale(total.recip());
        totals.times =
            std::iter::repeat_n(0.0, floor).chain(totals.times.iter().map(|time| time.max(0.0))).collect();
        let levels = stepper.stages.dynamics.server().slowness.len();
        Ok(Self { tolerance: stepper.tolerance, floor, levels, is_merged: false, ending, totals })
    }

    /// The share of time at the floor, during which the dropped jobs should have been served.
    pub fn floor_bias(&self) -> f64 {
        self.totals.suspended_bias.unwrap_or(if self.floor > 0 { self.totals.times[self.floor] } else { 0.0 })
    }

    /// A figure that means nothing once counts have been dropped.
    fn whole_queue(&self, value: f64, bias: f64) -> Figure {
        Figure { value, bias: if self.floor > 0 { f64::INFINITY } else { bias } }
    }

    /// The relative error of the idle share that a second pass would not reveal.
    fn idle_bias(&self) -> f64 {
        if self.totals.suspended_bias.is_some() { f64::INFINITY } else { self.ending.cut.idle_bias }
    }

    fn busy(&self) -> f64 {
        self.totals.times[1..].iter().sum()
    }

    pub fn idle(&self) -> Figure {
        self.whole_queue(self.totals.times[0], self.idle_bias())
    }

    /// The time from an empty queue to the next, counting arrivals at this rate.
    pub fn busy_period(&self, arrival_rate: f64) -> Figure {
        self.whole_queue(self.busy() / (arrival_rate * self.totals.times[0]), self.idle_bias())
    }

    pub fn work(&self) -> Figure {
        self.whole_queue(self.totals.work, self.ending.cut.work_bias)
    }

    pub fn slowdown(&self) -> Figure {
        self.whole_queue(self.totals.slowdown, self.ending.cut.idle_bias)
    }

    pub fn largest_job_time(&self) -> Figure {
        self.whole_queue(self.busy() / self.totals.new_largest, self.ending.cut.idle_bias)
    }

    pub fn largest_job_size(&self) -> Figure {
        self.whole_queue(self.totals.largest_size, self.ending.cut.idle_bias)
    }

    /// The response time of the wanted size with this index.
    pub fn response(&self, index: usize) -> Figure {
        let (response, ending) = (self.totals.responses[index], self.ending);
        let cut = match response.size {
            size if size > ending.last.0 => f64::INFINITY,
            size if size > ending.cut.size => ending.cut.beyond_bias,
            _ => ending.cut.count_bias,
        };
        let floor = if self.floor > 0 { 10.0 * (response.at_floor / response.time).abs() } else { 0.0 };
        Figure { value: response.time, bias: cut + floor }
    }
}
