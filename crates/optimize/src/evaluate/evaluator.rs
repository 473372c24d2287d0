use scenario::{Metric, Outcome, Scenario, SpeedRule};

use crate::goal::Evaluation;
use crate::search::Surface;
use crate::{BaselineKind, Error};

/// Gives the figures of speed rules on one setup and workload.
pub(crate) trait Evaluator: Send + Sync {
    /// Its name in the output.
    fn name(&self) -> &'static str;

    /// How its figures vary with the speeds.
    fn surface(&self) -> Surface;

    /// At least the goal's metrics under `rule`, as quickly as can be.
    ///
    /// It may give `None` for a rule that is sure to exceed one of `bounds`, which lets a replay stop early, or a
    /// solve be skipped.
    fn evaluate(&self, rule: &SpeedRule, bounds: &[(Metric, f64)]) -> Result<Option<Evaluation>, Error>;

    /// All figures of `scenario`, a variant of the evaluator's own, as `solve` or `simulate` gives them.
    fn outcome(&self, scenario: &Scenario) -> Result<Outcome, Error>;

    /// The simpler policies to compare the best one with.
    fn baselines(&self, setup: &Scenario) -> Vec<BaselineKind> {
        use BaselineKind::*;
        let applies = |kind: &BaselineKind| match kind {
            TopSpeedFcfs => setup.retrial().is_none(),
            Ondemand | Schedutil => setup.processor().is_some(),
            _ => true,
        };
        [TopSpeedFcfs, TopSpeed, BestSingleSpeed, Ondemand, Schedutil].into_iter().filter(applies).collect()
    }

    /// Whether a job is an amount of work that a scheduler serves at the scenario's rate and power. Nothing is
    /// pruned, proved or advised from those facts otherwise.
    fn work_follows_speed(&self) -> bool {
        true
    }

    /// Whether a top speed just above the load takes too long to evaluate, or cannot be evaluated well.
    fn struggles_near_the_load(&self) -> bool {
        self.surface() == Surface::Noisy
    }
}
