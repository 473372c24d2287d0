use std::fmt;

use crate::Comparison;

/// A reason to doubt a replay or a fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Requests come faster than the servers can take them.
    Overload {
        /// The seconds over which they arrive.
        span: f64,
        /// The seconds that servers which always had work waiting would take to admit them all.
        needed: f64,
    },
    /// A row is used at more load than it was fitted at.
    BeyondFit {
        /// The row's frequency.
        frequency_mhz: f64,
        /// The tokens a second of one server in its benchmark.
        fitted: f64,
        /// Those in this replay.
        replayed: f64,
    },
    /// The fitted row does not predict the log.
    Disagrees {
        /// The figure that is furthest off, if any is beyond its tolerance.
        worst: Option<Comparison>,
        /// The relative error of the median request.
        typical_error: f64,
    },
    /// A limit on the batch that was not given explains the log far better than its default.
    BetterLimit {
        /// The limit's key.
        key: &'static str,
        /// The best of the values that were tried.
        value: u64,
    },
    /// The load generator kept the same number of requests in progress.
    FixedConcurrency {
        /// That number.
        requests: usize,
    },
    /// The fitted step is too long to be believed.
    SlowSteps {
        /// Its time.
        seconds: f64,
    },
    /// The check is on the requests that were fitted.
    NothingHeldOut,
    /// The log does not pin these columns.
    LeftOpen(Vec<&'static str>),
    /// The power log cannot be lined up with the requests.
    NoSharedClock,
    /// It can, but does not tell the two powers apart.
    PowersAlike,
    /// The power log does not say when the card was working.
    NoUtilisation {
        /// The samples whose low power marked them as idle.
        left_out: usize,
    },
    /// The card was not always at the clock of the row.
    ClockVaried {
        /// The share of the busy samples at other clocks.
        share: f64,
        /// The median of those clocks.
        logged_mhz: f64,
    },
    /// The idle power is neither measured nor given.
    NoIdlePower,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overload { span, needed } => write!(
                f,
                "the load is more than the servers can carry at these clocks: the requests arrive within {span:.1} s \
                 and take at least {needed:.1} s to admit, so the times to the first token are those of a backlog, and grow \
                 with the log's length"
            ),
            Self::BeyondFit { frequency_mhz, fitted, replayed } => write!(
                f,
                "the load is beyond what the profile was fitted at: a server takes {replayed:.0} tokens a second here, \
                 and took {fitted:.0} in the benchmark at {frequency_mhz} MHz. Fit a benchmark at this load to be sure of the times"
            ),
            Self::Disagrees { worst, typical_error } => {
                f.write_str("predicted and measured times disagree: ")?;
                match worst {
                    Some(worst) => write!(f, "`{}` is off by {:+.0}%", worst.metric, 100.0 * worst.error)?,
                    None => write!(f, "the median request is off by {:.0}%", 100.0 * typical_error)?,
                }
                f.write_str(
                    ". Check that `inference.step_tokens`, `.max_requests` and `.cache_tokens` are the server's, that its \
                     clock was locked, and that it used no prefix caching or speculative decoding",
                )
            }
            Self::BetterLimit { key, value } => write!(
                f,
                "the log is explained far better with --set {key}={value} than with that key's default. Look up the \
                 server's own value, and give it to `fit` and to every command that uses the profile"
            ),
            Self::FixedConcurrency { requests } => write!(
                f,
                "the benchmark kept about {requests} requests in progress throughout, so it cannot tell the fixed \
                 part of a step from the part that grows with the batch, and the row may be far off at other loads. \
                 Benchmark at a rate of requests, with no cap on their concurrency"
            ),
            Self::SlowSteps { seconds } => write!(
                f,
                "a step takes {seconds:.1} s, which is far longer than on a GPU. If the measured times are in \
                 milliseconds, say so with --ttft 'COLUMN/1000' and --latency 'COLUMN/1000'"
            ),
            Self::NothingHeldOut => f.write_str(
                "no requests were held out, so the errors are those of the fitted requests, and flatter the row",
            ),
            Self::LeftOpen(columns) => write!(
                f,
                "the log leaves {} open, so the row may be off at other loads and lengths. A longer benchmark with \
                 varied lengths, at a load that the server can just carry, pins the most",
                columns.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
            ),
            Self::NoSharedClock => f.write_str(
                "the power log and the requests do not share a clock, so one figure, the mean of the busy samples, \
                 serves as both prompt and decode power",
            ),
            Self::PowersAlike => f.write_str(
                "the power log cannot tell prompt power from decode power, so one figure, the mean of the run, serves as \
                 both. A longer run with more samples, in which some seconds have no prompts, would",
            ),
            Self::NoUtilisation { left_out } => write!(
                f,
                "the power log has no utilisation, so its samples count as busy but for {left_out} of far lower power; \
                 add utilization.gpu to nvidia-smi's query"
            ),
            Self::ClockVaried { share, logged_mhz } => write!(
                f,
                "{:.0}% of the power log's busy samples are at other clocks, such as {logged_mhz} MHz. If they are of \
                 this run, the card was throttled or not locked, and the row is not that of one clock",
                100.0 * share
            ),
            Self::NoIdlePower => f.write_str(
                "the idle power was not measured, so it is 0 in the row. Give `power.idle`, or a power log that \
                 starts before the benchmark",
            ),
        }
    }
}
