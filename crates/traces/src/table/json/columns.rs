//! A data frame written by columns.

use std::ops::Range;

use super::{
    document::{Members, starts_with},
    holds_records,
    scan::{Scanner, unescaped},
};
use crate::{
    columns::Name,
    error::{Error, Result, quoted},
    table::row::{Row, Rows},
    text::readable,
    values::number,
};

/// `{"a": [1, 2], "b": [3, 4]}`, or as pandas writes it, `{"a": {"0": 1, "1": 2}, "b": {"0": 3, "1": 4}}`.
pub(super) fn by_columns(top: &Members) -> Result<Option<Box<dyn Rows>>> {
    let mut lists: Members = top
        .iter()
        .copied()
        .filter(|(_, value)| starts_with(value, b'[') || starts_with(value, b'{'))
        .collect();
    // A report has figures of its own beside the columns, and may have shorter lists and objects too.
    if let Some(rows) = report_rows(top) {
        lists.retain(|(_, value)| length(*value) == Some(rows));
    }
    if lists.len() < 2 || lists.len() < top.len() && lists.iter().any(|(_, value)| starts_with(value, b'{')) {
        return Ok(None);
    }
    let mut columns = Columns { names: Vec::new(), columns: Vec::new(), rows: 0..0 };
    let mut first_labels: Option<Vec<u8>> = None;
    for (key, mut list) in lists {
        let (mut column, mut labels) = (Row::default(), Vec::<u8>::new());
        list.each(|scanner, label| {
            scanner.peek();
            let line = scanner.line;
            labels.extend(label.unwrap_or_default().iter().chain(b","));
            let total = sum(*scanner);
            let cell = scanner.cell()?;
            column.set(column.width(), total.as_ref().map_or(&cell, |total| total.as_bytes()), line);
            Ok(())
        })?;
        if *first_labels.get_or_insert_with(|| labels.clone()) != labels {
            let (key, first) = (quoted(key), quoted(&columns.names[0]));
            return Err(
                Error::malformed(format!("{key} does not have the same rows as {first}")).at(list.line)
            );
        }
        columns.rows = 0..column.width();
        columns.names.push(unescaped(key).into_owned());
        columns.columns.push(column);
    }
    Ok(Some(Box::new(columns)))
}

/// The number of rows, if the object has several lists of plain values under usual names, all of one length.
pub(super) fn report_rows(top: &Members) -> Option<usize> {
    let is_column =
        |(key, value): &&(&[u8], Scanner)| !holds_records(*value) && Name::new(&readable(key)).is_known();
    let mut lengths =
        top.iter().filter(|(_, value)| starts_with(value, b'[')).filter(is_column).map(|list| length(list.1));
    let (first, second) = (lengths.next()??, lengths.next()??);
    (first == second && lengths.all(|length| length == Some(first))).then_some(first)
}

fn length(mut list: Scanner) -> Option<usize> {
    let mut count = 0;
    starts_with(&list, b'[').then(|| list.each(|scanner, _| scanner.skip().map(|()| count += 1)).ok())??;
    Some(count)
}

/// The sum of a list of numbers, such as the gaps between a request's tokens.
fn sum(mut list: Scanner) -> Option<String> {
    let mut total = Some(0.0);
    starts_with(&list, b'[').then(|| {
        list.each(|scanner, _| {
            let entry = number::parse(&scanner.cell()?);
            total = total.zip(entry).map(|(total, entry)| total + entry.value.to_f64());
            Ok(())
        })
        .ok()
    })??;
    total.map(|total| format!("{total:?}"))
}

struct Columns {
    names: Vec<Vec<u8>>,
    /// The cells of each column.
    columns: Vec<Row>,
    rows: Range<usize>,
}

impl Rows for Columns {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some(index) = self.rows.next() else { return Ok(false) };
        row.reset(self.columns[0].line_of(index));
        for (place, column) in self.columns.iter().enumerate() {
            row.set(place, column.cell(index), column.line_of(index));
        }
        Ok(true)
    }

    fn names(&self) -> Vec<Vec<u8>> {
        self.names.clone()
    }
}
