use scenario::{Estimate, Metric, Value};
use serde::{Deserialize, Serialize};
use serde_json::Map;

use super::{Sweep, Task};
use crate::{Answer, Error, ErrorKind};

/// The result at one point of a sweep: a value for each column that has one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub(super) point: usize,
    pub(super) cells: Map<String, Value>,
}

impl Row {
    pub(super) fn new(sweep: &Sweep, point: usize, answer: Result<Answer, Error>) -> Self {
        let mut row = Self { point, cells: Map::new() };
        for (axis, index) in sweep.coordinates(point) {
            row.set(&axis.key, axis.values[index].clone());
        }
        row.set("point", point);
        row.set("sweep", sweep.id());
        match answer {
            Ok(answer) => row.add(&answer),
            Err(error) => {
                let status = match error.kind() {
                    ErrorKind::NoAnswer => "no answer",
                    ErrorKind::BadInput => "bad input",
                    _ => "failed",
                };
                row.set("status", status);
                row.set("message", error.to_string());
            }
        }
        row
    }

    /// The point's number, from 1.
    pub fn point(&self) -> usize {
        self.point
    }

    /// The value in a column, if it has one.
    pub fn get(&self, column: &str) -> Option<&Value> {
        self.cells.get(column)
    }

    fn add(&mut self, answer: &Answer) {
        self.set("status", if answer.disagrees() { "disagrees" } else { "ok" });
        self.set("message", answer.own_warnings().join(" | "));
        if let Some(outcome) = answer.outcome() {
            self.set("method", outcome.method.as_str());
            outcome.metrics.iter().for_each(|(metric, &estimate)| self.set_estimate(metric.name(), estimate));
            for by_size in &outcome.by_size {
                self.set_estimate(&response_at(by_size.size), by_size.response);
            }
        }
        for (key, value) in answer.optimum().into_iter().flat_map(|optimum| &optimum.best) {
            self.set(&format!("best.{key}"), value.clone());
        }
        if let Some(validation) = answer.validation() {
            self.set("method", validation.cases[0].method.as_str());
            self.set("largest_gap", validation.largest_gap);
            self.set("critical_gap", validation.critical_gap);
        }
    }

    fn set_estimate(&mut self, column: &str, estimate: Estimate) {
        self.set(column, estimate.value);
        self.set(&format!("{column}_error"), estimate.error);
    }

    /// A cell is a number or one line of text, as it will be when it is read back from the file.
    fn set(&mut self, column: &str, value: impl Into<Value>) {
        let cell = match value.into() {
            Value::String(text) if text.is_empty() => return,
            Value::String(text) => text.replace(['\n', '\r'], " ").into(),
            number @ Value::Number(_) => number,
            other => other.to_string().into(),
        };
        self.cells.insert(column.to_owned(), cell);
    }
}

fn response_at(size: f64) -> String {
    format!("response_at_{size}")
}

/// The columns that any point of the sweep could fill. They must be known before the first row is written.
pub(super) fn columns(sweep: &Sweep) -> Vec<String> {
    let settings = || sweep.problems.values().map(|problem| problem.settings());
    let axes = |key: &'static str| sweep.axes.iter().filter(move |axis| axis.key == key);
    let values =
        |key| settings().filter_map(move |keys| keys.get(key)).chain(axes(key).flat_map(|axis| &axis.values));
    let uses = |key| values(key).any(|value| *value != false);
    let takes = |key, word: &str| values(key).any(|value| value == word);

    let is_inference = sweep.problems.values().any(|problem| problem.profile.is_some());

    let mut columns: Vec<String> = sweep.axes.iter().map(|axis| axis.key.clone()).collect();
    columns.extend(["status", "method"].map(String::from));
    if sweep.task == Task::Optimize {
        let hysteresis =
            ["speed.switch_time", "optimize.hysteresis", "speed.up", "speed.down"].into_iter().any(uses)
                || takes("speed.rule", "hysteresis");
        let chosen = [
            ("speed.levels", true),
            ("speed.value", uses("speed.value") || takes("speed.rule", "constant")),
            ("speed.scale", uses("speed.scale") || uses("speed.alpha") || takes("speed.rule", "coupled")),
            ("speed.rule", hysteresis),
            ("speed.up", hysteresis),
            ("speed.down", hysteresis),
            ("speed.prompt", is_inference),
            ("scheduler", takes("scheduler", "all")),
            ("servers.count", uses("optimize.servers")),
        ];
        columns.extend(chosen.iter().filter(|key| key.1).map(|key| format!("best.{}", key.0)));
    }
    if sweep.task == Task::Validate {
        columns.extend(["largest_gap", "critical_gap"].map(String::from));
    } else {
        let applies = |metric: &&Metric| match metric {
            _ if is_inference => metric.applies_to_inference(),
            _ if metric.needs_tokens() => false,
            Metric::Tasks | Metric::LargestJobTime | Metric::LargestJobSize => uses("sizes.tasks"),
            Metric::Orbit => uses("retrial.rate"),
            _ => true,
        };
        let mut sizes: Vec<f64> = values("run.sizes")
            .flat_map(|list| list.as_array().map_or(std::slice::from_ref(list), Vec::as_slice))
            .chain(
                sweep
                    .axes
                    .iter()
                    .filter(|axis| axis.key.starts_with("run.sizes."))
                    .flat_map(|axis| &axis.values),
            )
            .filter_map(Value::as_f64)
            .collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        let figures = Metric::ALL
            .iter()
            .filter(applies)
            .map(Metric::to_string)
            .chain(sizes.into_iter().map(response_at));
        columns.extend(figures.flat_map(|figure| [figure.clone(), format!("{figure}_error")]));
    }
    columns.extend(["message", "point", "sweep"].map(String::from));
    columns
}
