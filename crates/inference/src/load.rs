//! How heavy a replay's load is: against what the servers can carry, and against what the profile was fitted at.

use crate::Warning;
use crate::engine::{self, Record, Setup};

/// A last request that waits less than this share of the log's span shows that the servers kept up.
const KEPT_UP: f64 = 0.002;
/// A row is trusted up to this multiple of its benchmark's load.
const BEYOND: f64 = 1.25;

/// A warning if the servers could not admit the requests in the time that they take to arrive, even with all of them
/// waiting from the start. A server's capacity depends on how full its batches are, so only a replay can tell.
pub(crate) fn overload(setup: &Setup<'_>, record: &Record) -> Option<Warning> {
    let span = *setup.arrivals.last()?;
    if record.last_admission <= (1.0 + KEPT_UP) * span {
        return None;
    }
    let (at_once, mut saturated) = (vec![0.0; setup.arrivals.len()], Record::default());
    engine::replay(&Setup { arrivals: &at_once, ..setup.clone() }, &mut saturated);
    (saturated.last_admission > span).then_some(Warning::Overload { span, needed: saturated.last_admission })
}

/// The prompt and output tokens that a server gets through in a second.
pub(crate) fn tokens_per_second(setup: &Setup<'_>, record: &Record) -> f64 {
    let tokens: u64 = setup.tokens.iter().map(|tokens| tokens.total()).sum();
    tokens as f64 / record.end / setup.servers as f64
}

/// A warning about the row in use that was fitted at the lightest load, if the replay's is well beyond that.
pub(crate) fn beyond_fit(setup: &Setup<'_>, record: &Record) -> Option<Warning> {
    let used = setup.rows.iter().zip(&record.busy).filter(|(_, busy)| **busy != [0.0; 2]);
    let loads = used.filter_map(|(row, _)| Some((row.frequency_mhz, row.fitted_tokens_per_s?)));
    let (frequency_mhz, fitted) = loads.min_by(|a, b| a.1.total_cmp(&b.1))?;
    let replayed = tokens_per_second(setup, record);
    (replayed > BEYOND * fitted).then_some(Warning::BeyondFit { frequency_mhz, fitted, replayed })
}
