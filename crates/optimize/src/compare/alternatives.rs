//! The answers to slightly different questions, which show how much hangs on the one that was asked.

use scenario::{SearchMethod, SpeedRule, Trace};

use super::answer::Answer;
use crate::confidence::STRETCHES;
use crate::evaluate::runs;
use crate::search::Surface;
use crate::setup::Setup;
use crate::tuner::{Class, Tuner};
use crate::{Alternative, Assurance, Baseline, Error, Figures, NearMiss, policy};

/// A limit is seldom known to better than this share.
const NEAR: f64 = 0.05;
/// A smaller share of the objective is not worth a longer table, or a word about another single speed.
const WORTH_SAYING: f64 = 2e-3;

/// The answer's bounds, and the policy that would do without them.
pub(super) fn assurance(answer: &Answer<'_>) -> Result<Option<Assurance>, Error> {
    let Answer { tuner, choice, .. } = answer;
    let Some(confidence) = answer.goal().confidence else { return Ok(None) };
    let mut bounds = tuner.evaluator.get(&choice.pick.rule)?.bounds;
    if bounds.is_empty() {
        return Ok(None);
    }
    bounds.retain(|_, bound| bound.is_finite());
    // On a long trace, starting afresh would double the time of the whole answer.
    let start = Some(&choice.pick).filter(|_| tuner.on_excerpts.is_some() && !choice.unassured);
    let plain = tuner.for_comparison().search(Class::Allowed, &answer.goal().without_confidence(), start)?;
    let is_better = plain.score.meets_limits() && plain.score.objective() < answer.objective();
    Ok(Some(Assurance {
        confidence: confidence.level,
        assured: !choice.unassured,
        bounds,
        jobs: tuner.scenario.trace().map_or(0, Trace::jobs) / STRETCHES,
        without: is_better.then(|| alternative(answer, answer.setup, &plain.rule)).transpose()?,
    }))
}

/// A better table whose speeds begin at any count, if the answer's may not.
pub(super) fn wider(answer: &Answer<'_>) -> Result<Option<Alternative>, Error> {
    let Answer { tuner, rule, scenario, choice, .. } = answer;
    let levels = policy::speeds(rule).len();
    let is_widened = matches!(rule, SpeedRule::Levels(_))
        && !(tuner.any_count
            || tuner.hysteresis
            || choice.unassured
            || scenario.settings().has("speed.levels"));
    let beyond: f64 = answer.outcome.occupancy.iter().skip(levels + 1).sum();
    // Each of a simulation's small gains may be noise, and the threshold method is slow with many levels.
    let is_affordable = tuner.surface() != Surface::Noisy && !tuner.evaluator.struggles_near_the_load();
    if !(is_widened && is_affordable) || (beyond == 0.0 && !answer.outcome.occupancy.is_empty()) {
        return Ok(None);
    }
    let mut wide = tuner.for_comparison();
    (wide.any_count, wide.method, wide.on_excerpts) = (true, SearchMethod::Auto, None);
    let pick = match wide.search(Class::Allowed, answer.goal(), None) {
        Ok(pick) if pick.score.meets_limits() => pick,
        Err(Error::Cancelled) => return Err(Error::Cancelled),
        _ => return Ok(None),
    };
    let is_better = pick.score.objective() < answer.objective() * (1.0 - WORTH_SAYING);
    let is_wider = policy::speeds(&pick.rule).len() > levels;
    (is_better && is_wider).then(|| alternative(answer, answer.setup, &pick.rule)).transpose()
}

/// The cheapest of a table's single speeds that beats `single`, the best one, and only just misses the limits.
/// With a confidence, one that meets them and lacks only the assurance counts too.
pub(super) fn near_miss(
    answer: &Answer<'_>,
    tuner: &Tuner,
    single: &Figures,
) -> Result<Option<NearMiss>, Error> {
    let goal = answer.goal();
    if goal.limits.is_empty() || tuner.scenario.processor().is_none() || !single.meets_limits {
        return Ok(None);
    }
    let to_beat = goal.objective_of(&single.metrics) * (1.0 - WORTH_SAYING);
    let plain = goal.without_confidence();
    if goal.confidence.is_some() {
        tuner.search(Class::SingleSpeeds, &plain, None)?;
    }
    // The searches for the best single speed have evaluated all that come near.
    let singles = tuner.evaluator.evaluated().into_iter();
    let singles = singles.filter(|entry| matches!(entry.0, SpeedRule::Constant(_)) && !entry.1.falls_behind);
    let scored = singles.map(|(rule, evaluation)| {
        let score = goal.score(&evaluation);
        let excess = score.terms()[1..].iter().copied().fold(0.0, f64::max) - 1.0;
        (rule, score.objective(), excess, excess <= NEAR || plain.score(&evaluation).meets_limits())
    });
    let near =
        scored.filter(|&(_, objective, excess, is_near)| objective < to_beat && excess > 0.0 && is_near);
    let Some((rule, _, excess, _)) = near.min_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(None) };
    let policy = alternative(answer, &answer.setup.for_baseline(answer.setup.scheduler), &rule)?;
    Ok(Some(NearMiss { excess, policy }))
}

/// A number of servers on which one speed beats `single`, the best that meets the limits on the answer's own.
pub(super) fn single_on_other_servers(
    answer: &Answer<'_>,
    others: &[(&Setup, &Tuner)],
    single: Option<&Baseline>,
) -> Result<Option<Alternative>, Error> {
    let (goal, own) = (answer.goal(), answer.setup);
    let mut least = single.map_or(f64::INFINITY, |single| goal.objective_of(&single.figures.metrics))
        * (1.0 - WORTH_SAYING);
    let mut best = None;
    for &(setup, tuner) in others {
        let differs_only_in_servers =
            setup.servers != own.servers && setup.scheduler == own.scheduler && setup.extra.is_empty();
        if differs_only_in_servers && tuner.surface() != Surface::Noisy {
            match tuner.search(Class::SingleSpeeds, goal, None) {
                Ok(pick) if pick.score.meets_limits() && pick.score.objective() < least => {
                    (least, best) = (pick.score.objective(), Some((setup, pick.rule)));
                }
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                _ => {}
            }
        }
    }
    best.map(|(setup, rule)| alternative(answer, setup, &rule)).transpose()
}

fn alternative(answer: &Answer<'_>, setup: &Setup, rule: &SpeedRule) -> Result<Alternative, Error> {
    let figures = answer.figures(rule, &runs::for_comparison(&setup.apply(&answer.parts.searched)?)?)?;
    let gain = 1.0 - answer.goal().objective_of(&figures.metrics) / answer.objective();
    Ok(Alternative { keys: setup.keys(answer.scenario, rule), figures, gain })
}
