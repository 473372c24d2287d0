//! Units that stand in a column of their own, as `unit` does beside `value`.

use super::Column;
use crate::{
    table::Row,
    text::readable,
    values::{Kind, units::Unit},
};

/// The unit that a cell names.
pub(crate) fn unit_in(cell: &[u8]) -> Option<Unit> {
    Unit::named(&readable(cell))
}

/// Ties each column of bare numbers to the column that gives its unit, if it has one.
pub(crate) fn link_units(columns: &mut [Column], sample: &[Row]) {
    for unit_column in 0..columns.len() {
        let text = columns[unit_column].name.text.to_lowercase();
        let Some(stem) = text.strip_suffix("unit").or(text.strip_suffix("units")) else { continue };
        let Some(unit) = sample.iter().find_map(|row| unit_in(row.cell(unit_column))) else { continue };
        let bare = stem.trim_end_matches(['_', '.', '-', ' ']);
        let is_its_value = |column: &&mut Column| {
            let name = column.name.text.to_lowercase();
            column.kind == Kind::Number
                && column.name.unit.is_none()
                && (name == bare
                    || name.strip_prefix(stem).is_some_and(|rest| ["value", "amount"].contains(&rest)))
        };
        let column = columns.iter_mut().find(is_its_value).map(|column| column.index);
        // A bare `unit` otherwise belongs to the numbers just before it.
        let before = unit_column.checked_sub(1).filter(|&before| {
            stem.is_empty() && columns[before].kind == Kind::Number && columns[before].name.unit.is_none()
        });
        if let Some(column) = column.or(before) {
            columns[column].imply(Some(unit));
            columns[column].unit_column = Some(unit_column);
        }
    }
}
