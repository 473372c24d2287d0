//! Keeping a pass within the range of floats when the queue hardly ever empties.

use super::budget::Halt;
use super::discipline::Discipline;
use super::dynamics::Dynamics;
use super::stepper::Stepper;

/// An idle share below 1 over this is given up.
const MOST_IDLE_WEIGHT: f64 = 1e60;
/// When the budget runs low, a count is dropped if less than 1 over this of the time is spent at the next.
const LOW_BUDGET_WEIGHT: f64 = 1e7;
/// A count is dropped, whatever the error, once its weight passes this.
const MOST_WEIGHT: f64 = 1e250;
/// A row is suspended once its probability of no gain is sure to fall by a further e to this power, and resumed when
/// only the second is sure.
const SUSPEND_DECAY: f64 = 200.0;
const RESUME_DECAY: f64 = 120.0;

impl<D: Dynamics> Stepper<'_, D> {
    /// Whether the pass should end as soon as it can.
    pub fn is_short_of_budget(&self) -> bool {
        self.budget.is_running_low() || self.tape.is_filling_up()
    }

    /// Drops the lowest counts once they are as good as never visited, unless the idle share is wanted.
    /// Gives that up if it is out of reach.
    pub fn watch_floor(&mut self, needs_idle: &mut bool) -> Result<(), Halt> {
        let is_short_of_budget = self.is_short_of_budget();
        *needs_idle &= self.state.parts().weights[0]
            < if is_short_of_budget { LOW_BUDGET_WEIGHT } else { MOST_IDLE_WEIGHT };
        // A rescaled row takes many short steps, so less will do to be rid of it.
        let enough = if self.is_rescaled() { 1.0 } else { 100.0 } / self.tolerance;
        let enough = if is_short_of_budget { enough.min(LOW_BUDGET_WEIGHT) } else { enough };
        self.has_suspended_row &= self.state.parts().weights[0] < enough;
        while let [lowest, next, ..] = *self.state.parts().weights {
            if !(!*needs_idle && next > enough
                || lowest > MOST_WEIGHT
                || is_short_of_budget && self.is_rescaled())
            {
                break;
            }
            self.drop_lowest_row();
        }
        if self.state.parts().weights[0] < MOST_WEIGHT { Ok(()) } else { Err(Halt::OutOfRange) }
    }

    fn drop_lowest_row(&mut self) {
        self.rescaled.remove(&self.state.shape.floor);
        self.state.raise_floor();
        self.has_suspended_row = false;
    }

    /// Under SRPT, takes out a row whose job as good as never gets down to this threshold before a larger job comes.
    /// Such a row is stiff, and forgets its past, so it can be put back when the threshold nears the sizes that such
    /// jobs do have. `excess` is the mean of a size's part above the threshold.
    ///
    /// Returns how far the threshold may rise before the next call.
    pub fn watch_suspended_row(&mut self, tail: f64, excess: f64, needs_idle: &mut bool) -> f64 {
        if D::DISCIPLINE != Discipline::Srpt {
            return f64::INFINITY;
        }
        if let Some(row) =
            (1..self.state.shape.rows).rfind(|&row| self.decay_below(row, tail, excess) > SUSPEND_DECAY)
        {
            (0..row).for_each(|_| self.drop_lowest_row());
            (self.has_suspended_row, *needs_idle) = (true, false);
        }
        if self.has_suspended_row {
            let decay = self.decay_below(0, tail, excess);
            if decay > RESUME_DECAY {
                return excess / tail * (1.0 - 0.9 * RESUME_DECAY / decay);
            }
            self.state.lower_floor();
            self.has_suspended_row = false;
        }
        f64::INFINITY
    }

    /// A lower bound on the integral of −Q/μ over all higher thresholds, on the diagonal of the row below `row`.
    fn decay_below(&self, row: usize, tail: f64, excess: f64) -> f64 {
        let (shape, server) = (self.state.shape, self.stages.dynamics.server());
        let gaining: f64 = shape.row(self.state.parts().arrived, row)[1..].iter().sum();
        server.arrival_rate * (1.0 + gaining / tail) * excess * server.slowness[shape.floor + row - 1]
    }
}
