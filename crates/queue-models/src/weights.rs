//! Unnormalised probabilities of a chain that is solved one count after another.

use crate::error::Error;

/// The longest chain that is solved, which bounds time and memory.
const MAX_COUNTS: usize = 4_000_000;
const CEILING: f64 = 1e150;
/// The share of the probability that may be cut off. It is tiny so that high moments lose nothing either.
const NEGLIGIBLE: f64 = 1e-22;

/// A row of `N` weights for each count, kept from overflowing. The earliest rows may underflow to 0.
pub(crate) struct Weights<const N: usize> {
    rows: Vec<[f64; N]>,
    /// Rows before this one are 0, and rescaling skips them.
    first_nonzero: usize,
    total: f64,
}

impl<const N: usize> Weights<N> {
    pub(crate) fn new(first: [f64; N]) -> Self {
        Self { rows: vec![first], first_nonzero: 0, total: first.iter().sum() }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn last(&self) -> [f64; N] {
        self.rows[self.rows.len() - 1]
    }

    pub(crate) fn push(&mut self, row: [f64; N]) -> Result<(), Error> {
        if self.rows.len() >= MAX_COUNTS {
            return Err(Error::not_converged(format!(
                "the queue reaches more than {MAX_COUNTS} jobs; lower the load or raise the speeds"
            )));
        }
        self.total += row.iter().sum::<f64>();
        if !self.total.is_finite() {
            return Err(Error::not_converged("the rates are too far apart for a float; check their units"));
        }
        self.rows.push(row);
        if self.total > CEILING {
            let factor = self.total.recip();
            self.rows[self.first_nonzero..].iter_mut().flatten().for_each(|weight| *weight *= factor);
            self.first_nonzero +=
                self.rows[self.first_nonzero..].iter().take_while(|row| **row == [0.0; N]).count();
            self.total = 1.0;
        }
        Ok(())
    }

    /// Whether the rest may be dropped, if rows go on shrinking as the last did, and by at least `slowest`.
    pub(crate) fn rest_is_negligible(&self, slowest: f64) -> bool {
        let [.., before, last] = self.rows[..] else { return false };
        let (before, last) = (before.iter().sum::<f64>(), last.iter().sum::<f64>());
        last == 0.0 || last < NEGLIGIBLE * self.total * (1.0 - slowest.max(last / before))
    }

    /// The rows as probabilities, given the weight of all states that are in no row.
    pub(crate) fn normalise(mut self, beyond: f64) -> Vec<[f64; N]> {
        let total = self.total + beyond;
        self.rows.iter_mut().flatten().for_each(|weight| *weight /= total);
        self.rows
    }

    /// A bound on the relative rounding error of each probability.
    pub(crate) fn rounding(&self) -> f64 {
        4.0 * f64::EPSILON * (N * self.rows.len()) as f64
    }
}
