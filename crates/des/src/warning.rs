//! Reasons to doubt a simulation's figures.

use scenario::{Cause, Metric};
use thiserror::Error;

const LONGER: &str = "simulate more jobs (`run.jobs`, or a smaller `run.precision`)";

#[derive(Debug, Error)]
pub(crate) enum Warning {
    #[error(
        "the trace's load is {load:.3}, and no more than {capacity:.3} can be served at {at}, so a backlog may \
         dominate the figures. If the sizes are not seconds at speed 1, set `trace.load` (--load)"
    )]
    Overload { load: f64, capacity: f64, at: Limit },
    #[error(
        "the intervals of {metrics} may be far too narrow: their estimates have infinite variance, because {1}. \
         `solve` is exact where it applies", metrics = list(.0)
    )]
    InfiniteVariance(Vec<Metric>, Cause),
    #[error(
        "the intervals of {metrics} may be too narrow: they hang on rare events, such as very large jobs, of which \
         this run has seen few; {LONGER}", metrics = list(.0)
    )]
    RareEvents(Vec<Metric>),
    #[error(
        "the backlog is still growing, so no figure is a steady state: the queue may be unstable. Lower the load or \
         raise the speeds"
    )]
    MayBeUnstable,
    #[error(
        "the backlog is still growing, so the figures depend on the length of the run and may be off by more than \
         their intervals. Large jobs may be starving, as under SRPT with a coupled speed at high load"
    )]
    BacklogGrowing,
    #[error("the warm-up may be too short: the backlog had not settled when it ended; {LONGER}")]
    ShortWarmUp,
    #[error("a very long busy period was cut short, so the figures may be too low; {LONGER}")]
    BusyPeriodCutShort,
    #[error("the intervals may be too narrow: at this load the run has too few long busy periods; {LONGER}")]
    FewLongBusyPeriods,
    #[error("{0} did not reach `run.precision` within the budget; raise `run.max_jobs`")]
    OverBudget(Figures),
    #[error("the run was cancelled: this is the estimate so far of {0}")]
    Cancelled(Figures),
    #[error("the response times by size are left out: they are infinite")]
    InfiniteBySize,
    #[error(
        "the response time at size {0} is left out: a probe job did not leave in time. Such jobs may be starving; if \
         not, raise `run.max_jobs` or `run.jobs`"
    )]
    ProbeStarved(f64),
    #[error("the response time at size {0} is left out: too few probe jobs were run")]
    FewProbes(f64),
}

/// The speed at which a trace's load cannot be served.
#[derive(Clone, Copy, Debug, Error)]
pub(crate) enum Limit {
    #[error("top speed")]
    TopSpeed,
    #[error("the rule's highest speed ({0:.3})")]
    RulesHighest(f64),
    /// The rule goes faster and may keep up, but sizes in the wrong unit look just like this.
    #[error("speed 1")]
    SpeedOne,
}

/// What one series of replications estimates.
#[derive(Clone, Copy, Debug, Error)]
pub(crate) enum Figures {
    #[error("the metrics")]
    Metrics,
    #[error("the response time at size {0}")]
    ResponseAt(f64),
}

fn list(metrics: &[Metric]) -> String {
    metrics.iter().map(|metric| format!("`{metric}`")).collect::<Vec<_>>().join(", ")
}
