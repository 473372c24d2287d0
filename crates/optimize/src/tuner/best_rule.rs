//! Which searches find the best rule, and from which starts.

use scenario::{SearchMethod, SpeedRule};

use super::hysteresis;
use super::speeds::Tuner;
use super::thresholds::Thresholds;
use crate::error::rounded;
use crate::goal::Goal;
use crate::policy::{self, Pick};
use crate::search::{Searcher, Space, Surface};
use crate::{Error, allowed};

/// Where the score has many local optima, continuous speeds are first chosen among a few around the best single
/// speed. These are the ratio of neighbours among those, and its powers.
const COARSE_SPEEDS: (f64, std::ops::RangeInclusive<i32>) = (1.15, -6..=7);
const SIMULATED_COARSE_SPEEDS: (f64, std::ops::RangeInclusive<i32>) = (1.25, -2..=4);
/// Counts are sought for at most this many of a table's speeds. The search's work grows with their square.
const MOST_STEPS: usize = 16;

/// Below this multiple of the load, a search for a top speed would take hours or find only noise.
const SATURATED: f64 = 1.005;

impl Tuner {
    /// The best rule. `start` is the best for a similar goal, if there is one.
    pub(super) fn best_rule(&self, goal: &Goal, start: Option<&Pick>) -> Result<Pick, Error> {
        let start = start.filter(|start| start.proof.is_none());
        let searcher = self.searcher.clone().method(self.method);
        match start {
            Some(start) if !(self.any_count && matches!(start.rule, SpeedRule::Levels(_))) => {
                self.refined(&searcher, &start.rule, goal)
            }
            None if !self.any_count => self.at_fixed_counts(&searcher, goal),
            None if self.hysteresis => {
                // A table may be best with one speed, and then has no steps to move apart.
                let picks = [self.at_fixed_counts(&searcher, goal)?, self.at_any_count(goal, None)?];
                Ok(picks.into_iter().min_by(|a, b| a.score.rank(&b.score)).expect("there are two"))
            }
            start => self.at_any_count(goal, start),
        }
    }

    fn at_fixed_counts(&self, searcher: &Searcher, goal: &Goal) -> Result<Pick, Error> {
        let mut starts = Vec::new();
        let automatic = self.method == SearchMethod::Auto;
        if automatic && !matches!(self.template, SpeedRule::Coupled { .. }) {
            match self.by_chain(goal, &self.space, false)? {
                Some(pick) if pick.proof.is_some() => return Ok(pick),
                guess => starts.extend(guess.map(|pick| policy::speeds(&pick.rule).to_vec())),
            }
        }
        let mut space = self.space.clone();
        if !space.is_discrete() && space.levels() > 1 {
            space.typical = self.typical_speed(goal)?;
            if automatic && (self.switches_cost() || self.has_jumps(goal)) {
                space = space.among(&self.coarse_speeds(space.typical))?;
            }
        } else if automatic && space.is_discrete() && self.scenario.processor().is_none() {
            // On a fine grid, single steps would take long to get anywhere.
            let relaxed = Space { choices: None, ..space.clone() };
            let rough = self.speeds(&searcher.clone().quick(), &self.template, &relaxed, goal, &starts)?;
            starts.push(policy::speeds(&rough.rule).to_vec());
        }
        let mut pick = self.speeds(searcher, &self.template, &space, goal, &starts)?;
        if self.hysteresis {
            pick = hysteresis::from_levels(self, &space, goal, pick)?;
        }
        if space.is_discrete() && !self.space.is_discrete() {
            pick = self.refined(searcher, &pick.rule, goal)?;
        }
        Ok(pick)
    }

    fn at_any_count(&self, goal: &Goal, start: Option<&Pick>) -> Result<Pick, Error> {
        let mut starts: Vec<Pick> = start.into_iter().cloned().collect();
        if start.is_none() && self.chain_is_exact() {
            match self.by_chain(goal, &self.space, true)? {
                Some(pick) if pick.proof.is_some() => return Ok(pick),
                guess => starts.extend(guess),
            }
        }
        let (speeds, are_all) = self.speeds_to_step_through(goal)?;
        if starts.is_empty() {
            starts.extend(self.by_chain(goal, &Space::discrete(1, &speeds)?, true)?);
        }
        // Under a confidence, a long search would mostly find policies whose bounds are low by luck.
        let is_thorough = start.is_none() && goal.confidence.is_none() && self.evaluator.work_follows_speed();
        let searcher = if is_thorough { self.searcher.clone() } else { self.searcher.clone().quick() };
        let levels: Vec<_> = starts.iter().map(|pick| policy::speeds(&pick.rule).to_vec()).collect();
        let mut pick = Thresholds { tuner: self, goal, speeds: &speeds }.best(&searcher, &levels)?;
        if !are_all {
            pick = Pick { method: pick.method, ..self.refined(&searcher, &pick.rule, goal)? };
        }
        // A start may have speeds that were not stepped through.
        for start in starts {
            let score = self.score(goal, &start.rule);
            if !are_all && score.beats(&pick.score) {
                pick = Pick { score, ..start };
            }
        }
        pick.rule = SpeedRule::Levels(policy::trimmed(policy::speeds(&pick.rule).to_vec()));
        pick = self.with_spare_top(pick);
        if self.hysteresis { hysteresis::from_table(self, goal, pick) } else { Ok(pick) }
    }

    /// The speeds to find counts for, and whether no other allowed speed is worth trying.
    fn speeds_to_step_through(&self, goal: &Goal) -> Result<(Vec<f64>, bool), Error> {
        let space = self.space.with_levels(1);
        if !space.is_discrete() {
            return Ok((
                space.among(&self.coarse_speeds(self.typical_speed(goal)?))?.choices_at(0).to_vec(),
                false,
            ));
        }
        let mut speeds = space.choices_at(0).to_vec();
        // A slower speed that takes more energy can still spare a setup, or keep a limit on the power.
        let limits_only_delay = goal.limits.keys().all(|metric| metric.is_time());
        if let Some(table) = self.scenario.processor()
            && self.evaluator.work_follows_speed()
            && (limits_only_delay && self.has_fixed_idle_power() && space.top() == 1.0)
        {
            let never_pay = table.never_pay(self.scenario.power().idle);
            speeds.retain(|&speed| !never_pay.contains(&table.index_at_or_above(speed)));
        }
        if speeds.len() <= MOST_STEPS {
            return Ok((speeds, true));
        }
        let single = policy::speeds(&self.best_single(goal, None)?.rule)[0];
        let spaced = speeds.iter().rev().step_by(speeds.len().div_ceil(MOST_STEPS - 1)).copied();
        Ok((Space::discrete(1, &spaced.chain([single]).collect::<Vec<_>>())?.choices_at(0).to_vec(), false))
    }

    /// The best speeds near those of `rule`. Where a switch takes time, or a speed lasts for many counts, levels
    /// that share a speed go on sharing one.
    fn refined(&self, searcher: &Searcher, rule: &SpeedRule, goal: &Goal) -> Result<Pick, Error> {
        let start = policy::speeds(rule);
        if self.any_count {
            self.tied_speeds(searcher, rule, &self.space.with_levels(start.len()), goal)
        } else if self.space.is_discrete() || !self.switches_cost() {
            self.speeds(searcher, rule, &self.space, goal, &[start.to_vec()])
        } else {
            self.tied_speeds(searcher, rule, &self.space, goal)
        }
    }

    fn coarse_speeds(&self, typical: f64) -> Vec<f64> {
        let (ratio, powers) =
            if self.surface() == Surface::Noisy { SIMULATED_COARSE_SPEEDS } else { COARSE_SPEEDS };
        powers.map(|power| typical * ratio.powi(power)).collect()
    }

    /// The best single speed, unless it is too near the load to search around.
    fn typical_speed(&self, goal: &Goal) -> Result<f64, Error> {
        let speed = policy::speeds(&self.best_single(goal, None)?.rule)[0];
        let load = allowed::load(&self.scenario);
        let saturated = speed.max(self.space.lower[self.space.levels() - 1]) < SATURATED * load;
        if saturated && self.evaluator.struggles_near_the_load() {
            return Err(Error::NoMethod(format!(
                "the best speeds lie within 0.5% of the load of {}, where the {} cannot tell policies apart: \
                 try a larger `cost.holding`, a tighter limit, a higher `optimize.min`, or `speed.rule=constant`",
                rounded(load),
                self.evaluator.name()
            )));
        }
        Ok(speed)
    }

    /// A percentile of a trace hangs on a few jobs, so it has cliffs that slopes do not show.
    fn has_jumps(&self, goal: &Goal) -> bool {
        self.surface() == Surface::Rough && goal.percentile().is_some() && !self.searcher.is_quick()
    }

    fn switches_cost(&self) -> bool {
        self.scenario.speed().switch_time > 0.0
    }
}
