//! The rows of a Parquet file. Values are spelled out, so that exactly the rules for text apply. Nested fields are
//! joined with points, as in JSON, and lists are left out.

use std::{
    io::Write,
    panic::{AssertUnwindSafe, catch_unwind},
};

use bytes::Bytes;
use parquet::{
    basic::{ConvertedType, LogicalType, TimeUnit},
    column::reader::{ColumnReader, ColumnReaderImpl},
    data_type::DataType,
    errors::ParquetError,
    file::reader::{FileReader, SerializedFileReader},
    schema::types::ColumnDescriptor,
};

use super::{
    memory::spell_instant,
    row::{Cell, Row, Rows},
};
use crate::{
    error::{Error, Result},
    limits,
    text::{Content, read_all},
};

/// Rows are decoded this many at a time.
const BATCH: usize = 2048;

/// What a column's whole numbers stand for.
#[derive(Clone, Copy)]
enum Sense {
    Plain,
    Unsigned,
    /// With this many digits after the point.
    Decimal(i32),
    /// Since 1970, in this many nanoseconds each.
    Instant(i128),
    Days,
    /// In this unit.
    Duration(&'static str),
}

struct Leaf {
    /// Its place among the file's columns.
    index: usize,
    name: String,
    sense: Sense,
    /// The definition level of a value that is present.
    present: i16,
    /// Of the row group at hand.
    reader: Option<ColumnReader>,
    is_used: bool,
    /// The values of the batch, as the cells of a row.
    batch: Row,
}

struct Parquet {
    file: SerializedFileReader<Bytes>,
    leaves: Vec<Leaf>,
    next_group: usize,
    left_in_group: usize,
    batch: std::ops::Range<usize>,
    rows: u64,
}

pub(super) fn open(content: Content) -> Result<Box<dyn Rows>> {
    let bytes = read_all(content, "the Parquet file", limits::PARQUET_BYTES)?;
    let file = guarded(|| SerializedFileReader::new(Bytes::from(bytes)))?;
    let chunks = file.metadata().row_groups().iter().flat_map(|group| group.columns());
    if chunks.map(|chunk| chunk.uncompressed_size().unsigned_abs()).fold(0, u64::saturating_add)
        > limits::TEXT_BYTES
    {
        return Err(Error::too_large(
            "the Parquet file, unpacked, is longer than",
            format!("{} GiB", limits::TEXT_BYTES >> 30),
        ));
    }
    let about = file.metadata().file_metadata();
    let pandas = about.key_value_metadata().into_iter().flatten().find(|entry| entry.key == "pandas");
    let pandas =
        pandas.and_then(|entry| serde_json::from_str(entry.value.as_ref()?).ok()).unwrap_or_default();
    let flat =
        about.schema_descr().columns().iter().enumerate().filter(|(_, column)| column.max_rep_level() == 0);
    let leaves = flat.map(|(index, column)| Leaf {
        index,
        name: column.path().string(),
        sense: sense(column, &pandas),
        present: column.max_def_level(),
        reader: None,
        is_used: true,
        batch: Row::default(),
    });
    let leaves = leaves.collect();
    Ok(Box::new(Parquet { file, leaves, next_group: 0, left_in_group: 0, batch: 0..0, rows: 0 }))
}

/// The decoders panic on some kinds of damage.
fn guarded<T>(work: impl FnOnce() -> std::result::Result<T, ParquetError>) -> Result<T> {
    let advice = "if it is whole, write it with Snappy, zstd or gzip, or export it as CSV";
    let result = catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(ParquetError::General("damaged data".into())));
    result.map_err(|error| Error::malformed(format!("this Parquet file cannot be read ({error}): {advice}")))
}

fn sense(column: &ColumnDescriptor, pandas: &serde_json::Value) -> Sense {
    let unit = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => (1_000_000, "ms"),
        TimeUnit::MICROS => (1000, "us"),
        TimeUnit::NANOS => (1, "ns"),
    };
    // Parquet has no type for a duration, so pandas notes the unit beside the schema.
    let noted =
        pandas["columns"].as_array().into_iter().flatten().find(|noted| noted["field_name"] == column.name());
    let is_duration =
        |unit: &&str| noted.is_some_and(|noted| noted["numpy_type"] == format!("timedelta64[{unit}]"));
    match (column.logical_type_ref(), column.converted_type()) {
        (Some(LogicalType::Timestamp(time)), _) => Sense::Instant(unit(&time.unit).0),
        (Some(LogicalType::Time(time)), _) => Sense::Duration(unit(&time.unit).1),
        (_, ConvertedType::TIMESTAMP_MILLIS) => Sense::Instant(1_000_000),
        (_, ConvertedType::TIMESTAMP_MICROS) => Sense::Instant(1000),
        (_, ConvertedType::DATE) => Sense::Days,
        (_, ConvertedType::DECIMAL) => Sense::Decimal(column.type_scale()),
        (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Sense::Unsigned,
        _ => ["s", "ms", "us", "ns"].into_iter().find(is_duration).map_or(Sense::Plain, Sense::Duration),
    }
}

impl Sense {
    fn whole(self, value: i128, unsigned: u64, out: &mut Vec<u8>) -> std::io::Result<()> {
        match self {
            Self::Plain => write!(out, "{value}"),
            Self::Unsigned => write!(out, "{unsigned}"),
            Self::Decimal(scale) => write!(out, "{value}e{}", -scale),
            Self::Instant(nanoseconds) => spell_instant(value * nanoseconds, out),
            // The date is the first ten characters.
            Self::Days => {
                let start = out.len();
                spell_instant(value * 86_400_000_000_000, out).map(|()| out.truncate(start + 10))
            }
            Self::Duration(unit) => write!(out, "{value}{unit}"),
        }
    }

    fn bytes(self, bytes: &[u8], out: &mut Vec<u8>) -> std::io::Result<()> {
        match (self, bytes.first()) {
            (Self::Decimal(_), Some(&first)) if bytes.len() <= 16 => {
                let start = if first > 127 { -1 } else { 0 };
                self.whole(bytes.iter().fold(start, |value, &byte| value << 8 | i128::from(byte)), 0, out)
            }
            // No time, size or label is longer, and a prompt's text may be far longer.
            _ => out.write_all(&bytes[..bytes.len().min(1000)]),
        }
    }
}

impl Leaf {
    fn decode(&mut self, rows: usize) -> std::result::Result<(), ParquetError> {
        let Self { sense, present, batch, .. } = self;
        batch.reset(0);
        let mut to = Batch { cells: batch, rows, present: *present };
        match self.reader.as_mut().filter(|_| self.is_used) {
            None => Ok(()),
            Some(ColumnReader::BoolColumnReader(from)) => to.fill(from, |value, out| write!(out, "{value}")),
            Some(ColumnReader::Int32ColumnReader(from)) => {
                to.fill(from, |&value, out| sense.whole(value.into(), value.cast_unsigned().into(), out))
            }
            Some(ColumnReader::Int64ColumnReader(from)) => {
                to.fill(from, |&value, out| sense.whole(value.into(), value.cast_unsigned(), out))
            }
            // The form in which Spark and Hive write times.
            Some(ColumnReader::Int96ColumnReader(from)) => {
                to.fill(from, |value, out| spell_instant(value.to_nanos().into(), out))
            }
            Some(ColumnReader::FloatColumnReader(from)) => {
                to.fill(from, |value, out| write!(out, "{value:?}"))
            }
            Some(ColumnReader::DoubleColumnReader(from)) => {
                to.fill(from, |value, out| write!(out, "{value:?}"))
            }
            Some(ColumnReader::ByteArrayColumnReader(from)) => {
                to.fill(from, |value, out| sense.bytes(value.data(), out))
            }
            Some(ColumnReader::FixedLenByteArrayColumnReader(from)) => {
                to.fill(from, |value, out| sense.bytes(value.data(), out))
            }
        }
    }
}

struct Batch<'a> {
    cells: &'a mut Row,
    rows: usize,
    present: i16,
}

impl Batch<'_> {
    fn fill<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        spell: impl Fn(&T::T, &mut Vec<u8>) -> std::io::Result<()>,
    ) -> std::result::Result<(), ParquetError> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        if reader.read_records(self.rows, Some(&mut levels), None, &mut values)?.0 != self.rows {
            return Err(ParquetError::General("a column ends early".into()));
        }
        let mut values = values.iter();
        for row in 0..self.rows {
            let start = self.cells.bytes.len();
            // A column that cannot be null has no levels.
            if levels.get(row).is_none_or(|&level| level == self.present) {
                values.next().map(|value| spell(value, &mut self.cells.bytes)).transpose()?;
            }
            self.cells.cells.push(Cell::new(start, self.cells.bytes.len(), 0));
        }
        Ok(())
    }
}

impl Parquet {
    /// Decodes the next rows, and says whether there were any.
    fn next_batch(&mut self) -> std::result::Result<bool, ParquetError> {
        while self.left_in_group == 0 {
            if self.next_group == self.file.num_row_groups() {
                return Ok(false);
            }
            let group = self.file.get_row_group(self.next_group)?;
            for leaf in &mut self.leaves {
                leaf.reader = leaf.is_used.then(|| group.get_column_reader(leaf.index)).transpose()?;
            }
            self.left_in_group = group.metadata().num_rows().try_into()?;
            self.next_group += 1;
        }
        self.batch = 0..self.left_in_group.min(BATCH);
        self.left_in_group -= self.batch.end;
        self.leaves.iter_mut().try_for_each(|leaf| leaf.decode(self.batch.end)).map(|()| true)
    }
}

impl Rows for Parquet {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        if self.batch.is_empty() && !guarded(|| self.next_batch())? {
            return Ok(false);
        }
        self.rows += 1;
        row.reset(self.rows);
        self.leaves.iter().for_each(|leaf| row.push(leaf.batch.cell(self.batch.start)));
        self.batch.start += 1;
        Ok(true)
    }

    fn names(&self) -> Vec<Vec<u8>> {
        self.leaves.iter().map(|leaf| leaf.name.clone().into_bytes()).collect()
    }

    fn narrow(&mut self, used: &[usize]) {
        self.leaves.iter_mut().enumerate().for_each(|(column, leaf)| leaf.is_used = used.contains(&column));
    }
}
