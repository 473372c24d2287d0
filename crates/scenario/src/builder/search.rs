//! What the optimiser may change, and what it aims for.

use super::Builder;
use crate::{Evaluator, Metric, SearchMethod};

impl Builder {
    /// Seeks the least energy per job with this metric at most `bound`, not the least cost (`optimize.limit`).
    pub fn limit(self, metric: Metric, bound: f64) -> Self {
        self.key(&format!("optimize.limit.{metric}"), bound)
    }

    /// The limits must be expected, with this confidence, to hold on more such traffic (`optimize.confidence`).
    pub fn confidence(self, confidence: f64) -> Self {
        self.key("optimize.confidence", confidence)
    }

    /// Chooses this many levels, in place of any speed rule so far (`optimize.levels`).
    pub fn choose_levels(self, count: usize) -> Self {
        self.rule_named("levels").key("optimize.levels", count)
    }

    /// Chooses the count at which each speed begins, in place of any speed rule so far (`optimize.levels = "any"`).
    pub fn choose_thresholds(self) -> Self {
        self.rule_named("levels").key("optimize.levels", "any")
    }

    /// Changes only the levels for these job counts, which start at 1 (`optimize.free`).
    pub fn free_levels(self, levels: impl IntoIterator<Item = usize>) -> Self {
        self.key("optimize.free", Vec::from_iter(levels))
    }

    /// The lowest speed to try (`optimize.min`).
    pub fn min_speed(self, speed: f64) -> Self {
        self.key("optimize.min", speed)
    }

    /// The highest speed to try (`optimize.max`).
    pub fn max_speed(self, speed: f64) -> Self {
        self.key("optimize.max", speed)
    }

    /// Searches a grid of speeds with this spacing (`optimize.step`).
    pub fn grid_step(self, step: f64) -> Self {
        self.key("optimize.step", step)
    }

    /// The share of a trace's jobs, at its end, kept out of the search (`optimize.holdout`).
    pub fn holdout(self, share: f64) -> Self {
        self.key("optimize.holdout", share)
    }

    /// How to search (`optimize.method`).
    pub fn search_method(self, method: SearchMethod) -> Self {
        self.key("optimize.method", method.name())
    }

    /// How to judge a policy (`optimize.evaluator`).
    pub fn evaluator(self, evaluator: Evaluator) -> Self {
        self.key("optimize.evaluator", evaluator.name())
    }

    /// Ranks the schedulers, each at its own best speeds (`scheduler = "all"`).
    pub fn choose_scheduler(self) -> Self {
        self.key("scheduler", "all")
    }

    /// The numbers of servers to choose among (`optimize.servers`).
    pub fn choose_servers(self, counts: impl IntoIterator<Item = usize>) -> Self {
        self.key("optimize.servers", Vec::from_iter(counts))
    }

    /// Whether also to try separate thresholds up and down (`optimize.hysteresis`).
    pub fn try_hysteresis(self, tries: bool) -> Self {
        self.key("optimize.hysteresis", tries)
    }
}
