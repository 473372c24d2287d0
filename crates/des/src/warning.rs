//! Reasons to doubt a simulation's figures.

use std::fmt;

use scenario::{Cause, Metric};

const LONGER: &str = "simulate more jobs (`run.jobs`, or a smaller `run.precision`)";

pub(crate) enum Warning {
    /// A trace brings more work than the rule's highest speed can do.
    Overload {
        load: f64,
        capacity: f64,
        at: Limit,
    },
    InfiniteVariance(Vec<Metric>, Cause),
    RareEvents(Vec<Metric>),
    MayBeUnstable,
    BacklogGrowing,
    ShortWarmUp,
    BusyPeriodCutShort,
    FewLongBusyPeriods,
    OverBudget(Figures),
    Cancelled(Figures),
    InfiniteBySize,
    ProbeStarved(f64),
    FewProbes(f64),
}

/// The speed at which a trace's load cannot be served.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    /// The processor's.
    TopSpeed,
    RulesHighest(f64),
    /// The rule goes faster and may keep up, but sizes in the wrong unit look just like this.
    SpeedOne,
}

/// What one series of replications estimates.
#[derive(Clone, Copy)]
pub(crate) enum Figures {
    Metrics,
    ResponseAt(f64),
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Metrics => f.write_str("the metrics"),
            Self::ResponseAt(size) => write!(f, "the response time at size {size}"),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TopSpeed => f.write_str("top speed"),
            Self::RulesHighest(speed) => write!(f, "the rule's highest speed ({speed:.3})"),
            Self::SpeedOne => f.write_str("speed 1"),
        }
    }
}

fn list(metrics: &[Metric]) -> String {
    metrics.iter().map(|metric| format!("`{metric}`")).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overload { load, capacity, at } => {
                write!(
                    f,
                    "the trace's load is {load:.3}, and no more than {capacity:.3} can be served at {at}, so a backlog \
                     may dominate the figures. If the sizes are not seconds at speed 1, set `trace.load` (--load)"
                )
            }
            Self::InfiniteVariance(metrics, cause) => write!(
                f,
                "the intervals of {} may be far too narrow: their estimates have infinite variance, because {cause}. \
                 `solve` is exact where it applies",
                list(metrics)
            ),
            Self::RareEvents(metrics) => write!(
                f,
                "the intervals of {} may be too narrow: they hang on rare events, such as very large jobs, of which \
                 this run has seen few; {LONGER}",
                list(metrics)
            ),
            Self::MayBeUnstable => f.write_str(
                "the backlog is still growing, so no figure is a steady state: the queue may be unstable. Lower the \
                 load or raise the speeds",
            ),
            Self::BacklogGrowing => f.write_str(
                "the backlog is still growing, so the figures depend on the length of the run and may be off by more \
                 than their intervals. Large jobs may be starving, as under SRPT with a coupled speed at high load",
            ),
            Self::ShortWarmUp => {
                write!(f, "the warm-up may be too short: the backlog had not settled when it ended; {LONGER}")
            }
            Self::BusyPeriodCutShort => {
                write!(f, "a very long busy period was cut short, so the figures may be too low; {LONGER}")
            }
            Self::FewLongBusyPeriods => write!(
                f,
                "the intervals may be too narrow: at this load the run has too few long busy periods; {LONGER}"
            ),
            Self::OverBudget(figures) => {
                write!(f, "{figures} did not reach `run.precision` within the budget; raise `run.max_jobs`")
            }
            Self::Cancelled(figures) => write!(f, "the run was cancelled: this is the estimate so far of {figures}"),
            Self::InfiniteBySize => f.write_str("the response times by size are left out: they are infinite"),
            Self::ProbeStarved(size) => write!(
                f,
                "{} is left out: a probe job did not leave in time. Such jobs may be starving; if not, raise \
                 `run.max_jobs` or `run.jobs`",
                Figures::ResponseAt(*size)
            ),
            Self::FewProbes(size) => {
                write!(f, "{} is left out: too few probe jobs were run", Figures::ResponseAt(*size))
            }
        }
    }
}
