//! How large a step's error is, and how many gains matter.
//!
//! Errors are measured by what the results depend on: the mean gain, the mean number of pairs gained, the small
//! probabilities of the lowest gains (the flow balance divides by them), the weights and the residence times.

use super::discipline::Discipline;
use super::dynamics::Server;
use super::state::{BLOCK, Shape, gain_moments};

/// How much of the results depends on the sizes still to come, usually from 0 to 1. It divides the tolerance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Relevance {
    /// Of the mean gain.
    pub mean: f64,
    /// Of the mean number of pairs gained, under SRPT.
    pub pairs: f64,
}

/// What one look at a state tells.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StateSummary {
    /// How many gains matter.
    pub gains_needed: usize,
    /// What the highest gain kept adds to the moments, in tolerances.
    pub truncation: f64,
    /// The largest mean gain of any row of H.
    pub mean_gain: f64,
}

/// The scales against which errors in one state are measured.
#[derive(Debug, Default)]
pub(crate) struct ErrorNorm {
    /// For each row of each matrix: 1 over the errors allowed in its two moments.
    error_weights: Vec<(f64, f64)>,
    /// 1 over the relative error allowed in the matrices, and in the columns.
    matrices: f64,
    columns: f64,
}

impl Relevance {
    pub const FULL: Self = Self { mean: 1.0, pairs: 1.0 };
}

impl ErrorNorm {
    /// Takes its scales from `state`, where the probability of a larger size is `tail`.
    pub fn summarise(
        &mut self,
        shape: Shape,
        server: &Server,
        state: &[f64],
        tail: f64,
        relevance: Relevance,
        tolerance: f64,
    ) -> StateSummary {
        (self.matrices, self.columns) = (relevance.mean / tolerance, tolerance.recip());
        self.error_weights.clear();
        let mut summary = StateSummary { gains_needed: 2, ..StateSummary::default() };
        // The wider the rows, the more slowly they decay, and the longer a loss at their end is fed.
        let amplified = match shape.discipline {
            Discipline::Srpt => shape.width as f64 / 24.0,
            Discipline::Las => shape.width as f64 / 4.0,
        };
        let amplified = amplified.powi(2).max(1.0);
        // A wait is a number of pairs over the arrival rate, so in light traffic fewer pairs matter.
        let few_pairs = tail * tail * (server.load * server.slowness[server.slowness.len() - 1]).max(1e-9);
        for (index, row) in state.chunks_exact(shape.width).take(shape.matrices() * shape.rows).enumerate() {
            let (mean, pairs) = gain_moments(row);
            let (mean, pairs) = (mean.abs(), pairs.abs());
            let (per_gain, per_pair) = match shape.discipline {
                Discipline::Srpt => {
                    (self.matrices / (mean + tail), relevance.pairs / tolerance / (pairs + few_pairs))
                }
                // A group's time grows with its number, and so do the jobs that spend it: one moment counts.
                Discipline::Las => [self.matrices / (mean + pairs + tail); 2].into(),
            };
            self.error_weights.push((per_gain, per_pair));
            let share = |gain: usize| {
                amplified * row[gain].abs() * gain as f64 * (per_gain + per_pair * (gain - 1) as f64 / 2.0)
            };
            summary.truncation = summary.truncation.max(share(shape.width - 1));
            if let Some(last) = (summary.gains_needed..shape.width).rfind(|&gain| share(gain) > 1.0) {
                summary.gains_needed = last + 1;
            }
            if index < shape.rows {
                summary.mean_gain = summary.mean_gain.max(mean);
            }
        }
        summary
    }

    /// The size of `error`, in tolerances, beside the `state` last summarised.
    pub fn measure(&self, shape: Shape, server: &Server, state: &[f64], error: &mut [f64]) -> f64 {
        error.iter_mut().for_each(|entry| *entry = entry.abs());
        let mut worst = 0.0_f64;
        for (row, (per_gain, per_pair)) in error.chunks_exact(shape.width).zip(&self.error_weights) {
            let (mean, pairs) = gain_moments(row);
            worst = worst.max(mean * per_gain).max(pairs * per_pair);
        }
        let (state, error, first_gain) = (shape.split(state), shape.split(error), shape.first_gain());
        for (row, slowness) in server.slowness_from(shape.floor).iter().enumerate() {
            let mut below = 0.0;
            for (entry, error) in
                shape.row(state.started, row).iter().zip(shape.row(error.started, row)).skip(first_gain)
            {
                below += entry.abs();
                worst = worst.max(self.matrices * error / below);
                if below > 0.1 || first_gain > 0 && state.started[row * shape.width] > 0.1 {
                    break;
                }
            }
            // Nothing depends on B at gain 0, but its error shows how well the step follows the density.
            if let Some(error) = error.arrived.get(row * shape.width) {
                worst = worst.max(error * self.error_weights[shape.rows + row].0);
            }
            let busy = (state.weights[row] - 1.0).abs() + (server.load * slowness).min(1.0);
            worst = worst.max(self.columns * error.weights[row] / busy);
            worst = worst.max(self.columns * error.residences[row] / state.residences[row].abs());
        }
        worst
    }
}

/// The width for a step, given how many gains mattered after the last one and after the one before.
pub(crate) fn next_width(gains_needed: usize, needed_before: usize) -> usize {
    (gains_needed + 1 + gains_needed.saturating_sub(needed_before)).next_multiple_of(BLOCK)
}

/// The width to try when `width` was too small.
pub(crate) fn wider(width: usize) -> usize {
    (width + width / 4 + 1).next_multiple_of(BLOCK)
}
