//! Columns in memory. They are spelled out a row at a time, so that exactly the rules for files apply.

use std::io::Write;

use super::row::{Cell, Row, Rows};
use crate::error::{Error, Result, quoted};

/// One column for [`Reader::trace_from_columns`](crate::Reader::trace_from_columns).
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Values<'a> {
    /// Numbers; NaN is a missing value.
    Floats(&'a [f64]),
    /// Whole numbers, which keep every digit of an epoch time.
    Integers(&'a [i64]),
    /// Nanoseconds since 1970, as in NumPy's `datetime64[ns]`; `i64::MIN` is a missing value.
    Instants(&'a [i64]),
    /// Nanoseconds, as in NumPy's `timedelta64[ns]`; `i64::MIN` is a missing value.
    Durations(&'a [i64]),
    /// Anything that a file's cell may hold.
    Texts(&'a [String]),
}

impl Values<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Floats(values) => values.len(),
            Self::Integers(values) | Self::Instants(values) | Self::Durations(values) => values.len(),
            Self::Texts(values) => values.len(),
        }
    }

    fn spell(&self, index: usize, text: &mut Vec<u8>) -> std::io::Result<()> {
        match *self {
            Self::Floats(values) => write!(text, "{:?}", values[index]),
            Self::Integers(values) => write!(text, "{}", values[index]),
            Self::Instants(values) | Self::Durations(values) if values[index] == i64::MIN => Ok(()),
            Self::Instants(values) => spell_instant(values[index].into(), text),
            Self::Durations(values) => write!(text, "{}ns", values[index]),
            Self::Texts(values) => text.write_all(values[index].as_bytes()),
        }
    }
}

/// Writes nanoseconds since 1970 as a date.
pub(super) fn spell_instant(nanoseconds: i128, text: &mut Vec<u8>) -> std::io::Result<()> {
    write!(text, "{}", jiff::Timestamp::from_nanosecond(nanoseconds).map_err(std::io::Error::other)?)
}

pub(super) struct Memory<'a> {
    columns: &'a [(&'a str, Values<'a>)],
    used: Vec<bool>,
    rows: std::ops::Range<usize>,
}

impl<'a> Memory<'a> {
    pub fn new(columns: &'a [(&'a str, Values<'a>)]) -> Result<Self> {
        let rows = columns.first().map_or(0, |(_, values)| values.len());
        if let Some((name, values)) = columns.iter().find(|(_, values)| values.len() != rows) {
            let (name, first) = (quoted(name), quoted(columns[0].0));
            return Err(Error::malformed(format!(
                "{name} has {} values, but {first} has {rows}",
                values.len()
            )));
        }
        Ok(Self { columns, used: vec![true; columns.len()], rows: 0..rows })
    }
}

impl Rows for Memory<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some(index) = self.rows.next() else { return Ok(false) };
        row.reset(index as u64 + 1);
        for ((_, values), &used) in self.columns.iter().zip(&self.used) {
            let start = row.bytes.len();
            if used {
                values.spell(index, &mut row.bytes).map_err(Error::io)?;
            }
            row.cells.push(Cell::new(start, row.bytes.len(), 0));
        }
        Ok(true)
    }

    fn names(&self) -> Vec<Vec<u8>> {
        self.columns.iter().map(|(name, _)| name.trim().into()).collect()
    }

    fn narrow(&mut self, used: &[usize]) {
        self.used = (0..self.columns.len()).map(|column| used.contains(&column)).collect();
    }
}
