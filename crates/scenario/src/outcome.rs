use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Estimate, Metric, Metrics, Omission};

/// What a solver or the simulator found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Outcome {
    /// How it was found, such as `threshold`, `simulation` or `replay`.
    pub method: String,
    /// Every metric that applies and is finite.
    pub metrics: Metrics,
    /// The share of time with 0, 1, 2, … jobs present; empty if the method does not give it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub occupancy: Vec<f64>,
    /// The share of time at each of the rule's levels, idle time counted in the first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<f64>,
    /// The share of time at each speed, rising, with speed 0 for the time not serving.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub speeds: Vec<SpeedShare>,
    /// The mean response time at each size of `run.sizes`, in that order.
    pub by_size: Vec<SizeResponse>,
    /// Reasons to doubt a figure, and figures that were left out.
    pub warnings: Vec<String>,
    /// Why each metric that was left out is missing. Each also has a warning.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub omitted: BTreeMap<Metric, Omission>,
}

impl Outcome {
    /// An outcome with nothing in it yet.
    pub fn new(method: impl Into<String>) -> Self {
        Self { method: method.into(), ..Self::default() }
    }

    /// Records a metric, or leaves it out with a warning if it is not finite.
    pub fn set(&mut self, metric: Metric, estimate: Estimate) {
        if estimate.is_finite() {
            self.metrics.insert(metric, estimate);
            self.omitted.remove(&metric);
        } else {
            self.omit(metric, Omission::NotFinite);
        }
    }

    /// Leaves a metric out, keeps the reason, and adds a warning that gives it.
    pub fn omit(&mut self, metric: Metric, omission: Omission) {
        self.metrics.remove(&metric);
        self.warnings.push(format!("`{metric}` is left out: {omission}"));
        self.omitted.insert(metric, omission);
    }

    /// Leaves a metric out for a reason that [`Omission`] has no name for.
    pub fn leave_out(&mut self, metric: Metric, reason: &str) {
        self.omit(metric, Omission::Other(reason.to_owned()));
    }

    /// Why a metric was left out. `None` if it is there, does not apply, or is not one that the method looks for.
    pub fn omission(&self, metric: Metric) -> Option<&Omission> {
        self.omitted.get(&metric).filter(|_| !self.metrics.contains_key(&metric))
    }

    /// Whether a metric was left out because it, or one that it is worked out from, is infinite.
    pub fn is_infinite(&self, metric: Metric) -> bool {
        let is_itself = |metric| matches!(self.omission(metric), Some(Omission::Infinite(_)));
        is_itself(metric)
            || matches!(self.omission(metric), Some(&Omission::Needs(other)) if is_itself(other))
    }

    /// Adds a warning.
    pub fn warn(&mut self, warning: impl std::fmt::Display) {
        self.warnings.push(warning.to_string());
    }

    /// A metric with its error, if it was found.
    pub fn get(&self, metric: Metric) -> Option<Estimate> {
        self.metrics.get(&metric).copied()
    }

    /// A metric's value, if it was found.
    pub fn value(&self, metric: Metric) -> Option<f64> {
        self.get(metric).map(|estimate| estimate.value)
    }
}

/// The share of time spent at one speed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SpeedShare {
    /// The speed.
    pub speed: f64,
    /// The share of time.
    pub share: f64,
}

/// How jobs of one size fare.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SizeResponse {
    /// The job size.
    pub size: f64,
    /// Their mean response time.
    pub response: Estimate,
    /// Their mean response time over their size.
    pub slowdown: Estimate,
}

impl SizeResponse {
    /// The figures for a size above 0.
    pub fn new(size: f64, response: Estimate) -> Self {
        Self { size, response, slowdown: Estimate::new(response.value / size, response.error / size) }
    }
}
