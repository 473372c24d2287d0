//! What the readers let pass, and the user should know.

mod file;
mod processor;
mod trace;

use std::fmt;

pub use file::FileConcern;
pub use processor::ProcessorConcern;
pub use trace::TraceConcern;

use crate::error::Origin;

/// Something that a reader let pass. It displays as the file, the line, the concern and what would settle it.
#[derive(Debug, Clone, PartialEq)]
pub struct Warning {
    origin: Origin,
    line: Option<u64>,
    concern: Concern,
}

/// What a [`Warning`] is about.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Concern {
    /// How the file is laid out or spelled.
    #[error(transparent)]
    File(#[from] FileConcern),
    /// What its rows mean as jobs.
    #[error(transparent)]
    Trace(#[from] TraceConcern),
    /// What its rows mean as frequencies and power.
    #[error(transparent)]
    Processor(#[from] ProcessorConcern),
}

impl Warning {
    /// What it is about.
    pub fn concern(&self) -> &Concern {
        &self.concern
    }

    /// The first physical line concerned (for columns in memory, the row), counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    pub(crate) fn new(concern: impl Into<Concern>) -> Self {
        Self { origin: Origin::default(), line: None, concern: concern.into() }
    }

    pub(crate) fn at(line: u64, concern: impl Into<Concern>) -> Self {
        Self { line: Some(line), ..Self::new(concern) }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.origin.describe(self.line, &self.concern.to_string()))
    }
}

/// The warnings with their file named, and the same as text.
pub(crate) fn finished(warnings: Vec<Warning>, origin: &Origin) -> (Vec<Warning>, Vec<String>) {
    let mut distinct = Vec::new();
    for warning in warnings {
        let warning = Warning { origin: origin.clone(), ..warning };
        // A column that serves both the time and the size would say the same thing twice.
        if !distinct.contains(&warning) {
            distinct.push(warning);
        }
    }
    let texts = distinct.iter().map(Warning::to_string).collect();
    (distinct, texts)
}

/// How many rows a warning is about. The warning's line is that of the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RowCount(pub u64);

impl fmt::Display for RowCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            1 => f.write_str("1 row"),
            count => write!(f, "{count} rows (this is the first)"),
        }
    }
}

/// Counts rows of one sort, for a single warning about them all.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub count: u64,
    pub first: u64,
}

impl Tally {
    pub fn add(&mut self, line: u64) {
        if self.count == 0 {
            self.first = line;
        }
        self.count += 1;
    }

    pub fn warning<C: Into<Concern>>(&self, concern: fn(RowCount) -> C) -> Option<Warning> {
        (self.count > 0).then(|| Warning::at(self.first, concern(RowCount(self.count))))
    }
}
