//! Doubts about how a file is laid out or spelled.

use super::RowCount;

/// A doubt about how a file is laid out or spelled. Cells and columns are given as the message shows them.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the blanks in each message")]
pub enum FileConcern {
    /// A line above the data might have been meant as data.
    #[error("taken for a title and left out, though it holds a value")]
    TitleWithValue,
    /// Rows have fewer fields than the header.
    #[error("{0} had too few fields; the absent ones were taken to be the last, and empty")]
    ShortRows(RowCount),
    /// Comments have the shape of rows.
    #[error("{0} started like a comment and got left out")]
    CommentedRows(RowCount),
    /// The table ends in totals.
    #[error("{0} of totals left out")]
    Totals(RowCount),
    /// A log holds other messages between its entries.
    #[error("{0} held no entry of the access log, and got left out")]
    OtherLines(RowCount),
    /// Rows were left out that differ from a wanted value only in punctuation or the width of their letters.
    #[error("{0} came close to a value that was asked for, but got left out: check its spelling")]
    NearlySelected(RowCount),
    /// No row has a value that was to be dropped.
    #[error("no row has {values} in {column}, so none was dropped for that: check the spelling")]
    NothingDropped { values: String, column: String },
    /// A workbook has data on several sheets.
    #[error("the sheet {read} was read, and not {others}; --set {section}.sheet=NAME chooses another")]
    OtherSheets { read: String, others: String, section: &'static str },
    /// A number such as `1,234` has two readings.
    #[error("the {mark} in {cell} was read as a {role} mark; if it is not, use {flag}")]
    DecimalMark { mark: &'static str, cell: String, role: &'static str, flag: String },
    /// No date settles the order of day and month.
    #[error(
        "no date shows which part of {cell} is the day and which the month; the day was read first, as is usual \
         with points, and --date-order settles it"
    )]
    DayFirst { cell: String },
    /// A size such as `01:30` has two readings.
    #[error(
        "{cell} was read as minutes and seconds; to be sure, put (mm:ss) or (hh:mm) in the column's name"
    )]
    MinutesAndSeconds { cell: String },
    /// A time such as `01:30` has two readings.
    #[error(
        "{cell} in {column} was read as hours and minutes; if it is not, put (mm:ss) in the column's name"
    )]
    HoursAndMinutes { cell: String, column: String },
    /// A column's name ends in an unknown unit.
    #[error(
        "the unit of {column} is not a known one, and was ignored; --time-unit converts the time, and a factor in \
         --size the size"
    )]
    UnknownUnit { column: String },
    /// A unit is named above the table only.
    #[error(
        "{note} names a unit, but {column} was read without one; --time-unit converts the time, and a factor in \
         --size the size"
    )]
    UnitInNote { note: String, column: String },
    /// A factor repeats the conversion that the header implies.
    #[error("{column} is converted from {unit} to seconds already, before the factor {factor}")]
    ConvertedTwice { column: String, unit: &'static str, factor: f64 },
    /// `trace.time_unit` contradicts the header.
    #[error("{column} was read in {given}, as --time-unit says, and not in {named}")]
    UnitOverridden { column: String, given: &'static str, named: &'static str },
    /// The unit of an epoch time was inferred from its size.
    #[error(
        "{column} has no unit, and {cell} looks like {unit} since 1970, so it was read as that; --time-unit \
         settles it"
    )]
    EpochUnit { column: String, cell: String, unit: &'static str },
    /// A field without a name was taken for one that a producer usually writes there.
    #[error(
        "{column} was taken for {field}, in {unit}; if it is in another unit, give a factor, as in \"{example}\""
    )]
    UnnamedField { column: String, field: String, unit: &'static str, example: String },
}
