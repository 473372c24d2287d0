//! The inner loops: products of matrices in (row, gain) form, and sums of vectors.

use super::state::{BLOCK, Shape};

const WIDE: usize = 2 * BLOCK;

/// The right-hand factor of a product, with zeros before each row so that a block may start below gain 0.
#[derive(Debug, Default)]
pub(crate) struct Factor {
    entries: Vec<f64>,
    rows: usize,
    stride: usize,
}

impl Factor {
    pub fn load(&mut self, shape: Shape, matrix: &[f64]) {
        if (self.rows, self.stride) != (shape.rows, WIDE + shape.width) {
            (self.rows, self.stride) = (shape.rows, WIDE + shape.width);
            self.entries.clear();
            self.entries.resize(self.rows * self.stride, 0.0);
        }
        for (to, from) in self.entries.chunks_exact_mut(self.stride).zip(matrix.chunks_exact(shape.width)) {
            to[WIDE..].copy_from_slice(from);
        }
    }

    /// Turns a stochastic matrix M into M − I. Subtracting 1 would cancel when little is gained.
    pub fn subtract_identity(&mut self) {
        for row in self.entries.chunks_exact_mut(self.stride) {
            row[WIDE] = -row[WIDE + 1..].iter().sum::<f64>();
        }
    }

    /// Row `row` of the products with `N` left-hand factors, whose rows are interleaved in `left`.
    /// Gains beyond the width are dropped.
    pub fn multiply<const N: usize>(&self, row: usize, left: &[[f64; N]], mut products: [&mut [f64]; N]) {
        let first = left.len() % WIDE;
        if first > 0 {
            self.block::<N, BLOCK>(row, 0, left, &mut products);
        }
        for gain in (first..left.len()).step_by(WIDE) {
            self.block::<N, WIDE>(row, gain, left, &mut products);
        }
    }

    /// `LANES` gains from `gain` on, summed in registers.
    #[inline(always)]
    fn block<const N: usize, const LANES: usize>(
        &self,
        row: usize,
        gain: usize,
        left: &[[f64; N]],
        products: &mut [&mut [f64]; N],
    ) {
        let mut sums = [[0.0; LANES]; N];
        let mut add = |factors: &[f64; N], right: &[f64]| {
            for (sums, factor) in sums.iter_mut().zip(factors) {
                for (sum, entry) in sums.iter_mut().zip(&right[..LANES]) {
                    *sum += factor * entry;
                }
            }
        };
        let left = &left[..gain + LANES];
        let (own_rows, last_row) = left.split_at(left.len().min(self.rows - 1 - row));
        let mut at = row * self.stride + WIDE + gain;
        for factors in own_rows {
            add(factors, &self.entries[at..at + LANES]);
            at += self.stride - 1;
        }
        for (factors, right) in last_row.iter().zip(self.entries[..at + LANES].windows(LANES).rev()) {
            add(factors, right);
        }
        for (product, sums) in products.iter_mut().zip(&sums) {
            product[gain..gain + LANES].copy_from_slice(sums);
        }
    }
}

/// Sets `sum` to `base` (or 0) plus `scale` · Σ `weights[i]` · (the i-th vector of `vectors`).
/// Lengths are multiples of two blocks.
pub(crate) fn combine(sum: &mut [f64], base: Option<&[f64]>, scale: f64, weights: &[f64], vectors: &[f64]) {
    let mut terms: [(f64, &[[f64; WIDE]]); super::tableau::STAGES] = Default::default();
    let mut count = 0;
    for (&weight, vector) in weights.iter().zip(vectors.chunks_exact(sum.len())) {
        if weight != 0.0 {
            terms[count] = (scale * weight, vector.as_chunks().0);
            count += 1;
        }
    }
    let base = base.map(|base| base.as_chunks::<WIDE>().0);
    for (index, block) in sum.as_chunks_mut::<WIDE>().0.iter_mut().enumerate() {
        let mut sums = base.map_or([0.0; WIDE], |base| base[index]);
        for (weight, vector) in &terms[..count] {
            for (sum, entry) in sums.iter_mut().zip(&vector[index]) {
                *sum += weight * entry;
            }
        }
        *block = sums;
    }
}

/// Adds `scale` · `terms` to `sum`, as far as both go.
#[inline]
pub(crate) fn add_scaled(sum: &mut [f64], scale: f64, terms: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum += scale * term;
    }
}

/// Σ `factors[i]` · `column[i]`, where the column's last entry repeats for ever.
pub(crate) fn dot_repeating(factors: &[f64], column: &[f64]) -> f64 {
    let (own, rest) = factors.split_at(factors.len().min(column.len()));
    let own: f64 = own.iter().zip(column).map(|(factor, entry)| factor * entry).sum();
    own + rest.iter().sum::<f64>() * column[column.len() - 1]
}
