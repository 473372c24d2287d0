//! A limit on work that does not depend on the clock, so that results do not depend on the machine.

use scenario::Monitor;

use crate::Error;

/// Why a pass stopped short.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Halt {
    OutOfBudget,
    /// A number left the range of floats, or the steps shrank to nothing.
    OutOfRange,
    /// The steps of a plan do not suit these speeds.
    OffPlan,
    Cancelled,
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        Self::not_converged(match halt {
            Halt::OutOfBudget => {
                "the threshold method ran out of its work budget, most likely because the queue is in heavy \
                 traffic or deep saturation; lower the load, raise the speeds, or try `simulate`"
            }
            Halt::OutOfRange => {
                "the threshold method left the range of floating-point numbers, most likely because some \
                 speeds are far below the load; raise the lowest speeds, or try `simulate`"
            }
            Halt::OffPlan => "these speeds are too far from those of the plan; make a new plan for them",
            Halt::Cancelled => return Self::Cancelled,
        })
    }
}

/// The work that one solution took. The same input always gives the same counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// Passes over the size law.
    pub passes: u32,
    /// Integration steps tried, in all passes.
    pub steps: u64,
    /// The most gains kept at any step.
    pub gains: usize,
    /// Multiply-adds, roughly, with an allowance for the loops around them.
    pub operations: u64,
}

#[derive(Debug)]
pub(crate) struct Budget {
    pub effort: Effort,
    /// The operations allowed in all, and the counts at which the present pass began and must end.
    whole: f64,
    begun: u64,
    limit: u64,
    monitor: Monitor,
}

impl Budget {
    /// A few seconds' worth of operations.
    const USUAL: f64 = 3e10;

    pub fn new(factor: f64, monitor: Monitor) -> Self {
        Self { effort: Effort::default(), whole: factor * Self::USUAL, begun: 0, limit: 0, monitor }
    }

    /// Starts a pass that may take this share of the whole budget.
    pub fn begin_pass(&mut self, share: f64) {
        self.monitor.report("passes", self.effort.passes.into(), None);
        self.effort.passes += 1;
        self.begun = self.effort.operations;
        self.limit = self.begun.saturating_add((share * self.whole) as u64);
    }

    pub fn share_left(&self) -> f64 {
        (1.0 - self.effort.operations as f64 / self.whole).max(0.0)
    }

    /// Whether the present pass should end as soon as it can. The way back can cost as much as the way there.
    pub fn is_running_low(&self) -> bool {
        self.effort.operations - self.begun > (self.limit - self.begun) / 3
    }

    pub fn spend(&mut self, operations: usize) -> Result<(), Halt> {
        self.effort.operations += operations as u64;
        if self.monitor.is_cancelled() {
            Err(Halt::Cancelled)
        } else if self.effort.operations > self.limit {
            Err(Halt::OutOfBudget)
        } else {
            Ok(())
        }
    }
}
