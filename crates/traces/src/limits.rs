//! The most that the readers accept. A file beyond a limit is refused as soon as the limit is passed.

/// Bytes in one line, or in one record that spans several lines.
pub const LINE_BYTES: usize = 16 << 20;
/// Columns in a table. Keys of JSON records beyond this many are not offered as columns.
pub const COLUMNS: usize = 16_384;
/// Rows in a trace.
pub const TRACE_ROWS: u64 = 100_000_000;
/// Rows in a processor table.
pub const PROCESSOR_ROWS: u64 = 10_000;
/// Rows in a log of power, which has a row for each sample.
pub const POWER_SAMPLES: u64 = 10_000_000;
/// Bytes in an Excel workbook, both as it is and unpacked.
pub const WORKBOOK_BYTES: usize = 1 << 30;
/// Bytes in a Parquet file, which is held in memory. Unpacked, [`TEXT_BYTES`] applies.
pub const PARQUET_BYTES: usize = 2 << 30;
/// Lines in a row that hold no data: blank lines, comments and rules.
pub const EMPTY_LINES: u64 = 2_000_000;
/// Bytes of text in a trace, after decompression.
pub const TEXT_BYTES: u64 = 32 << 30;
/// Bytes in a JSON file that is one object around all its records. Arrays and JSON Lines are streamed instead.
pub const JSON_DOCUMENT_BYTES: usize = 256 << 20;
/// Levels of nesting in JSON, and of brackets in a size formula.
pub const NESTING: usize = 64;
/// Bytes in a file given to [`read_text`](crate::read_text), such as a scenario.
pub const SMALL_TEXT_BYTES: usize = 16 << 20;
