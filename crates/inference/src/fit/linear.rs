//! Weighted linear least squares in a few unknowns, with lower bounds.

/// The normal equations of the observations so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct LeastSquares<const N: usize> {
    matrix: [[f64; N]; N],
    target: [f64; N],
}

impl<const N: usize> LeastSquares<N> {
    pub fn new() -> Self {
        Self { matrix: [[0.0; N]; N], target: [0.0; N] }
    }

    /// Adds the observation that `slopes` times the unknowns is `value`.
    #[inline]
    pub fn add(&mut self, slopes: &[f64; N], value: f64, weight: f64) {
        for ((row, target), slope) in self.matrix.iter_mut().zip(&mut self.target).zip(slopes) {
            *target += weight * slope * value;
            row.iter_mut().zip(slopes).for_each(|(entry, other)| *entry += weight * slope * other);
        }
    }

    /// The best unknowns that are at least `floors`. It tries each set of them on their floors.
    pub fn solve_above(&self, floors: &[f64; N]) -> [f64; N] {
        let candidates = (0..1_u32 << N).filter_map(|on_floor| {
            let mut pinned = *self;
            for at in (0..N).filter(|at| on_floor >> at & 1 == 1) {
                pinned.matrix[at] = std::array::from_fn(|other| f64::from(other == at));
                pinned.target[at] = floors[at];
            }
            pinned
                .solve_for(pinned.target)
                .filter(|found| found.iter().zip(floors).all(|(x, floor)| x >= floor))
        });
        candidates.min_by(|a, b| self.excess(a).total_cmp(&self.excess(b))).unwrap_or(*floors)
    }

    /// The sum of squares at `unknowns`, less that at 0.
    fn excess(&self, unknowns: &[f64; N]) -> f64 {
        let terms = self.matrix.iter().zip(&self.target).zip(unknowns);
        terms.map(|((row, target), unknown)| unknown * (dot(row, unknowns) - 2.0 * target)).sum()
    }

    /// The inverse of the matrix times `target`, by Gauss-Jordan elimination. `None` if it has no inverse.
    pub fn solve_for(&self, mut target: [f64; N]) -> Option<[f64; N]> {
        let mut matrix = self.matrix;
        // The matrix is positive semidefinite but for rows of the identity, so it needs no pivoting.
        for at in 0..N {
            let (row, value) = (matrix[at], target[at]);
            if row[at] <= 1e-12 * self.matrix[at][at] || row[at].is_nan() {
                return None;
            }
            for other in (0..N).filter(|&other| other != at) {
                let factor = matrix[other][at] / row[at];
                matrix[other].iter_mut().zip(row).for_each(|(entry, pivot)| *entry -= factor * pivot);
                target[other] -= factor * value;
            }
        }
        Some(std::array::from_fn(|at| target[at] / matrix[at][at]))
    }

    /// Directions that are each of length 1 and at right angles in the measure of the matrix, which has an inverse.
    pub fn unit_directions(&self) -> [[f64; N]; N] {
        let product = |a: &[f64; N], b: &[f64; N]| dot(a, &self.matrix.map(|row| dot(&row, b)));
        let mut directions = [[0.0; N]; N];
        for at in 0..N {
            let mut direction = std::array::from_fn(|other| f64::from(other == at));
            for earlier in &directions[..at] {
                let along = product(&direction, earlier);
                direction.iter_mut().zip(earlier).for_each(|(entry, earlier)| *entry -= along * earlier);
            }
            let length = product(&direction, &direction).sqrt();
            directions[at] = direction.map(|entry| entry / length);
        }
        directions
    }

    /// The standard error of each unknown, if an observation of weight 1 has the error `spread`. Infinite if the
    /// unknowns cannot be told apart.
    pub fn standard_errors(&self, spread: f64) -> [f64; N] {
        std::array::from_fn(|at| {
            let column = self.solve_for(std::array::from_fn(|other| f64::from(other == at)));
            column.map_or(f64::INFINITY, |column| spread * column[at].sqrt())
        })
    }
}

pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_found_and_a_floor_is_kept() {
        let mut line = LeastSquares::new();
        [0.0, 1.0, 2.0].into_iter().for_each(|x| line.add(&[1.0, x], 2.0 * x - 1.0, 1.0));
        let near = |found: [f64; 2], true_: [f64; 2]| (0..2).all(|at| (found[at] - true_[at]).abs() < 1e-12);
        assert!(near(line.solve_above(&[-5.0, -5.0]), [-1.0, 2.0]));
        // Through the origin, the slope is Σxy / Σx² = 7/5.
        assert!(near(line.solve_above(&[0.0, 0.0]), [0.0, 1.4]));
    }
}
