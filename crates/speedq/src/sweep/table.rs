use std::collections::BTreeMap;
use std::path::Path;

use report::{Cell, Page, csv_line};
use scenario::{Metric, Value};
use serde_json::{Map, json};

use super::{Row, Shard, Sweep, points_in};
use crate::{Error, FORMAT, view};

/// The rows of a sweep so far, in the order of their points.
#[derive(Clone, Debug)]
pub struct SweepTable {
    pub(super) columns: Vec<String>,
    pub(super) rows: BTreeMap<usize, Row>,
    pub(super) shard: Option<Shard>,
    /// Unknown for rows that were only read from a file.
    pub(crate) units: Option<Units>,
    /// Whether some rows are of a governor as the first release modelled it, and others are not.
    pub(super) mixes_governors: bool,
}

/// Whether a sweep's figures have physical units. A model's are pure numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    pub seconds: bool,
    pub watts: bool,
}

/// Tables are equal if their files would be.
impl PartialEq for SweepTable {
    fn eq(&self, other: &Self) -> bool {
        (&self.columns, &self.rows, self.shard) == (&other.columns, &other.rows, other.shard)
    }
}

const MIXED_GOVERNORS: &str = "some rows were stored by a release whose governors had other defaults and rounded \
    frequencies differently, so they cannot be compared with the rest; run the sweep into a new file to redo them";

impl SweepTable {
    /// A table for the rows of a sweep, or of one shard of it.
    pub fn new(sweep: &Sweep, shard: Option<Shard>) -> Self {
        let watts = sweep.problems.values().all(|problem| problem.table.is_some());
        let seconds = watts || sweep.problems.values().all(|problem| problem.trace.is_some());
        let units = Some(Units { seconds, watts });
        Self { columns: sweep.columns.clone(), rows: BTreeMap::new(), shard, units, mixes_governors: false }
    }

    /// Adds a row, in place of any with the same point.
    pub fn insert(&mut self, row: Row) {
        self.rows.insert(row.point, row);
    }

    /// The names of the columns, the varied keys first.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The rows.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.values()
    }

    /// The table as CSV.
    pub fn to_csv(&self) -> String {
        self.header_line() + &self.rows().map(|row| self.line(row)).collect::<String>()
    }

    /// The table as `--json` prints it.
    pub fn to_json(&self) -> Value {
        let ordered = |row: &Row| -> Map<_, _> {
            self.columns
                .iter()
                .filter_map(|column| Some((column.clone(), row.get(column)?.clone())))
                .collect()
        };
        json!({
            "format": FORMAT,
            "columns": self.columns,
            "rows": self.rows().map(ordered).collect::<Vec<_>>(),
            "warnings": self.warnings(),
        })
    }

    /// A page with a plot for each metric.
    pub fn report(&self) -> Page {
        view::sweep(self)
    }

    /// How many points have no answer, and how many have warnings.
    pub fn warnings(&self) -> Vec<String> {
        let is_ok = |row: &&Row| row.get("status").is_some_and(|status| status == "ok");
        let failed = self.rows().filter(|row| !is_ok(row)).count();
        let doubtful = self.rows().filter(is_ok).filter(|row| row.get("message").is_some()).count();
        let counts = [(failed, "did not end with status \"ok\""), (doubtful, "came with warnings")];
        let warn =
            |(count, what)| format!("{count} of {} points {what}; see the `message` column", self.rows.len());
        let mixed = self.mixes_governors.then(|| MIXED_GOVERNORS.to_owned());
        counts.into_iter().filter(|count| count.0 > 0).map(warn).chain(mixed).collect()
    }

    /// Whether the first release wrote these figures. Every later one has a column for `p90`.
    pub(super) fn is_from_first_release(&self) -> bool {
        let has = |metric: Metric| self.columns.iter().any(|column| column == metric.name());
        has(Metric::P99) && !has(Metric::P90)
    }

    pub(crate) fn disagrees(&self) -> bool {
        self.rows().any(|row| row.get("status").is_some_and(|status| status == "disagrees"))
    }

    pub(crate) fn row(&self, point: usize) -> Option<&Row> {
        self.rows.get(&point)
    }

    pub(super) fn id(&self) -> Option<&str> {
        self.rows().next()?.get("sweep")?.as_str()
    }

    pub(crate) fn header_line(&self) -> String {
        csv_line(self.columns.iter().map(Cell::from).chain(self.shard.map(|_| "shard".into())))
    }

    pub(crate) fn line(&self, row: &Row) -> String {
        let cell = |column: &String| match row.get(column) {
            Some(Value::String(text)) => Cell::from(text),
            Some(number) => number.as_u64().map_or_else(|| number.as_f64().into(), Cell::from),
            None => Cell::Empty,
        };
        csv_line(self.columns.iter().map(cell).chain(self.shard.map(|shard| shard.to_string().into())))
    }

    /// Reads whole lines that [`to_csv`](Self::to_csv) wrote.
    pub(super) fn parse(bytes: &[u8], path: &Path) -> Result<Self, Error> {
        let fault =
            |line: u64, why: &str| Error::bad_input(format!("{}, line {line}: {why}", path.display()));
        let mut reader = csv::Reader::from_reader(bytes);
        let header: Vec<String> = reader.headers().into_iter().flatten().map(String::from).collect();
        if !["status", "point", "sweep"].iter().all(|needed| header.iter().any(|column| column == needed)) {
            return Err(fault(1, "this is not the output of a sweep"));
        }
        let columns = header.iter().filter(|&column| column != "shard").cloned().collect();
        let mut table =
            Self { columns, rows: BTreeMap::new(), shard: None, units: None, mixes_governors: false };
        for record in reader.records() {
            let damaged =
                |at: Option<&csv::Position>| fault(at.map_or(0, csv::Position::line), "the row is damaged");
            let record = record.map_err(|error| damaged(error.position()))?;
            let filled = header.iter().zip(&record).filter(|cell| !cell.1.is_empty());
            let mut cells: Map<_, _> =
                filled.map(|(column, text)| (column.clone(), cell_value(text))).collect();
            table.shard = cells.remove("shard").and_then(|shard| shard.as_str()?.parse().ok());
            let id = cells
                .get("sweep")
                .and_then(Value::as_str)
                .filter(|&id| table.id().is_none_or(|first| first == id));
            let point = cells.get("point").and_then(Value::as_u64).map(|point| point as usize);
            match point.zip(id.and_then(points_in)) {
                Some((point, points)) if (1..=points).contains(&point) => table.insert(Row { point, cells }),
                _ => return Err(damaged(record.position())),
            }
        }
        Ok(table)
    }
}

/// The inverse of writing a cell, so that a row which is read and written again is the same.
fn cell_value(text: &str) -> Value {
    serde_json::from_str(text).map_or_else(|_| text.into(), Value::Number)
}

/// The part of a file that ends with its last line end. A kill can leave half a row after it.
pub(super) fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)]
}
