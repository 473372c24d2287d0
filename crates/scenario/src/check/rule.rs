//! The checks that span a speed rule's parameters, whether it was read from keys or given as a value.

use crate::keys::MAX_LEVELS;
use crate::{Error, Processor, SpeedRule};

/// A table's speed, or its frequency as a share of the top one, may be typed to three decimals.
pub(super) const ROUNDING: f64 = 5.001e-4;

/// The rule with each listed speed matched to the table's. Each number is already within its key's range.
pub(super) fn fitted(mut rule: SpeedRule, table: Option<&Processor>) -> Result<SpeedRule, Error> {
    match &mut rule {
        SpeedRule::Constant(value) => *value = on_table("speed.value", *value, table)?,
        SpeedRule::Levels(levels) => fit_levels(levels, table)?,
        SpeedRule::Hysteresis { levels, up, down } => {
            fit_levels(levels, table)?;
            check_thresholds(levels.len(), up, down)?;
        }
        SpeedRule::Coupled { .. } | SpeedRule::CoupledToTable => {}
        SpeedRule::Random { min, max } => check_range(*min, *max, table)?,
        SpeedRule::Ondemand { period, min, max, .. } => check_governor(*period, *min, *max, table)?,
        SpeedRule::Schedutil { period, half_life, min, max, .. } => {
            check_governor(*period, *min, *max, table)?;
            positive("speed.half_life", *half_life)?;
        }
    }
    Ok(rule)
}

fn fit_levels(levels: &mut [f64], table: Option<&Processor>) -> Result<(), Error> {
    const KEY: &str = "speed.levels";
    if levels.is_empty() || levels.len() > MAX_LEVELS {
        return Err(Error::about(
            KEY,
            format!("must hold from 1 to {MAX_LEVELS} levels, not {}", levels.len()),
        ));
    }
    for level in levels {
        *level = on_table(KEY, *level, table)?;
    }
    Ok(())
}

pub(super) fn on_table(key: &str, speed: f64, table: Option<&Processor>) -> Result<f64, Error> {
    let Some(table) = table else { return Ok(speed) };
    let nearest = table.speeds()[table.index_nearest(speed)];
    if (nearest - speed).abs() <= ROUNDING { Ok(nearest) } else { Err(not_in_table(key, speed, table)) }
}

pub(super) fn not_in_table(key: &str, typed: impl std::fmt::Display, table: &Processor) -> Error {
    let unit = table.unit().map(|unit| format!(" {unit}")).unwrap_or_default();
    let rows = table.speeds().iter().zip(table.frequencies());
    let choices: Vec<_> = rows.map(|(speed, frequency)| format!("{speed:.4} ({frequency}{unit})")).collect();
    Error::about(
        key,
        format!("must be among the processor table's speeds, not {typed}: {}", choices.join(", ")),
    )
}

fn check_thresholds(levels: usize, up: &[usize], down: &[usize]) -> Result<(), Error> {
    for (key, counts) in [("speed.up", up), ("speed.down", down)] {
        if counts.len() != levels - 1 || !counts.is_sorted() {
            let needed =
                format!("must hold {} job counts that never fall, one between each two levels", levels - 1);
            return Err(Error::about(key, needed));
        }
    }
    if down.iter().zip(up).any(|(down, up)| down >= up) {
        return Err(Error::about("speed.down", "must be below `speed.up` at every level"));
    }
    Ok(())
}

fn check_range(min: f64, max: f64, table: Option<&Processor>) -> Result<(), Error> {
    if table.is_some() && max > 1.0 {
        return Err(Error::about(
            "speed.max",
            format!("must be at most 1, the table's top speed, not {max}"),
        ));
    }
    if min > max {
        return Err(Error::about("speed.min", format!("must be at most `speed.max` ({max}), not {min}")));
    }
    Ok(())
}

fn check_governor(period: f64, min: f64, max: f64, table: Option<&Processor>) -> Result<(), Error> {
    check_range(min, max, table)?;
    positive("speed.period", period)?;
    positive("speed.min", min)
}

fn positive(key: &str, value: f64) -> Result<(), Error> {
    if value > 0.0 { Ok(()) } else { Err(Error::about(key, "must be above 0 for a governor")) }
}
