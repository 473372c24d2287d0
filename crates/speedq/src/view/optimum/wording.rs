//! What all parts of the page share.

use optimize::{Baseline, BaselineKind, Keys, Optimum};
use scenario::{Metric, Scenario, Value};

use crate::view::units::Units;

/// The answer's name in a table or a plot.
pub(super) const BEST: &str = "these speeds";

pub(super) struct View<'a> {
    /// The scenario that was optimised.
    pub asked: &'a Scenario,
    pub optimum: &'a Optimum,
    pub units: Units<'a>,
}

impl View<'_> {
    pub fn baseline(&self, kind: BaselineKind) -> Option<&Baseline> {
        self.optimum.baselines.iter().find(|baseline| baseline.kind == kind)
    }

    /// The speed of a policy that has only one.
    pub fn single_speed(&self, keys: &Keys) -> Option<String> {
        keys.get("speed.value").and_then(Value::as_f64).map(|speed| self.units.speed(speed))
    }

    /// A baseline's name, with its speed or where it is found.
    pub fn name(&self, baseline: &Baseline) -> String {
        match (baseline.kind, self.single_speed(&baseline.keys)) {
            (BaselineKind::BestSingleSpeed, Some(speed)) => format!("{} ({speed})", baseline.name),
            (BaselineKind::Ondemand | BaselineKind::Schedutil, _) => {
                format!("{} (Linux, CPU)", baseline.name)
            }
            _ => baseline.name.clone(),
        }
    }

    /// What was minimised.
    pub fn what(&self) -> &'static str {
        if self.optimum.objective == Metric::Cost { "cost" } else { "energy" }
    }

    pub fn speed_word(&self) -> &'static str {
        if self.asked.processor().is_some() { "frequency" } else { "speed" }
    }
}

pub(super) fn sentences(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// A share as a percentage with one decimal. Rounding first keeps a tie from being shown as -0.0%.
pub(super) fn share(share: f64) -> String {
    format!("{:.1}%", (1e3 * share).round() / 10.0 + 0.0)
}
