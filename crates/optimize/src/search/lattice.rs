//! A search over discrete speeds that forecasts many policies for each one that it judges.
//!
//! Under a limit, the best policy is seldom one step from a good one: some levels must go up so that others
//! can come down, as in a knapsack. So each round measures what each level does alone around a centre, adds
//! those effects up to forecast all their combinations, and judges the most promising.

use super::forecast::{Effect, Target, shortlist};
use super::history::History;
use super::{Score, Space, Surface};
use crate::Error;

/// How many speeds up and down a round looks: far from a centre in a new region, and then close by.
const FAR: usize = 16;
const NEAR: usize = 2;
/// A best policy this close to a centre that was looked far from is in the same region.
const SAME_REGION: f64 = 0.01;
/// What distance from earlier centres is worth in a new one, round by round.
const NOVELTY: [f64; 3] = [0.1, 0.4, 0.2];
/// A round that gains a smaller share is idle.
const LEAST_GAIN: f64 = 1e-4;
/// No round starts once so many policies for each level have been judged.
const BUDGET_PER_LEVEL: usize = 350;

/// Policies scattered over the space for each unit of the budget factor above 1.
const SCATTER: usize = 1000;

/// How many of the most promising policies a round judges, and how many idle rounds in a row end the search.
fn thoroughness(history: &History<'_>) -> (usize, usize) {
    let is_limited = history.best().1.terms().len() > 1;
    match history.searcher.surface {
        _ if history.searcher.quick => (24, 1),
        Surface::Noisy => (24, 1),
        _ if !is_limited => (24, 2),
        Surface::Smooth => (48, 6),
        // Which policies just meet a limit on a trace is partly luck, so many must be tried.
        Surface::Rough => (120, 7 * history.searcher.budget_factor),
    }
}

pub(super) fn run(history: &mut History<'_>) -> Result<(), Error> {
    let (shortlisted, patience) = thoroughness(history);
    if history.best().1.terms().len() > 1 && !history.searcher.quick {
        history.scores(&scattered(history.space, SCATTER * (history.searcher.budget_factor - 1)))?;
    }
    let (mut centres, mut looked_far) = (Vec::<Vec<f64>>::new(), Vec::<Vec<f64>>::new());
    let (mut idle_rounds, mut target) = (0, None::<Target>);
    let budget = BUDGET_PER_LEVEL * history.space.levels() * history.searcher.budget_factor;
    while idle_rounds < patience && history.count() < budget {
        let (best, before) = history.best();
        if !before.is_known() {
            break;
        }
        let (centre, reach) = match &target {
            Some(_) if !centres.contains(&best) => (best, NEAR),
            Some(target) if looked_far.iter().any(|centre| target.distance(centre, &best) <= SAME_REGION) => {
                let Some(centre) = runner_up(history, target, &centres) else { break };
                (centre, FAR)
            }
            _ => {
                looked_far.push(best.clone());
                (best, FAR)
            }
        };
        let score = history.score(&centre)?;
        let effects = effects(history, &centre, reach)?;
        let target = target.insert(Target::new(&history.best().1, &centre, &effects));
        let unseen = shortlist(target, &score, &effects).filter(|policy| !history.has_seen(policy));
        history.scores(&unseen.take(shortlisted).collect::<Vec<_>>())?;
        centres.push(centre);
        idle_rounds = if history.best().1.gain_over(&before) > LEAST_GAIN { 0 } else { idle_rounds + 1 };
    }
    Ok(())
}

/// Policies spread over the whole space, to find regions that no chain of forecasts leads to.
fn scattered(space: &Space, count: usize) -> Vec<Vec<f64>> {
    let choices = space.choices.as_deref().unwrap_or_default();
    let policy = |index: usize| {
        // Multiples of irrational numbers, modulo 1, fill a cube evenly.
        let place = |level: usize| (index as f64 * libm::exp(1.0 + (level as f64).sqrt())).fract();
        let pick = |level| choices[(place(level) * choices.len() as f64) as usize];
        // Good policies often have only a few different speeds, so neighbouring levels share them.
        let (mut speeds, distinct) = (Vec::new(), 2 + index % 4);
        for level in 0..space.levels() {
            speeds.push(pick(space.levels() + (place(level) * distinct as f64) as usize));
        }
        speeds.sort_by(f64::total_cmp);
        space.nearest(&speeds)
    };
    (1..=count).map(policy).collect()
}

/// A good policy that is unlike all `centres`.
fn runner_up(history: &History<'_>, target: &Target, centres: &[Vec<f64>]) -> Option<Vec<f64>> {
    let novelty = NOVELTY[centres.len() % NOVELTY.len()];
    let rated = |(policy, score): (Vec<f64>, &Score)| {
        let distance = centres.iter().map(|centre| target.distance(centre, &policy)).fold(1.0, f64::min);
        (target.prospect(score) - novelty * distance, policy)
    };
    let fresh = history.scored().filter(|entry| !centres.contains(&entry.0));
    fresh.map(rated).min_by(|a, b| a.0.total_cmp(&b.0)).map(|entry| entry.1)
}

/// For each level, what each speed within `reach` of the centre's does to the score.
///
/// A level cannot pass its neighbour, so its effect is taken with the neighbours already pushed along.
fn effects(history: &mut History<'_>, centre: &[f64], reach: usize) -> Result<Vec<Vec<Effect>>, Error> {
    let space = history.space;
    let nearby = |level: usize| {
        let choices = space.choices_at(level);
        let at = choices.partition_point(|&speed| speed < centre[level]);
        &choices[at.saturating_sub(reach)..choices.len().min(at + reach + 1)]
    };
    let with_and_without = |level: usize, speed: f64| {
        let push = |(other, &old): (usize, &f64)| if other < level { old.min(speed) } else { old.max(speed) };
        let mut without: Vec<f64> = centre.iter().enumerate().map(push).collect();
        without[level] = centre[level];
        let mut with = without.clone();
        with[level] = speed;
        [with, without]
    };
    let moves = || (0..centre.len()).flat_map(|level| nearby(level).iter().map(move |&speed| (level, speed)));
    let probes: Vec<_> = moves().flat_map(|(level, speed)| with_and_without(level, speed)).collect();
    let scores = history.scores(&probes)?;
    let mut effects = vec![Vec::new(); centre.len()];
    for ((level, speed), pair) in moves().zip(scores.chunks(2)) {
        effects[level].extend(Effect::between(speed, &pair[1], &pair[0]));
    }
    Ok(effects)
}
