use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

named_enum! {
    /// A figure that a solver or the simulator reports. Each is a long-run mean unless it says otherwise.
    Metric, "a metric" {
        /// Holding cost plus energy cost per unit time; see [`Cost`](crate::Cost).
        Cost = "cost",
        /// Jobs present.
        Jobs = "jobs",
        /// Tasks present, for jobs made of tasks.
        Tasks = "tasks",
        /// Jobs in the retrial orbit.
        Orbit = "orbit",
        /// Unfinished work present.
        Work = "work",
        /// Time from arrival to departure.
        Response = "response",
        /// Response time over size, among jobs whose size is above 0.
        Slowdown = "slowdown",
        /// Median response time.
        P50 = "p50",
        /// 95th percentile of response time.
        P95 = "p95",
        /// 99th percentile of response time.
        P99 = "p99",
        /// 99.9th percentile of response time.
        P999 = "p999",
        /// Power drawn.
        Power = "power",
        /// All energy, idle time included, over the number of jobs.
        EnergyPerJob = "energy_per_job",
        /// Speed, counted as 0 when idle.
        Speed = "speed",
        /// Share of time with no job present.
        Idle = "idle",
        /// Length of a busy period.
        BusyPeriod = "busy_period",
        /// Variance of the number of jobs.
        JobsVariance = "jobs_variance",
        /// Variance of the speed.
        SpeedVariance = "speed_variance",
        /// Time between successive changes of the largest job, for jobs of tasks (T1).
        LargestJobTime = "largest_job_time",
        /// Tasks left in the largest job present, 0 when there is none.
        LargestJobSize = "largest_job_size",
        /// Changes of speed per unit time.
        SpeedChanges = "speed_changes",
        /// 90th percentile of response time.
        P90 = "p90",
        /// An inference server's time from arrival to the first token.
        Ttft = "ttft",
        /// The median of `ttft`.
        TtftP50 = "ttft_p50",
        /// The 90th percentile of `ttft`.
        TtftP90 = "ttft_p90",
        /// The 95th percentile of `ttft`.
        TtftP95 = "ttft_p95",
        /// The 99th percentile of `ttft`.
        TtftP99 = "ttft_p99",
        /// An inference server's time per output token after the first.
        Tpot = "tpot",
        /// The median of `tpot`.
        TpotP50 = "tpot_p50",
        /// The 90th percentile of `tpot`.
        TpotP90 = "tpot_p90",
        /// The 95th percentile of `tpot`.
        TpotP95 = "tpot_p95",
        /// The 99th percentile of `tpot`.
        TpotP99 = "tpot_p99",
        /// All energy of an inference server over its output tokens.
        EnergyPerToken = "energy_per_token",
    }
}

impl Metric {
    /// Four of the percentile metrics, each with the share of jobs at or below it. [`percentiles`](Self::percentiles)
    /// has them all.
    pub const PERCENTILES: [(Self, f64); 4] =
        [(Self::P50, 0.5), (Self::P95, 0.95), (Self::P99, 0.99), (Self::P999, 0.999)];

    /// Every percentile of the response time, rising, each with the share of jobs at or below it.
    pub fn percentiles() -> impl DoubleEndedIterator<Item = (Self, f64)> + Clone {
        let all = [Self::P50, Self::P90, Self::P95, Self::P99, Self::P999];
        all.into_iter().filter_map(|metric| Some((metric, metric.quantile()?)))
    }

    /// The share of jobs at or below this metric, if it is a percentile.
    pub fn quantile(self) -> Option<f64> {
        match self {
            Self::P50 | Self::TtftP50 | Self::TpotP50 => Some(0.5),
            Self::P90 | Self::TtftP90 | Self::TpotP90 => Some(0.9),
            Self::P95 | Self::TtftP95 | Self::TpotP95 => Some(0.95),
            Self::P99 | Self::TtftP99 | Self::TpotP99 => Some(0.99),
            Self::P999 => Some(0.999),
            _ => None,
        }
    }

    /// The time of each job that this metric is the mean or a percentile of, named by its mean.
    pub fn per_job(self) -> Option<Self> {
        use Metric::*;
        match self {
            Response | P50 | P90 | P95 | P99 | P999 => Some(Response),
            Ttft | TtftP50 | TtftP90 | TtftP95 | TtftP99 => Some(Ttft),
            Tpot | TpotP50 | TpotP90 | TpotP95 | TpotP99 => Some(Tpot),
            _ => None,
        }
    }

    /// Whether the metric is about tokens, so that only an inference server has it.
    pub fn needs_tokens(self) -> bool {
        self == Self::EnergyPerToken || matches!(self.per_job(), Some(Self::Ttft | Self::Tpot))
    }

    /// Whether an inference server has the metric.
    pub fn applies_to_inference(self) -> bool {
        use Metric::*;
        let usual = matches!(self, Cost | Jobs | Power | EnergyPerJob | Speed | Idle | SpeedChanges);
        usual || self.needs_tokens() || self.per_job().is_some()
    }

    /// Every metric in the order in which to show them to a reader, which has `p90` beside the median.
    pub fn in_reading_order() -> impl Iterator<Item = Self> {
        let mut all = Self::ALL.to_vec();
        all.sort_by_key(|&metric| if metric == Self::P90 { Self::P50 } else { metric });
        all.into_iter()
    }

    /// Whether the metric is a length of time.
    pub fn is_time(self) -> bool {
        use Metric::*;
        self.per_job().is_some() || matches!(self, BusyPeriod | LargestJobTime | Work)
    }
}

/// A figure and how far it may be off.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The figure.
    pub value: f64,
    /// The 95% half-width of a simulation, a solver's numerical error, or 0 for a replay.
    pub error: f64,
}

impl Estimate {
    /// A figure with its error.
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error }
    }

    /// A figure with no error.
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// Whether both the value and the error are finite.
    pub fn is_finite(self) -> bool {
        self.value.is_finite() && self.error.is_finite()
    }
}

/// The metrics that apply to a scenario, in the order of [`Metric::ALL`].
pub type Metrics = BTreeMap<Metric, Estimate>;
