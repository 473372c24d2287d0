//! How a server chooses its speed.

mod count;
pub(crate) mod linux;

pub use count::CountRule;
use count::Shape;

use crate::{PowerCurve, Processor, Scheduler, Settings};

/// How the server chooses its speed. With a processor table, a rule that computes a speed gets the table's
/// nearest at or above.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SpeedRule {
    /// One speed.
    Constant(f64),
    /// The k-th speed with k jobs present, and the last with more.
    Levels(Vec<f64>),
    /// `scale` · jobs^(1/`alpha`).
    Coupled {
        /// The speed with one job.
        scale: f64,
        /// The root taken of the job count (α).
        alpha: f64,
    },
    /// The inverse of a processor table: the slowest speed that draws at least one watt per job.
    CoupledToTable,
    /// Uniform between two speeds, drawn anew at each arrival and departure.
    Random {
        /// The lowest speed; may be 0.
        min: f64,
        /// The highest speed.
        max: f64,
    },
    /// Levels with separate thresholds up and down. Plain levels have `up` 2, 3, … and `down` 1, 2, ….
    Hysteresis {
        /// The speeds. An idle server is at the first.
        levels: Vec<f64>,
        /// Level k gives way to level k + 1 when at least `up[k]` jobs are present. At least 2; never falls.
        up: Vec<usize>,
        /// Level k + 1 gives way to level k when at most `down[k]` jobs are present. Below `up[k]`; never falls.
        down: Vec<usize>,
    },
    /// Linux's `ondemand` governor.
    Ondemand {
        /// The time between samples of the load.
        period: f64,
        /// The busy share of a period above which it goes to the top speed.
        up_threshold: f64,
        /// The lowest speed.
        min: f64,
        /// The top speed.
        max: f64,
    },
    /// Linux's `schedutil` governor.
    Schedutil {
        /// The time between updates.
        period: f64,
        /// The speed asked for, over the tracked utilisation.
        headroom: f64,
        /// The time in which past utilisation loses half its weight.
        half_life: f64,
        /// The lowest speed.
        min: f64,
        /// The top speed.
        max: f64,
    },
}

impl SpeedRule {
    /// Linux's `ondemand` governor with its default settings, over all of a processor's frequencies.
    pub fn ondemand(table: &Processor) -> Self {
        let (period, up_threshold) = (linux::ONDEMAND_PERIOD, linux::UP_THRESHOLD);
        Self::Ondemand { period, up_threshold, min: table.speeds()[0], max: 1.0 }
    }

    /// Linux's `schedutil` governor with its default settings, over all of a processor's frequencies.
    pub fn schedutil(table: &Processor) -> Self {
        let (period, headroom, half_life) = (linux::SCHEDUTIL_PERIOD, linux::HEADROOM, linux::HALF_LIFE);
        Self::Schedutil { period, headroom, half_life, min: table.speeds()[0], max: 1.0 }
    }

    /// The coupled rule whose power equals the job count.
    pub fn inverse_of(curve: &PowerCurve) -> Self {
        match *curve {
            PowerCurve::Formula { coefficient, exponent } => {
                Self::Coupled { scale: libm::pow(coefficient, -exponent.recip()), alpha: exponent }
            }
            PowerCurve::Table(_) => Self::CoupledToTable,
        }
    }

    /// The value of `speed.rule`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Constant(_) => "constant",
            Self::Levels(_) => "levels",
            Self::Coupled { .. } | Self::CoupledToTable => "coupled",
            Self::Random { .. } => "random",
            Self::Hysteresis { .. } => "hysteresis",
            Self::Ondemand { .. } => "ondemand",
            Self::Schedutil { .. } => "schedutil",
        }
    }

    /// The rule as scenario keys: `speed.rule` and its parameters.
    pub fn settings(&self) -> Settings {
        let keys = Settings::new().with("speed.rule", self.name());
        let range = |keys: Settings, min: f64, max: f64| keys.with("speed.min", min).with("speed.max", max);
        match self.clone() {
            Self::Constant(value) => keys.with("speed.value", value),
            Self::Levels(levels) => keys.with("speed.levels", levels),
            Self::Coupled { scale, alpha } => keys.with("speed.scale", scale).with("speed.alpha", alpha),
            Self::CoupledToTable => keys,
            Self::Random { min, max } => range(keys, min, max),
            Self::Hysteresis { levels, up, down } => {
                keys.with("speed.levels", levels).with("speed.up", up).with("speed.down", down)
            }
            Self::Ondemand { period, up_threshold, min, max } => {
                range(keys, min, max).with("speed.period", period).with("speed.up_threshold", up_threshold)
            }
            Self::Schedutil { period, headroom, half_life, min, max } => range(keys, min, max)
                .with("speed.period", period)
                .with("speed.headroom", headroom)
                .with("speed.half_life", half_life),
        }
    }

    /// The rule as a function of the job count on this power curve, if it depends on nothing else.
    pub fn count_rule(&self, curve: &PowerCurve) -> Option<CountRule> {
        let shape = match (self, curve.table()) {
            (Self::Constant(value), _) => Shape::Levels(vec![*value]),
            (Self::Levels(levels), _) if !levels.is_empty() => Shape::Levels(levels.clone()),
            (&Self::Coupled { scale, alpha }, table) => Shape::Root { scale, alpha, table: table.cloned() },
            (Self::CoupledToTable, Some(table)) => Shape::InversePower(table.clone()),
            _ => return None,
        };
        Some(CountRule(shape))
    }

    /// Whether the rule goes by the job count, so that a shadow, a period and a delay can apply to it.
    pub fn counts_jobs(&self) -> bool {
        !matches!(self, Self::Random { .. } | Self::Ondemand { .. } | Self::Schedutil { .. })
    }

    /// The speeds that the rule lists; none if it computes them.
    pub fn levels(&self) -> &[f64] {
        match self {
            Self::Constant(value) => std::slice::from_ref(value),
            Self::Levels(levels) | Self::Hysteresis { levels, .. } => levels,
            _ => &[],
        }
    }

    /// The lowest and the highest speed on this power curve. The second may be infinite.
    fn range(&self, curve: &PowerCurve) -> (f64, f64) {
        match *self {
            Self::Constant(_) | Self::Levels(_) | Self::Hysteresis { .. } => {
                let widen = |(low, high): (f64, f64), &level: &f64| (low.min(level), high.max(level));
                self.levels().iter().fold((f64::INFINITY, 0.0), widen)
            }
            Self::Coupled { .. } | Self::CoupledToTable => {
                self.count_rule(curve).map_or((0.0, f64::INFINITY), |rule| (rule.speed(1), rule.limit()))
            }
            Self::Random { min, max }
            | Self::Ondemand { min, max, .. }
            | Self::Schedutil { min, max, .. } => (curve.available(min), curve.available(max)),
        }
    }

    /// The speed on this power curve, if it never changes.
    pub fn one_speed(&self, curve: &PowerCurve) -> Option<f64> {
        let (lowest, highest) = self.range(curve);
        (lowest == highest).then_some(lowest)
    }

    /// The highest speed on this power curve; infinite if there is none.
    pub fn top_speed(&self, curve: &PowerCurve) -> f64 {
        self.range(curve).1
    }

    /// A bound on the mean speed while the queue is very long; infinite if there is none.
    pub fn speed_under_pressure(&self, curve: &PowerCurve) -> f64 {
        match (self, self.levels()) {
            (_, [.., last]) => *last,
            // A slow speed lasts at least as long as a fast one, so the mean over time is at most this.
            (&Self::Random { min, max }, _) if curve.table().is_none() => min.midpoint(max),
            _ => self.top_speed(curve),
        }
    }
}

/// A speed rule, and what it counts and costs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Speed {
    /// The rule.
    pub rule: SpeedRule,
    /// If set, the rule counts the jobs of a shadow queue that runs this scheduler on the same arrivals.
    pub shadow: Option<Scheduler>,
    /// No work is done for this long after each change of speed.
    pub switch_time: f64,
    /// The rule looks at the job count only at multiples of this; 0 for always. It is 0 for a governor, which has
    /// a period of its own.
    pub period: f64,
    /// What the rule asks for takes effect this much later, and work goes on meanwhile.
    pub delay: f64,
}
