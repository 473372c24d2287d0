//! What went wrong, and where.

use std::fmt;

use crate::text::readable;

/// A file that could not be read. The message gives the file, the line, the cause and what would settle it.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

/// The broad cause of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be opened, read or decompressed.
    Io,
    /// A setting has a value that means nothing, or names a column that is not there.
    Setting,
    /// The file can be read in more than one way, and a setting must choose.
    Ambiguous,
    /// The file is damaged, or holds something other than what was asked for.
    Malformed,
    /// The file has no usable rows.
    Empty,
    /// The file is beyond one of the [`limits`](crate::limits).
    TooLarge,
}

#[derive(Debug, Clone)]
struct Details {
    kind: ErrorKind,
    origin: Origin,
    line: Option<u64>,
    cause: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The physical line at fault (for columns in memory, the row), counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, origin: Origin::default(), line: None, cause: cause.into() }))
    }

    pub(crate) fn setting(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Setting, cause)
    }

    pub(crate) fn ambiguous(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Ambiguous, cause)
    }

    pub(crate) fn malformed(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Malformed, cause)
    }

    /// `what` is followed by "the limit of", as in "the line is longer than".
    pub(crate) fn too_large(what: &str, limit: impl fmt::Display) -> Self {
        Self::new(ErrorKind::TooLarge, format!("{what} the limit of {limit}"))
    }

    pub(crate) fn too_long(what: &str, bytes: usize) -> Self {
        Self::too_large(&format!("{what} is longer than"), format_args!("{} MiB", bytes >> 20))
    }

    pub(crate) fn io(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot be read: {error}"))
    }

    pub(crate) fn at(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    pub(crate) fn within(mut self, origin: &Origin) -> Self {
        self.0.origin = origin.clone();
        self
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.origin.describe(self.line, &self.cause))
    }
}

/// What messages call the input, and its lines.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Origin {
    name: String,
    in_memory: bool,
}

impl Origin {
    pub fn file(name: impl fmt::Display) -> Self {
        Self { name: name.to_string(), in_memory: false }
    }

    pub fn memory() -> Self {
        Self { name: "the columns".into(), in_memory: true }
    }

    pub fn describe(&self, line: Option<u64>, text: &str) -> String {
        match line {
            Some(line) if self.in_memory => format!("{}, row {line}: {text}", self.name),
            Some(line) => format!("{}, line {line}: {text}", self.name),
            None if self.name.is_empty() => text.into(),
            None => format!("{}: {text}", self.name),
        }
    }
}

/// A value as messages show it: in quotes, short, and free of control characters.
pub(crate) fn quoted(value: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 60;
    let text = readable(value.as_ref());
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}
