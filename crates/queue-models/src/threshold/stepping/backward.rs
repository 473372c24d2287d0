//! The backward pass: the threshold falls, and the time at each count builds up.
//!
//! Each step is the transpose of the forward step for Y′ = G·Y, applied to one row vector. So it has the same order
//! and the same stages, and the forward pass's control of w = Y·1 is control of this pass too.

use super::budget::Halt;
use super::kernel::add_scaled;
use super::state::Shape;
use super::tableau::{COUPLING, STAGES, WEIGHTS};

/// The most counts followed.
pub(crate) const MOST_COUNTS: usize = 1 << 19;

/// The rows of a snapshot that the backward pass uses: those from the final floor up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows {
    pub shape: Shape,
    /// The rows dropped after the snapshot was taken.
    pub dropped: usize,
    /// A vector ends where it falls below this share of its peak.
    pub negligible: f64,
}

impl Rows {
    pub fn row(self, matrix: &[f64], count: usize) -> &[f64] {
        self.shape.row(matrix, count + self.dropped)
    }

    pub fn column(self, column: &[f64]) -> &[f64] {
        &column[self.dropped..]
    }

    /// The count from which all rows are alike. Below it, a slow level may yet magnify a tiny entry.
    pub fn alike_from(self) -> usize {
        self.shape.rows - self.dropped - 1
    }

    pub fn trim(self, vector: &mut Vec<f64>) {
        // Only the top level's counts compare with each other: all may be rare, and yet do most of the work.
        let from = self.alike_from() + 1;
        let alike = vector.get(from..).unwrap_or_default();
        let least = self.negligible * alike.iter().fold(0.0, |peak, entry| entry.abs().max(peak));
        let kept = alike.iter().rposition(|entry| entry.abs() > least).map_or(0, |last| last + 1);
        vector.truncate(from + kept);
    }
}

/// Takes row vectors back through Runge-Kutta steps.
#[derive(Debug, Default)]
pub(crate) struct Transpose {
    input: Vec<f64>,
    growths: [Vec<f64>; STAGES],
}

impl Transpose {
    /// Takes `times` back through a step. For each stage, last first, `grow(stage, vector, growth)` must set
    /// `growth` to `vector`·G. Summed over the stages, anything linear in `vector` gives its integral over the step.
    pub fn step(
        &mut self,
        times: &mut Vec<f64>,
        length: f64,
        rows: Rows,
        mut grow: impl FnMut(usize, &mut Vec<f64>, &mut Vec<f64>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        for stage in (0..STAGES).rev() {
            self.input.clear();
            add_longer(&mut self.input, length * WEIGHTS[stage], times);
            for (coupling, growth) in COUPLING.iter().zip(&self.growths).skip(stage + 1) {
                add_longer(&mut self.input, length * coupling[stage], growth);
            }
            rows.trim(&mut self.input);
            self.growths[stage].clear();
            grow(stage, &mut self.input, &mut self.growths[stage])?;
        }
        self.growths.iter().for_each(|growth| add_longer(times, 1.0, growth));
        rows.trim(times);
        if times.len() < MOST_COUNTS { Ok(()) } else { Err(Halt::OutOfBudget) }
    }
}

fn add_longer(sum: &mut Vec<f64>, scale: f64, terms: &[f64]) {
    if scale != 0.0 {
        sum.resize(sum.len().max(terms.len()), 0.0);
        add_scaled(sum, scale, terms);
    }
}
