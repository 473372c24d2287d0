//! Every format as the same thing: named columns and a stream of rows.

mod delimited;
mod header;
mod json;
mod keys;
mod layout;
mod lines;
mod logfmt;
mod memory;
mod names;
mod noise;
mod parquet;
mod plain;
mod preamble;
mod row;
mod select;
mod source;
mod spaces;
mod split;
mod swf;
mod weblog;
mod workbook;

use std::io::Read;

use encoding_rs::{UTF_8, WINDOWS_1252};
pub use memory::Values;
pub(crate) use preamble::Note;
pub(crate) use row::Row;
use row::Rows;
use select::Selection;
pub use source::{Format, Source};
pub(crate) use split::Delimiter;

use crate::{
    columns::{Column, link_units},
    error::{Error, Result, quoted},
    limits,
    options::FileOptions,
    producers::{self, Producer},
    text::{Container, Input, unpack},
    values::{Kind, marks::Habits, number::Mark},
    warning::Warning,
};

/// Columns are chosen on this many rows, or on as many as fit in this many bytes.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 16 << 20;

pub(crate) struct Table<'a> {
    pub source: Source,
    pub producer: &'static Producer,
    pub columns: Vec<Column>,
    pub notes: Vec<Note>,
    /// The first rows, which have been read already.
    pub sample: Vec<Row>,
    /// What stopped the sample short. It waits its turn, so that the first fault in the file is the one reported.
    fault: Option<Error>,
    rest: Box<dyn Rows + 'a>,
    selection: Selection,
    usual_mark: Option<Mark>,
    warnings: Vec<Warning>,
}

/// What is known once every row has been read.
pub(crate) struct Summary {
    /// The format's own warnings.
    pub warnings: Vec<Warning>,
    /// The rows that a condition left out.
    pub unselected: u64,
}

impl<'a> Table<'a> {
    pub fn open(source: impl Read + 'a, options: &FileOptions) -> Result<Self> {
        let (content, packing, container) = unpack(Box::new(source))?;
        let mut table = match container {
            None => Self::of_text(Input::decoded(content, options.encoding)?, options)?,
            Some(Container::Parquet) => {
                Self::new(Source::of(Format::Parquet), parquet::open(content)?, Some(Mark::Point))?
            }
            Some(Container::Workbook) => {
                let (text, warnings) = workbook::as_text(content, options)?;
                let mut table = Self::of_text(Input::of(text, 1), options)?;
                if table.source.format == Format::Delimited {
                    table.source.format = Format::Excel;
                }
                Self { warnings, ..table }
            }
        };
        (table.source.gzipped, table.source.zstd) = (packing.gzip, packing.zstd);
        table.prepared(options)
    }

    fn of_text(mut input: Input<'a>, options: &FileOptions) -> Result<Self> {
        let head = input.head()?.to_vec();
        let is_utf8 = std::str::from_utf8(&head).map_or_else(|error| error.error_len().is_none(), |_| true);
        let encoding = input.encoding.unwrap_or(if is_utf8 { UTF_8 } else { WINDOWS_1252 }).name();
        let (format, titles) = match options.format {
            None if options.delimiter.is_none() => preamble::detect(&head),
            given => (given.unwrap_or(Format::Delimited), 0),
        };
        let is_open = options.format.is_none() && options.delimiter.is_none() && format != Format::Json;
        if let Some(grammar) = lines::detect(&head).filter(|_| is_open) {
            let source = Source { encoding, ..Source::of(Format::LineLog) };
            return Self::new(source, Box::new(lines::Lines::new(input, grammar)), Some(Mark::Point));
        }
        preamble::skip(&mut input, titles)?;
        let mut notes = Vec::new();
        let mut source = Source { encoding, ..Source::of(format) };
        let mut usual_mark = Some(Mark::Point);
        let rows: Box<dyn Rows> = match format {
            Format::Json => json::open(input, &mut notes)?,
            Format::WebLog => Box::new(weblog::WebLog::new(input)),
            Format::Logfmt => Box::new(logfmt::Logfmt::new(input)),
            _ => {
                let layout = layout::find(&head, options)?;
                notes = preamble::notes(&head, layout.header.first_line - layout.header.lines.len() as u64);
                (source.format, usual_mark) = (layout.format, layout.splitter.delimiter.usual_mark());
                Box::new(delimited::Delimited::new(input, layout))
            }
        };
        Ok(Self { notes, ..Self::new(source, rows, usual_mark)? })
    }

    pub fn in_memory(columns: &'a [(&'a str, Values<'a>)], options: &FileOptions) -> Result<Self> {
        if options.decimal == Some(Mark::Comma) {
            return Err(Error::setting("columns in memory have no decimal comma: leave out `trace.decimal`"));
        }
        let rows = Box::new(memory::Memory::new(columns)?);
        Self::new(Source::of(Format::Memory), rows, Some(Mark::Point))?.prepared(options)
    }

    fn new(source: Source, rest: Box<dyn Rows + 'a>, usual_mark: Option<Mark>) -> Result<Self> {
        let mut table = Self {
            source,
            producer: &producers::UNKNOWN,
            columns: Vec::new(),
            notes: Vec::new(),
            sample: Vec::new(),
            fault: None,
            rest,
            selection: Selection::default(),
            usual_mark,
            warnings: Vec::new(),
        };
        table.take_sample()?;
        Ok(table)
    }

    /// Reads selected rows until the sample is full, and describes the columns from them.
    fn take_sample(&mut self) -> Result<()> {
        let weight = |row: &Row| row.bytes.len() + 12 * row.width();
        let (mut bytes, mut row) = (self.sample.iter().map(weight).sum::<usize>(), Row::default());
        while self.sample.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES && self.fault.is_none() {
            match self.rest.next(&mut row) {
                Ok(true) if self.selection.keeps(&row) => {
                    bytes += weight(&row);
                    self.sample.push(std::mem::take(&mut row));
                }
                Ok(true) if self.selection.left_out > limits::TRACE_ROWS => {
                    return Err(too_many_rows(limits::TRACE_ROWS, &row));
                }
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => self.fault = Some(error),
            }
        }
        if let Some(fault) = self.fault.take_if(|_| self.sample.is_empty()) {
            return Err(fault);
        }
        let names = self.rest.names();
        let width =
            self.sample.iter().map(Row::filled_width).fold(names.len().max(self.columns.len()), usize::max);
        if width > limits::COLUMNS {
            return Err(Error::too_large("the number of columns is above", limits::COLUMNS));
        }
        let name = |index: usize| names.get(index).map_or(&[][..], Vec::as_slice);
        self.columns = (0..width).map(|index| Column::new(index, name(index), &self.sample)).collect();
        Ok(())
    }

    /// The table with its producer recognised, and with only the rows that are wanted.
    fn prepared(mut self, options: &FileOptions) -> Result<Self> {
        if self.sample.is_empty() {
            return Ok(self);
        }
        self.producer = producers::recognise(&self);
        self.producer.describe(&mut self);
        self.selection = Selection::new(&self, options)?;
        if !self.selection.is_empty() {
            let (kept, others) =
                std::mem::take(&mut self.sample).into_iter().partition(|row| self.selection.keeps(row));
            self.sample = kept;
            self.take_sample()?;
            if self.sample.is_empty() {
                return Err(self.selection.nothing_left(&self, &others, options));
            }
            if !self.producer.fits_rows(&self) {
                self.producer = &producers::UNKNOWN;
            }
            self.producer.describe(&mut self);
        }
        self.source.producer = self.producer.known_name();
        link_units(&mut self.columns, &self.sample);
        Ok(self)
    }

    /// Whether the rows were picked by their value in this column, which makes it a label.
    pub fn is_picked_by(&self, column: &Column) -> bool {
        self.selection.picks_by(column.index)
    }

    /// Whether a condition has been put on a column.
    pub fn selects_by(&self, column: &Column) -> bool {
        self.selection.columns().any(|taken| taken == column.index)
    }

    /// What explains an odd sample better than `error` does: the fault that cut it short, or an unknown separator.
    pub fn blame(&self, error: Error, section: &str) -> Error {
        match (&self.fault, &self.columns[..]) {
            (Some(fault), _) => fault.clone(),
            (None, [only]) if only.kind == Kind::Text && self.source.format == Format::Delimited => {
                let (example, line) = (quoted(&only.example), self.sample.first().map_or(1, |row| row.line));
                let advice = format!("if there is one, name it with --set {section}.delimiter=CHARACTER");
                Error::ambiguous(format!("found no separator between values in {example}: {advice}")).at(line)
            }
            _ => error,
        }
    }

    /// What the file as a whole says about its decimal mark.
    pub fn habits(&self, options: &FileOptions, flag: &'static str) -> Habits {
        // JSON numbers have a point whatever the strings beside them have.
        let is_text = self.source.format == Format::Delimited;
        let numeric = |column: &&Column| {
            is_text && column.all_values && matches!(column.kind, Kind::Number | Kind::Quantity)
        };
        let mut marks = self.columns.iter().filter(numeric).filter_map(|column| column.mark);
        let elsewhere = marks.next().filter(|&first| marks.all(|mark| mark == first));
        Habits { given: options.decimal, elsewhere, usual: self.usual_mark, strict: options.strict, flag }
    }

    /// Gives every row to `visit`, which may look at the `used` columns only.
    pub fn for_each(
        mut self,
        used: &[usize],
        most: u64,
        mut visit: impl FnMut(&Row) -> Result<()>,
    ) -> Result<Summary> {
        self.sample.iter().try_for_each(&mut visit)?;
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        self.rest.narrow(&used.iter().copied().chain(self.selection.columns()).collect::<Vec<_>>());
        let (mut row, mut count) = (Row::default(), self.sample.len() as u64);
        while self.rest.next(&mut row)? {
            count += 1;
            if count > most {
                return Err(too_many_rows(most, &row));
            }
            if self.selection.keeps(&row) {
                visit(&row)?;
            }
        }
        self.warnings.extend(self.rest.warnings());
        self.warnings.extend(self.selection.warnings(&self.columns));
        Ok(Summary { warnings: self.warnings, unselected: self.selection.left_out })
    }
}

fn too_many_rows(most: u64, row: &Row) -> Error {
    Error::too_large("the number of rows is above", most).at(row.line)
}
