//! Reads the cells of a column of a processor table.

use crate::{
    columns::{Column, unit_in},
    error::{Error, Result, quoted},
    table::Row,
    text::trim,
    values::{
        decimal::Decimal,
        is_missing,
        marks::{Habits, Marks},
        number,
        units::{Dimension, Unit},
    },
    warning::Warning,
};

pub(super) struct Measure {
    pub column: usize,
    label: String,
    /// `None` for a share or a throughput, whose unit does not matter.
    dimension: Option<Dimension>,
    /// The unit of numbers that have none of their own.
    bare: Option<Unit>,
    /// The unit of the column as a whole: that of its bare numbers, or of its first cell.
    pub unit: Option<Unit>,
    /// The column that gives each row's unit.
    unit_column: Option<usize>,
    marks: Marks,
    /// Whether the first cell was a percentage.
    in_shares: Option<bool>,
    /// Whether the column's name has the sign, so that a cell may lack it, as on a last line that was cut short.
    is_named_share: bool,
}

impl Measure {
    pub fn new(column: &Column, dimension: Dimension, given: Option<Unit>, habits: Habits) -> Result<Self> {
        let (label, bare) = (column.label(), given.or(column.name.unit));
        let unit = bare.or(super::choose::unit_of(column));
        if let Some(unit) = unit.filter(|unit| unit.dimension != dimension) {
            return Err(Error::malformed(format!("{label} {}", mismatch(unit, dimension))));
        }
        let unit_column = column.unit_column.filter(|_| given.is_none());
        Ok(Self { dimension: Some(dimension), bare, unit, unit_column, ..Self::of_numbers(column, habits) })
    }

    pub fn of_numbers(column: &Column, habits: Habits) -> Self {
        Self {
            column: column.index,
            label: column.label(),
            dimension: None,
            bare: None,
            unit: None,
            unit_column: None,
            marks: Marks::new(habits, column),
            in_shares: None,
            is_named_share: column.name.text.contains('%'),
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        self.marks.warning.clone()
    }

    pub fn fault(&self, row: &Row, problem: &str) -> Error {
        Error::malformed(format!("{} in {} {problem}", quoted(row.cell(self.column)), self.label))
            .at(row.line_of(self.column))
    }

    /// The cell in hertz or watts, if the column has a unit; `None` if it is missing.
    pub fn read(&mut self, row: &Row) -> Result<Option<Decimal>> {
        let cell = row.cell(self.column);
        if is_missing(cell) {
            return Ok(None);
        }
        // Only the ratios of frequencies matter, so shares of the top one do as well.
        let may_be_share =
            self.dimension.is_none_or(|dimension| dimension == Dimension::Frequency) && self.unit.is_none();
        let share = cell.strip_suffix(b"%").filter(|_| may_be_share);
        let differs = *self.in_shares.get_or_insert(share.is_some()) != share.is_some();
        if differs && !self.is_named_share && number::parse(cell).is_some() {
            return Err(self.fault(row, "has no %, unlike the others"));
        }
        let cell = share.filter(|_| self.in_shares == Some(true)).map_or(cell, trim);
        let (number, unit) = match (number::parse(cell), number::with_unit(cell)) {
            (Some(number), _) => {
                (number, self.unit_column.map_or(self.bare, |column| unit_in(row.cell(column))))
            }
            (None, Some((number, unit))) => (number, Some(unit)),
            _ => return Err(self.fault(row, "is not a finite number")),
        };
        let value = self.marks.value(number, cell, row.line_of(self.column))?;
        let value = value.times(unit.map_or(Decimal::ONE, |unit| unit.size));
        if let Some((unit, wanted)) =
            unit.zip(self.dimension).filter(|(unit, wanted)| unit.dimension != *wanted)
        {
            return Err(self.fault(row, &mismatch(unit, wanted)));
        }
        match (unit, self.unit) {
            _ if value.digits == 0 => Ok(Some(value)),
            (None, Some(_)) => Err(self.fault(row, "has no unit, unlike the others")),
            (Some(_), None) => Err(self.fault(row, "has a unit, unlike the others")),
            _ if value.digits < 0 => Err(self.fault(row, "is negative")),
            _ if !(1e-30..1e30).contains(&value.to_f64()) => {
                Err(self.fault(row, "is beyond any processor's range"))
            }
            _ => Ok(Some(value)),
        }
    }
}

fn mismatch(unit: Unit, wanted: Dimension) -> String {
    format!(
        "is in {}, which measures {}",
        unit.symbol,
        format!("{:?}, not {wanted:?}", unit.dimension).to_lowercase()
    )
}
