//! A log of requests to an inference server: token counts, and perhaps the times that were measured.

use scenario::{Tokens, Trace};

use super::{Log, TraceReading, clock, field::Field, job::Size, plan::Plan};
use crate::{
    error::{Error, Origin, Result},
    options::TraceOptions,
    table::{Row, Table},
};

/// A clock that ticks less often than this, in seconds, is too coarse for a time to the first token.
const COARSE_TICK: f64 = 0.5;
/// A first token and a departure that were timed apart may be this many seconds out of order.
const CLOCK_SLACK: f64 = 1e-3;

/// Requests to an inference server, and how they were read. The lists are in order of arrival, as the trace is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RequestReading {
    /// The requests. Its trace has their tokens.
    pub trace: TraceReading,
    /// The seconds from arrival to first token, NaN where not measured. `None` if not asked for, or not found.
    pub ttfts: Option<Vec<f64>>,
    /// The same for the last token.
    pub latencies: Option<Vec<f64>>,
    /// The line of each request.
    pub lines: Vec<u64>,
    /// The first arrival on the log's own clock. For dates that is seconds since 1970, with UTC if no zone is given.
    pub start: f64,
}

/// What a row gives besides its arrival and its output tokens, and the values so far.
#[derive(Debug, Clone)]
pub(super) struct Requests {
    prompt: Size,
    ttft: Option<Size>,
    latency: Option<Size>,
    /// Whether a row without a latency has no arrival either.
    needs_latency: bool,
    tokens: Vec<Tokens>,
    ttfts: Vec<f64>,
    latencies: Vec<f64>,
    lines: Vec<u64>,
}

impl Requests {
    pub fn new(prompt: Size, ttft: Option<Size>, latency: Option<Size>, needs_latency: bool) -> Self {
        let (tokens, ttfts, latencies, lines) = Default::default();
        Self { prompt, ttft, latency, needs_latency, tokens, ttfts, latencies, lines }
    }

    pub fn fields(&mut self) -> impl Iterator<Item = &mut Field> {
        self.prompt.fields().chain(self.ttft.iter_mut().chain(&mut self.latency).flat_map(Size::fields))
    }

    /// Adds a row, and says whether it was a request.
    pub fn add(&mut self, row: &Row, output: f64) -> Result<bool> {
        let fault = |cause: String| Err(Error::malformed(cause).at(row.line));
        let Some(prompt) = self.prompt.read(row)?.filter(|_| output.round() >= 1.0) else { return Ok(false) };
        if prompt.max(output) > f64::from(u32::MAX) {
            return Err(Error::too_large("a count of tokens is above", u32::MAX).at(row.line));
        }
        let measured = |time: &mut Option<Size>| {
            Ok::<_, Error>(
                time.as_mut().map(|time| time.read_signed(row)).transpose()?.flatten().unwrap_or(f64::NAN),
            )
        };
        let (ttft, latency) = (measured(&mut self.ttft)?, measured(&mut self.latency)?);
        if ttft < 0.0 {
            return fault(format!(
                "the first token comes {} s before the arrival: check --ttft and --time",
                -ttft
            ));
        } else if latency < 0.0 {
            return fault(format!(
                "the last token comes {} s before the arrival: check --latency and --time",
                -latency
            ));
        } else if latency + CLOCK_SLACK < ttft {
            return fault(format!(
                "the latency, {latency} s, is less than the time to the first token, {ttft} s: check --ttft and \
                 --latency, and their units"
            ));
        } else if self.needs_latency && latency.is_nan() {
            return Ok(false);
        }
        self.tokens.push(Tokens { prompt: (prompt.round() as u32).max(1), output: output.round() as u32 });
        self.ttfts.extend(self.ttft.as_ref().map(|_| ttft));
        self.latencies.extend(self.latency.as_ref().map(|_| if latency < ttft { ttft } else { latency }));
        self.lines.push(row.line);
        Ok(true)
    }
}

pub(crate) fn read_requests(
    table: Table,
    options: &TraceOptions,
    origin: &Origin,
    timed: bool,
) -> Result<RequestReading> {
    let mut log = Log::read(table, options, |table, options| Plan::for_requests(table, options, timed))?;
    let read = log.jobs.requests.take().expect("a plan for requests collects them");
    let (mut arrivals, start) = log.arrivals(Some(&read.latencies), COARSE_TICK, options);
    clock::stretch(&mut arrivals, options.rate)?;
    let trace = log.finish(Trace::of_requests(arrivals, read.tokens), options, origin)?;
    let places = || (0..trace.trace.jobs()).map(|job| trace.trace.input_position(job));
    let in_order =
        |times: &[f64]| (timed && !times.is_empty()).then(|| places().map(|place| times[place]).collect());
    let (ttfts, latencies) = (in_order(&read.ttfts), in_order(&read.latencies));
    let lines = places().map(|place| read.lines[place]).collect();
    Ok(RequestReading { trace, ttfts, latencies, lines, start })
}
