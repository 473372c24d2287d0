//! Why a figure is missing from an outcome.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Metric;

/// Why a metric that applies was left out. It displays as a clause, such as "it did not converge".
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "reason", content = "detail", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Omission {
    /// Theory says that it is infinite, so no other method can find it either.
    Infinite(Cause),
    /// The figure that was computed is infinite or not a number.
    NotFinite,
    /// The method could not reach a figure that can be trusted.
    NotConverged,
    /// The method does not give this metric.
    NotCovered,
    /// A solver would take long over it.
    TooExpensive,
    /// The queue is so seldom empty that the figure does not fit in a float.
    SeldomEmpty,
    /// A simulation saw too few jobs beyond the percentile.
    FewSlowJobs,
    /// A simulation saw only this many busy periods end.
    FewBusyPeriods(u64),
    /// It is worked out from this metric, which is missing.
    Needs(Metric),
    /// A reason in the words of whoever called [`Outcome::leave_out`](crate::Outcome::leave_out).
    Other(String),
    /// No request has more than one token, so there is no time between tokens.
    OneToken,
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Infinite(cause) => write!(f, "it is infinite, because {cause}"),
            Self::NotFinite => f.write_str("it is not finite"),
            Self::NotConverged => f.write_str("it did not converge"),
            Self::NotCovered => f.write_str("this method does not give it"),
            Self::TooExpensive => {
                f.write_str("it would take long at this load; `--method threshold` tries harder")
            }
            Self::SeldomEmpty => f.write_str("the queue is so seldom empty that it is too long for a float"),
            Self::FewSlowJobs => f.write_str(
                "too few busy periods had jobs that slow; simulate more jobs (`run.jobs`, or a smaller \
                 `run.precision`)",
            ),
            Self::FewBusyPeriods(periods) => write!(f, "too few busy periods ended ({periods})"),
            Self::Needs(metric) => write!(f, "it needs `{metric}`"),
            Self::OneToken => f.write_str("no request has more than one output token"),
            Self::Other(reason) => f.write_str(reason),
        }
    }
}

/// What in a model makes a mean, or the variance of its estimate, infinite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// The sizes are Pareto with this shape.
    ParetoSizes(f64),
    /// The gaps between arrivals are Pareto with this shape.
    ParetoGaps(f64),
    /// Jobs of a size near 0 can be kept waiting, which gives them a huge slowdown.
    TinyJobsWait,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ParetoSizes(shape) => write!(f, "the sizes are Pareto with shape {shape}"),
            Self::ParetoGaps(shape) => write!(f, "the gaps are Pareto with shape {shape}"),
            Self::TinyJobsWait => f.write_str(
                "jobs of a size near 0 can be kept waiting (`run.sizes` gives the slowdown by size)",
            ),
        }
    }
}
