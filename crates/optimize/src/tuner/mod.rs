//! The best rule for one setup.
//!
//! [`Tuner`] and its searches over speeds are in `speeds`. The files `grid`, `by_chain`, `thresholds` and
//! `hysteresis` each add one method to that, `best_rule` picks among them, `long_trace` spares it most of a long
//! trace, and `choose` turns its pick into reported figures.

mod best_rule;
mod by_chain;
mod chain;
mod choose;
mod grid;
pub(crate) mod hysteresis;
mod long_trace;
mod speeds;
mod steps;
mod thresholds;

pub(crate) use choose::{Choice, Class};
use scenario::{Monitor, Scenario, SearchMethod};
pub(crate) use speeds::Tuner;

use crate::Error;
use crate::goal::Goal;
use crate::search::Searcher;

/// A tuner for `setup`, which has the jobs to search, with the rule and the bounds of `scenario`.
pub(crate) fn tuner(
    scenario: &Scenario,
    setup: Scenario,
    goal: &Goal,
    searcher: &Searcher,
    monitor: &Monitor,
) -> Result<Tuner, Error> {
    let search = scenario.search();
    let ready = |setup: Scenario, goal: &Goal| {
        let mut tuner = Tuner::new(scenario, setup, goal, searcher, monitor)?;
        if search.step.is_some() || (search.method == SearchMethod::Grid && !tuner.space.is_discrete()) {
            tuner.lay_grid(search, goal)?;
        }
        Ok::<_, Error>(tuner)
    };
    let mut tuner = ready(setup, goal)?;
    if let Some(excerpts) = tuner.excerpts_of_a_long_trace()? {
        tuner.on_excerpts = Some(Box::new(ready(excerpts, &goal.without_confidence())?));
    }
    Ok(tuner)
}
