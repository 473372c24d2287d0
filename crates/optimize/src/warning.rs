//! Reasons to doubt an optimum, each with what to try.

use std::fmt;

use scenario::{Metric, Scheduler};

use crate::error::rounded;

/// Nelder-Mead can be trusted with this many free levels.
pub(crate) const SIMPLEX_LEVELS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Warning {
    Interrupted,
    ChosenStep(f64),
    SimplexMayStall,
    NoAnswerForSome {
        evaluator: &'static str,
        policies: usize,
    },
    /// Schedulers, each with its number of servers if there was a choice of those.
    Unjudged(Vec<(Scheduler, Option<usize>)>),
    OneSpeedIsBetter,
    /// More levels would save this share.
    TooFewLevels {
        levels: usize,
        gain: f64,
    },
    AtUpperBound(f64),
    AtLowerBound(f64),
    AllButStops(SlowStart),
    /// `is_shared` is whether several cores or servers share the whole load.
    NoRoomOverLoad {
        speed: f64,
        load: f64,
        is_shared: bool,
    },
    /// The best policy, the best single speed or both cannot carry the load at the speeds that they reached.
    FallsBehind {
        best: bool,
        single: bool,
    },
    NeverPays {
        speed: f64,
        idle: f64,
    },
    /// `loads` are those of the held-out and the searched jobs.
    MissedWhenHeldOut {
        figure: Figure,
        loads: Option<(f64, f64)>,
        next: AfterMiss,
    },
    TooShortToHoldOut,
    FewSlowJobs {
        metric: Metric,
        jobs: usize,
    },
    TooCloseToCall {
        metric: Metric,
        value: f64,
        error: f64,
        limit: f64,
    },
    /// `at_top` is whether the answer is the fastest policy.
    TooShortToAssure {
        metric: Metric,
        jobs: usize,
        needed: usize,
        at_top: bool,
    },
    /// `figure` is the answer's bound.
    Unassured {
        figure: Figure,
        confidence: f64,
        at_top: bool,
    },
    TooSlowToAssure(Metric),
    NoBound(Metric),
    CoresDescribeTheLog,
}

impl Warning {
    pub fn advises_more_cores(&self) -> bool {
        matches!(
            self,
            Self::Unassured { .. }
                | Self::TooSlowToAssure(_)
                | Self::MissedWhenHeldOut { next: AfterMiss::AddCapacity, .. }
        )
    }
}

/// A figure beside its limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Figure {
    pub metric: Metric,
    pub value: f64,
    pub limit: f64,
    pub unit: &'static str,
}

/// Why a first level near 0 pays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SlowStart {
    AvoidsSetups,
    AvoidsIdlePower,
    WaitingIsCheap,
}

/// What a limit that fails on the held-out jobs calls for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AfterMiss {
    AskForConfidence,
    RaiseConfidence,
    AddCapacity,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let answer =
            |at_top| if at_top { "the answer is top speed" } else { "the answer only just meets it" };
        match *self {
            Self::Interrupted => f.write_str(
                "the search was stopped: this is the best policy so far, with the search's own figures, and it has \
                 not been checked on other jobs",
            ),
            Self::ChosenStep(step) => write!(f, "no `optimize.step` was given, so the grid's spacing is {step}"),
            Self::SimplexMayStall => write!(
                f,
                "Nelder-Mead can stall on discrete speeds or beyond {SIMPLEX_LEVELS} levels: compare with \
                 `optimize.method=auto`"
            ),
            Self::NoAnswerForSome { evaluator, policies } => write!(
                f,
                "the {evaluator} had no answer for {policies} of the policies tried, so a better one may have been \
                 passed over"
            ),
            Self::Unjudged(ref setups) => {
                let name = |&(scheduler, servers): &(Scheduler, Option<usize>)| match servers {
                    Some(servers) => format!("{scheduler} with `servers.count={servers}`"),
                    None => scheduler.to_string(),
                };
                let mut names: Vec<_> = setups.iter().map(name).collect();
                names.dedup();
                write!(
                    f,
                    "no policy could be judged under {}, so the answer is only the best of the others: the ranking \
                     gives each reason, and `optimize.evaluator=simulate` covers more",
                    names.join(", ")
                )
            }
            Self::OneSpeedIsBetter => f.write_str(
                "one speed does better than the policy found, so the search's simulations were too short: try a \
                 smaller `run.precision`",
            ),
            Self::TooFewLevels { levels, gain } => write!(
                f,
                "a step above {levels} jobs would save {:.1}% more: try `optimize.levels=any`",
                100.0 * gain
            ),
            Self::AtUpperBound(max) => {
                write!(f, "the best policy reaches the upper bound of {max}: a higher `optimize.max` may do better")
            }
            Self::AtLowerBound(min) => {
                write!(f, "the best policy reaches the lower bound of {min}: a lower `optimize.min` may do better")
            }
            Self::AllButStops(reason) => write!(f, "the best policy all but stops the server, {reason}"),
            Self::NoRoomOverLoad { speed, load, is_shared } => write!(
                f,
                "the best policy's highest speed, {}, leaves no room over the load of {}{}, so a backlog may never \
                 clear: try a larger `cost.holding`, a tighter limit or more servers",
                rounded(speed),
                rounded(load),
                if is_shared { " for each core" } else { "" }
            ),
            Self::FallsBehind { best, single } => write!(
                f,
                "{} does not keep up with the load, so its backlog grows until the trace ends, and its figures \
                 will be worse on a longer one: --slo (`optimize.confidence`) chooses only among those that keep up",
                match (best, single) {
                    (true, true) => "the best policy, like the best single speed,",
                    (true, false) => "the best policy",
                    (false, _) => "the best single speed",
                }
            ),
            Self::NeverPays { speed, idle } => write!(
                f,
                "the best policy uses speed {}, which can never pay with an idle power of {} W, since a faster one \
                 takes less energy for the same work: check `optimize.free` and `power.idle`",
                rounded(speed),
                rounded(idle)
            ),
            Self::MissedWhenHeldOut { figure, loads, next } => {
                write!(f, "the limit on `{}` fails on the held-out end of the trace: {figure}", figure.metric)?;
                if let Some((there, here)) = loads {
                    write!(f, " (the load there is {there:.3}, against {here:.3} in the part searched)")?;
                }
                write!(f, "; {next}")
            }
            Self::TooShortToHoldOut => f.write_str("the trace is too short to hold any jobs out, so all were searched"),
            Self::FewSlowJobs { metric, jobs } => write!(
                f,
                "`{metric}` of {jobs} jobs hangs on very few of them, so the limit may not hold on others: use a \
                 longer trace or limit a lower percentile"
            ),
            Self::TooCloseToCall { metric, value, error, limit } => write!(
                f,
                "`{metric}` is {} ± {}, too close to its limit of {limit} to be sure that it holds: try a smaller \
                 `run.precision`",
                rounded(value),
                rounded(error)
            ),
            Self::TooShortToAssure { metric, jobs, needed, at_top } => write!(
                f,
                "the trace is too short to assure the limit on `{metric}`, so {}: {jobs} jobs were searched, and it \
                 takes {needed} that have this figure. Use a longer trace, or --limit for the best policy on these \
                 jobs alone",
                answer(at_top)
            ),
            Self::Unassured { figure, confidence, at_top } => write!(
                f,
                "no policy assures the limit on `{}` with {}% confidence, so {}: it meets the limit on the jobs \
                 searched, but on more such traffic may reach {figure}. Try a looser limit, a longer trace, or more \
                 cores or servers",
                figure.metric,
                rounded(100.0 * confidence),
                answer(at_top)
            ),
            Self::TooSlowToAssure(metric) => write!(
                f,
                "no policy assures the limit on `{metric}`, since even top speed does not keep up with the load: the \
                 limit is met only because the trace ends. It takes more cores or servers"
            ),
            Self::CoresDescribeTheLog => f.write_str(
                "with --latency, --cores also says how many cores wrote the log. To try another number, save the sizes \
                 with `simulate --jobs-out sizes.csv`, and use that file as the trace",
            ),
            Self::NoBound(metric) => write!(
                f,
                "`optimize.confidence` has no effect on the limit on `{metric}`, which is kept on the jobs searched \
                 only: it applies to means and percentiles over the jobs of a replay"
            ),
        }
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { value, limit, unit, .. } = self;
        write!(f, "{}{unit} against {limit}{unit}", rounded(*value))
    }
}

impl fmt::Display for SlowStart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AvoidsSetups => {
                "so that it never empties and needs no setup: set `optimize.min`, or compare with a server that \
                 stays on"
            }
            Self::AvoidsIdlePower => {
                "since it then draws less than an idle one would: set `optimize.min`, or check `power.idle` and \
                 `power.idle_share`"
            }
            Self::WaitingIsCheap => {
                "since waiting costs next to nothing: set `optimize.min`, a larger `cost.holding` or a tighter limit"
            }
        })
    }
}

impl fmt::Display for AfterMiss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AskForConfidence => {
                "--limit uses all the room on the jobs searched, and --slo (`optimize.confidence`) leaves some for \
                 other traffic"
            }
            Self::RaiseConfidence => {
                "search all jobs with `optimize.holdout=0`, which takes that traffic in, or raise \
                 `optimize.confidence`"
            }
            Self::AddCapacity => "top speed fails there too, so it takes a looser limit or more cores or servers",
        })
    }
}
