//! What was read from the files, as JSON and as doubts.

use std::fmt;

use report::number;
use scenario::{Processor, Scenario, Value};
use serde::{Deserialize, Serialize};
use serde_json::json;
use traces::TraceReading;

use crate::answer::Found;
use crate::view::units::frequency;
use crate::{Answer, Error, Problem};

/// Sizes read as seconds that give a load outside this range, per core, are probably not seconds.
const PLAUSIBLE_LOADS: std::ops::Range<f64> = 1e-5..10.0;
/// The units that logs use, and how many of each make a second.
const UNITS: [(&str, f64); 3] = [("ms", 1e3), ("us", 1e6), ("ns", 1e9)];

/// What the reader made of a log, beside its jobs and its columns.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct TraceDetails {
    pub producer: Option<String>,
    pub unselected: u64,
    pub stamped_at_end: bool,
    /// If the sizes were recovered from latencies.
    pub mean_latency: Option<f64>,
    /// Whether the size may be a time in a unit that the file does not give.
    pub size_lacks_unit: bool,
}

impl TraceDetails {
    pub(crate) fn of(read: &TraceReading) -> Self {
        Self {
            producer: read.source.producer.map(String::from),
            unselected: read.unselected,
            stamped_at_end: read.stamped_at_end,
            mean_latency: read.mean_latency,
            size_lacks_unit: !read.size_has_unit && !read.size_is_amount,
        }
    }
}

/// The `trace` and `processor` fields of the output. Sizes are those in use, after `trace.load`.
pub(crate) fn to_json(problem: &Problem, scenario: Option<&Scenario>) -> Value {
    let mut fields = json!({});
    if let Some((read, trace)) = problem.trace.as_ref().zip(scenario.and_then(Scenario::trace)) {
        fields["trace"] = json!({
            "jobs": trace.jobs(),
            "span": trace.span(),
            "mean_size": trace.mean_size(),
            "size_scv": trace.size_scv(),
            "gap_scv": trace.gap_scv(),
            "skipped": read.skipped,
            "left_out": read.left_out,
            "load": trace.load(),
            "time": read.columns.get("trace.time"),
            "size": read.columns.get("trace.size"),
            "source": read.source,
        });
        let details = &read.details;
        let optional = json!({
            "producer": details.producer,
            "stamp": details.stamped_at_end.then_some("end"),
            "latency": read.columns.get("trace.latency"),
            "mean_latency": details.mean_latency,
            "unselected": (details.unselected > 0).then_some(details.unselected),
        });
        add_present(&mut fields["trace"], optional);
    }
    if let Some(read) = &problem.table {
        let (table, idle) = (&read.processor, idle_power(problem, scenario, &read.processor));
        fields["processor"] = json!({
            "speeds": table.speeds(),
            "power": table.power(),
            "idle": idle,
            "frequencies": table.frequencies(),
            "unit": table.unit(),
            "never_pay": table.never_pay(idle).iter().map(|&index| table.speeds()[index]).collect::<Vec<_>>(),
        });
        add_present(&mut fields["processor"], json!({"producer": read.producer, "samples": read.samples}));
    }
    fields
}

fn add_present(fields: &mut Value, optional: Value) {
    let present = optional.as_object().into_iter().flatten().filter(|field| !field.1.is_null());
    present.for_each(|(name, value)| fields[name] = value.clone());
}

/// The idle power in use. A table alone has no scenario, so there its keys are read here, with one job at top speed.
pub(crate) fn idle_power(problem: &Problem, scenario: Option<&Scenario>, table: &Processor) -> f64 {
    let given = |key| problem.settings().get(key).and_then(Value::as_f64);
    let share = || Some(given("power.idle_share")? * table.power().last()?);
    scenario
        .map(|scenario| scenario.power().idle)
        .or(given("power.idle"))
        .or_else(share)
        .unwrap_or(table.idle())
}

/// Refuses files in which every policy would be as good as any other, since a column must have been mistaken.
pub(crate) fn check_worth_optimising(problem: &Problem) -> Result<(), Error> {
    if problem.table.as_ref().is_some_and(|read| read.processor.power().iter().all(|&watts| watts == 0.0)) {
        return Err(Error::bad_input(
            "the table's power is 0 at every frequency, so there is no energy to save: measure it, or choose another \
             column with --set power.power_column=NAME",
        ));
    }
    if problem.trace.as_ref().is_some_and(|read| read.jobs.mean_size() == 0.0) {
        return Err(Error::bad_input(
            "every size in the trace is 0, so there is no work to slow down: choose another column with --size or \
             --latency",
        ));
    }
    Ok(())
}

/// A doubt about the files that only shows beside the scenario's other keys.
pub(crate) enum Doubt {
    /// The sizes are unscaled, and give an absurd load. `unit` is one in which they would not.
    HighLoad {
        load: f64,
        size: String,
        unit: Option<(&'static str, f64)>,
    },
    /// The same for sizes that were recovered, which do not scale with the latencies.
    LongLatencies {
        load: f64,
    },
    /// The same, with the unit for the times.
    LowLoad {
        load: f64,
        unit: Option<&'static str>,
    },
    NeverPay {
        frequencies: String,
        counts_idle: bool,
    },
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let load = match self {
            Self::HighLoad { load, .. } | Self::LowLoad { load, .. } => *load,
            Self::LongLatencies { load } => {
                return write!(
                    f,
                    "read as seconds, the latencies give a load of {}; if their unit is ms or us, divide --latency by \
                     1000 or by 1e6, as in --latency 'took/1000' or, for the tenth field, --latency '$10/1e6'",
                    number::significant(*load, 3)
                );
            }
            Self::NeverPay { frequencies, counts_idle } => {
                let net = if *counts_idle { ", even with idle power counted" } else { "" };
                return write!(
                    f,
                    "{frequencies} can never pay: a faster speed costs less energy per unit of work{net}"
                );
            }
        };
        write!(f, "read as seconds, the sizes give a load of {}; ", number::significant(load, 3))?;
        match self {
            Self::HighLoad { size, unit: Some((unit, per_second)), .. } => {
                let (load, size) =
                    (number::significant(load / per_second, 3), format!("({size})/{per_second}"));
                write!(f, "if their unit is {unit}, --size '{size}' makes it {load}; ")?;
            }
            Self::LowLoad { unit: Some(unit), .. } => {
                write!(f, "if the unit of the times is {unit}, use --time-unit {unit}; ")?
            }
            _ => {}
        }
        f.write_str("if they are bytes, tokens or the work of many servers, scale them with --load, such as --load 0.5")
    }
}

pub(crate) fn doubts(answer: &Answer) -> Vec<Doubt> {
    let (problem, scenario) = (&answer.problem, answer.scenario());
    // Where speeds are given or found, such a frequency matters only if it is used.
    let never_pay = never_pay(problem, scenario).filter(|_| matches!(answer.found, Found::Inspection(_)));
    scenario.and_then(|scenario| absurd_load(problem, scenario)).into_iter().chain(never_pay).collect()
}

fn never_pay(problem: &Problem, scenario: Option<&Scenario>) -> Option<Doubt> {
    let table = &problem.table.as_ref()?.processor;
    let idle = idle_power(problem, scenario, table);
    let names: Vec<String> = table.never_pay(idle).iter().map(|&index| frequency(table, index)).collect();
    let frequencies = match &names[..] {
        [] => return None,
        [first, .., last] if names.len() > 12 => {
            format!("{} frequencies from {first} to {last}", names.len())
        }
        _ => names.join(", "),
    };
    Some(Doubt::NeverPay { frequencies, counts_idle: idle > 0.0 })
}

fn absurd_load(problem: &Problem, scenario: &Scenario) -> Option<Doubt> {
    let is_time =
        |trace: &&scenario::Trace| trace.tokens().is_none() && !scenario.settings().has("trace.load");
    let (read, load) = (problem.trace.as_ref()?, scenario.trace().filter(is_time)?.load()?);
    let speed = scenario.count_rule().map_or(1.0, |rule| rule.speed(1).max(1.0));
    let per_core = load / (scenario.servers().count * scenario.servers().cores) as f64 / speed;
    if per_core >= PLAUSIBLE_LOADS.end && read.details.mean_latency.is_some() {
        Some(Doubt::LongLatencies { load })
    } else if per_core >= PLAUSIBLE_LOADS.end {
        let size = read.columns.text("trace.size").unwrap_or_default();
        // In a formula, a whole number alone would be a factor.
        let size = if size.parse::<usize>().is_ok() { format!("${size}") } else { size };
        let unit = UNITS.into_iter().find(|unit| per_core / unit.1 < PLAUSIBLE_LOADS.end);
        Some(Doubt::HighLoad { load, unit: unit.filter(|_| read.details.size_lacks_unit), size })
    } else if per_core < PLAUSIBLE_LOADS.start && load > 0.0 {
        // A server that is worth studying is busy for a hundredth of the time, at least.
        let unit = UNITS.into_iter().find(|unit| per_core * unit.1 > 0.01).map(|unit| unit.0);
        Some(Doubt::LowLoad { load, unit: unit.filter(|_| !scenario.settings().has("trace.time_unit")) })
    } else {
        None
    }
}
