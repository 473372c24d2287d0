//! A typed way to write a scenario.

mod search;
mod server;
mod workload;

use serde_json::Value;

use crate::{Counted, Error, Inputs, Scenario, Settings};

/// Builds a [`Scenario`] from values, so that a misspelt name or a value of the wrong type fails to compile.
///
/// ```
/// use scenario::{Builder, Law, Scheduler};
///
/// let scenario = Builder::at_load(5.6)
///     .sizes(&Law::lognormal(2.0, 1.0)?)
///     .scheduler(Scheduler::Ps)
///     .cores(8)
///     .levels([0.6, 0.8, 1.0])
///     .build()?;
/// assert_eq!(scenario.capacity(), 8.0);
///
/// let slower = scenario.to_builder().speed(0.75).build()?;
/// assert_eq!(slower.capacity(), 6.0);
/// # Ok::<(), scenario::Error>(())
/// ```
///
/// A scheduler is a value, and not a word:
///
/// ```compile_fail,E0308
/// scenario::Builder::at_load(0.5).scheduler("ps");
/// ```
///
/// Each method sets the keys that its description names, and withdraws those that they replace, as in
/// [`Settings::overlaid`]. Ranges, and whether the parts fit together, are checked by [`build`](Self::build) just
/// as they are for a file. So the defaults are the same too, and the scenario can be stored and run again.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    settings: Settings,
    inputs: Inputs,
}

impl Scenario {
    /// A builder that starts from this scenario's keys, trace and table.
    pub fn to_builder(&self) -> Builder {
        let settings = self.given.clone().with("speed.rule", self.speed.rule.name());
        Builder { settings, inputs: self.inputs.clone() }
    }
}

impl Builder {
    fn empty() -> Self {
        Self { settings: Settings::new(), inputs: Inputs::default() }
    }

    fn key(self, key: &str, value: impl Into<Value>) -> Self {
        self.overlaid(&Settings::new().with(key, value))
    }

    fn without(mut self, key: &str) -> Self {
        self.settings.remove(key);
        self
    }

    /// Lays other keys over those so far, such as a file's, or those that have no method here.
    pub fn overlaid(self, later: &Settings) -> Self {
        Self { settings: self.settings.overlaid(later), ..self }
    }

    /// The cost per unit time of each job present (`cost.holding`).
    pub fn holding_cost(self, cost: f64) -> Self {
        self.key("cost.holding", cost)
    }

    /// The cost of a unit of energy (`cost.energy`).
    pub fn energy_cost(self, cost: f64) -> Self {
        self.key("cost.energy", cost)
    }

    /// What the holding cost is charged on (`cost.count`).
    pub fn counted(self, counted: Counted) -> Self {
        self.key("cost.count", counted.name())
    }

    /// Simulates until the relative half-width is this (`run.precision`).
    pub fn precision(self, precision: f64) -> Self {
        self.key("run.precision", precision)
    }

    /// The budget in jobs for reaching the precision (`run.max_jobs`).
    pub fn max_jobs(self, jobs: u64) -> Self {
        self.key("run.max_jobs", jobs)
    }

    /// Simulates this many jobs, instead of to a precision (`run.jobs`).
    pub fn jobs(self, jobs: u64) -> Self {
        self.key("run.jobs", jobs)
    }

    /// A simulation of a model gives up at this many jobs present (`run.max_queue`).
    pub fn max_queue(self, jobs: usize) -> Self {
        self.key("run.max_queue", jobs)
    }

    /// The seed of every random stream (`run.seed`).
    pub fn seed(self, seed: u64) -> Self {
        self.key("run.seed", seed)
    }

    /// Job sizes whose mean response time is wanted (`run.sizes`).
    pub fn response_at(self, sizes: impl Into<Vec<f64>>) -> Self {
        self.key("run.sizes", sizes.into())
    }

    /// The scenario, to solve or to simulate. Without a speed rule it runs at speed 1.
    ///
    /// # Errors
    /// If a value is out of range, or the parts do not fit together.
    pub fn build(&self) -> Result<Scenario, Error> {
        // Naming the rule keeps a lone period from standing for a governor, as it does in a file.
        let settings = match self.settings.has("speed.period") && !self.settings.has("speed.rule") {
            true => self.settings.clone().with("speed.rule", "constant"),
            false => self.settings.clone(),
        };
        Scenario::new(&settings, self.inputs.clone())
    }

    /// The scenario, to optimise. Without a speed rule, its levels are to be chosen; see [`Scenario::for_search`].
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    pub fn build_for_search(&self) -> Result<Scenario, Error> {
        Scenario::for_search(&self.settings, self.inputs.clone())
    }
}
