//! Named columns of numbers from a small table, such as the profile of an inference server.

use super::{choose::unit_of, measure::Measure};
use crate::{
    Source,
    columns::{self, Column, Name},
    error::{Error, ErrorKind, Origin, Result},
    limits,
    options::ProcessorOptions,
    table::Table,
    text::readable,
    values::decimal::Decimal,
    warning::{self, Warning},
};

/// A column that [`Reader::numbers`](crate::Reader::numbers) looks for.
#[derive(Debug, Clone)]
pub struct NumberColumn {
    names: Vec<String>,
    is_optional: bool,
}

impl NumberColumn {
    /// A column of this name, in any case and spelling. If the name has a unit, as `step_ms` does, values are
    /// converted to it, and a column without a unit is taken to be in it.
    pub fn new(name: &str) -> Self {
        Self { names: vec![name.into()], is_optional: false }
    }

    /// Lets the column be absent, and its cells be empty.
    #[must_use]
    pub fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    /// Other names that it may have.
    #[must_use]
    pub fn or(mut self, names: &[&str]) -> Self {
        self.names.extend(names.iter().map(|&name| name.into()));
        self
    }

    fn find<'a>(&self, columns: &'a [Column]) -> Result<Option<&'a Column>> {
        let unit = Name::new(&self.names[0]).unit;
        let matching = |name: &String| {
            let name = Name::new(name);
            let fits = |column: &&Column| {
                column.name.is_but_for_units(&name)
                    && unit
                        .zip(unit_of(column))
                        .is_none_or(|(wanted, found)| wanted.dimension == found.dimension)
            };
            columns.iter().filter(fits).collect::<Vec<_>>()
        };
        let name = &self.names[0];
        match self.names.iter().map(matching).find(|found| !found.is_empty()).unwrap_or_default()[..] {
            [only] => Ok(Some(only)),
            [] if self.is_optional => Ok(None),
            [] => Err(Error::malformed(format!(
                "the column {name} is missing; the columns are {}",
                columns::list(columns, columns)
            ))),
            ref several => Err(Error::ambiguous(format!(
                "{name} could be any of {}: keep one",
                columns::list(several.iter().copied(), columns)
            ))),
        }
    }
}

/// Columns of numbers, and how they were read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NumbersReading {
    /// The columns, as they were asked for. An optional one is `None` if it is absent, and NaN where a cell is empty.
    pub columns: Vec<Option<Vec<f64>>>,
    /// The line of each row.
    pub lines: Vec<u64>,
    /// The other columns' names and cells, so that the table can be written again whole.
    pub others: Vec<(String, Vec<String>)>,
    /// What sort of file it was.
    pub source: Source,
    /// What the user should know, each naming the file.
    pub warnings: Vec<String>,
    /// The same warnings, each with what it is about.
    pub typed_warnings: Vec<Warning>,
}

/// One of the columns that were found, and its values so far.
struct Found {
    measure: Measure,
    /// One of the wanted unit, in seconds, hertz or watts.
    unit: Decimal,
    is_optional: bool,
    values: Vec<f64>,
}

pub(crate) fn read_numbers(
    table: Table,
    wanted: &[NumberColumn],
    options: &ProcessorOptions,
    origin: &Origin,
) -> Result<NumbersReading> {
    if table.sample.is_empty() {
        return Err(Error::new(ErrorKind::Empty, "the table has no rows"));
    }
    let habits = table.habits(&options.file, "--set power.decimal=");
    let prepare = |wanted: &NumberColumn| {
        let Some(column) = wanted.find(&table.columns)? else { return Ok(None) };
        let unit = Name::new(&wanted.names[0]).unit;
        let measure = match unit {
            Some(unit) => {
                Measure::new(column, unit.dimension, unit_of(column).is_none().then_some(unit), habits)?
            }
            None => Measure::of_numbers(column, habits),
        };
        let unit = unit.map_or(Decimal::ONE, |unit| unit.size);
        Ok(Some(Found { measure, unit, is_optional: wanted.is_optional, values: Vec::new() }))
    };
    let found = wanted.iter().map(prepare).collect::<Result<Vec<_>>>();
    let mut found = found.map_err(|error| table.blame(error, "power"))?;
    let is_other =
        |column: &&Column| found.iter().flatten().all(|found| found.measure.column != column.index);
    let mut others: Vec<_> = table
        .columns
        .iter()
        .filter(is_other)
        .map(|column| (column.index, (column.name.text.clone(), Vec::new())))
        .collect();

    let (source, all, mut lines) = (table.source, (0..table.columns.len()).collect::<Vec<_>>(), Vec::new());
    let summary = table.for_each(&all, limits::PROCESSOR_ROWS, |row| {
        for Found { measure, unit, is_optional, values } in found.iter_mut().flatten() {
            values.push(match measure.read(row)? {
                Some(value) => value.times(Decimal::new(1, -unit.exponent)).to_f64() / unit.digits as f64,
                None if *is_optional => f64::NAN,
                None => return Err(measure.fault(row, "is missing")),
            });
        }
        others
            .iter_mut()
            .for_each(|(index, (_, cells))| cells.push(readable(row.cell(*index)).replace("\"\"", "\"")));
        lines.push(row.line);
        Ok(())
    })?;
    let mut warnings = summary.warnings;
    warnings.extend(found.iter().flatten().filter_map(|found| found.measure.warning()));
    let (typed_warnings, warnings) = warning::finished(warnings, origin);
    let columns = found.into_iter().map(|found| Some(found?.values)).collect();
    Ok(NumbersReading {
        columns,
        lines,
        others: others.into_iter().map(|other| other.1).collect(),
        source,
        warnings,
        typed_warnings,
    })
}
