use std::collections::BTreeMap;

use scenario::{Metric, Metrics, Outcome, Scenario, Scheduler, Value};
use serde::Serialize;

/// Dotted scenario keys and their values, to lay over the scenario that was optimised.
pub type Keys = BTreeMap<String, Value>;

/// The best policy, and what it is worth.
///
/// On a trace, every figure is for the searched jobs unless its name says held out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// The scenario under the best rule, scheduler and number of servers, with all of its trace.
    #[serde(skip)]
    pub scenario: Scenario,
    /// The best policy: its speeds, and the rule, thresholds, scheduler and server count if they were chosen.
    pub best: Keys,
    /// What was minimised: cost, or energy per job if there are limits.
    pub objective: Metric,
    /// The limits that were asked for.
    pub limits: BTreeMap<Metric, f64>,
    /// The best policy's figures. Its warnings include those of the search and of the comparisons.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// The cost of the whole replay over its jobs, if the cost of a trace was minimised. Policies are compared by
    /// this, since running late lengthens the time over which `cost` is averaged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_per_job: Option<f64>,
    /// Simpler policies, for comparison.
    pub baselines: Vec<Baseline>,
    /// Whether the best policy beats every single speed by more than the figures' error and 0.01%.
    pub scaling_helps: bool,
    /// The best policy on the end of the trace that the search did not see.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holdout: Option<Holdout>,
    /// The best policy at 20% less and 20% more load.
    pub robustness: Vec<AtLoad>,
    /// A cost that no scheduler and speed rule can beat, where one is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<f64>,
    /// Each scheduler and number of servers at its own best speeds, best first; empty if there was no choice.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ranking: Vec<Contender>,
    /// How the policy was found.
    pub search: Effort,
    /// How far the limits can be expected to hold on other jobs, if `optimize.confidence` asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assurance: Option<Assurance>,
    /// How much more load the policy can take within its limits, as a share in whole percent; 1 stands for that
    /// much or more. `None` without limits, and for a simulated model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub headroom: Option<f64>,
    /// The share of top speed's objective beyond which no policy could save on these servers, whatever its delays.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub most_saving: Option<f64>,
    /// A better table than any that was allowed, whose speeds begin at any count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wider: Option<Alternative>,
    /// A single speed that is cheaper than the best one, and misses the limits by 5% at most.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub near_miss: Option<NearMiss>,
    /// Another of the allowed numbers of servers, on which one speed does better than on the number chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub single_on_other_servers: Option<Alternative>,
    /// Whether the search was stopped, so that this is only the best so far, and is compared with nothing.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub interrupted: bool,
}

/// What can be expected of the limits on more traffic like that searched.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Assurance {
    /// The confidence that was asked for.
    pub confidence: f64,
    /// Whether every bound is within its limit. If not, the policy is the fastest allowed.
    pub assured: bool,
    /// What each limited metric stays within, with that confidence. It has none if the trace is too short.
    pub bounds: BTreeMap<Metric, f64>,
    /// The length, in jobs, of the stretch of other traffic that the bounds are for.
    pub jobs: usize,
    /// The best policy that meets the limits on the searched jobs alone, which shows what the safety costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub without: Option<Alternative>,
}

/// The answer to a slightly different question.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alternative {
    /// The policy.
    pub keys: Keys,
    /// How it does.
    #[serde(flatten)]
    pub figures: Figures,
    /// The share of the best policy's objective that this one would save; negative if it takes more.
    pub gain: f64,
}

/// A single speed that a slightly looser limit would allow, or the same limit without a confidence.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NearMiss {
    /// The largest share by which it exceeds a limit; with a confidence, by which a bound does.
    pub excess: f64,
    /// The policy, and how it does.
    #[serde(flatten)]
    pub policy: Alternative,
}

/// Why a policy has no figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ProblemKind {
    /// The queue grows without bound.
    Unstable,
    /// A metric that the goal needs is infinite.
    Infinite,
    /// No method could give them.
    NotFound,
}

/// How one policy does on one workload.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// Its metrics; empty if it has none.
    pub metrics: Metrics,
    /// Whether it has metrics, and they are within every limit.
    pub meets_limits: bool,
    /// Why it has no metrics, such as that the queue is unstable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    /// The kind of that problem.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem_kind: Option<ProblemKind>,
    /// The cost of the whole replay over its jobs, if the cost of a trace was minimised.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_per_job: Option<f64>,
}

impl Figures {
    /// A metric's value, if it was found.
    pub fn value(&self, metric: Metric) -> Option<f64> {
        self.metrics.get(&metric).map(|estimate| estimate.value)
    }
}

/// The policies that the best is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BaselineKind {
    /// The top speed, first come first served. With no upper bound, the top is the best rule's fastest.
    TopSpeedFcfs,
    /// The top speed, with the chosen scheduler.
    TopSpeed,
    /// The best single speed, or if none meets the limits, the one that comes closest.
    BestSingleSpeed,
    /// The `ondemand` governor of a CPU under Linux.
    Ondemand,
    /// The `schedutil` governor of a CPU under Linux.
    Schedutil,
}

/// A simpler policy, for comparison.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Baseline {
    /// Which one.
    pub kind: BaselineKind,
    /// Its name for people, such as "top speed, fcfs".
    pub name: String,
    /// Where it is to be found, if not on every server.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<&'static str>,
    /// The policy.
    pub keys: Keys,
    /// How it does.
    #[serde(flatten)]
    pub figures: Figures,
    /// The share of its objective that the best policy saves; negative if the best policy takes more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saving: Option<f64>,
    /// How it does on the held-out end of the trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holdout: Option<Figures>,
}

/// The best policy on the end of a trace.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Holdout {
    /// How many jobs the search saw.
    pub searched_jobs: usize,
    /// How many were held out.
    pub jobs: usize,
    /// How the policy does on those.
    #[serde(flatten)]
    pub figures: Figures,
}

/// The best policy at another load.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AtLoad {
    /// That load over the scenario's.
    pub load_factor: f64,
    /// How the policy does there.
    #[serde(flatten)]
    pub figures: Figures,
}

/// A scheduler and a number of servers, at their own best speeds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contender {
    /// The scheduler.
    pub scheduler: Scheduler,
    /// The number of servers.
    pub servers: usize,
    /// Their best policy, or if none meets the limits, the one that comes closest.
    pub keys: Keys,
    /// Whether its limits are assured, if `optimize.confidence` asked. If not, the policy is the fastest allowed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assured: Option<bool>,
    /// How it does.
    #[serde(flatten)]
    pub figures: Figures,
}

/// How a policy was found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Effort {
    /// The search: `grid`, `dynamic-programming`, `newton`, `lattice`, `thresholds` or `nelder-mead`; `none`
    /// if the answer is top speed because nothing could be assured, or the search was stopped.
    pub method: &'static str,
    /// What judged the policies: `replay`, `solver` or `simulation`.
    pub evaluator: &'static str,
    /// How many policies were judged, over all schedulers and numbers of servers.
    pub evaluations: u64,
    /// The policies that were allowed, in words.
    pub allowed: String,
    /// Why no allowed policy is better, if that is proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<&'static str>,
}

/// Energy per job against response time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tradeoff {
    /// The measure of response time: the limited percentile if there is one, else the mean.
    pub metric: Metric,
    /// The least energy found at each response time, by rising response time.
    pub scaling: Vec<TradeoffPoint>,
    /// The same for single speeds.
    pub single_speed: Vec<TradeoffPoint>,
}

/// One policy on a [`Tradeoff`] curve.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TradeoffPoint {
    /// Its response time, in the curve's [`metric`](Tradeoff::metric).
    pub response: f64,
    /// Its energy per job.
    pub energy_per_job: f64,
    /// The policy.
    pub keys: Keys,
}
