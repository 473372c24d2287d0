//! What a cell can hold: numbers, quantities with a unit, durations and dates.

pub(crate) mod date;
pub(crate) mod decimal;
pub(crate) mod duration;
pub(crate) mod marks;
pub(crate) mod number;
pub(crate) mod units;

use crate::text::is_any;

/// The sort of value in a cell, or in most cells of a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    /// A number with a unit, or a duration in words.
    Quantity,
    /// A duration or a time of day, written with colons.
    Clock,
    /// A date with a time of day.
    Instant,
    /// A date alone.
    Day,
    Text,
    Missing,
}

impl Kind {
    pub fn of(cell: &[u8]) -> Self {
        if is_missing(cell) {
            Self::Missing
        } else if cell.len() > 100 || !cell.iter().any(u8::is_ascii_digit) {
            Self::Text
        } else if number::parse(cell).is_some() {
            Self::Number
        } else if let Some(date) = date::parse(cell) {
            if date.has_clock { Self::Instant } else { Self::Day }
        } else if number::with_unit(cell).is_some() {
            Self::Quantity
        } else if duration::parse(cell).is_some() {
            if cell.contains(&b':') { Self::Clock } else { Self::Quantity }
        } else {
            Self::Text
        }
    }

    pub fn is_value(self) -> bool {
        !matches!(self, Self::Text | Self::Missing)
    }

    pub fn is_date(self) -> bool {
        matches!(self, Self::Instant | Self::Day)
    }
}

/// The forms in brackets are those of nvidia-smi.
pub(crate) fn is_missing(cell: &[u8]) -> bool {
    is_any(
        cell,
        &["", "-", "NA", "N/A", "NaN", "-NaN", "null", "None", "[N/A]", "[Not Supported]", "[Unknown Error]"],
    )
}

/// `None` if the word is neither AM nor PM.
fn is_afternoon(word: &[u8]) -> Option<bool> {
    is_any(word, &["am", "pm", "a.m.", "p.m."]).then(|| word[0].eq_ignore_ascii_case(&b'p'))
}

/// Reads a text from left to right.
#[derive(Clone, Copy)]
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(self.0.iter().take_while(|byte| wanted(byte)).count());
        self.0 = rest;
        taken
    }

    /// Passes over the next byte if it is one of `any`.
    fn eat(&mut self, any: &[u8]) -> bool {
        let found = self.0.first().is_some_and(|byte| any.contains(byte));
        self.0 = &self.0[usize::from(found)..];
        found
    }

    fn spaces(&mut self) {
        self.take_while(|&byte| byte == b' ');
    }

    fn digits(&mut self) -> &'a [u8] {
        self.take_while(u8::is_ascii_digit)
    }

    fn word(&mut self) -> &'a [u8] {
        self.take_while(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
    }

    fn integer(&mut self) -> Option<i64> {
        integer(self.digits())
    }

    /// The fraction of a second that follows, if any, in nanoseconds.
    #[inline(always)]
    fn nanoseconds(&mut self) -> i64 {
        if !matches!(self.0, [b'.' | b',', b'0'..=b'9', ..]) {
            return 0;
        }
        let mut fraction = 0;
        let kept = number::take_digits(&self.0[1..self.0.len().min(10)], &mut fraction);
        self.0 = &self.0[1 + kept..];
        self.digits();
        fraction as i64 * decimal::POWERS[9 - kept] as i64
    }
}

/// The value of up to 15 digits.
#[inline]
fn integer(digits: &[u8]) -> Option<i64> {
    if !(1..=15).contains(&digits.len()) {
        return None;
    }
    digits.iter().try_fold(0, |sum, digit| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0')))
}
