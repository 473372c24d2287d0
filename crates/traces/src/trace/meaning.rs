//! What a log's size and time mean: work or latency, the start of a request or its end.

use super::{formula::Formula, roles};
use crate::{
    Format,
    columns::{
        Column, argument,
        vocabulary::{AMOUNT, ARRIVAL, END, START},
    },
    error::{Error, Result},
    options::{Stamp, TraceOptions},
    producers,
    table::Table,
    warning::{TraceConcern, Warning},
};

/// Fewer jobs than this say nothing about whether durations are latencies.
const FEWEST_JOBS: usize = 5;

/// What the column that is read for each job holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    /// A time that includes the wait.
    Latency,
    /// A time that may include it, such as `duration` or `end - start`.
    Duration,
    /// Anything else that is read as seconds of work.
    Work,
    /// Bytes, tokens and the like.
    Amount,
}

impl Meaning {
    pub fn of(size: &Formula, time: &Formula, table: &Table) -> Self {
        let columns: Vec<&Column> = size.terms.iter().map(|term| &table.columns[term.0]).collect();
        let is_known = |sum: &&str| {
            producers::parts(&table.columns, sum).is_some_and(|parts| {
                parts.iter().map(|part| part.index).eq(columns.iter().map(|column| column.index))
            })
        };
        let is_batch =
            matches!(table.source.format, Format::Swf | Format::Sacct) || !table.producer.size.is_empty();
        let starts_at_arrival = size.terms.iter().any(|term| term.1 < 0.0 && term.0 == time.terms[0].0);
        match columns[..] {
            _ if table.producer.latency.iter().any(is_known) => Self::Latency,
            [only] if roles::is_latency(only) => Self::Latency,
            _ if columns.iter().any(|column| column.name.has(AMOUNT)) || columns.is_empty() => Self::Amount,
            // Where the producer has a time of its own for each request, "size" is that of the response.
            [only]
                if only.name.has("size")
                    && only.name.unit.is_none()
                    && !table.producer.latency.is_empty() =>
            {
                Self::Amount
            }
            [only]
                if only.name.has("duration dur elapsed")
                    && !only.name.has("cpu service exec run")
                    && !is_batch =>
            {
                Self::Duration
            }
            [_, _] if starts_at_arrival => Self::Duration,
            _ => Self::Work,
        }
    }

    /// A warning if this is read as the size, and is or may be a latency.
    pub fn doubt(
        self,
        size: &str,
        arrivals: &[f64],
        sizes: &[f64],
        options: &TraceOptions,
    ) -> Option<Warning> {
        let (size, argument) = (size.to_owned(), argument(size));
        match self {
            Self::Latency => Some(Warning::new(TraceConcern::LatencyAsSize { size, argument })),
            Self::Duration if sizes.len() >= FEWEST_JOBS && seem_latencies(arrivals, sizes, options) => {
                Some(Warning::new(TraceConcern::DurationAsSize { size, argument }))
            }
            _ => None,
        }
    }
}

/// Durations that never overlap hold no wait. A user who named them as the size is doubted only if they add up to
/// more than the server could have done.
fn seem_latencies(arrivals: &[f64], durations: &[f64], options: &TraceOptions) -> bool {
    if options.size.is_none() {
        let jobs = || arrivals.iter().zip(durations);
        return jobs().zip(jobs().skip(1)).any(|((&a, first), (&b, second))| b < a + first && a < b + second);
    }
    let first = arrivals.iter().copied().fold(f64::INFINITY, f64::min);
    let span = arrivals.iter().copied().fold(first, f64::max) - first;
    !options.has_many_servers && durations.iter().sum::<f64>() > span * options.server().cores as f64
}

/// What the time marks, given whether each row has a duration to take off. It is the end only if it has.
pub(super) fn stamp(
    table: &Table,
    time: &Formula,
    has_duration: bool,
    options: &TraceOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Stamp> {
    let (column, producer) = (&table.columns[time.terms[0].0], table.producer);
    // "end - duration" is a start already.
    let is_start =
        time.terms.iter().any(|term| term.1 < 0.0) || column.name.has(START) || column.name.has(ARRIVAL);
    let may_be_end = |why| Warning::new(TraceConcern::MayBeEnds { column: column.label(), why });
    match options.stamp {
        Some(Stamp::End) if !has_duration => {
            return Err(Error::setting(
                "--stamp end needs each request's time, to take it off, and the size is not one: give --latency",
            ));
        }
        Some(stamp) => return Ok(stamp),
        None if is_start => {}
        None if producer.stamp == Stamp::End && has_duration => return Ok(Stamp::End),
        None if producer.stamp == Stamp::End => {
            // Without a latency in the file, nothing better can be done.
            let latency =
                producers::first_of(&table.columns, producer.latency).map(|latency| argument(&latency));
            let concern =
                latency.map(|latency| TraceConcern::EndsAsArrivals { producer: producer.name, latency });
            warnings.extend(concern.map(Warning::new));
        }
        None if column.name.has(END) => warnings.push(may_be_end("its name suggests the end")),
        None if has_duration && table.source.format == Format::WebLog && producer.known_name().is_none() => {
            warnings.push(may_be_end("nginx stamps the end, and Apache the start"));
        }
        None if options.latency.is_some() && producer.known_name().is_none() && is_from_a_logger(table) => {
            warnings.push(may_be_end("a logger stamps a line as it writes it, which is after the request"));
        }
        None => {}
    }
    Ok(Stamp::Start)
}

/// Whether the rows have the fields that logging libraries add to each line.
fn is_from_a_logger(table: &Table) -> bool {
    table.columns.iter().any(|column| column.name.is_only(&["msg message severity levelname logger"]))
}
