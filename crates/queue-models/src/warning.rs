//! Reasons to doubt a solver's figure, and parts of an answer that are left out.

use std::fmt;

use scenario::Metric;

/// A reason to doubt a solver's figure, or a part of an answer that is left out. An outcome's warnings are these
/// as text; a metric that is left out also has an [`Omission`](scenario::Omission) there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// A trace's arrivals bunch more than Poisson arrivals do.
    TooBursty {
        /// The squared coefficient of variation of the gaps.
        gap_scv: f64,
        /// The variance over the mean of the arrivals in equal windows.
        dispersion: f64,
    },
    /// A trace's arrivals are more even than Poisson arrivals.
    TooRegular {
        /// The squared coefficient of variation of the gaps.
        gap_scv: f64,
    },
    /// The heavy-traffic limit was used, and its response time is off by this share.
    HeavyTrafficLimit(f64),
    /// The approximation for jobs of tasks was used. Its count of tasks is off by this share, if that is known.
    TaskApproximation(Option<f64>),
    /// The method for jobs of tasks gives no count of jobs, and so no response time.
    CountsOnlyTasks,
    /// Rounding in the method for jobs of tasks has left this relative error.
    LostDigits(f64),
    /// The threshold method fell short of its tolerance.
    AboveTolerance {
        /// The largest relative error of a figure that is given.
        error: f64,
        /// The relative error that was asked for.
        tolerance: f64,
    },
    /// The threshold method did not converge on this metric.
    NotConverged(Metric),
    /// The threshold method did not converge on the response time of this size.
    SizeNotConverged(f64),
    /// The response time of this size was asked for, but it is not a number of tasks that can be followed.
    NotATaskCount(f64),
    /// The mean work is infinite.
    InfiniteWork,
    /// No size whose response time was asked for has one.
    NoSizes,
    /// Some sizes whose response time was asked for have none.
    SomeSizesMissing,
    /// The law of the count would take long to find.
    OccupancyTooExpensive,
    /// The law of the count is too long to list.
    OccupancyTooLong,
}

const REPLAY_INSTEAD: &str = "`solve` keeps only the trace's rate and sizes, so use `simulate` to replay it";
const NOT_CONVERGED: &str = "it did not converge, most likely because in saturation it depends on very rare sizes; \
                             lower the load or raise the lowest speeds";
const NO_RESPONSE: &str = "the response time is infinite, or this method does not give it; try `simulate`";

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooBursty { gap_scv, dispersion } => write!(
                f,
                "the arrivals are too bursty for a Poisson model, which will understate the delay: the gaps have a \
                 squared coefficient of variation of {gap_scv:.2} and the counts a variance of {dispersion:.1} \
                 times their mean, against 1 for both; {REPLAY_INSTEAD}"
            ),
            Self::TooRegular { gap_scv } => write!(
                f,
                "the arrivals are too regular for a Poisson model, which will overstate the delay: the gaps have a \
                 squared coefficient of variation of {gap_scv:.2}, against 1; {REPLAY_INSTEAD}"
            ),
            Self::HeavyTrafficLimit(excess) => write!(
                f,
                "the heavy-traffic limit is an approximation, and `error` covers only rounding: at this load its \
                 response time is {:+.2}% from the exact one",
                100.0 * excess
            ),
            Self::TaskApproximation(excess) => {
                f.write_str("this is an approximation, and `error` covers only rounding")?;
                excess.map_or(Ok(()), |excess| {
                    write!(f, ": its count of tasks is {:+.2}% from the exact one", 100.0 * excess)
                })
            }
            Self::CountsOnlyTasks => {
                f.write_str("`jobs` and `response` are left out: the paper's method follows tasks, not jobs")
            }
            Self::LostDigits(error) => write!(
                f,
                "the paper's method has lost digits here, and its relative error is about {error:.0e}; large jobs, \
                 very unequal levels or a load near the top speed cause this"
            ),
            Self::AboveTolerance { error, tolerance } => write!(
                f,
                "the relative error is up to {error:.1e}, above the tolerance of {tolerance:.1e}, most likely \
                 because of heavy traffic or saturation; each figure's own error says how far to trust it"
            ),
            Self::NotConverged(metric) => write!(f, "`{metric}` is left out: {NOT_CONVERGED}"),
            Self::SizeNotConverged(size) => write!(f, "`by_size` at {size} is left out: {NOT_CONVERGED}"),
            Self::NotATaskCount(size) => {
                write!(f, "`by_size` at {size} is left out: ask for a whole number of tasks, up to 100000")
            }
            Self::InfiniteWork => {
                f.write_str("`work` is left out: it is infinite, because the sizes have no finite variance")
            }
            Self::NoSizes => write!(f, "`by_size` is left out: {NO_RESPONSE}"),
            Self::SomeSizesMissing => write!(f, "`by_size` lacks some sizes: {NO_RESPONSE}"),
            Self::OccupancyTooExpensive => f.write_str(
                "`occupancy` and `jobs_variance` are left out: they would take long at this load; \
                 `--method threshold` tries harder",
            ),
            Self::OccupancyTooLong => {
                f.write_str("`occupancy` is left out: the law of the count is too long to list")
            }
        }
    }
}
