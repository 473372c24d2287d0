//! Adaptive steps along one stretch of the size law.

use libm::{exp, log, pow};

use super::sizes::Sizes;
use crate::threshold::stepping::budget::Halt;
use crate::threshold::stepping::dynamics::Dynamics;
use crate::threshold::stepping::error_norm::{Relevance, StateSummary, next_width, wider};
use crate::threshold::stepping::state::Point;
use crate::threshold::stepping::stepper::Stepper;
use crate::threshold::stepping::tableau::{NODES, STAGES};
use crate::threshold::stepping::tape::Step;

/// A step is tried again with more gains if the highest holds more than this many tolerances.
pub(crate) const MOST_TRUNCATION: f64 = 30.0;
/// The highest gain decays at (gain × hazard), and the method is stable up to about 6 such time constants.
const STABLE_REACH: f64 = 5.5;

/// A stretch of the law, with its variable of integration.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Segment {
    /// No probability; the variable is the size.
    Gap { tail: f64 },
    /// The size stands still; the variable is minus the logarithm of the tail.
    Atom { size: f64 },
    /// A density; the variable is the size.
    Linear,
    /// A density; the variable is the logarithm of the size.
    Logarithmic,
    /// A density just below the top of its range; the variable is minus the logarithm of the distance to that.
    Top { top: f64 },
}

impl Segment {
    pub fn variable(self, size: f64) -> f64 {
        match self {
            Self::Logarithmic => log(size),
            Self::Top { top } => -log((top - size).max(0.0)),
            _ => size,
        }
    }

    fn point(self, sizes: &Sizes, variable: f64) -> Point {
        let smooth = |size: f64, pace: f64| {
            // Rounding in the logarithm must not take the first point out of the law's range.
            let size = size.max(sizes.range().0);
            let (tail, density) = sizes.tail_and_density(size);
            Point { size, tail, hazard: density * pace / tail, pace }
        };
        match self {
            Self::Gap { tail } => Point { size: variable, tail, hazard: 0.0, pace: 1.0 },
            Self::Atom { size } => Point { size, tail: exp(-variable), hazard: 1.0, pace: 0.0 },
            Self::Linear => smooth(variable, 1.0),
            Self::Logarithmic => smooth(exp(variable), exp(variable)),
            Self::Top { top } => {
                // Rounding in the size would swamp the tail, so it comes from the density, by Simpson's rule.
                let (distance, lowest) = (exp(-variable), sizes.range().0);
                let [here, middle, end] = [1.0, 0.5, 0.0]
                    .map(|share| sizes.tail_and_density((top - share * distance).max(lowest)).1);
                let mean = (here + 4.0 * middle + end) / 6.0;
                Point { size: top - distance, tail: mean * distance, hazard: here / mean, pace: distance }
            }
        }
    }
}

/// Chooses the length and the width of each step.
#[derive(Debug)]
pub(crate) struct StepControl<'a, D> {
    pub stepper: Stepper<'a, D>,
    pub sizes: &'a Sizes,
    /// Of the present state.
    pub summary: StateSummary,
    /// The next length to try, for each kind of segment.
    lengths: [f64; 4],
}

impl<'a, D: Dynamics> StepControl<'a, D> {
    pub fn new(stepper: Stepper<'a, D>, sizes: &'a Sizes) -> Self {
        let server = stepper.stages.dynamics.server();

        let scale = (server.load / server.arrival_rate).min((server.arrival_rate * server.slowest()).recip());
        let first = pow(stepper.tolerance, 0.125);
        let lengths = [first * scale, 2.0 * first, 0.5 * first * scale, 4.0 * first];
        Self { stepper, sizes, summary: StateSummary { gains_needed: 2, ..StateSummary::default() }, lengths }
    }

    /// Takes one step from `from` towards `to`. Returns the variable there, and the point.
    pub fn step(
        &mut self,
        segment: Segment,
        from: f64,
        to: f64,
        relevance: Relevance,
    ) -> Result<(f64, Point), Halt> {
        let (kind, is_smooth) = match segment {
            Segment::Gap { .. } => (0, false),
            Segment::Atom { .. } => (1, false),
            Segment::Linear => (2, true),
            Segment::Logarithmic => (3, true),
            Segment::Top { .. } => (1, true),
        };
        let start = segment.point(self.sizes, from);
        // The hazard is infinite at the top of a bounded law.
        let room =
            if is_smooth { 0.7 * (segment.variable(self.sizes.range().1) - from) } else { f64::INFINITY };
        let mut most_growth = 3.0;
        loop {
            let stable = STABLE_REACH / (start.hazard * (self.stepper.state.shape.width - 1) as f64);
            let longest = self.lengths[kind].min(stable).min(room);
            let parts = ((to - from) / longest).ceil().max(1.0);
            let length = if parts < 8.0 { (to - from) / parts } else { longest };
            if parts > 1.0 && from + length <= from || length.is_nan() {
                return Err(Halt::OutOfRange);
            }
            if is_smooth {
                self.stepper.budget.spend((STAGES + 4) * self.sizes.cost(start.size))?;
            }
            let points = NODES.map(|node| segment.point(self.sizes, from + node * length));
            let step = Step { length, points, relevance };
            let trial = self.stepper.try_step(&step)?;
            let growth = (0.85 * pow(trial.error, -0.125)).clamp(0.2, most_growth);
            if trial.summary.truncation > MOST_TRUNCATION && trial.error < trial.summary.truncation {
                self.widen();
            } else if trial.error <= 1.0 {
                // A step cut short by the segment's end says little about a longer one.
                let is_short = parts == 1.0 && growth > 1.0;
                self.lengths[kind] = (length * growth).max(if is_short { longest } else { 0.0 });
                let end = step.end();
                if is_smooth {
                    // A gap follows the density, at whatever scale the sizes have reached.
                    self.lengths[0] = (self.lengths[kind] * end.pace).max(1e-6 * end.size);
                }
                self.stepper.accept_step(step)?;
                self.adopt_summary(trial.summary);
                return Ok((if parts == 1.0 { to } else { from + length }, end));
            }
            if trial.error > 1.0 {
                (self.lengths[kind], most_growth) = (length * growth, 1.0);
            }
        }
    }

    /// Serves one more task, of which a job has at least as many with probability `tail`.
    pub fn task(&mut self, tail: f64, probability: f64, relevance: Relevance) -> Result<(), Halt> {
        loop {
            let summary = self.stepper.try_task(tail, relevance)?;
            if summary.truncation <= 1.0 {
                self.stepper.accept_task(tail, probability, relevance)?;
                self.adopt_summary(summary);
                return Ok(());
            }
            self.widen();
        }
    }

    fn widen(&mut self) {
        self.stepper.state.set_width(wider(self.stepper.state.shape.width));
    }

    fn adopt_summary(&mut self, summary: StateSummary) {
        self.stepper.state.set_width(next_width(summary.gains_needed, self.summary.gains_needed));
        self.summary = summary;
    }
}
