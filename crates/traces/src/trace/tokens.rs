//! Finds the columns of a log of requests to an inference server.

use super::{
    formula::{Formula, spelled},
    roles::{is_latency, is_point_in_time},
};
use crate::{
    columns::{self, Column},
    error::{Error, Result},
    producers,
    table::Table,
    values::Kind,
};

/// Words that say that a column counts tokens.
const COUNT: &str = "tokens token toks len lens length count";
const FILLERS: &str = "n num number of total usage eval";

/// The names of one count of tokens.
pub(super) struct Count {
    what: &'static str,
    pub flag: &'static str,
    /// Words that are enough alone.
    alone: &'static str,
    /// Words that need one of [`COUNT`] beside them.
    with_count: &'static str,
}

pub(super) const PROMPT: Count = Count {
    what: "prompt tokens",
    flag: "--prompt",
    alone: "prompt input prefill isl prompttokens inputtokens contexttokens",
    with_count: "context request in",
};
pub(super) const OUTPUT: Count = Count {
    what: "output tokens",
    flag: "--output",
    alone: "output generated osl outputtokens generatedtokens completiontokens",
    with_count: "completion decode response generation gen out reply",
};

impl Count {
    pub fn choose(&self, columns: &[Column]) -> Result<String> {
        let is_named = |column: &&Column| {
            let name = column.name.leaf();
            column.kind == Kind::Number
                && name.unit.is_none()
                && name.is_only(&[self.alone, self.with_count, COUNT, FILLERS])
                && (name.has(self.alone) || name.has(self.with_count) && name.has(COUNT))
        };
        let mut found: Vec<&Column> = columns.iter().filter(is_named).collect();
        // Beside prompt_tokens, prompt_length may count characters.
        if found.iter().any(|column| column.name.has("tokens toks")) {
            found.retain(|column| column.name.has("tokens toks"));
        }
        let Self { what, flag, .. } = self;
        match found[..] {
            [only] => Ok(only.reference(columns)),
            [] => Err(Error::ambiguous(format!(
                "no column looks like the {what}: name it with {flag}; the columns are {}",
                columns::list(columns, columns)
            ))),
            _ => Err(Error::ambiguous(format!(
                "cannot tell which column is the {what}: choose with {flag} from {}",
                columns::choices(&found, columns)
            ))),
        }
    }
}

/// The time to the first token, if a column or a difference of two is named as that.
pub(super) fn ttft(table: &Table, time: &Formula) -> Option<String> {
    let is_first = |column: &Column| {
        column.name.has("ttft ttfts") || column.name.has("first") && column.name.has("token")
    };
    let is_length = |column: &Column| column.name.has("ttft ttfts to latency");
    measured(table, time, table.producer.ttft, is_first, is_length)
}

/// The same for the time to the last token.
pub(super) fn latency(table: &Table, time: &Formula) -> Option<String> {
    let is_length = |column: &Column| {
        let is_part = column.name.has("first ttft inter itl tpot per token queue prefill decode");
        !is_part && (is_latency(column) || column.name.has("e2e e2el e2els duration elapsed"))
    };
    let is_last = |column: &Column| {
        let is_end = column.name.is_only(&[
            "last token end ended finish finished departure completed completion time ts at timestamp",
        ]);
        is_length(column) || is_end && column.name.has("last end ended finish finished departure completed")
    };
    measured(table, time, table.producer.latency, is_last, is_length)
}

/// The one column that `is_named`: as it is if it is a length of time, and less the arrival if it is a point in time.
fn measured(
    table: &Table,
    time: &Formula,
    known: &[&str],
    is_named: impl Fn(&Column) -> bool,
    is_length: impl Fn(&Column) -> bool,
) -> Option<String> {
    let columns = &table.columns;
    if let Some(known) = producers::first_of(columns, known) {
        return Some(known);
    }
    let arrival = &columns[time.terms[0].0];
    let is_free =
        |column: &&Column| column.index != arrival.index && column.kind.is_value() && is_named(column);
    // `first_token_ms` beside `arrival_s` is a length, and beside `arrival_ms` a point on the same clock.
    let has_own_unit = |column: &Column| column.name.unit.is_some() && column.name.unit != arrival.name.unit;
    let (lengths, points): (Vec<&Column>, Vec<&Column>) =
        columns.iter().filter(is_free).partition(|column| {
            is_length(column) && !column.kind.is_date() || has_own_unit(column) && !is_point_in_time(column)
        });
    match (&lengths[..], &points[..]) {
        ([only], _) => Some(only.reference(columns)),
        ([], [only]) if time.terms.len() == 1 => {
            Some(format!("{} - {}", spelled(only, columns), spelled(arrival, columns)))
        }
        _ => None,
    }
}
