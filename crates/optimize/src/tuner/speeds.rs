//! The policies of one setup, their scores, and the search for the best speeds at given counts.

use std::sync::{Arc, Mutex};

use scenario::{Monitor, Scenario, SearchMethod, SpeedRule, Trace};

use super::steps;
use crate::evaluate::{self, Cached, locked};
use crate::goal::{Evaluation, Goal};
use crate::policy::{self, Pick};
use crate::search::{Score, Searcher, Space, Surface};
use crate::{Error, allowed};

const BY_GRID: &str = "every one of them was tried";

/// Top speeds below this multiple of the load are tried only if the search presses against them.
const HEAVY: f64 = 1.02;

/// Finds the best rule for one setup.
#[derive(Clone)]
pub(crate) struct Tuner {
    /// The scenario with that setup, on the jobs to search.
    pub scenario: Scenario,
    /// The goal that was asked for, whose figures the evaluator gives.
    pub goal: Goal,
    pub evaluator: Arc<Cached>,
    pub searcher: Searcher,
    /// The scenario's rule, whose speeds are to be replaced.
    pub template: SpeedRule,
    pub space: Space,
    pub single_speeds: Space,
    pub method: SearchMethod,
    pub hysteresis: bool,
    /// Whether each speed may begin at any count. `space` then gives only the speeds.
    pub any_count: bool,
    /// The spacing of a grid that was asked for without one.
    pub chosen_step: Option<f64>,
    /// The same tuner on excerpts, if the trace is long.
    pub on_excerpts: Option<Box<Tuner>>,
    best_so_far: Arc<Mutex<Option<(SpeedRule, Evaluation)>>>,
}

impl Tuner {
    pub(super) fn new(
        scenario: &Scenario,
        setup: Scenario,
        goal: &Goal,
        searcher: &Searcher,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (search, template) = (scenario.search(), policy::template(scenario)?);
        let space = allowed::space(&setup, search, &template)?;
        let hysteresis = policy::speeds(&template).len() > 1
            && (search.hysteresis || matches!(template, SpeedRule::Hysteresis { .. }));
        let evaluator =
            evaluate::for_scenario(&setup, goal, &sample(&template, &space, hysteresis), monitor)?;
        let jobs = setup.trace().map_or(usize::MAX, Trace::jobs);
        Ok(Self {
            goal: goal.clone(),
            searcher: searcher.clone().surface(evaluator.surface()).replaying(jobs),
            evaluator: Arc::new(Cached::new(evaluator)),
            single_speeds: allowed::single_speeds(&setup, search, &template, &space)?,
            scenario: setup,
            template,
            space,
            method: search.method,
            hysteresis,
            any_count: search.any_count,
            chosen_step: None,
            on_excerpts: None,
            best_so_far: Arc::default(),
        })
    }

    /// This tuner with searches that stop at the first local optimum, and that are not the answer.
    pub fn for_comparison(&self) -> Self {
        Self { searcher: self.searcher.clone().quick(), best_so_far: Arc::default(), ..self.clone() }
    }

    pub fn surface(&self) -> Surface {
        self.evaluator.surface()
    }

    /// The best policy for the tuner's own goal that has been evaluated.
    pub fn best_so_far(&self) -> Option<(SpeedRule, Evaluation)> {
        locked(&self.best_so_far).clone()
    }

    pub fn falls_behind(&self, rule: &SpeedRule) -> bool {
        self.evaluator.get(rule).is_ok_and(|evaluation| evaluation.falls_behind)
    }

    pub fn score(&self, goal: &Goal, rule: &SpeedRule) -> Score {
        self.score_against(goal, rule, &Score::none())
    }

    /// The score of `rule`, or perhaps [`Score::none`] if it does not beat `rival`.
    pub(super) fn score_against(&self, goal: &Goal, rule: &SpeedRule, rival: &Score) -> Score {
        let bounds = if rival.meets_limits() { goal.to_reach(rival.objective()) } else { Vec::new() };
        let Ok(Some(evaluation)) = self.evaluator.get_within(rule, &bounds) else { return Score::none() };
        // Searches also try single speeds, and speeds that are out of order.
        let is_allowed = rule.name() == self.template.name() || matches!(rule, SpeedRule::Hysteresis { .. });
        if is_allowed && policy::speeds(rule).is_sorted() {
            let mut best = locked(&self.best_so_far);
            if best.as_ref().is_none_or(|best| self.goal.score(&evaluation).beats(&self.goal.score(&best.1)))
            {
                *best = Some((rule.clone(), evaluation.clone()));
            }
        }
        goal.score(&evaluation)
    }

    /// `rule` with its score, counted as one policy tried.
    pub(super) fn pick(&self, goal: &Goal, rule: SpeedRule, method: &'static str) -> Result<Pick, Error> {
        let score = self.searcher.score_all(&[&rule], None, |rule| self.score(goal, rule))?.swap_remove(0);
        Ok(Pick { rule, score, method, proof: None })
    }

    /// The best single speed.
    pub fn best_single(&self, goal: &Goal, start: Option<&Pick>) -> Result<Pick, Error> {
        let starts: Vec<_> = start.iter().map(|pick| policy::speeds(&pick.rule).to_vec()).collect();
        self.speeds(&self.searcher, &SpeedRule::Constant(1.0), &self.single_speeds, goal, &starts)
    }

    /// The best speeds in `space` for a rule like `rule`.
    pub(super) fn speeds(
        &self,
        searcher: &Searcher,
        rule: &SpeedRule,
        space: &Space,
        goal: &Goal,
        starts: &[Vec<f64>],
    ) -> Result<Pick, Error> {
        if let Some(lighter) = self.without_heavy_traffic(rule, space) {
            let pick = self.speeds(searcher, rule, &lighter, goal, starts)?;
            if pick.score.meets_limits() && policy::top(&pick.rule) > lighter.lower[space.levels() - 1] {
                return Ok(Pick { proof: None, ..pick });
            }
        }
        // A grid learns nothing from its losers, so they need only be shown to lose.
        let mut rival = Score::none();
        if searcher.method_for(space) == SearchMethod::Grid && space.is_discrete() && space.levels() > 1 {
            let uniform = space.uniform_policies().into_iter();
            let scores = uniform.map(|speeds| self.score(goal, &policy::with_speeds(rule, &speeds)));
            rival = scores.min_by(Score::rank).unwrap_or(rival);
            // Showing that a policy loses is far cheaper than solving it, so a strong rival repays a search.
            let quick = searcher.clone().quick();
            let is_expensive = self.surface() == Surface::Smooth && self.evaluator.struggles_near_the_load();
            if is_expensive && quick.method_for(space) == SearchMethod::Auto {
                let score = |speeds: &[f64]| self.score(goal, &policy::with_speeds(rule, speeds));
                rival = quick.minimize_from(space, starts, &score)?.score;
            }
        }
        let score = |speeds: &[f64]| self.score_against(goal, &policy::with_speeds(rule, speeds), &rival);
        let found = searcher.minimize_from(space, starts, &score)?;
        let exhaustive =
            found.method == "grid" && self.surface() != Surface::Noisy && self.evaluator.failures() == 0;
        let proof = (exhaustive && !matches!(rule, SpeedRule::Coupled { .. })).then_some(BY_GRID);
        Ok(Pick {
            rule: policy::with_speeds(rule, &found.speeds),
            score: found.score,
            method: found.method,
            proof,
        })
    }

    /// The best speeds near those of `rule`, such that levels which share a speed go on sharing one.
    /// `space` has a level for each of the rule's.
    pub(super) fn tied_speeds(
        &self,
        searcher: &Searcher,
        rule: &SpeedRule,
        space: &Space,
        goal: &Goal,
    ) -> Result<Pick, Error> {
        let start = policy::speeds(rule);
        let runs: Vec<&[f64]> = start.chunk_by(|a, b| a == b).collect();
        let spread = |speeds: &[f64]| {
            let levels = runs.iter().zip(speeds).flat_map(|(run, &speed)| run.iter().map(move |_| speed));
            policy::with_speeds(rule, &levels.collect::<Vec<_>>())
        };
        let distinct = runs.iter().map(|run| run[0]).collect();
        let score = |speeds: &[f64]| self.score(goal, &spread(speeds));
        let found = searcher.minimize_from(&space.tied_as(start), &[distinct], &score)?;
        Ok(Pick { rule: spread(&found.speeds), score: found.score, method: found.method, proof: None })
    }

    /// A discrete `space` without the top speeds that are stable by a hair, if it has any and they are slow to solve.
    fn without_heavy_traffic(&self, rule: &SpeedRule, space: &Space) -> Option<Space> {
        let applies =
            space.is_discrete() && self.surface() == Surface::Smooth && policy::top(rule).is_finite();
        if !(applies && self.evaluator.struggles_near_the_load()) {
            return None;
        }
        let (last, load) = (space.levels() - 1, allowed::load(&self.scenario));
        let mut stable = space.choices_at(last).iter().skip_while(|&&speed| speed <= load);
        stable.next().filter(|&&speed| speed < HEAVY * load)?;
        let mut lighter = space.clone();
        lighter.lower[last] = *stable.find(|&&speed| speed >= HEAVY * load)?;
        Some(lighter)
    }
}

/// A policy that is stable if any is, and as general as any that a search will try.
fn sample(template: &SpeedRule, space: &Space, hysteresis: bool) -> SpeedRule {
    let mut speeds = space.uniform(if space.open_above { 2.0 * space.typical } else { space.top() });
    if speeds.len() > 1 {
        speeds[0] = if space.is_discrete() {
            space.choices_at(0).iter().rev().nth(1).copied().unwrap_or(speeds[0])
        } else {
            (0.9 * speeds[0]).max(space.lower[0])
        };
    }
    if hysteresis { steps::evenly_spaced(speeds, 1, 1) } else { policy::with_speeds(template, &speeds) }
}
