//! One row of any format.

use crate::{error::Result, text::trim, warning::Warning};

/// The cells of a row, as bytes. It is reused from row to row, so that reading allocates nothing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The physical line on which the row starts.
    pub line: u64,
    pub(super) bytes: Vec<u8>,
    pub(super) cells: Vec<Cell>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cell {
    pub start: u32,
    pub end: u32,
    /// How many lines below the start of the row it stands.
    pub below: u32,
}

impl Cell {
    pub fn new(start: usize, end: usize, below: u64) -> Self {
        Self { start: start as u32, end: end as u32, below: below as u32 }
    }
}

impl Row {
    /// A cell without the spaces around it; empty beyond the end of the row.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], |cell| trim(&self.bytes[cell.start as usize..cell.end as usize]))
    }

    #[inline]
    pub fn line_of(&self, column: usize) -> u64 {
        self.line + self.cells.get(column).map_or(0, |cell| u64::from(cell.below))
    }

    /// The line on which the row ends: a quoted cell may span several.
    pub(super) fn last_line(&self) -> u64 {
        self.line + memchr::memchr_iter(b'\n', &self.bytes).count() as u64
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The width without empty cells at the end.
    pub fn filled_width(&self) -> usize {
        (0..self.width()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.width()).map(|column| self.cell(column))
    }

    #[inline]
    pub(super) fn reset(&mut self, line: u64) {
        self.line = line;
        self.bytes.clear();
        self.cells.clear();
    }

    pub(super) fn push(&mut self, text: &[u8]) {
        self.set(self.width(), text, self.line);
    }

    #[inline]
    pub(super) fn set(&mut self, column: usize, text: &[u8], line: u64) {
        if self.cells.len() <= column {
            self.cells.resize(column + 1, Cell::default());
        }
        let start = self.bytes.len();
        self.bytes.extend_from_slice(text);
        self.cells[column] = Cell::new(start, self.bytes.len(), line.saturating_sub(self.line));
    }
}

/// A format's way of giving rows.
pub(super) trait Rows {
    /// Fills `row`, or returns false at the end.
    fn next(&mut self, row: &mut Row) -> Result<bool>;

    /// The columns' names, as far as the rows read so far give any.
    fn names(&self) -> Vec<Vec<u8>>;

    /// Promises that only these columns will be looked at from now on.
    fn narrow(&mut self, _used: &[usize]) {}

    fn warnings(&self) -> Vec<Warning> {
        Vec::new()
    }
}
