//! Probability laws for sizes, gaps and batches.

mod atoms;
mod continuous;
mod make;
mod settings;

use std::sync::Arc;

use atoms::Atoms;

/// A probability law on the numbers from 0 up, with a finite mean above 0. Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Law {
    family: Family,
    atoms: Option<Arc<Atoms>>,
    /// The mean and the squared coefficient of variation as they were given, where the family holds others in their
    /// place; else 0. Working them out again would change their last digit.
    given: (f64, f64),
}

/// A law's kind and its parameters, in the form that formulas and samplers use.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's formula defines its fields")]
pub enum Family {
    /// P(X > x) = exp(−x/`mean`).
    Exponential { mean: f64 },
    /// Always `value`.
    Deterministic { value: f64 },
    /// P(X > x) = (`min`/x)^`shape`, from `min` up.
    Pareto { shape: f64, min: f64 },
    /// P(X > x) = exp(−(x/`scale`)^`shape`).
    Weibull { shape: f64, scale: f64 },
    /// Density proportional to x^(`shape` − 1) · exp(−x/`scale`).
    Gamma { shape: f64, scale: f64 },
    /// ln X is normal with mean `mu` and standard deviation `sigma`.
    Lognormal { mu: f64, sigma: f64 },
    /// Exponential with mean `means[i]`, with probability `probabilities[i]`.
    Hyperexponential { probabilities: [f64; 2], means: [f64; 2] },
    /// Uniform from `min` to `max`.
    Uniform { min: f64, max: f64 },
    /// Pareto from `min`, conditioned to be at most `max`.
    BoundedPareto { shape: f64, min: f64, max: f64 },
    /// The values of [`Law::atoms`].
    Discrete,
    /// Geometric on 1, 2, … with this `mean` before the cut at `max`. Its values are in [`Law::atoms`].
    Geometric { mean: f64, max: Option<u64> },
}

impl Law {
    /// The kind of law and its parameters.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The (value, probability) pairs, values rising and probabilities above 0, if the law is not continuous.
    pub fn atoms(&self) -> Option<&[(f64, f64)]> {
        self.atoms.as_deref().map(Atoms::pairs)
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.moment(1)
    }

    /// E\[X^`order`\], which may be infinite.
    pub fn moment(&self, order: u32) -> f64 {
        self.moment_above(order, -1.0)
    }

    /// The variance over the squared mean, which may be infinite.
    pub fn scv(&self) -> f64 {
        (self.moment(2) / self.mean().powi(2) - 1.0).max(0.0)
    }

    /// P(X > `x`), accurate however small.
    pub fn tail(&self, x: f64) -> f64 {
        self.moment_above(0, x)
    }

    /// E\[X^`order`; X > `x`\], accurate however small.
    pub fn moment_above(&self, order: u32, x: f64) -> f64 {
        match &self.atoms {
            Some(atoms) => atoms.moment_above(order, x),
            None => continuous::partial_moment(self.family, order, x.max(0.0), continuous::Side::Above),
        }
    }

    /// E\[X^`order`; X ≤ `x`\], accurate however small.
    pub fn moment_below(&self, order: u32, x: f64) -> f64 {
        match &self.atoms {
            Some(atoms) => atoms.moment_below(order, x),
            None => continuous::partial_moment(self.family, order, x.max(0.0), continuous::Side::Below),
        }
    }

    /// The density at `x`, which may be infinite at 0. It is 0 everywhere for a law with atoms.
    pub fn density(&self, x: f64) -> f64 {
        if (self.min()..=self.max()).contains(&x) { continuous::density(self.family, x) } else { 0.0 }
    }

    /// The smallest x with P(X > x) ≤ `tail`.
    pub fn upper_quantile(&self, tail: f64) -> f64 {
        match &self.atoms {
            Some(atoms) => atoms.upper_quantile(tail),
            None if tail >= 1.0 => self.min(),
            None if tail <= 0.0 => self.max(),
            None => {
                // Positive floats are ordered as their bits, so this ends within 63 steps.
                let (mut low, mut high) = (self.min().to_bits(), self.max().min(f64::MAX).to_bits());
                while high - low > 1 {
                    let middle = low.midpoint(high);
                    *(if self.tail(f64::from_bits(middle)) > tail { &mut low } else { &mut high }) = middle;
                }
                f64::from_bits(high)
            }
        }
    }

    /// The lowest value.
    pub fn min(&self) -> f64 {
        match (self.family, self.atoms()) {
            (_, Some([(first, _), ..])) => *first,
            (
                Family::Pareto { min, .. } | Family::Uniform { min, .. } | Family::BoundedPareto { min, .. },
                _,
            ) => min,
            _ => 0.0,
        }
    }

    /// The highest value, which may be infinite.
    pub fn max(&self) -> f64 {
        match (self.family, self.atoms()) {
            (_, Some([.., (last, _)])) => *last,
            (Family::Uniform { max, .. } | Family::BoundedPareto { max, .. }, _) => max,
            _ => f64::INFINITY,
        }
    }

    /// The p for which P(X < x) is about x^p near 0; infinite if it is smaller than any such power.
    pub fn exponent_near_zero(&self) -> f64 {
        match self.family {
            Family::Exponential { .. }
            | Family::Hyperexponential { .. }
            | Family::Uniform { min: 0.0, .. } => 1.0,
            Family::Weibull { shape, .. } | Family::Gamma { shape, .. } => shape,
            _ => f64::INFINITY,
        }
    }

    /// Whether the law is exponential, under whatever name.
    pub fn is_memoryless(&self) -> bool {
        match self.family {
            Family::Exponential { .. }
            | Family::Gamma { shape: 1.0, .. }
            | Family::Weibull { shape: 1.0, .. } => true,
            Family::Hyperexponential { means: [first, second], .. } => first == second,
            _ => false,
        }
    }

    /// Whether every value is one of 1, 2, 3, ….
    pub fn is_counting(&self) -> bool {
        self.atoms().is_some_and(|atoms| atoms.iter().all(|&(value, _)| value >= 1.0 && value.fract() == 0.0))
    }
}
