//! Doubts about what a table's rows mean as frequencies and power.

use super::RowCount;

/// A doubt about a processor table or a power log. Cells and columns are given as the message shows them.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the blanks in each message")]
pub enum ProcessorConcern {
    /// A column was chosen for want of others.
    #[error("{column} was taken for the {role}; power.{role}_column settles it")]
    GuessedColumn { column: String, role: &'static str },
    /// A column holds a part of the power.
    #[error("{unread} was not read, and {column} was taken for all of the power")]
    StaticPowerUnread { unread: String, column: String },
    /// A column may hold the idle power.
    #[error("{column} was not read; if it is idle power, name it with power.idle_column")]
    IdleUnread { column: String },
    /// A column seems to measure how fast the work goes at each frequency.
    #[error(
        "{column} was not read, so work is taken to speed up in proportion to frequency; to use the measured \
         {role}, add --set power.{role}_column={argument}"
    )]
    WorkUnread { column: String, role: &'static str, argument: String },
    /// Idle power is given above the table.
    #[error("{note} is outside the table, so idle power was taken as 0; power.idle sets it")]
    IdleInNote { note: String },
    /// Idle power differs between frequencies.
    #[error(
        "idle power is {watts} W here, but {taken} W on line {line}; the latter was taken, and power.idle sets \
         another"
    )]
    IdleDiffers { watts: f64, taken: f64, line: u64 },
    /// Rows have no power.
    #[error("{0} skipped for a missing power")]
    Skipped(RowCount),
    /// Samples have no frequency or no utilisation.
    #[error("{0} skipped for a missing frequency or utilisation")]
    IncompleteSamples(RowCount),
    /// Power without a unit is too large for watts.
    #[error(
        "the power has no unit and was read as watts, up to {watts} W; if it is not, use --set \
         power.power_unit=mW or the like"
    )]
    LargePower { watts: f64 },
    /// Work costs nothing at some frequencies.
    #[error("the power is 0 at {frequencies}: if it was not measured, choose another power.power_column")]
    ZeroPower { frequencies: String },
    /// Work draws less than idling.
    #[error("{watts} W is less than the idle power of {idle} W: does the power leave idle power out?")]
    BelowIdle { watts: f64, idle: f64 },
    /// The frequencies span more than any processor's do.
    #[error("the frequencies run from {range}: are all in one unit?")]
    WideRange { range: String },
    /// By the measured throughput or run time, frequencies gain nothing.
    #[error("dropped {frequencies}: by {column}, no faster than a lower frequency")]
    NoFaster { frequencies: String, column: String },
    /// Frequencies of a power log were never sampled under load.
    #[error("dropped {frequencies}: no sample there has a utilisation of 90% or more")]
    NeverBusy { frequencies: String },
    /// A power log has several samples at each instant, and no column that tells them apart.
    #[error(
        "the samples come several at a time, as if from several cards, and were taken for those of one; log one \
         card (nvidia-smi --id=0), or add its index to the query"
    )]
    SeveralCards,
    /// A power log does not say when the processor was busy.
    #[error(
        "the samples have no utilisation, so all were averaged as busy ones; log it too (utilization.gpu), or \
         keep the busy rows with power.where"
    )]
    NoUtilisation,
}
