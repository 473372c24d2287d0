//! What is carried from one threshold to the next, as one flat vector.

use super::discipline::Discipline;

/// Widths are multiples of this, so that rows split into whole vector registers.
pub(crate) const BLOCK: usize = 4;

/// Where the threshold stands, and how it moves with the variable of integration.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    /// The threshold (x).
    pub size: f64,
    /// The probability of a size above the threshold (r).
    pub tail: f64,
    /// How fast the logarithm of `tail` falls.
    pub hazard: f64,
    /// How fast `size` grows: 0 within an atom.
    pub pace: f64,
}

/// The layout of a state: one or two matrices indexed by (row, gain), then two columns, the weights (w) and
/// the residence times.
///
/// Row 0 stands for `floor` inert jobs, and the last row for its own count and every higher one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shape {
    pub discipline: Discipline,
    pub floor: usize,
    pub rows: usize,
    pub width: usize,
}

impl Shape {
    pub fn matrices(self) -> usize {
        match self.discipline {
            Discipline::Srpt => 2,
            Discipline::Las => 1,
        }
    }

    /// The gain of every period at threshold 0: under LAS the newcomer counts itself.
    pub fn first_gain(self) -> usize {
        match self.discipline {
            Discipline::Srpt => 0,
            Discipline::Las => 1,
        }
    }

    /// The entries of one matrix.
    pub fn area(self) -> usize {
        self.rows * self.width
    }

    /// The entries of a state, padded to whole pairs of blocks.
    pub fn len(self) -> usize {
        (self.matrices() * self.area() + 2 * self.rows).next_multiple_of(2 * BLOCK)
    }

    /// The stored row that stands for `row`.
    pub fn stored(self, row: usize) -> usize {
        row.min(self.rows - 1)
    }

    /// The part of `matrix` that stands for `row`.
    pub fn row(self, matrix: &[f64], row: usize) -> &[f64] {
        &matrix[self.stored(row) * self.width..][..self.width]
    }

    pub fn split(self, state: &[f64]) -> Parts<&[f64]> {
        let (started, rest) = state.split_at(self.area());
        let (arrived, rest) = rest.split_at((self.matrices() - 1) * self.area());
        let (weights, rest) = rest.split_at(self.rows);
        Parts { started, arrived, weights, residences: &rest[..self.rows] }
    }

    pub fn split_mut(self, state: &mut [f64]) -> Parts<&mut [f64]> {
        let (started, rest) = state.split_at_mut(self.area());
        let (arrived, rest) = rest.split_at_mut((self.matrices() - 1) * self.area());
        let (weights, rest) = rest.split_at_mut(self.rows);
        Parts { started, arrived, weights, residences: &mut rest[..self.rows] }
    }
}

/// The parts of a state.
pub(crate) struct Parts<T> {
    /// The law of the gain over a period started by one job (H).
    pub started: T,
    /// The same for a period started by an arrival, times the probability that it starts one (B). SRPT only.
    pub arrived: T,
    /// The whole time that goes with a unit of time spent with no job below the threshold (w).
    pub weights: T,
    /// The mean time from first service to departure, for a job of the threshold's size. SRPT only.
    pub residences: T,
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub shape: Shape,
    pub values: Vec<f64>,
}

impl State {
    /// The state at threshold 0, where every period ends at once.
    pub fn start(shape: Shape) -> Self {
        let mut values = vec![0.0; shape.len()];
        let parts = shape.split_mut(&mut values);
        parts.started.chunks_exact_mut(shape.width).for_each(|row| row[shape.first_gain()] = 1.0);
        parts.weights.fill(1.0);
        Self { shape, values }
    }

    pub fn parts(&self) -> Parts<&[f64]> {
        self.shape.split(&self.values)
    }

    pub fn set_width(&mut self, width: usize) {
        if width != self.shape.width {
            self.reshape(Shape { width, ..self.shape });
        }
    }

    /// Drops the lowest row. No other row depends on it.
    pub fn raise_floor(&mut self) {
        self.reshape(Shape { floor: self.shape.floor + 1, rows: self.shape.rows - 1, ..self.shape });
    }

    /// Adds a row below the lowest, as it is at threshold 0.
    pub fn lower_floor(&mut self) {
        self.reshape(Shape { floor: self.shape.floor - 1, rows: self.shape.rows + 1, ..self.shape });
        let parts = self.shape.split_mut(&mut self.values);
        (parts.started[self.shape.first_gain()], parts.weights[0]) = (1.0, 1.0);
    }

    /// Makes each row of H add up to 1: under load, an error in that sum grows.
    pub fn normalise(&mut self) {
        for row in self.shape.split_mut(&mut self.values).started.chunks_exact_mut(self.shape.width) {
            let scale = row.iter().sum::<f64>().recip();
            row.iter_mut().for_each(|entry| *entry *= scale);
        }
    }

    fn reshape(&mut self, shape: Shape) {
        let mut values = vec![0.0; shape.len()];
        let (old, new) = (self.parts(), shape.split_mut(&mut values));
        let (dropped, added) =
            (shape.floor.saturating_sub(self.shape.floor), self.shape.floor.saturating_sub(shape.floor));
        let kept = shape.width.min(self.shape.width);
        for (from, to) in [(old.started, new.started), (old.arrived, new.arrived)] {
            let rows = from.chunks_exact(self.shape.width).skip(dropped);
            for (from, to) in rows.zip(to.chunks_exact_mut(shape.width).skip(added)) {
                to[..kept].copy_from_slice(&from[..kept]);
            }
        }
        new.weights[added..].copy_from_slice(&old.weights[dropped..]);
        new.residences[added..].copy_from_slice(&old.residences[dropped..]);
        *self = Self { shape, values };
    }
}

/// The mean gain of a row, and the mean number of pairs among the jobs gained.
pub(crate) fn gain_moments(row: &[f64]) -> (f64, f64) {
    // Summing tails, and tails of tails, needs no multiplication.
    let (mut tail, mut mean, mut pairs) = (0.0, 0.0, 0.0);
    for entry in row[1..].iter().rev() {
        pairs += mean;
        tail += entry;
        mean += tail;
    }
    (mean, pairs)
}
