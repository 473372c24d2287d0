//! The three powers of a row, from a log of samples.

use serde::Serialize;

use super::linear::{LeastSquares, dot};
use super::timeline::Timeline;
use crate::{Error, Warning};

/// A sample is at a clock if it is within this share of it. NVIDIA's clocks come in steps of 15 MHz.
const SAME_CLOCK: f64 = 0.02;
/// A card may report its power of the moment, or a mean over up to a second. These spans, in seconds, are tried.
const AVERAGING: [f64; 5] = [0.01, 0.1, 0.25, 0.5, 1.0];
/// Samples are pooled over this many seconds, since the replay places a single step only roughly.
const POOL: f64 = 1.0;
/// Two powers are told apart only if the standard error of each is below this share of it.
const PRECISION: f64 = 0.03;
/// The fewest samples within the run from which anything is worked out by time.
const FEWEST_SAMPLES: usize = 10;
/// A card at rest draws less than this share of its working power: 45% at most in the A100's profile.
const MOST_AT_REST: f64 = 0.8;

/// What is known of the power in a benchmark run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Power {
    /// The watts of every step.
    Watts(f64),
    /// A log of one card.
    Samples(Vec<PowerSample>),
}

/// One reading of a card.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PowerSample {
    /// The power.
    pub watts: f64,
    /// Seconds after the first arrival, on the assumption that both logs have one clock.
    pub time: Option<f64>,
    /// The clock in MHz.
    pub frequency_mhz: Option<f64>,
    /// What the card's utilisation says.
    pub activity: Option<Activity>,
}

impl PowerSample {
    /// A reading of which nothing else is known.
    pub fn new(watts: f64) -> Self {
        Self { watts, time: None, frequency_mhz: None, activity: None }
    }
}

/// How much of a sample's time a card was working.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    /// None of it.
    Idle,
    /// Some of it.
    Partial,
    /// Nearly all of it.
    Busy,
}

/// How a row's powers were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PowerMethod {
    /// One figure was given for both.
    Given,
    /// The log shares the benchmark's clock, and tells steps with prompt tokens from those without.
    Separated,
    /// The log shares the benchmark's clock but cannot tell the two apart, so both get the run's mean.
    MeanOfRun,
    /// The log does not share the benchmark's clock, so both get the mean of its busy samples.
    MeanOfBusy,
}

pub(super) struct Powers {
    pub decode: f64,
    pub prompt: f64,
    pub idle: Option<f64>,
    pub method: PowerMethod,
}

impl Powers {
    fn one(watts: f64, idle: Option<f64>, method: PowerMethod) -> Self {
        Self { decode: watts, prompt: watts, idle, method }
    }
}

pub(super) fn find(
    power: &Power,
    frequency_mhz: f64,
    timeline: &Timeline,
    warnings: &mut Vec<Warning>,
) -> Result<Powers, Error> {
    let samples = match power {
        Power::Watts(watts) => return Ok(Powers::one(*watts, None, PowerMethod::Given)),
        Power::Samples(samples) => samples,
    };
    let idle = mean(samples.iter().filter(|sample| sample.activity == Some(Activity::Idle)));
    let quiet = |sample: &&PowerSample| sample.time.is_some_and(|time| timeline.is_quiet(time));
    let resting = idle.or_else(|| median(samples.iter().filter(quiet)));
    if let Some(during) = during_run(samples, timeline, resting) {
        at_clock(during.iter().filter(|sample| is_busy(sample, timeline)).copied(), frequency_mhz, warnings)?;
        if let Some(powers) = by_time(&during, timeline, resting) {
            warnings.extend((powers.method != PowerMethod::Separated).then_some(Warning::PowersAlike));
            return Ok(powers);
        }
    }
    let busy = at_clock(busy_samples(samples, warnings), frequency_mhz, warnings)?;
    let watts = mean(busy.iter()).ok_or(Error::NoBusySamples)?;
    warnings.push(Warning::NoSharedClock);
    Ok(Powers::one(watts, idle, PowerMethod::MeanOfBusy))
}

fn is_busy(sample: &PowerSample, timeline: &Timeline) -> bool {
    sample.time.is_some_and(|time| timeline.shares(time, POOL)[2] < 0.01)
}

/// The samples within the run, by time, if the two logs seem to have one clock: the samples cover most of the run,
/// do not find the card idle where the replay has it working, and find it drawing more then than when `resting`.
fn during_run(
    samples: &[PowerSample],
    timeline: &Timeline,
    resting: Option<f64>,
) -> Option<Vec<PowerSample>> {
    let within =
        |sample: &&PowerSample| sample.time.is_some_and(|time| (0.0..=timeline.end()).contains(&time));
    let mut during: Vec<_> = samples.iter().filter(within).copied().collect();
    during.sort_by(|a, b| a.time.unwrap_or(0.0).total_cmp(&b.time.unwrap_or(0.0)));
    let covered = during.last()?.time? - during.first()?.time?;
    let contradicts =
        |sample: &&PowerSample| sample.activity == Some(Activity::Idle) && is_busy(sample, timeline);
    let working = median(during.iter().filter(|sample| is_busy(sample, timeline)));
    let agrees = 20 * during.iter().filter(contradicts).count() <= during.len()
        && resting.zip(working).is_none_or(|(resting, working)| resting < MOST_AT_REST * working);
    (during.len() >= FEWEST_SAMPLES && covered >= 0.5 * timeline.end() && agrees).then_some(during)
}

/// Regresses the power on the shares of time in each kind of step.
fn by_time(samples: &[PowerSample], timeline: &Timeline, idle: Option<f64>) -> Option<Powers> {
    let fits = AVERAGING.map(|span| Regression::new(pooled(samples, timeline, span), idle));
    let best = fits.into_iter().min_by(|a, b| a.squares().total_cmp(&b.squares()))?;
    let ([decode, prompt, resting], errors) = (best.watts, best.standard_errors());
    if best.pools.len() >= FEWEST_SAMPLES && errors[0] < PRECISION * decode && errors[1] < PRECISION * prompt
    {
        return Some(Powers { decode, prompt, idle, method: PowerMethod::Separated });
    }
    let sum = |of: &dyn Fn(&Pool) -> f64| best.pools.iter().map(of).sum::<f64>();
    let working = sum(&|(shares, watts)| watts - resting * shares[2]) / sum(&|(shares, _)| 1.0 - shares[2]);
    working.is_finite().then(|| Powers::one(working.max(0.0), idle, PowerMethod::MeanOfRun))
}

/// The shares of time decoding, on prompts and idle, and the mean power.
type Pool = ([f64; 3], f64);

fn pooled(samples: &[PowerSample], timeline: &Timeline, span: f64) -> Vec<Pool> {
    let time = |sample: &PowerSample| sample.time.unwrap_or(0.0);
    let pool = |samples: &[PowerSample]| {
        let mut pool: Pool = ([0.0; 3], mean(samples.iter()).unwrap_or(0.0));
        for sample in samples {
            let shares = timeline.shares(time(sample), span);
            pool.0.iter_mut().zip(shares).for_each(|(mean, share)| *mean += share / samples.len() as f64);
        }
        pool
    };
    samples.chunk_by(|a, b| (time(a) / POOL).floor() == (time(b) / POOL).floor()).map(pool).collect()
}

struct Regression {
    pools: Vec<Pool>,
    system: LeastSquares<3>,
    watts: [f64; 3],
}

impl Regression {
    fn new(pools: Vec<Pool>, idle: Option<f64>) -> Self {
        let mut system = LeastSquares::new();
        pools.iter().for_each(|(shares, watts)| system.add(shares, *watts, 1.0));
        // A measured idle power outweighs the run. Without one, the least of weights keeps the problem solvable.
        system.add(
            &[0.0, 0.0, 1.0],
            idle.unwrap_or(0.0),
            if idle.is_some() { pools.len() as f64 } else { 1e-6 },
        );
        Self { watts: system.solve_above(&[0.0; 3]), pools, system }
    }

    fn squares(&self) -> f64 {
        self.pools.iter().map(|(shares, watts)| (watts - dot(shares, &self.watts)).powi(2)).sum()
    }

    fn standard_errors(&self) -> [f64; 3] {
        self.system.standard_errors((self.squares() / self.pools.len() as f64).sqrt())
    }
}

/// The samples that the utilisation calls busy. Where there is none, those nearer the log's high power than its low.
fn busy_samples(samples: &[PowerSample], warnings: &mut Vec<Warning>) -> Vec<PowerSample> {
    if samples.is_empty() || samples.iter().any(|sample| sample.activity.is_some()) {
        return samples.iter().filter(|sample| sample.activity == Some(Activity::Busy)).copied().collect();
    }
    let mut watts: Vec<_> = samples.iter().map(|sample| sample.watts).collect();
    let [low, high] = [0.001, 0.95].map(|share| crate::figures::percentile(&mut watts, share));
    // A card that is working draws over half of its most: 74% at worst in the A100's profile.
    let least = if low < 0.5 * high { low + (high - low) / 4.0 } else { low };
    let busy: Vec<_> = samples.iter().filter(|sample| sample.watts >= least).copied().collect();
    warnings.push(Warning::NoUtilisation { left_out: samples.len() - busy.len() });
    busy
}

/// The busy samples that are at the clock of the row, or do not say.
fn at_clock(
    busy: impl IntoIterator<Item = PowerSample>,
    frequency_mhz: f64,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<PowerSample>, Error> {
    let is_near = |sample: &PowerSample| {
        sample.frequency_mhz.is_none_or(|mhz| (mhz / frequency_mhz - 1.0).abs() <= SAME_CLOCK)
    };
    let (near, other): (Vec<_>, Vec<_>) = busy.into_iter().partition(is_near);
    let mut clocks: Vec<_> = other.iter().filter_map(|sample| sample.frequency_mhz).collect();
    if 10 * other.len() > near.len() {
        let logged_mhz = crate::figures::percentile(&mut clocks, 0.5);
        if near.is_empty() {
            return Err(Error::OtherClock { frequency_mhz, logged_mhz });
        }
        let share = other.len() as f64 / (near.len() + other.len()) as f64;
        warnings.push(Warning::ClockVaried { share, logged_mhz });
    }
    Ok(near)
}

fn mean<'a>(samples: impl Iterator<Item = &'a PowerSample>) -> Option<f64> {
    let (count, sum) = samples.fold((0.0, 0.0), |(count, sum), sample| (count + 1.0, sum + sample.watts));
    (count > 0.0).then(|| sum / count)
}

/// Unlike the mean, it is safe from other work that the card did before or after the run.
fn median<'a>(samples: impl Iterator<Item = &'a PowerSample>) -> Option<f64> {
    let mut watts: Vec<_> = samples.map(|sample| sample.watts).collect();
    (!watts.is_empty()).then(|| crate::figures::percentile(&mut watts, 0.5))
}
