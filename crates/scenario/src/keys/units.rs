//! Numbers that are typed with a unit.

use crate::FrequencyUnit;

fn number_and_unit(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let number = text.trim_end_matches(char::is_alphabetic);
    Some((number.trim().parse().ok()?, &text[number.len()..]))
}

pub(super) fn seconds(text: &str) -> Option<f64> {
    let (number, unit) = number_and_unit(text)?;
    match unit {
        "ns" => Some(number / 1e9),
        "us" | "µs" | "μs" | "usec" => Some(number / 1e6),
        "ms" | "msec" => Some(number / 1e3),
        "s" | "sec" | "secs" | "second" | "seconds" => Some(number),
        "min" | "mins" | "minute" | "minutes" => Some(number * 60.0),
        "h" | "hour" | "hours" => Some(number * 3600.0),
        _ => None,
    }
}

/// The frequency that text such as "1.38 GHz" stands for.
pub(crate) fn hertz(text: &str) -> Option<f64> {
    let (number, unit) = number_and_unit(text)?;
    Some(number * unit.parse::<FrequencyUnit>().ok()?.hertz())
        .filter(|hertz| hertz.is_finite() && *hertz > 0.0)
}

pub(super) fn watts(text: &str) -> Option<f64> {
    let (number, unit) = number_and_unit(text)?;
    match unit {
        "mW" => Some(number / 1e3),
        "W" | "w" => Some(number),
        "kW" => Some(number * 1e3),
        _ => None,
    }
}

/// The share that text such as "70%" stands for.
pub(crate) fn percentage(text: &str) -> Option<f64> {
    let percent: f64 = text.trim().strip_suffix('%')?.trim().parse().ok()?;
    Some(percent / 100.0).filter(|share| share.is_finite())
}
