//! Signs that a file which could be read does not mean what was made of it.

use super::{
    choose::is_named_size,
    formula::{Formula, spelled},
    roles::{is_day, is_epoch, is_size_like, is_stamp},
};
use crate::{
    Format,
    columns::{Column, Name, vocabulary::MOMENT},
    error::quoted,
    table::Table,
    values::{Kind, duration, number, units::Dimension},
    warning::{FileConcern, TraceConcern, Warning},
};

const YEAR: f64 = 365.25 * 86_400.0;

pub(super) fn about_columns(
    table: &Table,
    time: &Formula,
    size: &Formula,
    has_time_unit: bool,
) -> Vec<Warning> {
    let columns =
        |formula: &Formula| formula.terms.iter().map(|term| &table.columns[term.0]).collect::<Vec<_>>();
    let times = columns(time);
    let mut bare = if has_time_unit { Vec::new() } else { times.clone() };
    // A factor shows that the user knows the size's unit.
    bare.extend(columns(size).into_iter().filter(|_| size.terms.iter().all(|term| term.1 == 1.0)));
    bare.retain(|column| column.kind == Kind::Number && column.name.unit.is_none());
    let odd = bare.iter().filter(|column| column.name.has_odd_unit);
    let mut warnings: Vec<Warning> =
        odd.map(|column| Warning::new(FileConcern::UnknownUnit { column: column.label() })).collect();
    let names_unit = |text: &str| {
        let has_word = |word: &str| text.to_lowercase().contains(word);
        Name::new(text).unit_of(Dimension::Time).is_some_and(|unit| unit.size.exponent < 0)
            && [" in ", "unit", "(", "["].into_iter().any(has_word)
    };
    if let Some(column) = bare.first().filter(|_| table.source.format != Format::Swf)
        && table.columns.iter().all(|column| column.name.unit_of(Dimension::Time).is_none())
        && let Some(note) = table.notes.iter().find(|note| names_unit(&note.text))
    {
        let concern = FileConcern::UnitInNote { note: quoted(&note.text), column: column.label() };
        warnings.push(Warning::at(note.line, concern));
    }
    for &(index, factor) in &size.terms {
        let column = &table.columns[index];
        let unit = column.name.unit_of(Dimension::Time).filter(|_| !column.has_implied_unit);
        if let Some(unit) = unit.filter(|unit| factor != 1.0 && unit.size.to_f64() == factor) {
            warnings.push(Warning::new(FileConcern::ConvertedTwice {
                column: column.label(),
                unit: unit.symbol,
                factor,
            }));
        }
    }
    if let [only] = columns(size)[..]
        && is_stamp(only)
    {
        warnings.push(Warning::new(TraceConcern::EpochAsSize {
            column: only.label(),
            cell: quoted(&only.example),
        }));
    }
    if let [time] = times[..] {
        warnings.extend(half_a_date(table, time).or_else(|| coarse_time(table, time)));
    }
    warnings
}

/// A size that was chosen although another column is named as one, because that column is empty.
pub(super) fn blank_size(table: &Table, size: &Formula) -> Option<Warning> {
    let chosen = Some(&table.columns[size.terms.first()?.0])
        .filter(|chosen| size.terms.len() == 1 && !is_size_like(chosen))?;
    let is_blank = |column: &&Column| {
        column.kind == Kind::Missing && is_named_size(column) && !column.name.has("service")
    };
    let blank = table.columns.iter().find(is_blank).filter(|_| table.producer.known_name().is_none())?;
    Some(Warning::new(TraceConcern::BlankSize { blank: blank.label(), column: chosen.label() }))
}

/// A date without the time of day beside it, or the other way round.
fn half_a_date(table: &Table, time: &Column) -> Option<Warning> {
    let varies = |day: &&Column| table.sample.iter().any(|row| row.cell(day.index) != day.example);
    let day = table.columns.iter().find(|column| is_day(column))?;
    let clock = table.columns.iter().find(|column| column.kind == Kind::Clock && column.name.has(MOMENT));
    let is_compact_clock = |cell: &[u8]| matches!(cell, [b'0'..=b'2', _, b'0'..=b'5', _, b'0'..=b'5', _]);
    if let Some(clock) = clock
        && (time.index == day.index || time.index == clock.index && varies(&day))
    {
        let both = format!("{} + {}", spelled(day, &table.columns), spelled(clock, &table.columns));
        Some(Warning::new(TraceConcern::HalfOfTime { column: time.label(), both }))
    } else if time.kind == Kind::Number
        && table.sample.iter().all(|row| is_compact_clock(row.cell(time.index)))
    {
        Some(Warning::new(TraceConcern::CompactClock { column: time.label() }))
    } else {
        None
    }
}

/// Times that have lost digits on their way through a spreadsheet, or that have two readings.
fn coarse_time(table: &Table, time: &Column) -> Option<Warning> {
    let (column, cell) = (time.label(), quoted(&time.example));
    let is_rounded = |cell: &[u8]| number::parse(cell).is_some_and(|number| number.value.exponent > 0);
    let has_two_parts = |cell: &[u8]| duration::parse(cell).is_some_and(|clock| clock.two_parts);
    let mut cells = table.sample.iter().map(|row| row.cell(time.index));
    if is_epoch(time) && cells.clone().all(is_rounded) {
        Some(Warning::new(TraceConcern::LostDigits { column, cell }))
    } else if cells.all(has_two_parts) && !time.name.text.to_lowercase().contains(':') {
        Some(Warning::new(FileConcern::HoursAndMinutes { cell, column }))
    } else {
        None
    }
}

/// A time that is decades from the others is a zero that stands for "unknown", or is in another unit.
/// `lines` are those of the earliest and the latest time.
pub(super) fn stray_time(arrivals: &[f64], lines: (u64, u64)) -> Option<Warning> {
    let span = *arrivals.last().filter(|&&span| span > 10.0 * YEAR && arrivals.len() > 2)?;
    let before = arrivals.windows(2).position(|pair| pair[1] - pair[0] > 0.99 * span)? + 1;
    let after = arrivals.len() - before;
    let (line, side, count) =
        if before <= after { (lines.0, "before", after) } else { (lines.1, "after", before) };
    Some(Warning::at(line, TraceConcern::StrayTime { years: span / YEAR, side, others: count }))
}
