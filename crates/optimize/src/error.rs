use scenario::{Metric, Scenario};

/// Why there is no optimum.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The question is at fault, such as bounds that leave no speeds or a grid of absurd size.
    #[error("{0}")]
    InvalidInput(String),
    /// No allowed speeds meet the limits.
    #[error("{}", describe(misses, *alone))]
    LimitsOutOfReach {
        /// The limits that fail.
        misses: Vec<Miss>,
        /// Whether each of these fails even on its own. If not, the limits conflict, and the figures are
        /// those of the policy that comes closest to them all.
        alone: bool,
    },
    /// The queue is unstable at all allowed speeds.
    #[error("{0}")]
    Unstable(String),
    /// The evaluator that was asked for does not cover the scenario, or cannot judge any allowed policy.
    #[error("{0}")]
    NoMethod(String),
    /// The monitor asked to stop.
    #[error("the search was cancelled")]
    Cancelled,
}

/// A limit that cannot be met.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Miss {
    /// What is limited.
    pub metric: Metric,
    /// The limit.
    pub limit: f64,
    /// The least value that the search reached.
    pub best: f64,
    unit: &'static str,
    has_scheduler: bool,
    /// The load and what the fastest allowed speed can serve, if the first is the greater.
    overload: Option<(f64, f64)>,
}

impl Miss {
    /// `capacity` is the most load that any allowed policy can serve.
    pub(crate) fn new(scenario: &Scenario, capacity: f64, metric: Metric, limit: f64, best: f64) -> Self {
        let overload = scenario.load().filter(|&load| load >= capacity).map(|load| (load, capacity));
        Self {
            metric,
            limit,
            best,
            unit: unit(scenario, metric),
            has_scheduler: scenario.inference().is_none(),
            overload,
        }
    }
}

impl From<scenario::Error> for Error {
    fn from(error: scenario::Error) -> Self {
        Self::InvalidInput(error.to_string())
    }
}

impl From<queue_models::Error> for Error {
    fn from(error: queue_models::Error) -> Self {
        match error {
            queue_models::Error::Unstable { .. } => Self::Unstable(error.to_string()),
            queue_models::Error::InvalidInput { reason } => Self::InvalidInput(reason),
            queue_models::Error::Cancelled => Self::Cancelled,
            _ => Self::NoMethod(error.to_string()),
        }
    }
}

impl From<des::Error> for Error {
    fn from(error: des::Error) -> Self {
        match error {
            des::Error::Cancelled => Self::Cancelled,
            _ if error.is_unstable() => Self::Unstable(error.to_string()),
            _ => Self::NoMethod(error.to_string()),
        }
    }
}

fn describe(misses: &[Miss], alone: bool) -> String {
    let list = |describe: fn(&Miss) -> String| misses.iter().map(describe).collect::<Vec<_>>().join(" and ");
    let limits = list(|miss| format!("`{}` at most {}{}", miss.metric, miss.limit, miss.unit));
    let reached = list(|miss| format!("{}{}", rounded(miss.best), miss.unit));
    let remedy = match misses.first().and_then(|miss| miss.overload) {
        Some((load, capacity)) => format!(
            "the load is {}, but no more than {} can be served, so the backlog keeps growing. If the sizes are \
             not seconds at speed 1, scale them with --load; otherwise add cores or servers",
            rounded(load),
            rounded(capacity)
        ),
        None if misses.iter().all(|miss| miss.has_scheduler) => {
            "a looser limit, another scheduler or more servers may help".to_owned()
        }
        None => "a looser limit or more servers may help".to_owned(),
    };
    if alone {
        format!("no speeds meet the limit of {limits}: the best that can be reached is {reached}; {remedy}")
    } else {
        format!(
            "no speeds meet all the limits at once: the closest policy has {reached} against {limits}; {remedy}"
        )
    }
}

/// Five significant digits, for messages.
pub(crate) fn rounded(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}

/// What follows a value of `metric` in a message. A model without a table has no units.
pub(crate) fn unit(scenario: &Scenario, metric: Metric) -> &'static str {
    let has_table = scenario.processor().is_some();
    match metric {
        Metric::Power if has_table => " W",
        Metric::EnergyPerJob if has_table => " J",
        _ if metric.is_time() && (has_table || scenario.trace().is_some()) => " s",
        _ => "",
    }
}
