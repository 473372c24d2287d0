//! From a log's stamps to arrivals: coarse clocks, stamps at the end, and a change of rate.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Log, meaning::Meaning, times::Times};
use crate::{
    error::{Error, Result},
    options::TraceOptions,
    warning::{TraceConcern, Warning},
};

/// A coarse clock gets a warning once this share of the jobs, and this many, have the stamp of an earlier one.
/// Poisson arrivals reach the share at one job in five ticks.
const TIED_SHARE: f64 = 0.1;
const TIED_JOBS: usize = 4;
/// Keeps the draws apart from those of a simulation with the same seed.
const STREAM: u64 = u64::from_le_bytes(*b"spread  ");

/// How long a job takes, which says whether the clock is too coarse. `mean` is that of the column read.
pub(super) fn typical_size(mean: f64, log: &Log, options: &TraceOptions) -> f64 {
    let gap = log.jobs.times.span() / log.jobs.times.len() as f64;
    match options.load {
        Some(load) if options.latency.is_none() => load * gap,
        // Bytes and tokens will be scaled to a load below 1.
        _ if log.plan.meaning == Meaning::Amount => gap,
        _ => mean,
    }
}

/// The arrivals in input order, from the earliest stamp, and the earliest arrival on the log's own clock.
pub(super) fn arrivals(
    times: Times,
    durations: Option<&[f64]>,
    typical_size: f64,
    options: &TraceOptions,
    warnings: &mut Vec<Warning>,
) -> (Vec<f64>, f64) {
    let (tick, first) = (times.tick(), times.origin());
    let mut stamps = times.into_offsets();
    match options.spread {
        Some(true) => spread(&mut stamps, tick, options.seed),
        None if tick > typical_size => warnings.extend(false_bursts(&stamps, tick)),
        _ => {}
    }
    if let Some(durations) = durations {
        stamps.iter_mut().zip(durations).for_each(|(stamp, duration)| *stamp = before(*stamp, *duration));
    }
    let has_moved = durations.is_some() || options.spread == Some(true);
    let earliest = if has_moved { stamps.iter().copied().fold(f64::INFINITY, f64::min) } else { 0.0 };
    (stamps, first + earliest)
}

/// `end - duration`, such that times which are equal as they were written stay equal.
fn before(end: f64, duration: f64) -> f64 {
    let start = end - duration;
    let to_the_nanosecond = (start * 1e9).round() / 1e9;
    if (to_the_nanosecond - start).abs() <= 4.0 * f64::EPSILON * end.max(duration) {
        to_the_nanosecond
    } else {
        start
    }
}

/// Moves each stamp to a random instant within its tick. Rows with one stamp keep their order, which the log knows.
fn spread(stamps: &mut [f64], tick: f64, seed: u64) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed ^ STREAM);
    for tied in stamps.chunk_by_mut(|a, b| a == b) {
        tied.iter_mut().for_each(|stamp| *stamp += tick * random.random::<f64>());
        tied.sort_unstable_by(f64::total_cmp);
    }
}

fn false_bursts(stamps: &[f64], tick: f64) -> Option<Warning> {
    let mut sorted = stamps.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let tied = sorted.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let share = tied as f64 / stamps.len() as f64;
    let tick = match tick {
        1.0 => "a second".into(),
        ..1.0 => format!("{tick} of a second"),
        _ => format!("{tick} seconds"),
    };
    // One instant for all is a benchmark's burst, and says nothing of the clock.
    (tied >= TIED_JOBS && share >= TIED_SHARE && tied + 1 < stamps.len())
        .then(|| Warning::new(TraceConcern::CoarseClock { tick, share: 100.0 * share }))
}

/// Scales the times so that jobs over span is `rate`.
pub(super) fn stretch(arrivals: &mut [f64], rate: Option<f64>) -> Result<()> {
    let Some(rate) = rate else { return Ok(()) };
    let first = arrivals.iter().copied().fold(f64::INFINITY, f64::min);
    let span = arrivals.iter().copied().fold(first, f64::max) - first;
    if span == 0.0 {
        return Err(Error::setting(
            "`trace.rate` has no meaning here: all the trace's jobs arrive at one instant",
        ));
    }
    let factor = arrivals.len() as f64 / span / rate;
    arrivals.iter_mut().for_each(|arrival| *arrival = (*arrival - first) * factor);
    Ok(())
}
