//! From a benchmark's log to a row of a profile.

mod batching;
mod check;
mod coefficients;
mod linear;
mod observed;
mod power;
mod search;
mod timeline;

use scenario::{Inputs, Monitor, Profile, ProfileRow, Scenario, Settings, Trace};
use serde::Serialize;

pub use check::{Check, Comparison};
use coefficients::{COUNT, Coefficients, OVERHEAD, STEP};
use observed::{Observed, Timed};
pub use power::{Activity, Power, PowerMethod, PowerSample};
use search::{Point, Search};
use timeline::Timeline;

use crate::engine::{self, Record, Setup};
use crate::{Error, Warning, load};

/// The fewest timed requests of more than one token that a fit takes: one for each coefficient.
const FEWEST: usize = COUNT;
/// Requests are held out only if this many are left to fit.
const FEWEST_BESIDE_HOLDOUT: usize = 4 * COUNT;
/// The starts are tried on the first so many timed requests, which bounds the time that they take.
const MOST_EXPLORED: usize = 2000;
/// An error that would move the log's quickest times by less than this share does not leave a coefficient open.
const NEGLIGIBLE: f64 = 0.002;
/// One that would move them by more than this is a reason for another benchmark, and gets a warning.
const WIDE_OPEN: f64 = 0.1;
/// A step of more seconds than this suggests that the log's times are in a smaller unit.
const LONGEST_STEP: f64 = 1.0;

/// A run of a server at one locked clock.
#[derive(Clone, Debug)]
pub struct Benchmark {
    /// The requests, with their tokens.
    pub requests: Trace,
    /// Each request's seconds from its arrival to its first token, in the order of arrival. A request with NaN here or in
    /// `latencies` is not fitted to, but loads the server.
    pub ttfts: Vec<f64>,
    /// The same to its last token.
    pub latencies: Vec<f64>,
    /// The clock.
    pub frequency_mhz: f64,
    /// The power of one server.
    pub power: Power,
}

/// A row of a profile, and how far it can be trusted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The benchmark's requests on a server with this row alone.
    #[serde(skip)]
    pub scenario: Scenario,
    /// The row, fitted to all the timed requests.
    pub row: ProfileRow,
    /// Its five times, with their errors.
    pub coefficients: Vec<Coefficient>,
    /// How many requests had measured times.
    pub timed_jobs: usize,
    /// The last of those requests, as predicted by a row fitted without them.
    pub check: Check,
    /// How the powers were found.
    pub power_method: PowerMethod,
    /// How many replays the search took.
    pub replays: u64,
    /// Reasons to doubt the row.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

/// One of the times of a fitted row, in milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Coefficient {
    /// Its column.
    pub name: &'static str,
    /// Its value.
    pub value: f64,
    /// How far it can move, with the others making up for it, and fit the log as well.
    pub error: f64,
    /// Whether the log leaves it open: the error is above a quarter of the value, and not negligible.
    pub open: bool,
}

/// Fits the row of a profile for the benchmark's clock. It needs no starting values.
///
/// `settings` describe the server that ran the benchmark, with the `inference` and `servers` keys. `optimize.holdout` is
/// the share of the timed requests that is held out for the check, and `power.idle` an idle power that was not measured.
pub fn fit(benchmark: &Benchmark, settings: &Settings, monitor: &Monitor) -> Result<Fit, Error> {
    if let Some((key, _)) = settings.iter().find(|(key, _)| is_for_prediction(key)) {
        return Err(Error::NotForFit { key: key.to_owned() });
    }
    let with_row = |settings: &Settings, row: ProfileRow| {
        let inputs = Inputs::new(benchmark.requests.clone(), None).with_profile(Profile::new(vec![row])?);
        Scenario::new(settings, inputs)
    };
    let blank = ProfileRow::new([benchmark.frequency_mhz, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    let unfitted = with_row(settings, blank)?;
    let setup = Setup::new(&unfitted, &unfitted.speed().rule)?;
    let timed = timed(benchmark, &setup)?;

    let (seen, held_out) = split(&timed, unfitted.search().holdout);
    let mut replays = 0;
    let (mut point, mut errors) = best(&setup, seen, None, &mut replays, monitor)?;
    let mut checked = Observed::new(&setup, held_out.unwrap_or(seen));
    let check = Check::new(&mut checked, &point.coefficients, held_out.is_some());
    if held_out.is_some() {
        (point, errors) = best(&setup, &timed, Some(point.coefficients), &mut replays, monitor)?;
    }
    let scales = coefficients::scales(&Observed::new(&setup, &timed));
    let coefficients = described(&point.coefficients, &errors, &scales);

    let mut warnings = Vec::new();
    let limit = batching::better_limit(&setup, &timed, settings, &point, monitor)?;
    let step = point.coefficients[STEP];
    warnings.extend((step > LONGEST_STEP).then_some(Warning::SlowSteps { seconds: step }));
    if !check.agrees {
        warnings.push(Warning::Disagrees { worst: check.worst(), typical_error: check.typical_error });
    }
    warnings.extend(limit.into_iter().chain(batching::fixed_concurrency(&timed)));
    warnings.extend((!check.held_out).then_some(Warning::NothingHeldOut));
    let matters = |&at: &usize| coefficients[at].open && errors[at] > WIDE_OPEN * scales[at];
    let open: Vec<_> = (0..COUNT).filter(matters).map(coefficients::column).collect();
    warnings.extend((!open.is_empty()).then_some(Warning::LeftOpen(open)));

    let rows = [coefficients::in_row(&point.coefficients, &blank)];
    let fitted = Setup { rows: &rows, ..setup.clone() };
    let mut record = Record { timeline: Some(Vec::new()), ..Record::default() };
    engine::replay(&fitted, &mut record);
    warnings.extend(load::overload(&fitted, &record));
    let timeline = Timeline::new(&record, &timed, point.coefficients[OVERHEAD]);
    let powers = power::find(&benchmark.power, benchmark.frequency_mhz, &timeline, &mut warnings)?;
    warnings.extend((powers.idle.is_none() && !settings.has("power.idle")).then_some(Warning::NoIdlePower));

    let [mut row] = rows;
    (row.power_w, row.prompt_power_w) = (powers.decode, powers.prompt);
    row.idle_w = powers.idle.unwrap_or(unfitted.power().idle);
    row = ProfileRow::new(row.figures().map(rounded));
    row.frequency_mhz = benchmark.frequency_mhz;
    row.fitted_tokens_per_s = Some(rounded(load::tokens_per_second(&fitted, &record)));
    let scenario = with_row(settings, row)?;
    let (timed_jobs, power_method) = (timed.len(), powers.method);
    Ok(Fit { scenario, row, coefficients, timed_jobs, check, power_method, replays, warnings })
}

fn is_for_prediction(key: &str) -> bool {
    key.starts_with("speed.") || ["inference.profile", "trace.rate"].contains(&key)
}

/// The requests that have both times, in the order of arrival.
fn timed(benchmark: &Benchmark, setup: &Setup<'_>) -> Result<Vec<Timed>, Error> {
    let jobs = benchmark.requests.jobs();
    if benchmark.ttfts.len() != jobs || benchmark.latencies.len() != jobs {
        return Err(Error::TimesMissing { jobs });
    }
    let (mut timed, mut prompts_so_far) = (Vec::new(), 0.0);
    for (index, (&arrival, &tokens)) in setup.arrivals.iter().zip(setup.tokens).enumerate() {
        let (ttft, latency) = (benchmark.ttfts[index], benchmark.latencies[index]);
        if ttft < 0.0 || latency < ttft || ttft.is_infinite() || latency.is_infinite() {
            return Err(Error::ImpossibleTimes {
                request: benchmark.requests.input_position(index) + 1,
                ttft,
                latency,
            });
        }
        prompts_so_far += f64::from(tokens.prompt);
        // Benchmarks write 0 for a request that failed.
        if ttft > 0.0 && !latency.is_nan() {
            let decoding = (tokens.output > 1 && latency > ttft).then_some(latency - ttft);
            timed.push(Timed { index, arrival, tokens, prompts_so_far, ttft, decoding });
        }
    }
    match decoding(&timed) {
        found @ ..FEWEST => Err(Error::TooFewTimed { found, needed: FEWEST }),
        _ => Ok(timed),
    }
}

fn decoding(timed: &[Timed]) -> usize {
    timed.iter().filter(|each| each.decoding.is_some()).count()
}

/// The requests to fit first, and the later ones that are held out, if there are enough.
fn split(timed: &[Timed], holdout: f64) -> (&[Timed], Option<&[Timed]>) {
    let (seen, held_out) = timed.split_at(timed.len() - (holdout * timed.len() as f64).round() as usize);
    if held_out.is_empty() || decoding(seen) < FEWEST_BESIDE_HOLDOUT {
        (timed, None)
    } else {
        (seen, Some(held_out))
    }
}

/// The best coefficients for `timed`, and their errors. `known` is one more start.
fn best(
    setup: &Setup<'_>,
    timed: &[Timed],
    known: Option<Coefficients>,
    replays: &mut u64,
    monitor: &Monitor,
) -> Result<(Point, Coefficients), Error> {
    let first = Some(&timed[..timed.len().min(MOST_EXPLORED)]).filter(|first| decoding(first) >= FEWEST);
    let mut rough = Search::new(Observed::new(setup, first.unwrap_or(timed)), monitor);
    let start = rough.explore(known)?.coefficients;
    let mut fine = Search::new(Observed::new(setup, timed), monitor);
    let (point, errors) = fine.refine(start)?;
    *replays += rough.observed.replays + fine.observed.replays;
    Ok((point, errors))
}

fn described(values: &Coefficients, errors: &Coefficients, scales: &Coefficients) -> Vec<Coefficient> {
    let describe = |at: usize| {
        let error = errors[at];
        let open = error > 0.25 * values[at] && error > NEGLIGIBLE * scales[at];
        Coefficient {
            name: coefficients::column(at),
            value: rounded(1e3 * values[at]),
            error: 1e3 * error,
            open,
        }
    };
    (0..COUNT).map(describe).collect()
}

/// To six digits, which is more than any log pins, so that a profile is easy to read.
fn rounded(figure: f64) -> f64 {
    format!("{figure:.5e}").parse().unwrap_or(figure)
}
