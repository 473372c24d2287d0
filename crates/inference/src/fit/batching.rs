//! Looks for a limit on the batch that the server or its load generator had, and the user did not give.

use scenario::{Monitor, Settings};

use super::observed::{Observed, Timed};
use super::search::{Point, Search};
use crate::engine::Setup;
use crate::{Error, Warning};

const STEP_TOKENS: &str = "inference.step_tokens";
const MAX_REQUESTS: &str = "inference.max_requests";
const CACHE_TOKENS: &str = "inference.cache_tokens";

/// A key is named only if it leaves at most this share of the error.
const GAIN: f64 = 0.6;
/// A typical error below this needs no explaining.
const CLOSE: f64 = 0.01;
/// The first requests that are tried, which bounds the time taken.
const MOST_REQUESTS: usize = 1000;
/// The requests in progress are counted at so many instants.
const INSTANTS: usize = 1000;
/// The most variance of a fixed count, over its mean. Under random arrivals that ratio is 1 or more.
const STEADY: f64 = 0.2;

/// A warning if some value of a key that is not in `given` explains the log far better than its default.
pub(super) fn better_limit(
    setup: &Setup<'_>,
    timed: &[Timed],
    given: &Settings,
    fitted: &Point,
    monitor: &Monitor,
) -> Result<Option<Warning>, Error> {
    let timed = &timed[..timed.len().min(MOST_REQUESTS)];
    if fitted.spread() < CLOSE || timed.iter().all(|each| each.decoding.is_none()) {
        return Ok(None);
    }
    let follow = |setup: &Setup<'_>, start: &Point| {
        Search::new(Observed::new(setup, timed), monitor).follow(start.coefficients)
    };
    let (running, cached) = peaks(timed);
    let longest = setup.tokens.iter().map(|tokens| tokens.cached()).max().unwrap_or(0);
    let budgets = [256, 512, 1024, 4096, 8192, 16384].map(|tokens| (STEP_TOKENS, tokens));
    // Prompts in progress are not seen, and servers are given round numbers.
    let places = [(MAX_REQUESTS, running), (MAX_REQUESTS, running.next_power_of_two())];
    let sees_all = setup.servers == 1
        && 10 * timed.len() >= 9 * setup.arrivals.len().min(timed[timed.len() - 1].index.max(MOST_REQUESTS));
    let others = places.into_iter().chain([(CACHE_TOKENS, cached.max(longest))]).filter(|_| sees_all);

    let (mut best, mut least) = (None, GAIN * follow(setup, fitted)?.spread());
    for (key, value) in budgets.into_iter().chain(others).filter(|(key, _)| !given.has(key)) {
        let mut other = setup.clone();
        match key {
            STEP_TOKENS => other.batching.step_tokens = value,
            MAX_REQUESTS => other.batching.max_requests = value as usize,
            _ => other.batching.cache_tokens = Some(value),
        }
        let point = follow(&other, fitted)?;
        if point.spread() < least {
            (least, best) = (point.spread(), Some((Warning::BetterLimit { key, value }, point)));
        }
    }
    // The gain may come from a luckier descent, and not from the key.
    let Some((warning, point)) = best else { return Ok(None) };
    Ok((least < GAIN * follow(setup, &point)?.spread()).then_some(warning))
}

/// A warning if a load generator kept the same number of requests in progress. Every batch is then alike, and the
/// search's errors, which come from the replay's jumps, would not show how little that pins.
pub(super) fn fixed_concurrency(timed: &[Timed]) -> Option<Warning> {
    let (first, last) = (timed.first()?.arrival, timed.last()?.arrival);
    let mut ends: Vec<_> = timed.iter().map(|each| each.arrival + each.latency()).collect();
    ends.sort_by(f64::total_cmp);
    let counts: [f64; INSTANTS] = std::array::from_fn(|at| {
        let now = first + (last - first) * (at as f64 + 0.5) / INSTANTS as f64;
        (timed.partition_point(|each| each.arrival <= now) - ends.partition_point(|&end| end <= now)) as f64
    });
    let mean = counts.iter().sum::<f64>() / INSTANTS as f64;
    let variance = counts.iter().map(|count| (count - mean).powi(2)).sum::<f64>() / INSTANTS as f64;
    // A burst has all its requests in progress, and its batches do vary.
    let is_fixed = variance < STEADY * mean && (1.5..timed.len() as f64 / 3.0).contains(&mean);
    is_fixed.then_some(Warning::FixedConcurrency { requests: mean.round() as usize })
}

/// The most requests that the log shows decoding at once, and the most tokens that they had cached.
fn peaks(timed: &[Timed]) -> (u64, u64) {
    let decoding =
        || timed.iter().filter_map(|each| Some((each.arrival + each.ttft, each.decoding?, each.tokens)));
    let at = |now: f64| {
        let present = decoding().filter(|&(start, time, _)| start <= now && now < start + time);
        present.fold((0, 0), |(running, cached), (start, time, tokens)| {
            let made = f64::from(tokens.output) * (now - start) / time;
            (running + 1, cached + u64::from(tokens.prompt) + made as u64)
        })
    };
    decoding().map(|(start, ..)| at(start)).fold((1, 0), |most, now| (most.0.max(now.0), most.1.max(now.1)))
}
