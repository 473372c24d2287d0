//! The grid that `optimize.step` or `optimize.method` asks for.

use scenario::{Search, SearchMethod};

use super::speeds::Tuner;
use crate::goal::Goal;
use crate::search::Surface;
use crate::{Error, allowed, policy};

impl Tuner {
    /// Settles the grid's end and spacing, and whether all its points are judged.
    pub(super) fn lay_grid(&mut self, search: &Search, goal: &Goal) -> Result<(), Error> {
        let affordable = if self.surface() == Surface::Noisy { 500.0 } else { 5000.0 };
        let (mut search, setup) = (search.clone(), &self.scenario);
        if search.max.is_none() {
            // A grid needs an end: well beyond the best continuous speeds.
            let rough =
                self.speeds(&self.searcher.clone().quick(), &self.template, &self.space, goal, &[])?;
            let speeds = policy::speeds(&rough.rule);
            allowed::refuse_runaway(&self.space, speeds)?;
            search.max = speeds.last().map(|top| 1.5 * top + search.step.unwrap_or(0.0));
        }
        if search.step.is_none() {
            let points = |step| {
                let mut trial = search.clone();
                trial.step = Some(step);
                allowed::space(setup, &trial, &self.template).map_or(0.0, |space| space.policies())
            };
            let steps = round_numbers_below(search.max.unwrap_or(1.0));
            self.chosen_step = steps.take_while(|&step| points(step) <= affordable).last();
            search.step = self.chosen_step;
        }
        self.space = allowed::space(setup, &search, &self.template)?;
        self.single_speeds = allowed::single_speeds(setup, &search, &self.template, &self.space)?;
        if self.method == SearchMethod::Auto && self.space.policies() <= affordable {
            self.method = SearchMethod::Grid;
        }
        Ok(())
    }
}

/// …, 5, 2, 1, 0.5, …, from `top` down through four powers of ten.
fn round_numbers_below(top: f64) -> impl Iterator<Item = f64> {
    let first = libm::log10(top).floor() as i32;
    let numbers =
        (first - 3..=first).rev().flat_map(|power| [5, 2, 1].map(|digit| format!("{digit}e{power}")));
    numbers.filter_map(|number| number.parse().ok()).filter(move |&number| number <= top)
}
