//! The unit in which each column is read.

use super::{field::Field, planner::Planner};
use crate::{
    Format,
    columns::{Column, EPOCHS},
    error::{Error, Result, quoted},
    values::{
        Kind, date, number,
        units::{Dimension, Unit},
    },
    warning::{FileConcern, Warning},
};

impl Planner<'_> {
    /// `factor` is what the size multiplies the column by.
    pub fn size_field(&mut self, column: &Column, factor: f64) -> Field {
        // Beside latency_max, latency_min is not in minutes.
        let is_least = |unit: &Unit| {
            unit.symbol == "min" && self.table.columns.iter().any(|other| other.name.has("max"))
        };
        let unit =
            column.name.unit_of(Dimension::Time).filter(|unit| !is_least(unit) && !converts(column, factor));
        if let Some((unit, field)) = unit.zip(column.alias).filter(|_| self.table.producer.guessed(column)) {
            self.warnings.push(Warning::new(FileConcern::UnnamedField {
                column: column.label(),
                field: format!("{}'s {field}", self.table.producer.name),
                unit: unit.symbol,
                example: format!("{}/1000", column.reference(&self.table.columns)),
            }));
        }
        let (field, is_slurm) =
            (Field::new(column, unit, self.habits), self.table.source.format == Format::Sacct);
        // Slurm documents [days-[hours:]]minutes:seconds.
        if is_slurm { field.with_two_parts(1) } else { field }
    }

    /// `partner` is the other end of a difference, whose unit holds for both if only it has one.
    pub fn time_field(&mut self, column: &Column, partner: Option<&Column>) -> Result<Field> {
        let named = column.name.unit_of(Dimension::Time);
        let mut unit = self
            .options
            .time_unit
            .or(named)
            .or(partner.and_then(|other| other.name.unit_of(Dimension::Time)));
        let is_compact_date = unit.is_none() && self.holds_compact_dates(column);
        if column.kind == Kind::Number && !is_compact_date {
            if let Some((given, named)) =
                self.options.time_unit.zip(named).filter(|(given, named)| given != named)
            {
                let (column, given, named) = (column.label(), given.symbol, named.symbol);
                self.warnings.push(Warning::new(FileConcern::UnitOverridden { column, given, named }));
            }
            if unit.is_none() {
                unit = self.evident_unit(column)?;
            }
        }
        let mut field = Field::new(column, unit, self.habits).with_two_parts(60);
        field.is_dated |= is_compact_date;
        Ok(field)
    }

    /// Dates such as 20250301100000 are numbers too.
    fn holds_compact_dates(&self, column: &Column) -> bool {
        let is_date = |cell: &[u8]| {
            (cell.len() >= 12 || cell.len() == 8 && column.name.has("date day datum"))
                && (cell.starts_with(b"19") || cell.starts_with(b"20"))
                && date::parse(cell).is_some_and(|date| date.instant(date.orders[0]).is_some())
        };
        let mut cells = self.table.sample.iter().map(|row| row.cell(column.index));
        column.kind == Kind::Number && cells.all(|cell| is_date(cell) || !Kind::of(cell).is_value())
    }

    /// The unit that numbers have if they are dates of this century, and cannot well be seconds.
    fn evident_unit(&mut self, column: &Column) -> Result<Option<Unit>> {
        let Some(first) = number::parse(&column.example).map(|number| number.value.to_f64()) else {
            return Ok(None);
        };
        let (label, example) = (column.label(), quoted(&column.example));
        let from_2000_to_2100 = |unit: &Unit| EPOCHS.contains(&(first * unit.size.to_f64()));
        let unit = ["ms", "us", "ns"].into_iter().filter_map(Unit::named).find(from_2000_to_2100);
        let is_serial = (36_526.0..73_051.0).contains(&first)
            && self.table.sample.iter().all(|row| {
                number::parse(row.cell(column.index))
                    .is_none_or(|number| (number.value.to_f64() - first).abs() < 400.0)
            });
        let (seems, advice) = match unit {
            Some(unit) => (format!("{} since 1970", unit.symbol), unit.symbol),
            None if is_serial
                && column.mark.is_some()
                && column.name.has("date datetime timestamp datum") =>
            {
                ("a spreadsheet's count of days".into(), "d")
            }
            None => return Ok(None),
        };
        let doubt = format!("{label} has no unit, and {example} looks like {seems}");
        let Some(unit) = unit.filter(|_| !self.habits.strict) else {
            return Err(Error::ambiguous(format!(
                "{doubt}: use --time-unit {advice}, or --time-unit s if it is seconds"
            )));
        };
        self.warnings.push(Warning::new(FileConcern::EpochUnit {
            column: label,
            cell: example,
            unit: unit.symbol,
        }));
        Ok(Some(unit))
    }
}

/// Whether a factor is the user's own conversion of a column whose name has no unit, as in `elapsed/1000`.
/// It then takes the place of the unit that the producer implies.
fn converts(column: &Column, factor: f64) -> bool {
    let is_fraction_of_a_second = column.name.unit.is_some_and(|unit| unit.size.exponent < 0);
    column.has_implied_unit && is_fraction_of_a_second && factor.abs() < 0.01
}
