//! What part a column can play in a trace, going by its name and its first cells.

use crate::{
    columns::{
        Column, EPOCHS,
        vocabulary::{AMOUNT, ARRIVAL, DELAY, END, GAP, LABEL, LAG, START, WORK},
    },
    values::{Kind, number, units::Unit},
};

/// Whether a column is named as a length of time or an amount of work.
pub(super) fn is_size_like(column: &Column) -> bool {
    let name = &column.name;
    let is_moment = name.has(START) || name.has(END) || name.has(ARRIVAL) || name.has("timestamp ts at");
    !column.kind.is_date()
        && !is_moment
        && !is_stamp(column)
        && ([WORK, AMOUNT, DELAY].iter().any(|known| name.has(known)) || is_request_time(column))
}

/// nginx's $request_time is how long the request took.
fn is_request_time(column: &Column) -> bool {
    column.name.has("request total")
        && column.name.has("time")
        && column.kind != Kind::Clock
        && !is_epoch(column)
}

/// Whether a column is named as a time that includes the wait.
pub(super) fn is_latency(column: &Column) -> bool {
    let name = &column.name;
    let is_named =
        name.has(DELAY) || name.has("latencies sojourn turnaround e2e taken") || is_request_time(column);
    is_named && !name.has(AMOUNT) && !name.has("size sizes cpu code status") && !is_point_in_time(column)
}

/// Whether a column holds times since 1970, whatever it is called. Bytes, and nanoseconds, may be as large.
pub(super) fn is_stamp(column: &Column) -> bool {
    let in_seconds =
        |unit: Unit| number::parse(&column.example).map(|number| number.value.times(unit.size).to_f64());
    column.holds_epochs
        && !column.name.has(AMOUNT)
        && !column.name.has("size")
        && column.name.unit.and_then(in_seconds).is_none_or(|seconds| EPOCHS.contains(&seconds))
}

/// Whether a column holds how late something was, and not when.
pub(super) fn is_lag(column: &Column) -> bool {
    column.name.has(LAG) && !column.name.has(GAP) && !column.kind.is_date() && !is_stamp(column)
}

pub(super) fn is_epoch(column: &Column) -> bool {
    number::parse(&column.example).is_some_and(|number| number.value.to_f64() > 9e8)
}

pub(super) fn is_label(column: &Column, columns: &[Column]) -> bool {
    let is_unnamed_index =
        column.name.text.is_empty() && columns.iter().any(|other| !other.name.text.is_empty());
    let is_count = column.name.is_only(&["job task request req customer num n"])
        && column.name.unit.is_none()
        && !column.example.contains(&b'.');
    column.name.has(LABEL)
        || is_unnamed_index
        || is_count && column.index == 0 && columns.iter().any(|other| other.name.is_known())
        || column.name.text == "#"
}

/// Whether a column holds points in time, and neither lengths of time nor amounts.
pub(super) fn is_point_in_time(column: &Column) -> bool {
    let is_named = [START, END, ARRIVAL, "timestamp ts at"].iter().any(|words| column.name.has(words));
    column.kind.is_date()
        || !column.name.has(AMOUNT)
            && (is_named && !is_lag(column) || is_epoch(column) && !is_long_duration(column))
}

/// A second is 1e9 ns, which without its unit looks like a date.
fn is_long_duration(column: &Column) -> bool {
    column.has_implied_unit && !is_stamp(column) && (column.name.has(WORK) || column.name.has(DELAY))
}

/// Whether a column holds dates without a time of day, perhaps written as `20250301`.
pub(super) fn is_day(column: &Column) -> bool {
    column.kind == Kind::Day
        || column.example.len() == 8 && column.kind == Kind::Number && column.name.has("date day datum")
}
