//! Settles, before any row is read, which columns make the time and the size.

use scenario::Settings;

use super::{
    choose, doubts,
    formula::{Formula, taken},
    job::{Arrival, Size},
    meaning::{self, Meaning},
    planner::Planner,
    pooling,
    requests::Requests,
    tokens::{self, Count},
};
use crate::{
    error::{Error, Result},
    options::{Stamp, TraceOptions},
    producers,
    table::Table,
    warning::Warning,
};

pub(super) struct Plan {
    pub arrival: Arrival,
    /// The size, or the latency, or the output tokens.
    pub size: Size,
    pub meaning: Meaning,
    pub estimate: Option<Size>,
    pub requests: Option<Requests>,
    pub stamp: Stamp,
    /// Whether the producer writes each row when its request ends.
    pub is_written_at_end: bool,
    /// The time and the size as settings would give them.
    pub time_text: String,
    pub size_text: String,
    /// Every column that is used, under its key.
    pub columns: Settings,
    pub warnings: Vec<Warning>,
}

impl Plan {
    pub fn for_jobs(table: &Table, options: &TraceOptions) -> Result<Self> {
        if options.prompt.is_some() || options.output.is_some() || options.ttft.is_some() {
            return Err(Error::setting(
                "--prompt, --output and --ttft describe requests to an inference server: give its --profile, or use --size",
            ));
        }
        let (given, key, flag) = match (&options.size, &options.latency) {
            (Some(_), Some(_)) => {
                return Err(Error::setting("--size and --latency are alternatives: give only one"));
            }
            (None, Some(_)) => (&options.latency, "trace.latency", "--latency"),
            _ if options.is_fcfs.is_some() => {
                return Err(Error::setting(
                    "`trace.served_by` says how to recover sizes, so it needs --latency",
                ));
            }
            _ => (&options.size, "trace.size", "--size"),
        };
        let mut planner = Planner::new(table, options);
        let (given_size, estimate) =
            (planner.parsed(given, flag)?, planner.parsed(&options.estimate, "trace.estimate")?);
        let time_text = options.time.clone().map_or_else(
            || choose::time(table, &taken(given_size.iter().chain(&estimate)), options.stamp),
            Ok,
        )?;
        let time = Formula::parse(&time_text, &table.columns, "--time")?;
        let size_text = given
            .clone()
            .map_or_else(|| choose::size(table, &taken([&time].into_iter().chain(&estimate))), Ok)?;
        let size = Formula::parse(&size_text, &table.columns, flag)?;

        let arrival = planner.arrival(&time)?;
        let meaning =
            if options.latency.is_some() { Meaning::Latency } else { Meaning::of(&size, &time, table) };
        let stamp = meaning::stamp(table, &time, meaning != Meaning::Amount, options, &mut planner.warnings)?;
        planner.warnings.extend(doubts::about_columns(table, &time, &size, options.time_unit.is_some()));
        planner.warnings.extend(doubts::blank_size(table, &size).filter(|_| given.is_none()));
        planner.warnings.extend(pooling::check_one_row_each(table, &size)?);
        let mut columns = Settings::new().with("trace.time", &*time_text).with(key, &*size_text);
        options.estimate.iter().for_each(|estimate| columns.set("trace.estimate", &**estimate));
        Ok(Self {
            arrival,
            size: planner.size(&size, &time, flag)?,
            meaning,
            estimate: estimate
                .map(|estimate| planner.size(&estimate, &time, "trace.estimate"))
                .transpose()?,
            requests: None,
            stamp,
            is_written_at_end: !table.producer.latency.is_empty(),
            time_text,
            size_text,
            columns,
            warnings: planner.warnings,
        })
    }

    /// If `timed`, the measured times are looked for too.
    pub fn for_requests(table: &Table, options: &TraceOptions, timed: bool) -> Result<Self> {
        if options.size.is_some() || options.estimate.is_some() || options.is_fcfs.is_some() {
            return Err(Error::setting(
                "--size, `trace.estimate` and `trace.served_by` have no meaning for an inference server, whose requests \
                 have tokens: use --prompt and --output",
            ));
        }
        let mut planner = Planner::new(table, options);
        let count = |given: &Option<String>, count: Count| {
            let text = given.clone().map_or_else(|| count.choose(&table.columns), Ok)?;
            Ok::<_, Error>((Formula::parse(&text, &table.columns, count.flag)?, text))
        };
        let (prompt, prompt_text) = count(&options.prompt, tokens::PROMPT)?;
        let (output, size_text) = count(&options.output, tokens::OUTPUT)?;
        let time_text =
            options.time.clone().or_else(|| producers::first_of(&table.columns, table.producer.queued));
        let time_text =
            time_text.map_or_else(|| choose::time(table, &taken([&prompt, &output]), options.stamp), Ok)?;
        let time = Formula::parse(&time_text, &table.columns, "--time")?;
        let arrival = planner.arrival(&time)?;

        let latency_text = options.latency.clone().or_else(|| tokens::latency(table, &time));
        let stamp = meaning::stamp(table, &time, latency_text.is_some(), options, &mut planner.warnings)?;
        let latency_text = latency_text.filter(|_| timed || stamp == Stamp::End);
        let ttft_text = options.ttft.clone().or_else(|| tokens::ttft(table, &time)).filter(|_| timed);
        let mut columns = Settings::new()
            .with("trace.time", &*time_text)
            .with("trace.prompt", prompt_text)
            .with("trace.output", &*size_text);
        let mut measured = |text: Option<String>, key: &str, flag: &str| {
            let formula = planner.parsed(&text, flag)?;
            text.into_iter().for_each(|text| columns.set(key, text));
            formula.map(|formula| planner.size(&formula, &time, flag)).transpose()
        };
        let ttft = measured(ttft_text, "trace.ttft", "--ttft")?;
        let latency = measured(latency_text, "trace.latency", "--latency")?;
        planner.warnings.extend(doubts::about_columns(table, &time, &output, options.time_unit.is_some()));
        planner.warnings.extend(pooling::check_one_row_each(table, &output)?);
        let requests =
            Requests::new(planner.size(&prompt, &time, "--prompt")?, ttft, latency, stamp == Stamp::End);
        Ok(Self {
            arrival,
            size: planner.size(&output, &time, "--output")?,
            meaning: Meaning::Amount,
            estimate: None,
            requests: Some(requests),
            stamp,
            is_written_at_end: !table.producer.latency.is_empty(),
            time_text,
            size_text,
            columns,
            warnings: planner.warnings,
        })
    }
}
