//! Turns formulas into the fields that read them.

use super::{
    formula::{Formula, taken},
    job::{Arrival, Size},
    roles::{is_epoch, is_point_in_time, is_size_like},
};
use crate::{
    columns::{
        Column,
        vocabulary::{AMOUNT, GAP},
    },
    error::{Error, Result},
    options::TraceOptions,
    table::Table,
    values::{Kind, marks::Habits},
    warning::{TraceConcern, Warning},
};

pub(super) struct Planner<'a> {
    pub table: &'a Table<'a>,
    pub options: &'a TraceOptions,
    pub habits: Habits,
    pub warnings: Vec<Warning>,
}

impl<'a> Planner<'a> {
    pub fn new(table: &'a Table<'a>, options: &'a TraceOptions) -> Self {
        Self { table, options, habits: table.habits(&options.file, "--decimal "), warnings: Vec::new() }
    }

    pub fn parsed(&self, text: &Option<String>, flag: &str) -> Result<Option<Formula>> {
        text.as_ref().map(|text| Formula::parse(text, &self.table.columns, flag)).transpose()
    }

    pub fn arrival(&mut self, time: &Formula) -> Result<Arrival> {
        let column = |term: &(usize, f64)| &self.table.columns[term.0];
        let dates = time.terms.iter().filter(|term| column(term).kind.is_date()).count();
        let is_sum = time.terms.iter().all(|term| term.1.abs() == 1.0)
            && time.terms.first().is_some_and(|term| term.1 > 0.0);
        if !is_sum || time.constant != 0.0 || dates > 1 {
            return Err(Error::setting(
                "--time takes a column, or columns added and subtracted, as in \"date + time\" or \"end - duration\"; \
                 a unit goes in --time-unit",
            ));
        }
        let first = column(&time.terms[0]);
        let mut parts = vec![(self.time_field(first, None)?, false)];
        for term in &time.terms[1..] {
            // What is added to a time keeps the unit of its own header.
            let part = column(term);
            let field =
                if is_size_like(part) { self.size_field(part, 1.0) } else { self.time_field(part, None)? };
            parts.push((field, term.1 < 0.0));
        }
        let named_gaps = first.name.has(GAP) && !first.kind.is_date();
        if named_gaps && self.options.gaps.is_none() {
            self.warnings.push(Warning::new(TraceConcern::Gaps { column: first.label() }));
        }
        let is_time_of_day = parts.len() == 1 && first.kind == Kind::Clock;
        Ok(Arrival::new(parts, self.options.gaps.unwrap_or(named_gaps), is_time_of_day))
    }

    pub fn size(&mut self, formula: &Formula, time: &Formula, flag: &str) -> Result<Size> {
        let time_columns = taken([time]);
        let mut size = Size { constant: formula.constant, terms: Vec::new(), differences: Vec::new() };
        let mut terms: Vec<(&Column, f64)> =
            formula.terms.iter().map(|&(index, factor)| (&self.table.columns[index], factor)).collect();
        let is_time =
            |column: &Column| time_columns.first() == Some(&column.index) || is_point_in_time(column);
        // What is subtracted from a time, or has a time subtracted from it, is a time whatever it is called.
        let are_times = |one: &Column, other: &Column| {
            let is_amount =
                |column: &Column| (column.name.has(AMOUNT) || column.name.has("work")) && !is_time(column);
            (is_time(one) || is_time(other) || !is_size_like(one) && !is_size_like(other))
                && !is_amount(one)
                && !is_amount(other)
        };
        while let Some((column, factor)) = terms.pop() {
            let is_partner = |(other, its): &(&Column, f64)| {
                *its == -factor && are_times(column, other) && other.kind.is_date() == column.kind.is_date()
            };
            if let Some(place) = terms.iter().position(is_partner) {
                let (other, _) = terms.remove(place);
                let (end, start) = if factor > 0.0 { (column, other) } else { (other, column) };
                if let Some(unit) = self.options.time_unit.filter(|_| !is_time(end) && !is_time(start)) {
                    let (end, start, unit) = (end.label(), start.label(), unit.symbol);
                    self.warnings.push(Warning::new(TraceConcern::DifferenceOfTimes { end, start, unit }));
                }
                let mut field = |column: &Column, partner: &Column| {
                    let mut field = self.time_field(column, Some(partner))?;
                    if time_columns.first() != Some(&column.index) {
                        field.placeholders = placeholders(column, partner, self.table);
                    }
                    Ok(field)
                };
                size.differences.push((factor.abs(), field(end, start)?, field(start, end)?));
            } else if column.kind.is_date() {
                let label = column.label();
                return Err(Error::setting(format!(
                    "{label} holds dates, which {flag} can only subtract from each other, as in \"end - start\""
                )));
            } else {
                size.terms.insert(0, (factor, self.size_field(column, factor)));
            }
        }
        Ok(size)
    }
}

/// What logs write for the start or the end of a job that has none.
fn placeholders(column: &Column, partner: &Column, table: &Table) -> &'static [&'static str] {
    let mut cells = table.sample.iter().map(|row| row.cell(column.index));
    if is_epoch(column) || is_epoch(partner) {
        &["-1", "0"]
    } else if cells.any(|cell| cell.starts_with(b"-") && cell != b"-1") {
        &[]
    } else {
        &["-1"]
    }
}
