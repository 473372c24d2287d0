use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Error;

/// The tokens of one request to an inference server.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tokens {
    /// Those of its prompt.
    pub prompt: u32,
    /// Those that it generates.
    pub output: u32,
}

/// Recorded jobs in order of arrival, on a clock that starts at the first. Never empty; cloning is cheap.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Trace {
    arrivals: Arc<Vec<f64>>,
    sizes: Arc<Vec<f64>>,
    estimates: Option<Arc<Vec<f64>>>,
    tokens: Option<Arc<Vec<Tokens>>>,
    /// Each job's place in the input, kept only if sorting moved any.
    order: Option<Arc<Vec<u32>>>,
}

impl Trace {
    /// A trace from columns in input order. Jobs are sorted by arrival, equal times keeping their order.
    ///
    /// `estimates` are the sizes that schedulers are told. The first arrival is subtracted from all; to keep
    /// the nanoseconds of epoch times, subtract it exactly beforehand.
    pub fn new(
        mut arrivals: Vec<f64>,
        mut sizes: Vec<f64>,
        mut estimates: Option<Vec<f64>>,
    ) -> Result<Self, Error> {
        if arrivals.is_empty() {
            return Err(Error::new("the trace has no jobs"));
        }
        let count = u32::try_from(arrivals.len()).map_err(|_| Error::new("the trace has too many jobs"))?;
        check_column("arrival time", &arrivals, arrivals.len(), -LARGEST)?;
        check_column("size", &sizes, arrivals.len(), 0.0)?;
        if let Some(estimates) = &estimates {
            check_column("estimate", estimates, arrivals.len(), 0.0)?;
        }
        let order = (!arrivals.is_sorted()).then(|| {
            // Sorting whole numbers is several times faster than comparing times through their indices.
            let mut keys: Vec<u128> = (0..count)
                .zip(&arrivals)
                .map(|(job, &time)| u128::from(rank(time)) << 32 | u128::from(job))
                .collect();
            keys.sort_unstable();
            let order: Vec<u32> = keys.iter().map(|&key| key as u32).collect();
            drop(keys);
            for column in [&mut arrivals, &mut sizes].into_iter().chain(&mut estimates) {
                *column = order.iter().map(|&job| column[job as usize]).collect();
            }
            Arc::new(order)
        });
        let first = arrivals[0];
        arrivals.iter_mut().for_each(|time| *time = *time - first + 0.0);
        sizes.iter_mut().chain(estimates.iter_mut().flatten()).for_each(|size| *size += 0.0);
        Ok(Self {
            arrivals: Arc::new(arrivals),
            sizes: Arc::new(sizes),
            estimates: estimates.map(Arc::new),
            tokens: None,
            order,
        })
    }

    /// A trace of requests to an inference server, from columns in input order. A request's size is all its tokens.
    pub fn of_requests(arrivals: Vec<f64>, tokens: Vec<Tokens>) -> Result<Self, Error> {
        let sizes = tokens.iter().map(|tokens| f64::from(tokens.prompt) + f64::from(tokens.output)).collect();
        Self::new(arrivals, sizes, None)?.with_tokens(Some(&tokens))
    }

    /// `tokens` are in input order.
    fn with_tokens(self, tokens: Option<&[Tokens]>) -> Result<Self, Error> {
        let Some(tokens) = tokens else { return Ok(self) };
        if tokens.len() != self.jobs() || tokens.iter().any(|tokens| tokens.prompt == 0 || tokens.output == 0)
        {
            return Err(Error::new("every request needs a prompt and an output of at least 1 token"));
        }
        let tokens = (0..self.jobs()).map(|job| tokens[self.input_position(job)]).collect();
        Ok(Self { tokens: Some(Arc::new(tokens)), ..self })
    }

    /// The number of jobs.
    pub fn jobs(&self) -> usize {
        self.sizes.len()
    }

    /// Arrival times, rising from 0.
    pub fn arrivals(&self) -> &[f64] {
        &self.arrivals
    }

    /// Sizes, as time at speed 1.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// The sizes that schedulers are told, if they are not the true ones.
    pub fn estimates(&self) -> Option<&[f64]> {
        self.estimates.as_ref().map(|estimates| estimates.as_slice())
    }

    /// Each request's tokens, if this is a trace of requests to an inference server.
    pub fn tokens(&self) -> Option<&[Tokens]> {
        self.tokens.as_ref().map(|tokens| tokens.as_slice())
    }

    /// Where the `job`-th arrival stood in the input, both counted from 0.
    pub fn input_position(&self, job: usize) -> usize {
        self.order.as_ref().map_or(job, |order| order[job] as usize)
    }

    /// The time from the first arrival to the last.
    pub fn span(&self) -> f64 {
        self.arrivals[self.jobs() - 1]
    }

    /// The mean size.
    pub fn mean_size(&self) -> f64 {
        self.sizes.iter().sum::<f64>() / self.jobs() as f64
    }

    /// Jobs over the span, so that rate times mean size is the load. `None` if all arrive at once.
    pub fn rate(&self) -> Option<f64> {
        (self.span() > 0.0).then(|| self.jobs() as f64 / self.span())
    }

    /// The sum of the sizes over the span. `None` if all jobs arrive at once.
    pub fn load(&self) -> Option<f64> {
        self.rate().map(|rate| rate * self.mean_size())
    }

    /// The squared coefficient of variation of the sizes.
    pub fn size_scv(&self) -> f64 {
        scv(self.sizes.iter().copied())
    }

    /// The squared coefficient of variation of the gaps between arrivals: 1 for Poisson, more if bursty.
    pub fn gap_scv(&self) -> f64 {
        scv(self.arrivals.windows(2).map(|pair| pair[1] - pair[0]))
    }

    /// Some consecutive arrivals as a trace of their own. `None` if the range is empty or out of bounds.
    pub fn part(&self, jobs: Range<usize>) -> Option<Self> {
        let copy = |column: &[f64]| column.get(jobs.clone()).map(<[f64]>::to_vec);
        let part =
            Self::new(copy(&self.arrivals)?, copy(&self.sizes)?, self.estimates().and_then(copy)).ok()?;
        part.with_tokens(self.tokens().and_then(|tokens| tokens.get(jobs))).ok()
    }

    /// The same jobs with sizes and estimates multiplied by `factor`.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self, Error> {
        let scale = |column: &[f64]| Arc::new(column.iter().map(|size| size * factor).collect::<Vec<_>>());
        let scaled =
            Self { sizes: scale(&self.sizes), estimates: self.estimates().map(scale), ..self.clone() };
        check_column("scaled size", &scaled.sizes, self.jobs(), 0.0)?;
        Ok(scaled)
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace")
            .field("jobs", &self.jobs())
            .field("span", &self.span())
            .finish_non_exhaustive()
    }
}

/// The serialised form: columns in input order, which are checked and sorted again when they are read.
#[derive(Serialize, Deserialize)]
struct Stored {
    arrivals: Vec<f64>,
    sizes: Vec<f64>,
    estimates: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tokens: Option<Vec<Tokens>>,
}

impl Trace {
    fn in_input_order<T: Copy>(&self, column: &[T]) -> Vec<T> {
        let mut given = column.to_vec();
        column.iter().enumerate().for_each(|(job, &value)| given[self.input_position(job)] = value);
        given
    }
}

impl From<Trace> for Stored {
    fn from(trace: Trace) -> Self {
        Self {
            arrivals: trace.in_input_order(&trace.arrivals),
            sizes: trace.in_input_order(&trace.sizes),
            estimates: trace.estimates().map(|estimates| trace.in_input_order(estimates)),
            tokens: trace.tokens().map(|tokens| trace.in_input_order(tokens)),
        }
    }
}

impl TryFrom<Stored> for Trace {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        Self::new(stored.arrivals, stored.sizes, stored.estimates)?.with_tokens(stored.tokens.as_deref())
    }
}

/// Far above any real time or size, and low enough that sums of squares stay finite.
const LARGEST: f64 = 1e100;

/// A whole number that rises with the time. Adding 0 makes -0 equal to 0.
fn rank(time: f64) -> u64 {
    if time < 0.0 { !time.to_bits() } else { (time + 0.0).to_bits() | 1 << 63 }
}

fn check_column(name: &str, column: &[f64], jobs: usize, least: f64) -> Result<(), Error> {
    if column.len() != jobs {
        return Err(Error::new(format!("the trace has {jobs} arrival times but {} {name}s", column.len())));
    }
    match column.iter().position(|value| !(least..=LARGEST).contains(value)) {
        None => Ok(()),
        Some(job) => Err(Error::new(format!(
            "job {} has {name} {:e}, which is not a number from {least:e} to {LARGEST:e}",
            job + 1,
            column[job]
        ))),
    }
}

fn scv(values: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count;
    if mean > 0.0 { values.map(|value| (value / mean - 1.0).powi(2)).sum::<f64>() / count } else { 0.0 }
}
