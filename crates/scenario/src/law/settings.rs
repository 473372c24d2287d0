//! A law as the keys that describe it.

use serde_json::json;

use super::{Family, Law};
use crate::Settings;

impl Law {
    /// The keys under `section`, such as `sizes`, from which this law is made again.
    pub(crate) fn settings(&self, section: &str) -> Settings {
        let (mean, scv) = self.given;
        let keys = match self.family {
            Family::Exponential { mean } => json!({"law": "exponential", "mean": mean}),
            Family::Deterministic { value } => json!({"law": "deterministic", "mean": value}),
            Family::Pareto { shape, .. } => json!({"law": "pareto", "shape": shape, "mean": mean}),
            Family::Weibull { shape, .. } => json!({"law": "weibull", "shape": shape, "mean": mean}),
            Family::Gamma { shape, .. } => json!({"law": "gamma", "shape": shape, "mean": mean}),
            Family::Lognormal { .. } => json!({"law": "lognormal", "scv": scv, "mean": mean}),
            Family::Hyperexponential { .. } => json!({"law": "hyperexponential", "scv": scv, "mean": mean}),
            Family::Uniform { min, max } => json!({"law": "uniform", "min": min, "max": max}),
            Family::BoundedPareto { shape, min, max } => {
                json!({"law": "bounded-pareto", "shape": shape, "min": min, "max": max})
            }
            Family::Geometric { mean, max } => json!({"law": "geometric", "mean": mean, "max": max}),
            Family::Discrete => {
                let (values, probabilities): (Vec<_>, Vec<_>) =
                    self.atoms().unwrap_or_default().iter().copied().unzip();
                json!({"law": "discrete", "values": values, "probabilities": probabilities})
            }
        };
        Settings::new().with(section, keys)
    }
}
