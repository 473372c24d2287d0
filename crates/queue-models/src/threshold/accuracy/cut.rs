//! What depends on the sizes above the threshold, and so how closely to follow them and where to stop.

use crate::threshold::stepping::error_norm::Relevance;

/// What a pass is for, beyond the law of the count.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wanted<'a> {
    /// The idle share, to a small relative error however small it is.
    pub idle: bool,
    /// The figures that depend on the lowest counts, unless those are dropped for good.
    pub whole_queue: bool,
    pub work: bool,
    pub slowdown: bool,
    /// Sizes above 0 to stop at, rising.
    pub sizes: &'a [f64],
}

/// What depends on the sizes above the threshold, as shares from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TailShares {
    pub load: f64,
    /// Of the second moment, if the work is wanted.
    pub work: f64,
    /// Of the jobs, if the slowdown is wanted.
    pub jobs: f64,
    /// How much jobs of these sizes meet each other (δ).
    pub interaction: f64,
    /// How much they differ from each other, where that is little.
    pub spread: f64,
}

/// Where a law was cut, and the relative errors that this may have caused.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub size: f64,
    pub count_bias: f64,
    /// Also for the figures that, like the idle share, depend on the far tail in saturation.
    pub idle_bias: f64,
    pub work_bias: f64,
    /// For the response of sizes beyond the cut.
    pub beyond_bias: f64,
}

impl TailShares {
    /// Above this interaction, the largest jobs pile up in saturation instead of being served as they come.
    const STRONG_INTERACTION: f64 = 0.01;

    pub fn relevance(self, tolerance: f64) -> Relevance {
        // Wider tolerances than this would leave the range in which a step's error estimate holds.
        let mean = self.interaction.max(self.work).max(1e4 * tolerance).min(1.0);
        Relevance { mean, pairs: self.work.max(self.jobs) }
    }

    /// A cut at `size`. With equivalent atoms that keep two moments, only the jobs' effect on each other is lost.
    /// A job among the equivalent atoms (`probed`) notices them sooner than one above them all.
    pub fn cut(self, size: f64, keeps_two_moments: bool, probed: bool) -> Cut {
        let lost = self.spread * if keeps_two_moments { self.interaction } else { 1.0 };
        let work_bias = lost * self.interaction.max(self.work);
        Cut {
            size,
            count_bias: (lost * self.interaction).min(100.0 * self.spread * self.load),
            idle_bias: lost * self.interaction,
            work_bias,
            beyond_bias: if probed { self.interaction } else { work_bias },
        }
    }

    /// Whether the law of the count has converged, even if nothing else has.
    pub fn has_count(self, tolerance: f64) -> bool {
        let work = if self.interaction > Self::STRONG_INTERACTION { 0.0 } else { self.work };
        100.0 * self.load.max(work) < tolerance
    }
}

impl Cut {
    pub const NONE: Self =
        Self { size: f64::INFINITY, count_bias: 0.0, idle_bias: 0.0, work_bias: 0.0, beyond_bias: 0.0 };

    pub fn is_harmless(self, tolerance: f64) -> bool {
        self.work_bias.max(self.beyond_bias) < tolerance
    }

    /// Whether nothing beyond the cut can be known.
    pub fn tail_interacts(self) -> bool {
        self.beyond_bias > TailShares::STRONG_INTERACTION
    }
}
