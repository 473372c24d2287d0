//! The time of each row, for tables that are not traces.

use super::{
    choose,
    formula::Formula,
    job::Arrival,
    planner::Planner,
    roles::{is_day, is_stamp},
};
use crate::{
    columns::{Column, vocabulary::MOMENT},
    error::Result,
    options::{FileOptions, TraceOptions},
    table::{Row, Table},
    values::{Kind, number},
};

/// Reads when each sample of a log was taken.
pub(crate) struct TimeColumn {
    arrival: Arrival,
    pub columns: Vec<usize>,
}

impl TimeColumn {
    /// `None` if the table has no time. A column of run times is none, since it does not rise from row to row.
    pub fn find(table: &Table, file: &FileOptions, is_free: impl Fn(&Column) -> bool) -> Option<Self> {
        let rises = |column: &Column| {
            let value = |row: &Row| {
                let cell = row.cell(column.index);
                Some(number::parse(cell).or_else(|| Some(number::with_unit(cell)?.0))?.value.to_f64())
            };
            let values: Vec<f64> = table.sample.iter().filter_map(value).collect();
            values.is_sorted() && values.first() < values.last()
        };
        let is_time = |column: &&Column| {
            let is_named = column.name.has(MOMENT)
                || column.name.is_only(&["elapsed seconds sample uptime"])
                || column.name.text.eq_ignore_ascii_case("seconds");
            is_free(column)
                && (column.kind.is_date()
                    || is_day(column)
                    || is_stamp(column)
                    || is_named && (column.kind == Kind::Clock || rises(column)))
        };
        let found: Vec<&Column> = table.columns.iter().filter(is_time).collect();
        let text = match found[..] {
            [] => return None,
            [only] => only.reference(&table.columns),
            [first, ..] => choose::time(table, &[], None).unwrap_or_else(|_| first.reference(&table.columns)),
        };
        let formula = Formula::parse(&text, &table.columns, "the time").ok()?;
        let options =
            TraceOptions { file: FileOptions { strict: false, ..file.clone() }, ..TraceOptions::default() };
        let arrival = Planner::new(table, &options).arrival(&formula).ok()?;
        Some(Self { arrival, columns: found.iter().map(|column| column.index).collect() })
    }

    /// Seconds since 1970 for a date, and otherwise on the log's own clock.
    pub fn read(&mut self, row: &Row) -> Result<Option<f64>> {
        Ok(self.arrival.read(row)?.map(|time| time.to_f64()))
    }
}
