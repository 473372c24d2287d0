//! Picks the time and the size where there is one sensible choice, and lists the candidates where there is not.
//!
//! A choice is made as the text that a user would have written, so that writing it back gives the same result.

use super::{
    formula::spelled,
    roles::{is_day, is_epoch, is_label, is_lag, is_point_in_time, is_size_like, is_stamp},
};
use crate::{
    Format,
    columns::{
        self, Column,
        vocabulary::{AMOUNT, ARRIVAL, DELAY, END, GAP, MOMENT, START, WORK},
    },
    error::{Error, Result},
    options::Stamp,
    producers,
    table::Table,
    values::{Kind, number, units::Dimension},
};

/// Words that go with a time's name and leave its meaning alone.
const FILLERS: &str =
    "at on utc local of the job request req event log relative rel offset iso8601 generated since";

fn has(columns: &[Column], name: &str) -> bool {
    columns.iter().any(|column| column.name.text.eq_ignore_ascii_case(name))
}

fn ask(what: &str, flag: &str, candidates: &[&Column], columns: &[Column], more: &str) -> Error {
    if candidates.is_empty() {
        let all = columns::list(columns, columns);
        return Error::ambiguous(format!(
            "no column looks like the {what}: name it with {flag}; the columns are {all}{more}"
        ));
    }
    let some = columns::choices(candidates, columns);
    Error::ambiguous(format!("cannot tell which column is the {what}: choose with {flag} from {some}{more}"))
}

/// `taken` are the columns that the user has given to the size, and `stamp` is what the user says the time marks.
pub(super) fn time(table: &Table, taken: &[usize], stamp: Option<Stamp>) -> Result<String> {
    let columns = &table.columns[..];
    let is_end =
        |column: &&Column| column.name.has(END) && column.kind.is_value() && is_point_in_time(column);
    let ends: Vec<&Column> = columns.iter().filter(is_end).collect();
    if let ([end], Some(Stamp::End)) = (&ends[..], stamp) {
        return Ok(end.reference(columns));
    }
    if let Some(known) = producers::first_of(columns, table.producer.time) {
        return Ok(known);
    } else if table.source.format == Format::Sacct {
        return Err(Error::malformed(
            "this sacct output has no Submit column: run sacct -P --format=JobID,Submit,Start,Elapsed,State \
             or name another column with --time",
        ));
    } else if let ([wanted], Some(producer)) = (table.producer.time, table.producer.known_name()) {
        return Err(Error::ambiguous(format!(
            "this looks like a file from {producer}, but it has no arrival times ({wanted}): use a version that writes them, or name \
             another column with --time from {}",
            columns::list(columns, columns)
        )));
    }
    let usable = |column: &&Column| {
        column.kind.is_value() && !is_label(column, columns) && !is_size_like(column) && !is_lag(column)
    };
    let usable: Vec<&Column> = columns.iter().filter(usable).collect();
    let those = |wanted: &dyn Fn(&Column) -> bool| -> Vec<&Column> {
        usable.iter().copied().filter(|column| wanted(column) && !column.name.has(END)).collect()
    };
    let is_free = |column: &Column| !taken.contains(&column.index) || column.kind.is_date();
    let is_moment = |column: &Column| {
        column.name.has(MOMENT)
            || column.name.has(START)
            || column.name.unit_of(Dimension::Time).is_some() && is_epoch(column)
    };
    let is_plain_moment =
        |column: &Column| column.name.is_only(&[MOMENT, START, FILLERS]) && is_moment(column);
    // A date and a time of day in columns of their own.
    if let ([day], [clock]) = (
        &those(&is_day)[..],
        &those(&|c| c.kind == Kind::Clock && (is_moment(c) || c.name.has(ARRIVAL) || c.name.text.is_empty()))
            [..],
    ) && those(&|column| column.kind == Kind::Instant).is_empty()
    {
        return Ok(format!("{} + {}", spelled(day, columns), spelled(clock, columns)));
    }
    // Whole seconds and their fraction, as in C's timeval.
    let in_unit = |column: &Column, symbols: &[&str]| {
        column.name.unit.is_some_and(|unit| symbols.contains(&unit.symbol))
    };
    if let [whole] = those(&|column| in_unit(column, &["s"]) && is_epoch(column) && column.mark.is_none())[..]
        && let [part] =
            those(&|c| in_unit(c, &["us", "ns"]) && c.name.has_words_of(&whole.name) && c.example.len() <= 9)
                [..]
    {
        return Ok(format!("{} + {}", spelled(whole, columns), spelled(part, columns)));
    }
    // Beside a column of dates, small numbers in no order are how early or late something came.
    let is_dated = |column: &Column| column.kind.is_date() || is_epoch(column);
    let has_dates =
        !those(&|column| is_moment(column) && is_dated(column) && column.kind != Kind::Day).is_empty();
    let is_offset = |column: &Column| {
        has_dates && column.kind == Kind::Number && !is_dated(column) && !rises(column, table)
    };
    let tiers = [
        those(&|column| {
            column.name.has(ARRIVAL)
                && !column.name.has(GAP)
                && !column.name.has("rate count")
                && !is_offset(column)
        }),
        those(&|column| is_moment(column) && (column.kind == Kind::Instant || is_epoch(column))),
        those(&|column| is_plain_moment(column) && column.kind != Kind::Day),
        those(&|column| column.kind.is_date()),
        those(&|column| is_moment(column) && is_free(column) && !column.name.has(GAP)),
        those(&|column| column.name.has(GAP)),
    ];
    // A column that is named as the time is the time, whatever it holds: its cells get their own message.
    let is_unreadable = |column: &&Column| {
        !column.kind.is_value()
            && column.name.is_only(&[ARRIVAL, MOMENT, FILLERS])
            && (column.name.has(ARRIVAL) || column.name.has(MOMENT))
    };
    let unreadable: Vec<&Column> = columns.iter().filter(is_unreadable).collect();
    // A date alone must not stand in for the time of day beside it.
    let tiers = tiers
        .map(|tier| tier.into_iter().filter(|column| unreadable.is_empty() || !is_day(column)).collect());
    let candidates = tiers
        .into_iter()
        .chain([unreadable.clone()])
        .find(|tier: &Vec<_>| !tier.is_empty())
        .unwrap_or_else(|| {
            let free = those(&is_free);
            let values =
                columns.iter().filter(|column| column.kind.is_value() && !is_label(column, columns)).count();
            match free[..] {
                // Of two columns the time comes first, unless only the second is in order.
                [first, second]
                    if values == 2
                        && (rises(first, table)
                            || !rises(second, table)
                                && (first.name.text.is_empty() || table.sample.len() < 5)
                            || table.sample.len() < 4) =>
                {
                    vec![first]
                }
                [only] if values > 2 && !rises(only, table) => Vec::new(),
                _ => free,
            }
        });
    match candidates[..] {
        [only] => Ok(only.reference(columns)),
        _ => {
            let end = columns.iter().find(|column| column.name.has(END) && column.kind.is_value());
            let length = columns.iter().find(|column| column.name.has(WORK) && is_size_like(column));
            let more = end.zip(length).map(|(end, length)| {
                format!(", or \"{} - {}\"", spelled(end, columns), spelled(length, columns))
            });
            let stamped = ends.first().map(|_| "; if requests are stamped when they end, use --stamp end");
            let more = more.unwrap_or_default() + stamped.unwrap_or_default();
            Err(ask("arrival time", "--time", &candidates, columns, &more))
        }
    }
}

/// Whether the first rows are in order by this column, or very nearly.
fn rises(column: &Column, table: &Table) -> bool {
    let value = |row: &crate::table::Row| Some(number::parse(row.cell(column.index))?.value.to_f64());
    let values: Vec<f64> = table.sample.iter().filter_map(value).collect();
    let falls = values.windows(2).filter(|pair| pair[1] < pair[0]).count();
    5 * falls < values.len() && (values.len() < 4 || values.first() < values.last())
}

pub(super) fn is_named_size(column: &Column) -> bool {
    column.name.is_only(&[WORK, "job time"]) && column.name.has(WORK)
}

/// `taken` are the columns of the time and of the estimate.
pub(super) fn size(table: &Table, taken: &[usize]) -> Result<String> {
    let columns = &table.columns[..];
    let known = [table.producer.size, table.producer.latency];
    if let Some(known) = known.into_iter().find_map(|names| producers::first_of(columns, names)) {
        return Ok(known);
    }
    let is_free = |column: &&Column| {
        !taken.contains(&column.index)
            && !column.kind.is_date()
            && !is_stamp(column)
            && !is_label(column, columns)
            && !table.is_picked_by(column)
    };
    let free: Vec<&Column> = columns.iter().filter(is_free).collect();
    let those = |wanted: &dyn Fn(&Column) -> bool| -> Vec<&Column> {
        free.iter().copied().filter(|column| wanted(column)).collect()
    };
    let mut candidates = those(&|column| is_size_like(column) && column.kind.is_value());
    if candidates
        .iter()
        .any(|column| column.name.has(WORK) && !column.name.has(AMOUNT) && !column.name.has("size"))
    {
        candidates.retain(|column| !column.name.has(DELAY));
    }
    // Beside "arrival", a column called just "size" is meant as the size.
    if has(columns, "arrival")
        && candidates.iter().any(|column| column.name.text.eq_ignore_ascii_case("size"))
    {
        candidates
            .retain(|column| column.name.text.eq_ignore_ascii_case("size") || column.name.has("duration"));
    }
    let ends = |words: &str| {
        let mut found = columns
            .iter()
            .filter(|column| column.name.has(words) && column.kind.is_value() && !is_size_like(column));
        found.next().filter(|_| found.next().is_none())
    };
    let difference = ends(END).zip(ends(START)).filter(|(end, start)| end.index != start.index);
    let difference =
        difference.map(|(end, start)| format!("{} - {}", spelled(end, columns), spelled(start, columns)));
    let is_timed =
        |column: &Column| column.name.has(WORK) && !column.name.has("size") || column.name.has(DELAY);
    match (&candidates[..], &difference) {
        ([], Some(difference)) => return Ok(difference.clone()),
        ([only], Some(_)) if !is_timed(only) && !only.name.text.eq_ignore_ascii_case("size") => {}
        ([only], _) => return Ok(only.reference(columns)),
        ([], None) => {
            let is_moment = |column: &Column| {
                column.name.has(END)
                    || column.name.has(START)
                    || column.name.has(ARRIVAL)
                    || column.name.has(GAP)
                    || column.name.has(MOMENT) && is_epoch(column)
            };
            let others =
                those(&|column| (column.kind.is_value() || columns.len() == 2) && !is_moment(column));
            // A column that is named as the size is the size, whatever it holds: its cells get their own message.
            // But `service` may name a program, and an empty column gives way to one with numbers.
            let gives_way =
                |column: &Column| column.kind == Kind::Missing || column.name.is_only(&["service"]);
            candidates = those(&|column| is_named_size(column) && (others.is_empty() || !gives_way(column)));
            if candidates.is_empty() {
                candidates = others;
            }
            if let [only] = candidates[..] {
                return Ok(only.reference(columns));
            }
        }
        _ => {}
    }
    // Two columns of epoch times without telling names are a start and an end.
    let stamps: Vec<&Column> = columns.iter().filter(|column| is_stamp(column)).collect();
    let difference = difference.or(match stamps[..] {
        [start, end] => Some(format!("{} - {}", spelled(end, columns), spelled(start, columns))),
        _ => None,
    });
    let more = difference
        .map_or(", or give a linear sum of columns".into(), |difference| format!(", or \"{difference}\""));
    Err(ask("size", "--size", &candidates, columns, &more))
}
