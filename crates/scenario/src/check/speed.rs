use serde_json::Value;

use super::reader::{Reader, missing};
use super::rule::{ROUNDING, fitted, not_in_table};
use super::{Purpose, scheduler_named};
use crate::keys::{hertz, implied_rule};
use crate::speed::linux;
use crate::{Error, PowerCurve, Processor, Speed, SpeedRule, Warning};

/// `has_governors` is whether the server is one that Linux's governors could steer.
pub(super) fn read(
    keys: &mut Reader<'_>,
    curve: &PowerCurve,
    purpose: Purpose,
    has_governors: bool,
) -> Result<Speed, Error> {
    let rule = fitted(rule(keys, curve, purpose, has_governors)?, curve.table())?;
    let chosen_later = purpose == Purpose::Search && !keys.has("speed.levels");
    for (key, value) in rule.settings().iter().filter(|entry| !(chosen_later && entry.0 == "speed.levels")) {
        keys.fill(key, value.clone());
    }
    let shadow = keys.word("speed.shadow").map(scheduler_named).transpose()?;
    if shadow.is_some() && !rule.counts_jobs() {
        return Err(Error::about(
            "speed.shadow",
            format!("needs a rule that counts jobs, not {}", rule.name()),
        ));
    }
    // These two have no filled-in default, so that a scenario without them is stored as it always was.
    let mut lag = |key| if rule.counts_jobs() { keys.number(key).unwrap_or(0.0) } else { 0.0 };
    let (period, delay) = (lag("speed.period"), lag("speed.delay"));
    Ok(Speed { rule, shadow, switch_time: keys.number_or("speed.switch_time", 0.0), period, delay })
}

fn rule(
    keys: &mut Reader<'_>,
    curve: &PowerCurve,
    purpose: Purpose,
    has_governors: bool,
) -> Result<SpeedRule, Error> {
    let table = curve.table();
    let implied = match implied_rule(keys.given(), purpose) {
        "ondemand" if !has_governors => "constant",
        implied => implied,
    };
    let says_governor =
        ["rule", "up_threshold", "min", "max"].iter().any(|name| keys.has(&format!("speed.{name}")));
    if implied == "ondemand" && !says_governor {
        keys.warn(Warning::ImpliedGovernor);
    }
    Ok(match keys.word_or("speed.rule", implied).as_str() {
        "levels" => SpeedRule::Levels(levels(keys, table, purpose)?),
        "coupled" => coupled(keys, curve, purpose),
        "hysteresis" => {
            let levels = levels(keys, table, purpose)?;
            let up = keys.counts("speed.up").unwrap_or_else(|| (2..=levels.len()).collect());
            let down =
                keys.counts("speed.down").unwrap_or_else(|| up.iter().map(|count| count - 1).collect());
            SpeedRule::Hysteresis { levels, up, down }
        }
        "random" => {
            if table.is_none() {
                keys.required("speed.min", "the random rule")?;
                keys.required("speed.max", "the random rule")?;
            }
            let (min, max) = range(keys, table);
            SpeedRule::Random { min, max }
        }
        "ondemand" => {
            let (min, max) = range(keys, table);
            let period = keys.number_or("speed.period", linux::ONDEMAND_PERIOD);
            let up_threshold = keys.number_or("speed.up_threshold", linux::UP_THRESHOLD);
            SpeedRule::Ondemand { period, up_threshold, min, max }
        }
        "schedutil" => {
            let (min, max) = range(keys, table);
            SpeedRule::Schedutil {
                period: keys.number_or("speed.period", linux::SCHEDUTIL_PERIOD),
                headroom: keys.number_or("speed.headroom", linux::HEADROOM),
                half_life: keys.number_or("speed.half_life", linux::HALF_LIFE),
                min,
                max,
            }
        }
        _ => SpeedRule::Constant(
            keys.take("speed.value").map_or(Ok(1.0), |value| speed("speed.value", value, table))?,
        ),
    })
}

fn levels(keys: &mut Reader<'_>, table: Option<&Processor>, purpose: Purpose) -> Result<Vec<f64>, Error> {
    const KEY: &str = "speed.levels";
    match keys.take(KEY).and_then(Value::as_array) {
        None if purpose == Purpose::Search => Ok(vec![1.0; keys.whole_or("optimize.levels", 8) as usize]),
        None => Err(missing(KEY, "this rule, unless `optimize` is to choose them")),
        Some(given) => given.iter().map(|value| speed(KEY, value, table)).collect(),
    }
}

/// A speed as it was typed, or that of the table's row with the frequency that was typed.
pub(super) fn speed(key: &str, value: &Value, table: Option<&Processor>) -> Result<f64, Error> {
    if let Some(speed) = value.as_f64() {
        return Ok(speed);
    }
    let in_table_units = || Some(hertz(value.as_str()?)? / table?.unit()?.hertz());
    let (table, frequency) = table.zip(in_table_units()).ok_or_else(|| {
        Error::about(
            key,
            format!("can be a frequency ({value}) only with a processor table that states its unit"),
        )
    })?;
    let row = table.index_nearest_frequency(frequency);
    if (table.frequencies()[row] - frequency).abs() > ROUNDING * table.top_frequency() {
        return Err(not_in_table(key, value, table));
    }
    Ok(table.speeds()[row])
}

fn coupled(keys: &mut Reader<'_>, curve: &PowerCurve, purpose: Purpose) -> SpeedRule {
    let (scale, alpha) = match SpeedRule::inverse_of(curve) {
        SpeedRule::Coupled { scale, alpha } => (scale, alpha),
        _ if purpose == Purpose::Search || keys.has("speed.scale") || keys.has("speed.alpha") => (1.0, 2.0),
        to_table => return to_table,
    };
    SpeedRule::Coupled {
        scale: keys.number_or("speed.scale", scale),
        alpha: keys.number_or("speed.alpha", alpha),
    }
}

fn range(keys: &mut Reader<'_>, table: Option<&Processor>) -> (f64, f64) {
    let max = keys.number_or("speed.max", 1.0);
    (keys.number_or("speed.min", table.map_or(max / 10.0, |table| table.speeds()[0])), max)
}
