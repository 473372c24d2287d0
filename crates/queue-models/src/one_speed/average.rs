//! Averages of a response curve over the law of the sizes.

use std::cell::Cell;

use scenario::{Estimate, Law};

use super::Queue;
use super::curve::Curve;
use crate::quadrature::integrate;

pub(super) const TOLERANCE: f64 = 1e-10;

/// The quadrature starts with a breakpoint at each of these tail probabilities, so that it misses no peak.
const TAILS: [f64; 11] = [1.0 - 1e-15, 1.0 - 1e-8, 0.9999, 0.99, 0.8, 0.5, 0.1, 1e-3, 1e-6, 1e-10, 1e-16];
/// The range of sizes that is integrated, at most, as multiples of the mean.
const RANGE: (f64, f64) = (1e-30, 1e100);

/// The sizes that matter, cut into pieces in the logarithm of the size.
pub(super) struct Grid<'a> {
    sizes: &'a Law,
    /// The size whose logarithm is 0.
    pub unit: f64,
    pub smallest: f64,
    pub largest: f64,
    /// Empty for a law with atoms.
    pub breakpoints: Vec<f64>,
}

impl<'a> Grid<'a> {
    pub(super) fn new(queue: &'a Queue) -> Self {
        let sizes = &queue.sizes;
        let unit = sizes.mean();
        if sizes.atoms().is_some() {
            return Self {
                sizes,
                unit,
                smallest: sizes.min(),
                largest: sizes.max(),
                breakpoints: Vec::new(),
            };
        }
        // The response to a large job is about its size over 1 − ρ, so the work above the cut must be far below that.
        let negligible = 1e-14 * unit * queue.spare.powi(2);
        let mut large = vec![unit];
        let mut largest = unit;
        while largest < RANGE.1 * unit && sizes.moment_above(1, largest) > negligible {
            largest *= 16.0;
            large.push(largest);
        }
        let smallest = if sizes.min() > 0.0 { sizes.min() } else { RANGE.0 * unit };
        let largest = largest.min(sizes.max());
        let quantiles = TAILS.iter().map(|&tail| sizes.upper_quantile(tail));
        let small = [1e-2, 1e-4, 1e-8, 1e-16].map(|share| share * unit);
        let points = quantiles.chain(large).chain(small).chain([smallest]);
        let mut breakpoints: Vec<f64> =
            points.map(|size| (size.clamp(smallest, largest) / unit).ln()).collect();
        breakpoints.sort_by(f64::total_cmp);
        breakpoints.dedup();
        Self { sizes, unit, smallest, largest, breakpoints }
    }

    pub(super) fn mean(&self, curve: &Curve) -> Estimate {
        if curve.at(self.unit).value.is_infinite() {
            return Estimate::exact(f64::INFINITY);
        }
        let within = self.within(|size| curve.at(size));
        if self.sizes.atoms().is_some() {
            return within;
        }
        let (first, last) = (curve.at(self.smallest).value, curve.at(self.largest).value / self.largest);
        let (jobs_below, work_above) =
            (self.sizes.moment_below(0, self.smallest), self.sizes.moment_above(1, self.largest));
        Estimate::new(
            within.value + first * jobs_below + last * work_above,
            within.error
                + (first - curve.at(0.0).value) * jobs_below
                + (last - curve.final_slope()).abs() * work_above,
        )
    }

    pub(super) fn slowdown(&self, curve: &Curve) -> Estimate {
        let wait = curve.at(0.0).value;
        // Near 0 the density goes as size^(order − 1). If even the smallest jobs wait, their slowdown is 1/size.
        let order = self.sizes.exponent_near_zero();
        if wait.is_infinite() || (wait > 0.0 && order <= 1.0) {
            return Estimate::exact(f64::INFINITY);
        }
        let slowdown = |size: f64| {
            let response = curve.at(size);
            if size > 0.0 {
                Estimate::new(response.value / size, response.error / size)
            } else {
                Estimate::exact(0.0)
            }
        };
        let within = self.within(slowdown);
        if self.sizes.atoms().is_some() {
            let positive = self.sizes.tail(0.0);
            return Estimate::new(within.value / positive, within.error / positive);
        }
        let steepness = if wait > 0.0 { (1.0 - order.recip()).recip() } else { 1.0 };
        let below = slowdown(self.smallest).value * steepness * self.sizes.moment_below(0, self.smallest);
        let above = slowdown(self.largest).value * self.sizes.tail(self.largest);
        Estimate::new(within.value + below + above, within.error + above + TOLERANCE * below)
    }

    /// The part of a positive function's mean that comes from sizes on the grid.
    fn within(&self, f: impl Fn(f64) -> Estimate) -> Estimate {
        if let Some(atoms) = self.sizes.atoms() {
            let sum: f64 = atoms.iter().map(|&(size, p)| p * f(size).value).sum();
            return Estimate::new(sum, sum * f64::EPSILON * atoms.len() as f64);
        }
        let size = |log: f64| (self.unit * log.exp()).clamp(self.smallest, self.largest);
        let density = |log: f64| size(log) * self.sizes.density(size(log));
        // The integrand's own error counts by its peak, against the peak of the integrand.
        let peaks = Cell::new((f64::MIN_POSITIVE, 0.0_f64));
        let integrand = |log: f64| {
            let weight = density(log);
            let found = if weight > 0.0 { f(size(log)) } else { Estimate::exact(0.0) };
            peaks.update(|(value, error)| (value.max(weight * found.value), error.max(weight * found.error)));
            weight * found.value
        };
        let mean = integrate(integrand, &self.breakpoints, TOLERANCE);
        // The same rule must give the probability of the grid's range, which tells how well the density is known.
        let mass = integrate(density, &self.breakpoints, TOLERANCE).value;
        let missed = (mass - (self.sizes.tail(self.smallest) - self.sizes.tail(self.largest))).abs();
        Estimate::new(mean.value, mean.error + mean.value * (peaks.get().1 / peaks.get().0 + missed))
    }
}
