use std::collections::BTreeMap;

use crate::{Metric, Scheduler};

named_enum! {
    /// How the optimiser searches.
    SearchMethod, "a search method" {
        /// The most reliable method for the scenario.
        Auto = "auto",
        /// Every point of a grid, or every combination of a table's speeds.
        Grid = "grid",
        /// The Nelder-Mead simplex alone.
        NelderMead = "nelder-mead",
    }
}

named_enum! {
    /// How the optimiser judges a policy.
    Evaluator, "an evaluator" {
        /// A replay for a trace; for a model, a solver where one applies and else the simulator.
        Auto = "auto",
        /// Always a solver.
        Solve = "solve",
        /// Always the simulator.
        Simulate = "simulate",
    }
}

/// What the optimiser may change, and what it aims for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// The levels that may change, counted from 0 and rising. `[0]` for a rule with one free number.
    pub free: Vec<usize>,
    /// The lowest value allowed; `None` is just above 0.
    pub min: Option<f64>,
    /// The highest value allowed; `None` is no bound.
    pub max: Option<f64>,
    /// The spacing of a grid, if one is asked for.
    pub step: Option<f64>,
    /// Upper limits on metrics. If there are any, the aim is least energy per job within them; else least cost.
    pub limits: BTreeMap<Metric, f64>,
    /// The share of a trace's jobs, at its end, kept out of the search; 0 for a model.
    pub holdout: f64,
    /// How to search.
    pub method: SearchMethod,
    /// How to judge a policy.
    pub evaluator: Evaluator,
    /// The schedulers to rank, each at its own best speeds; usually just the scenario's.
    pub schedulers: Vec<Scheduler>,
    /// The numbers of servers to choose among, rising; usually just the scenario's.
    pub servers: Vec<usize>,
    /// Whether a `levels` rule may be given separate thresholds up and down.
    pub hysteresis: bool,
    /// Whether each speed may begin at any count, so that the search also chooses the number of levels.
    pub any_count: bool,
    /// The confidence with which the limits should hold on more traffic like the trace; `None` for a model.
    pub confidence: Option<f64>,
}
