//! Logs whose lines have the fixed form of one program, and stand among its other messages.

mod envoy;
mod gatling;
mod haproxy;

use super::{
    noise,
    row::{Row, Rows},
};
use crate::{
    error::{Error, Result, quoted},
    text::{Input, trim},
    values::number::is_whole,
    warning::{FileConcern, Tally, Warning},
};

/// A program may write this many lines of its own before the first entry.
const FIRST_LINES: usize = 500;

/// What a line is.
#[derive(PartialEq, Eq)]
enum Line {
    /// An entry, whose cells have been put in the row.
    Entry,
    /// A record that the format has beside its entries.
    OtherRecord,
    Unknown,
}

/// One form of line.
pub(super) struct Grammar {
    /// With spaces between them.
    names: &'static str,
    split: fn(&[u8], &mut Row) -> Line,
    /// Whether the program's other messages go to the same place, so that an unknown line is no damage.
    is_mixed: bool,
}

pub(super) fn detect(head: &[u8]) -> Option<&'static Grammar> {
    let grammars = [&envoy::DEFAULT, &envoy::ISTIO, &haproxy::HTTP, &haproxy::TCP, &gatling::REQUESTS];
    let mut row = Row::default();
    noise::lines(head).take(FIRST_LINES).find_map(|line| {
        grammars.into_iter().find(|grammar| {
            row.reset(1);
            (grammar.split)(line, &mut row) == Line::Entry
        })
    })
}

pub(super) struct Lines<'a> {
    input: Input<'a>,
    grammar: &'static Grammar,
    unknown: Tally,
}

impl<'a> Lines<'a> {
    pub fn new(input: Input<'a>, grammar: &'static Grammar) -> Self {
        Self { input, grammar, unknown: Tally::default() }
    }
}

impl Rows for Lines<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Self { input, grammar, unknown } = self;
        let mut is_entry = false;
        let passes_over = |number: u64, line: &[u8]| {
            row.reset(number);
            let kind = if noise::is_comment(line) { Line::OtherRecord } else { (grammar.split)(line, row) };
            is_entry = kind == Line::Entry;
            if kind == Line::Unknown && grammar.is_mixed {
                unknown.add(number);
            }
            kind == Line::OtherRecord || kind == Line::Unknown && grammar.is_mixed
        };
        match input.next_filled_line(passes_over)? {
            Some((line, text)) if !is_entry => {
                Err(Error::malformed(format!("{} is not a record like those above it", quoted(trim(text))))
                    .at(line))
            }
            found => Ok(found.is_some()),
        }
    }

    fn names(&self) -> Vec<Vec<u8>> {
        self.grammar.names.split_whitespace().map(Vec::from).collect()
    }

    fn warnings(&self) -> Vec<Warning> {
        self.unknown.warning(FileConcern::OtherLines).into_iter().collect()
    }
}
