//! Reads the cells of one column as sizes or as times.

mod dates;

pub(super) use dates::OpenDate;

use crate::{
    columns::{Column, unit_in},
    error::{Error, Result, quoted},
    table::Row,
    text::is_any,
    values::{
        Kind,
        date::{IsoReader, Order, Zone},
        decimal::Decimal,
        duration, is_missing,
        marks::{Habits, Marks},
        number,
        units::{Dimension, Unit},
    },
    warning::{FileConcern, Warning},
};

#[derive(Debug, Clone)]
pub(super) struct Field {
    pub column: usize,
    label: String,
    /// The unit of numbers that have none of their own.
    unit: Option<Unit>,
    /// The column that gives each row's unit, in place of `unit`.
    unit_column: Option<usize>,
    /// Whether the column holds dates.
    pub is_dated: bool,
    /// Whether its cells have units of their own.
    pub has_own_units: bool,
    /// Whether a cell may list several times, as nginx does for a request that went to several upstream servers.
    may_list: bool,
    /// Numbers that stand for a time that is missing.
    pub placeholders: &'static [&'static str],
    marks: Marks,
    pub order: Order,
    iso: IsoReader,
    zone: Option<Zone>,
    /// Logs repeat a date for as long as its second lasts.
    last_date: (Vec<u8>, Decimal),
    pub open_date: Option<OpenDate>,
    /// What `01:30` is to be multiplied by, once it has been read as minutes and seconds; `None` if that is a guess.
    two_parts: Option<i128>,
    guess: Option<Warning>,
    strict: bool,
}

impl Field {
    pub fn new(column: &Column, unit: Option<Unit>, habits: Habits) -> Self {
        let name = column.name.text.to_lowercase();
        let two_parts =
            [("mm:ss", 1), ("m:ss", 1), ("h:mm", 60)].iter().find(|(form, _)| name.contains(form));
        let unit_column = column.unit_column.filter(|_| unit.is_some() && unit == column.name.unit);
        Self {
            unit_column,
            column: column.index,
            label: column.label(),
            unit: unit.filter(|_| unit_column.is_none()),
            is_dated: column.kind.is_date(),
            has_own_units: matches!(column.kind, Kind::Quantity | Kind::Clock) || unit_column.is_some(),
            marks: Marks::new(habits, column),
            may_list: column.has_implied_unit,
            placeholders: &[],
            order: Order::Dmy,
            iso: IsoReader::default(),
            zone: None,
            last_date: Default::default(),
            open_date: None,
            two_parts: two_parts
                .map(|(_, factor)| *factor)
                .or(unit.filter(|unit| unit.symbol == "h").map(|_| 60)),
            guess: None,
            strict: habits.strict,
        }
    }

    /// Says that `01:30` is minutes and seconds (1) or hours and minutes (60), unless the header has said.
    pub fn with_two_parts(mut self, factor: i128) -> Self {
        self.two_parts.get_or_insert(factor);
        self
    }

    /// The columns that it looks at.
    pub fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        [self.column].into_iter().chain(self.unit_column)
    }

    pub fn has_unit(&self) -> bool {
        self.unit.is_some() || self.has_own_units || self.is_dated
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.marks.warning.clone().into_iter().chain(self.guess.clone())
    }

    #[cold]
    pub fn fault(&self, row: &Row, problem: &str) -> Error {
        let cell = quoted(row.cell(self.column));
        Error::malformed(format!("{cell} in {} {problem}", self.label)).at(row.line_of(self.column))
    }

    /// [`Self::amount`] of a bare number that raises no question; `None` for any other cell.
    #[inline(always)]
    pub fn plain_amount(&self, row: &Row) -> Option<Decimal> {
        let number =
            number::plain(row.cell(self.column)).filter(|number| self.marks.is_settled(number.evidence))?;
        match self.unit {
            Some(unit) => Some(number.value.times(unit.size)),
            None => (!self.has_own_units).then_some(number.value),
        }
    }

    /// [`Self::time`] of such a number or of an ISO date like those before it; `None` for any other cell.
    #[inline(always)]
    pub fn plain_time(&mut self, row: &Row) -> Option<Decimal> {
        if !self.is_dated {
            return self.plain_amount(row)?.as_time();
        }
        let (instant, zone) = self.iso.read(row.cell(self.column))?;
        (self.zone == Some(zone)).then_some(instant)
    }

    /// A number or a duration, in seconds if it has a unit; `None` if the cell is missing.
    pub fn amount(&mut self, row: &Row) -> Result<Option<Decimal>> {
        let cell = row.cell(self.column);
        let Some(number) = number::parse(cell) else { return self.spelled_amount(row) };
        let value = self.marks.value(number, cell, row.line_of(self.column))?;
        let beside = self.unit_column.and_then(|column| unit_in(row.cell(column)));
        match self.unit.or(beside.filter(|unit| unit.dimension == Dimension::Time)) {
            Some(unit) => Ok(Some(value.times(unit.size))),
            None if self.unit_column.is_some() && value.digits > 0 => Err(self
                .fault(row, "has no unit of time beside it, unlike the others: keep the times with --where")),
            None if self.has_own_units && value.digits > 0 => {
                Err(self.fault(row, "has no unit, unlike the others"))
            }
            None => Ok(Some(value)),
        }
    }

    fn spelled_amount(&mut self, row: &Row) -> Result<Option<Decimal>> {
        let (cell, line) = (row.cell(self.column), row.line_of(self.column));
        if is_missing(cell) {
            return Ok(None);
        }
        let seconds = if let Some((number, unit)) =
            number::with_unit(cell).filter(|(_, unit)| unit.dimension == Dimension::Time)
        {
            self.marks.value(number, cell, line)?.times(unit.size)
        } else if let Some(total) =
            self.unit.filter(|_| self.may_list).and_then(|unit| total_of_list(cell, unit))
        {
            total
        } else if let Some(duration) = duration::parse(cell) {
            let factor = if duration.two_parts { self.two_part_factor(row)? } else { 1 };
            duration.seconds().times(Decimal::new(factor, 0))
        } else {
            return Err(self.fault(row, "is not a finite number"));
        };
        if !self.has_unit() {
            return Err(self.fault(row, "has a unit, unlike the others"));
        }
        Ok(Some(seconds))
    }

    fn two_part_factor(&mut self, row: &Row) -> Result<i128> {
        if self.two_parts.is_none() {
            let advice = "put (mm:ss) or (hh:mm) in the column's name";
            let (cell, line) = (quoted(row.cell(self.column)), row.line_of(self.column));
            if self.strict {
                return Err(Error::ambiguous(format!("{cell} could be minutes or hours: {advice}")).at(line));
            }
            self.guess = Some(Warning::at(line, FileConcern::MinutesAndSeconds { cell }));
        }
        Ok(*self.two_parts.get_or_insert(1))
    }

    /// A point in time, in seconds; `None` if the cell is missing.
    #[inline]
    pub fn time(&mut self, row: &Row) -> Result<Option<Decimal>> {
        if self.is_dated {
            return self.date(row);
        } else if is_any(row.cell(self.column), self.placeholders) {
            return Ok(None);
        }
        match self.amount(row) {
            Ok(Some(time)) => {
                time.as_time().map(Some).ok_or_else(|| self.fault(row, "is too large for a time"))
            }
            Ok(None) => Ok(None),
            Err(_) if is_unknown(row.cell(self.column)) => Ok(None),
            Err(_) if Kind::of(row.cell(self.column)) == Kind::Text => {
                Err(self.fault(row, "is not a number or a full date"))
            }
            Err(error) => Err(error),
        }
    }
}

/// The sum of `0.010, 0.250 : 0.100`, in seconds.
fn total_of_list(cell: &[u8], unit: Unit) -> Option<Decimal> {
    let mut parts = cell.split(|&byte| byte == b' ').map(|part| part.strip_suffix(b",").unwrap_or(part));
    let add = |total: Decimal, part: &[u8]| match part {
        b":" | b"-" => Some(total),
        _ => total.plus(number::plain(part)?.value.times(unit.size).as_time()?).as_time(),
    };
    parts
        .try_fold(Decimal::default(), add)
        .filter(|_| cell.windows(2).any(|pair| pair == b", " || pair == b": "))
}

/// How pandas and Slurm write a time that has not come.
fn is_unknown(cell: &[u8]) -> bool {
    is_any(cell, &["NaT", "Unknown"])
}
