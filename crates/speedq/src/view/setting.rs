//! The scenario in a few lines, so that a reader can see what was assumed.

use std::path::Path;

use report::number;
use scenario::{Metric, Model, PowerCurve, Scenario, Settings, Trace, Workload};

use super::policy;
use super::units::{Units, frequency};
use crate::Problem;

pub(super) const SPEED: &str = "Speed";

pub(super) fn facts(problem: &Problem, scenario: &Scenario) -> Vec<(&'static str, String)> {
    if let Some(inference) = scenario.inference() {
        return super::inference::facts(problem, scenario, inference);
    }
    let keys = scenario.settings();
    let mut facts = match scenario.workload() {
        Workload::Model(model) => vec![("Arrivals", arrivals(model, keys)), ("Sizes", sizes(model, keys))],
        Workload::Trace(trace) => vec![("Trace", jobs(trace, keys)), ("Columns", columns(trace, keys))],
    };
    facts.push(power(problem, scenario));
    facts.push(match scenario.retrial() {
        Some(retrial) => ("Retrials", format!("{}, at rate {}", retrial.kind, retrial.rate)),
        None => ("Scheduler", scheduler(scenario)),
    });
    facts.push((SPEED, policy::in_words(scenario)));
    if let Some(sleep) = scenario.sleep() {
        let off = sleep.deactivation_rate.map_or("at once".into(), |rate| format!("at rate {rate}"));
        facts.push(("Sleep", format!("turns off {off}; setup at rate {}", sleep.setup_rate)));
    }
    if scenario.servers().cores > 1 {
        facts.push(("Cores", format!("{}, with one queue and one clock", scenario.servers().cores)));
    }
    if scenario.servers().count > 1 {
        facts.push((
            "Servers",
            format!("{}, {} dispatch", scenario.servers().count, scenario.servers().dispatch),
        ));
    }
    facts
}

/// The last part of the path in `key`.
pub(super) fn file_name(keys: &Settings, key: &str) -> String {
    match keys.text(key) {
        None => "from memory".into(),
        Some(path) if path == "-" => "standard input".into(),
        Some(path) => Path::new(&path).file_name().unwrap_or_default().to_string_lossy().into_owned(),
    }
}

fn jobs(trace: &Trace, keys: &Settings) -> String {
    let span = report::Unit::time([trace.span()]).format(trace.span());
    format!("{}: {} jobs in {span}", file_name(keys, "trace.file"), number::count(trace.jobs() as u64))
}

fn columns(trace: &Trace, keys: &Settings) -> String {
    let [time, size] = ["trace.time", "trace.size"].map(|key| keys.text(key).unwrap_or_default());
    let size = keys.text("trace.latency").map_or(size, |latency| format!("recovered from {latency}"));
    let how = if keys.has("trace.load") { "scaled to" } else { "in seconds, at" };
    let load =
        trace.load().map(|load| format!(", {how} load {}", number::compact(load, 3))).unwrap_or_default();
    format!("time = {time}; size = {size}{load}")
}

fn arrivals(model: &Model, keys: &Settings) -> String {
    let gaps = if keys.has("arrivals.gaps") {
        format!("gaps {}", law(keys, "arrivals.gaps"))
    } else {
        "Poisson".into()
    };
    let batch =
        model.batch.as_ref().map(|batch| format!(", batches of mean {}", number::compact(batch.mean(), 4)));
    let (rate, load) = (number::compact(model.rate, 9), number::compact(model.load(), 9));
    format!("{gaps}{}, rate {rate}, load {load}", batch.unwrap_or_default())
}

fn sizes(model: &Model, keys: &Settings) -> String {
    law(keys, "sizes") + if model.tasks { ", counting tasks" } else { "" }
}

fn law(keys: &Settings, section: &str) -> String {
    let parameter =
        |name: &str| Some(format!(", {name} {}", keys.get(&format!("{section}.{name}"))?.as_f64()?));
    let values = keys.get(&format!("{section}.values")).and_then(|values| values.as_array());
    let count = values.map(|values| format!(", {} values", values.len()));
    let details = ["mean", "shape", "scv", "min", "max"].into_iter().filter_map(parameter).chain(count);
    keys.text(&format!("{section}.law")).into_iter().chain(details).collect()
}

fn power(problem: &Problem, scenario: &Scenario) -> (&'static str, String) {
    let idle = format!("idle {}", Units::of(scenario).given(Metric::Power, scenario.power().idle));
    match &scenario.power().curve {
        PowerCurve::Table(table) => {
            let name = file_name(problem.settings(), "power.table");
            let (count, lowest) = (table.speeds().len(), frequency(table, 0));
            (
                "Processor",
                format!("{name}: {count} speeds, {lowest} to {}; {idle}", frequency(table, count - 1)),
            )
        }
        PowerCurve::Formula { coefficient, exponent } => {
            ("Power", format!("{coefficient} · speed^{exponent}; {idle}"))
        }
        _ => ("Power", idle),
    }
}

fn scheduler(scenario: &Scenario) -> String {
    let name = scenario.scheduler();
    match (scenario.settings().text("trace.estimate"), scenario.estimate_sigma()) {
        _ if !name.uses_sizes() => name.to_string(),
        (Some(column), _) => format!("{name}, on sizes estimated as {column}"),
        (None, 0.0) if scenario.trace().is_some() => format!("{name}, knowing each job's size"),
        (None, 0.0) => name.to_string(),
        (None, sigma) => format!("{name}, on sizes with a lognormal error of σ = {sigma}"),
    }
}
