//! Checked constructors. An error's key is the parameter's name.

use std::sync::Arc;

use super::{Atoms, Family, Law};
use crate::Error;

/// The most values that a discrete or geometric law may have.
const MOST_VALUES: u64 = 1_000_000;

impl Law {
    /// Exponential.
    pub fn exponential(mean: f64) -> Result<Self, Error> {
        Self::continuous(Family::Exponential { mean: above("mean", mean, 0.0)? })
    }

    /// Always `mean`.
    pub fn deterministic(mean: f64) -> Result<Self, Error> {
        Self::of_atoms(Family::Deterministic { value: above("mean", mean, 0.0)? }, vec![(mean, 1.0)])
    }

    /// Pareto of type I, from `mean` · (`shape` − 1)/`shape` up.
    pub fn pareto(shape: f64, mean: f64) -> Result<Self, Error> {
        let shape = above("shape", shape, 1.0)?;
        Self::continuous(Family::Pareto { shape, min: above("mean", mean, 0.0)? * (shape - 1.0) / shape })
            .map(|law| law.given(mean, 0.0))
    }

    /// Weibull.
    pub fn weibull(shape: f64, mean: f64) -> Result<Self, Error> {
        let shape = above("shape", shape, 0.02)?;
        let scale = above("mean", mean, 0.0)? / libm::tgamma(1.0 + shape.recip());
        Self::continuous(Family::Weibull { shape, scale }).map(|law| law.given(mean, 0.0))
    }

    /// Gamma; a whole `shape` gives an Erlang law.
    pub fn gamma(shape: f64, mean: f64) -> Result<Self, Error> {
        if above("shape", shape, 1e-4)? > 1e6 {
            return Err(Error::about("shape", "must be at most 1e6; use the deterministic law instead"));
        }
        Self::continuous(Family::Gamma { shape, scale: above("mean", mean, 0.0)? / shape })
            .map(|law| law.given(mean, 0.0))
    }

    /// Lognormal with a squared coefficient of variation.
    pub fn lognormal(scv: f64, mean: f64) -> Result<Self, Error> {
        let variance = libm::log1p(above("scv", scv, 0.0)?);
        let mu = libm::log(above("mean", mean, 0.0)?) - variance / 2.0;
        Self::continuous(Family::Lognormal { mu, sigma: variance.sqrt() }).map(|law| law.given(mean, scv))
    }

    /// Two exponential phases that each bring half of the mean, with a squared coefficient of variation.
    pub fn hyperexponential(scv: f64, mean: f64) -> Result<Self, Error> {
        if !(scv.is_finite() && scv >= 1.0) {
            return Err(Error::about("scv", format!("must be at least 1 for this law, not {scv}")));
        }
        let root = ((scv - 1.0) / (scv + 1.0)).sqrt();
        let probabilities = [(1.0 + root) / 2.0, 1.0 / ((scv + 1.0) * (1.0 + root))];
        let mean = above("mean", mean, 0.0)?;
        Self::continuous(Family::Hyperexponential {
            probabilities,
            means: probabilities.map(|p| mean / (2.0 * p)),
        })
        .map(|law| law.given(mean, scv))
    }

    /// Uniform.
    pub fn uniform(min: f64, max: f64) -> Result<Self, Error> {
        let min = if min == 0.0 { 0.0 } else { above("min", min, 0.0)? };
        Self::continuous(Family::Uniform { min, max: above("max", max, min)? })
    }

    /// Pareto from `min`, conditioned to be at most `max`.
    pub fn bounded_pareto(shape: f64, min: f64, max: f64) -> Result<Self, Error> {
        let (shape, min) = (above("shape", shape, 0.0)?, above("min", min, 0.0)?);
        Self::continuous(Family::BoundedPareto { shape, min, max: above("max", max, min)? })
    }

    /// The given values, in any order, with probabilities that add up to 1.
    pub fn discrete(values: &[f64], probabilities: &[f64]) -> Result<Self, Error> {
        if values.len() as u64 > MOST_VALUES {
            let complaint = format!("may hold at most {MOST_VALUES} values, not {}", values.len());
            return Err(Error::about("values", complaint));
        }
        if values.len() != probabilities.len() {
            let counts = format!("has {} entries for {} values", probabilities.len(), values.len());
            return Err(Error::about("probabilities", counts));
        }
        let total: f64 = none_negative("probabilities", probabilities)?.iter().sum();
        if (total - 1.0).abs() > 1e-5 {
            return Err(Error::about("probabilities", format!("must add up to 1, not {total}")));
        }
        let pairs = none_negative("values", values)?.iter().zip(probabilities);
        Self::of_atoms(Family::Discrete, pairs.map(|(&value, &p)| (value + 0.0, p)).collect())
    }

    /// Each of the samples with equal probability.
    pub fn empirical(samples: &[f64]) -> Result<Self, Error> {
        let pairs = none_negative("values", samples)?.iter().map(|&value| (value + 0.0, 1.0));
        Self::of_atoms(Family::Discrete, pairs.collect())
    }

    /// Geometric on 1, 2, … with this `mean` before the cut at `max`, after which it is renormalised.
    /// Values whose whole probability is below 1e-20 are dropped.
    pub fn geometric(mean: f64, max: Option<u64>) -> Result<Self, Error> {
        if !(mean.is_finite() && mean >= 1.0) {
            return Err(Error::about("mean", format!("must be at least 1 for this law, not {mean}")));
        }
        if max == Some(0) {
            return Err(Error::about("max", "must be at least 1"));
        }
        let needed = (libm::log(1e-20) / libm::log1p(-mean.recip())).ceil().max(1.0) as u64;
        let count = needed.min(max.unwrap_or(u64::MAX));
        if count > MOST_VALUES {
            let complaint =
                format!("gives more than {MOST_VALUES} values: set `max`, or use the exponential law");
            return Err(Error::about("mean", complaint));
        }
        let pairs = (0..count).map(|i| ((i + 1) as f64, libm::pow(1.0 - mean.recip(), i as f64)));
        Self::of_atoms(Family::Geometric { mean, max }, pairs.collect())
    }

    fn given(self, mean: f64, scv: f64) -> Self {
        Self { given: (mean, scv), ..self }
    }

    fn continuous(family: Family) -> Result<Self, Error> {
        let law = Self { family, atoms: None, given: (0.0, 0.0) };
        above("mean", law.mean(), 0.0)?;
        Ok(law)
    }

    fn of_atoms(family: Family, pairs: Vec<(f64, f64)>) -> Result<Self, Error> {
        if !pairs.iter().any(|&(value, weight)| value > 0.0 && weight > 0.0) {
            return Err(Error::about("values", "must include one above 0"));
        }
        Ok(Self { family, atoms: Some(Arc::new(Atoms::new(pairs))), given: (0.0, 0.0) })
    }
}

fn above(name: &str, value: f64, bound: f64) -> Result<f64, Error> {
    if value.is_finite() && value > bound {
        return Ok(value);
    }
    Err(Error::about(name, format!("must be above {bound} for this law, not {value}")))
}

fn none_negative<'a>(name: &str, list: &'a [f64]) -> Result<&'a [f64], Error> {
    match list.iter().find(|value| !(value.is_finite() && **value >= 0.0)) {
        None => Ok(list),
        Some(value) => Err(Error::about(name, format!("must each be 0 or more, not {value}"))),
    }
}
