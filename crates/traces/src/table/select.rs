//! Keeps the rows that `trace.where` or `power.where` asks for, and those that a producer marks as requests.

use super::{Row, Table};
use crate::{
    columns::{self, Column, Distinct},
    error::{Error, ErrorKind, Result, quoted},
    options::FileOptions,
    producers,
    text::readable,
    values::number,
    warning::{FileConcern, Tally, Warning},
};

/// What one column must hold.
struct Condition {
    column: usize,
    /// Any of these, if there are some.
    wanted: Vec<String>,
    unwanted: Vec<String>,
    /// Whether some row has had an unwanted value.
    has_dropped: bool,
}

#[derive(Default)]
pub(super) struct Selection {
    conditions: Vec<Condition>,
    pub left_out: u64,
    near_misses: Tally,
}

impl Selection {
    /// The user's conditions, and the producer's on the columns that the user's leave alone.
    pub fn new(table: &Table, options: &FileOptions) -> Result<Self> {
        let mut selection = Self::default();
        for given in &options.conditions {
            let column = columns::find(&table.columns, &given.column, options.where_flag())?.index;
            let condition = selection.on(column);
            (if given.is_negated { &mut condition.unwanted } else { &mut condition.wanted })
                .push(given.value.clone());
        }
        for (name, value) in table.producer.rows {
            let column = producers::column(&table.columns, name).map(|column| column.index);
            if let Some(column) = column.filter(|&column| !selection.columns().any(|taken| taken == column)) {
                selection.on(column).wanted.push((*value).into());
            }
        }
        Ok(selection)
    }

    fn on(&mut self, column: usize) -> &mut Condition {
        let place = self.columns().position(|taken| taken == column);
        let place = place.unwrap_or_else(|| {
            self.conditions.push(Condition {
                column,
                wanted: Vec::new(),
                unwanted: Vec::new(),
                has_dropped: false,
            });
            self.conditions.len() - 1
        });
        &mut self.conditions[place]
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.conditions.iter().map(|condition| condition.column)
    }

    pub fn picks_by(&self, column: usize) -> bool {
        self.conditions.iter().any(|condition| condition.column == column && !condition.wanted.is_empty())
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty()
    }

    #[inline(always)]
    pub fn keeps(&mut self, row: &Row) -> bool {
        self.is_empty() || self.meets(row)
    }

    fn meets(&mut self, row: &Row) -> bool {
        let mut meets = true;
        for Condition { column, wanted, unwanted, has_dropped } in &mut self.conditions {
            let is_cell = |value: &String| is_same(row.cell(*column), value.as_bytes());
            let is_unwanted = unwanted.iter().any(is_cell);
            *has_dropped |= is_unwanted;
            meets &= !is_unwanted && (wanted.is_empty() || wanted.iter().any(is_cell));
        }
        self.left_out += u64::from(!meets);
        let is_near = |condition: &Condition| {
            let (cell, mut wanted) = (row.cell(condition.column), condition.wanted.iter());
            wanted.clone().any(|value| has_same_letters(cell, value))
                && !wanted.any(|value| is_same(cell, value.as_bytes()))
        };
        if !meets && self.conditions.iter().any(is_near) {
            self.near_misses.add(row.line);
        }
        meets
    }

    /// Once every row has been seen: doubts about the spelling of the values.
    pub fn warnings(&self, columns: &[Column]) -> Vec<Warning> {
        let idle = self.conditions.iter().filter(|each| !each.unwanted.is_empty() && !each.has_dropped);
        let idle = idle.map(|each| {
            let (values, column) = (list(&each.unwanted), columns[each.column].label());
            Warning::new(FileConcern::NothingDropped { values, column })
        });
        idle.chain(self.near_misses.warning(FileConcern::NearlySelected)).collect()
    }

    /// The error for a table that has no such row, with what its first rows hold instead.
    pub fn nothing_left(&self, table: &Table, rows: &[Row], options: &FileOptions) -> Error {
        let describe = |condition: &Condition| {
            let mut values = Distinct::default();
            rows.iter().for_each(|row| values.add(row.cell(condition.column)));
            let asked = match &condition.wanted[..] {
                [] => format!("anything but {}", list(&condition.unwanted)),
                wanted => list(wanted),
            };
            format!("{asked} in {} (whose first rows hold {values})", table.columns[condition.column].label())
        };
        let all: Vec<String> = self.conditions.iter().map(describe).collect();
        Error::new(
            ErrorKind::Empty,
            format!("no row has {}: see {}", all.join(" and "), options.where_flag()),
        )
    }
}

fn list(values: &[String]) -> String {
    values.iter().map(quoted).collect::<Vec<_>>().join(" or ")
}

fn has_same_letters(cell: &[u8], value: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        // Full-width forms stand at a fixed distance from ASCII.
        let narrow = |c: char| {
            if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c }
        };
        text.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
    }
    value.contains(char::is_alphabetic) && letters(&readable(cell)).eq(letters(value))
}

/// The same text in any case, or the same number: 400 is 400.0, and 1400 is "1400 MHz".
fn is_same(cell: &[u8], value: &[u8]) -> bool {
    let as_number =
        |text: &[u8]| Some(number::parse(text).or_else(|| Some(number::with_unit(text)?.0))?.value);
    // Identifiers of many digits would be equal as floats.
    cell.eq_ignore_ascii_case(value)
        || value.len() < 16
            && number::parse(value).is_some_and(|value| {
                as_number(cell).is_some_and(|cell| cell.to_f64() == value.value.to_f64())
            })
}
