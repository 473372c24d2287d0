//! From the search's quick figures to the policy and the figures that are reported.

use scenario::{Outcome, Scenario, SpeedRule};

use super::speeds::Tuner;
use crate::Error;
use crate::evaluate::runs;
use crate::goal::{Goal, why_missing};
use crate::policy::{self, Pick};
use crate::search::Surface;

/// A simulated figure is aimed this many half-widths below its limit, so that a fresh run meets it too.
const MARGIN: f64 = 1.5;

/// The policies to choose among.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    /// Those that the scenario allows.
    Allowed,
    SingleSpeeds,
}

/// A policy with its full figures.
pub(crate) struct Choice {
    pub pick: Pick,
    pub outcome: Outcome,
    /// Whether the goal has a confidence, and no policy reaches it.
    pub unassured: bool,
}

impl Tuner {
    /// The best policy by the evaluator's quick figures. `start` is the best for a similar goal, if there is one.
    pub fn search(&self, class: Class, goal: &Goal, start: Option<&Pick>) -> Result<Pick, Error> {
        match (class, &self.on_excerpts) {
            (Class::SingleSpeeds, _) => self.best_single(goal, start),
            (Class::Allowed, Some(excerpts)) => self.best_by_excerpts(excerpts, goal, start),
            (Class::Allowed, None) => self.best_rule(goal, start),
        }
    }

    /// The best policy, with its full figures on `run`, which is the tuner's scenario or a shorter run of it.
    /// If the goal's confidence is out of reach, it is the fastest policy.
    pub fn choose(&self, class: Class, goal: &Goal, run: &Scenario) -> Result<Choice, Error> {
        if goal.confidence.is_none() {
            return self.confirmed(class, goal, run);
        }
        let fastest = self.pick(goal, self.fastest(class), "none")?;
        // Where the fastest policy's bound fails, a slower one's could only pass by luck.
        let bounds = self.evaluator.get(&fastest.rule)?.bounds;
        if bounds.iter().all(|(metric, bound)| *bound <= goal.limits[metric]) {
            let choice = self.confirmed(class, goal, run)?;
            if choice.pick.score.meets_limits() {
                return Ok(choice);
            }
        }
        let plain = goal.without_confidence();
        if !self.space.open_above && self.score(&plain, &fastest.rule).meets_limits() {
            return Ok(Choice { outcome: self.outcome(&fastest.rule, run)?, pick: fastest, unassured: true });
        }
        let choice = self.confirmed(class, &plain, run)?;
        Ok(Choice { pick: Pick { proof: None, ..choice.pick }, unassured: true, ..choice })
    }

    /// All figures under `rule` on `scenario`, a variant of the tuner's own.
    pub fn outcome(&self, rule: &SpeedRule, scenario: &Scenario) -> Result<Outcome, Error> {
        self.evaluator.outcome(&scenario.with_speed_rule(rule)?)
    }

    fn fastest(&self, class: Class) -> SpeedRule {
        match class {
            Class::SingleSpeeds => SpeedRule::Constant(self.single_speeds.top()),
            Class::Allowed if self.any_count => SpeedRule::Levels(vec![self.space.top()]),
            Class::Allowed => policy::with_speeds(&self.template, &self.space.upper),
        }
    }

    /// What the search picks. Its full figures differ from the search's own by noise or in the last digits, so the
    /// search is repeated with limits that allow for the difference.
    fn confirmed(&self, class: Class, goal: &Goal, run: &Scenario) -> Result<Choice, Error> {
        let mut pick = self.search(class, goal, None)?;
        let noisy = self.surface() == Surface::Noisy;
        let corrected = |pick: &Pick, check: &Outcome| {
            let seen = self.evaluator.get(&pick.rule)?.metrics;
            let mut goal = goal.clone();
            for (metric, limit) in &mut goal.limits {
                if let Some((seen, full)) =
                    seen.get(metric).zip(check.get(*metric)).filter(|pair| pair.0.value > 0.0)
                {
                    let margin = if noisy { MARGIN * full.error } else { 1e-9 * full.value };
                    *limit *= seen.value / (full.value + margin);
                }
            }
            self.search(class, &goal, Some(pick))
        };
        if noisy && !goal.limits.is_empty() && pick.score.is_known() {
            let check = runs::reseeded(&runs::for_comparison(run)?, 2)?;
            pick = corrected(&pick, &self.outcome(&pick.rule, &check)?)?;
        }
        let mut outcome = self.outcome(&pick.rule, run)?;
        for _ in 0..2 {
            if !pick.score.meets_limits() || goal.exceeded(&outcome.metrics).next().is_none() {
                break;
            }
            pick = corrected(&pick, &outcome)?;
            outcome = self.outcome(&pick.rule, run)?;
        }
        match goal.missing(&outcome) {
            Some(metric) => Err(Error::NoMethod(why_missing(&outcome, metric))),
            None if pick.score.is_known() => Ok(Choice { pick, outcome, unassured: false }),
            None => Err(self.evaluator.get(&pick.rule).err().unwrap_or_else(|| {
                let name = self.evaluator.name();
                Error::NoMethod(format!("the {name} could judge none of the allowed policies"))
            })),
        }
    }
}
