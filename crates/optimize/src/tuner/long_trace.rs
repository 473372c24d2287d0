//! A search on a long trace in a few dozen replays of it.
//!
//! Excerpts are enough to show which policies give the least delay for their energy. Only the whole trace shows
//! which of those meets a limit, so the limits on the excerpts are moved until the two agree.

use scenario::{Scenario, SearchMethod, SpeedRule, Trace};

use super::speeds::Tuner;
use crate::Error;
use crate::goal::Goal;
use crate::policy::{self, Pick};
use crate::search::{Score, Surface};

/// The excerpts are spread evenly over the trace. Each is long enough for most queues to forget its start.
const EXCERPTS: usize = 20;
const EXCERPT_JOBS: usize = 2000;
/// A shorter trace is searched whole, since excerpts would save too little.
const LONG: usize = 3 * EXCERPTS * EXCERPT_JOBS;
/// How often the limits on the excerpts are moved, and how many more policies are then replayed in full.
const ROUNDS: usize = 3;
const FINALISTS: usize = 10;

impl Tuner {
    /// The tuner's scenario on excerpts of its trace, if they should be searched in its place.
    pub(super) fn excerpts_of_a_long_trace(&self) -> Result<Option<Scenario>, Error> {
        // The other searches promise the best policy for exactly these jobs, as nearly as it can be found.
        let applies = (self.any_count || self.goal.confidence.is_some())
            && (self.method == SearchMethod::Auto && self.space.levels() > 1)
            && (self.surface() == Surface::Rough && self.evaluator.work_follows_speed());
        let Some(trace) = self.scenario.trace().filter(|trace| applies && trace.jobs() > LONG) else {
            return Ok(None);
        };
        let start = |excerpt: usize| 1 + excerpt * (trace.jobs() - 1 - EXCERPT_JOBS) / (EXCERPTS - 1);
        let jobs = || (0..EXCERPTS).flat_map(|excerpt| start(excerpt)..start(excerpt) + EXCERPT_JOBS);
        let column = |values: &[f64]| jobs().map(|job| values[job]).collect();
        let arrivals = jobs().scan(0.0, |now, job| {
            *now += trace.arrivals()[job] - trace.arrivals()[job - 1];
            Some(*now)
        });
        let excerpts = Trace::new(arrivals.collect(), column(trace.sizes()), trace.estimates().map(column))?;
        Ok(Some(self.scenario.with_trace(excerpts)?))
    }

    /// The best rule found on the whole trace, among those that `excerpts` suggests and the single speeds.
    pub(super) fn best_by_excerpts(
        &self,
        excerpts: &Self,
        goal: &Goal,
        start: Option<&Pick>,
    ) -> Result<Pick, Error> {
        let excerpts = &excerpts.for_comparison();
        let mut best = match start {
            Some(start) => self.pick(goal, start.rule.clone(), start.method)?,
            None => {
                let speed = policy::speeds(&self.best_single(goal, None)?.rule)[0];
                let levels = if self.any_count { vec![speed] } else { self.space.uniform(speed) };
                self.pick(goal, policy::with_speeds(&self.template, &levels), "grid")?
            }
        };
        let mut moved = self.moved_to(excerpts, goal, &best.rule)?;
        let mut latest = start.cloned();
        for _ in 0..ROUNDS {
            let found = excerpts.best_rule(&moved, latest.as_ref())?;
            let pick = self.pick(goal, found.rule.clone(), found.method)?;
            best.method = pick.method;
            if pick.score.beats(&best.score) {
                best = pick;
            }
            if latest.is_some_and(|latest| latest.rule == found.rule) {
                break;
            }
            moved = self.moved_to(excerpts, goal, &found.rule)?;
            latest = Some(found);
        }
        let rules = finalists(excerpts, &moved, &best);
        let scores =
            self.searcher.score_all(&rules, None, |rule| self.score_against(goal, rule, &best.score))?;
        for (rule, score) in rules.into_iter().zip(scores) {
            if score.beats(&best.score) {
                (best.rule, best.score) = (rule, score);
            }
        }
        Ok(if self.any_count { self.with_spare_top(best) } else { best })
    }

    /// The goal under which `rule` stands to each limit on the excerpts as it does under `goal` on the whole.
    fn moved_to(&self, excerpts: &Self, goal: &Goal, rule: &SpeedRule) -> Result<Goal, Error> {
        let (whole, part) = (self.evaluator.get(rule)?, excerpts.evaluator.get(rule)?);
        let mut moved = goal.without_confidence();
        for (&metric, limit) in &mut moved.limits {
            let ratio = part.value(metric) / goal.limited(&whole, metric);
            if ratio.is_normal() {
                *limit *= ratio;
            }
        }
        Ok(moved)
    }
}

/// The policies that nothing beats on the excerpts in both the objective and the limits, that might beat `best`,
/// and that are nearest to the limits of `goal`.
fn finalists(excerpts: &Tuner, goal: &Goal, best: &Pick) -> Vec<SpeedRule> {
    let to_beat = excerpts.score(goal, &best.rule).objective();
    let pressure = |score: &Score| score.terms()[1..].iter().copied().fold(0.0, f64::max);
    let is_allowed =
        |rule: &SpeedRule| !matches!(rule, SpeedRule::Constant(_)) && policy::speeds(rule).is_sorted();
    let evaluated = excerpts.evaluator.evaluated().into_iter().filter(|entry| is_allowed(&entry.0));
    let mut front: Vec<_> = evaluated.map(|(rule, evaluation)| (rule, goal.score(&evaluation))).collect();
    front.retain(|entry| entry.1.objective() < to_beat || !best.score.meets_limits());
    front.sort_by(|a, b| a.1.objective().total_cmp(&b.1.objective()));
    front.dedup_by(|later, kept| pressure(&later.1) >= pressure(&kept.1));
    front.sort_by(|a, b| (pressure(&a.1) - 1.0).abs().total_cmp(&(pressure(&b.1) - 1.0).abs()));
    front.into_iter().take(FINALISTS).map(|entry| entry.0).collect()
}
