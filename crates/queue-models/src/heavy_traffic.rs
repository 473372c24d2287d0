//! SRPT at one speed, as the load nears that speed.
//!
//! These are the results of Lin, Wierman and Zwart, "The average response time in a heavy-traffic SRPT queue". They
//! are limits, and some are reached very slowly; [`crate::one_speed`] is exact at any load.
//!
//! ```
//! use queue_models::heavy_traffic::{self, Growth};
//!
//! let sizes = scenario::Law::pareto(1.5, 1.0)?;
//! assert_eq!(heavy_traffic::growth(&sizes), Some(Growth::Logarithmic));
//! assert!((heavy_traffic::mean_response(0.9999, &sizes)? - 12.280454).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::f64::consts::PI;

use scenario::{Family, Law};

use crate::error::{Error, positive, stable};

/// How the mean response time grows as the load ρ nears 1 (Theorems 2 and 3).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Growth {
    /// As 1/(1 − ρ), like FCFS and PS: the sizes are bounded.
    Reciprocal,
    /// As 1/((1 − ρ)·G⁻¹(ρ)), with G⁻¹ the [`critical_size`]: the sizes are unbounded, with a finite variance.
    BelowReciprocal,
    /// As log(1/(1 − ρ)): the variance of the sizes is infinite.
    Logarithmic,
}

/// The growth for a law of sizes. `None` for Pareto sizes of shape 2, which fall between the cases of Theorem 3.
pub fn growth(sizes: &Law) -> Option<Growth> {
    match sizes.family() {
        Family::Pareto { shape: 2.0, .. } => None,
        Family::Pareto { shape, .. } if shape < 2.0 => Some(Growth::Logarithmic),
        Family::Geometric { mean, max: None } if mean > 1.0 => Some(Growth::BelowReciprocal),
        _ if sizes.max().is_finite() => Some(Growth::Reciprocal),
        _ => Some(Growth::BelowReciprocal),
    }
}

/// G⁻¹(ρ): the size up to which jobs bring the share `load` of all work. Larger jobs see an overloaded server.
///
/// # Errors
/// If the load is not between 0 and 1.
pub fn critical_size(load: f64, sizes: &Law) -> Result<f64, Error> {
    stable(positive("load", load)?, 1.0)?;
    let above = (1.0 - load) * sizes.mean();
    // Positive floats are ordered as their bits.
    let (mut low, mut high) = (0, f64::MAX.to_bits());
    while high - low > 1 {
        let middle = u64::midpoint(low, high);
        *(if sizes.moment_above(1, f64::from_bits(middle)) > above { &mut low } else { &mut high }) = middle;
    }
    Ok(f64::from_bits(high))
}

/// The mean response time at speed 1, to first order in heavy traffic.
///
/// Exponential and Weibull sizes take the paper's (2), and other unbounded sizes its Theorem 4. For bounded sizes
/// the paper gives only the growth; the limit of the Schrage-Miller formula is E\[X²\]/(2·max·(1 − ρ)).
///
/// # Errors
/// If the load is not between 0 and 1, or the sizes are Pareto of shape 2.
pub fn mean_response(load: f64, sizes: &Law) -> Result<f64, Error> {
    let critical = critical_size(load, sizes)?;
    let logarithm = -(-load).ln_1p();
    let above = |size: f64| sizes.moment(2) / (2.0 * (1.0 - load) * size);
    let growth = growth(sizes).ok_or_else(|| {
        Error::not_covered("the heavy-traffic theorems do not cover Pareto sizes of shape 2")
    })?;
    Ok(match (sizes.family(), growth) {
        (Family::Pareto { shape, .. }, Growth::Logarithmic) => {
            sizes.mean() * logarithm / (shape * (2.0 - shape))
        }
        (Family::Pareto { shape, .. }, _) => {
            let angle = PI / (shape - 1.0);
            angle / angle.sin() * above(critical)
        }
        _ if sizes.is_memoryless() => above(sizes.mean() * logarithm),
        (Family::Weibull { shape, scale }, _) => above(scale * logarithm.powf(shape.recip())),
        (_, Growth::Reciprocal) => above(sizes.max()),
        _ => above(critical),
    })
}
