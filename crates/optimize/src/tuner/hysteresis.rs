//! Separate thresholds up and down, for when a change of speed takes time.

use scenario::SpeedRule;

use super::speeds::Tuner;
use super::steps;
use crate::Error;
use crate::goal::Goal;
use crate::policy::{self, Pick};
use crate::search::{Space, Surface};

/// Evenly spaced thresholds to start from: the jobs between steps up, and how many fewer step down again.
/// A simulation, being slower, tries only the first few.
const SHAPES: [(usize, usize); 7] = [(1, 1), (1, STICKY), (2, 3), (1, 2), (3, STICKY), (4, 6), (16, 32)];
const SIMULATED_SHAPES: usize = 3;
/// A gap with which the speed never falls while there are jobs.
const STICKY: usize = usize::MAX;
const MOST_ROUNDS: usize = 4;
const MOST_MOVES: usize = 30;

/// The best thresholds and speeds found from `given`, which has a level for each of those of `space`.
pub(super) fn from_levels(tuner: &Tuner, space: &Space, goal: &Goal, given: Pick) -> Result<Pick, Error> {
    let levels = policy::speeds(&given.rule);
    let shapes = if tuner.surface() == Surface::Noisy { &SHAPES[..SIMULATED_SHAPES] } else { &SHAPES[..] };
    let starts =
        shapes.iter().map(|&(stride, gap)| steps::evenly_spaced(levels.to_vec(), stride, gap)).collect();
    let same = match &given.rule {
        SpeedRule::Levels(levels) => steps::evenly_spaced(levels.clone(), 1, 0),
        rule => rule.clone(),
    };
    best_thresholds(tuner, space, goal, given, same, starts)
}

/// The best thresholds and speeds found from `given`, a table whose speeds begin at any count.
pub(super) fn from_table(tuner: &Tuner, goal: &Goal, given: Pick) -> Result<Pick, Error> {
    let mut speeds = policy::speeds(&given.rule).to_vec();
    speeds.dedup();
    if speeds.len() == 1 {
        return Ok(given);
    }
    let up = steps::counts(&speeds, policy::speeds(&given.rule));
    let with_gap = |gap| steps::with_gap(speeds.clone(), up.clone(), gap);
    let space = tuner.space.with_levels(speeds.len());
    best_thresholds(tuner, &space, goal, given, with_gap(0), [1, 3, STICKY].map(with_gap).into())
}

/// The best rule found from `starts`, or `given` if that is no real gain. `same` is `given` with thresholds.
fn best_thresholds(
    tuner: &Tuner,
    space: &Space,
    goal: &Goal,
    given: Pick,
    same: SpeedRule,
    starts: Vec<SpeedRule>,
) -> Result<Pick, Error> {
    let least_gain = if tuner.surface() == Surface::Noisy { 2e-3 } else { 1e-4 };
    let searcher = tuner.searcher.clone().quick();
    let speeds_for =
        |rule: &SpeedRule| tuner.speeds(&searcher, rule, space, goal, &[policy::speeds(rule).to_vec()]);
    let mut best = Pick { rule: same, ..given.clone() };
    for start in starts {
        let pick = speeds_for(&start)?;
        if pick.score.beats(&best.score) {
            best = pick;
        }
    }
    for _ in 0..MOST_ROUNDS {
        let before = best.score.clone();
        descend(tuner, goal, &mut best, least_gain / 10.0)?;
        if best.score.gain_over(&before) <= least_gain {
            break;
        }
        best = speeds_for(&best.rule)?;
    }
    let chosen = if best.score.gain_over(&given.score) > least_gain { best } else { given.clone() };
    Ok(Pick { proof: None, method: given.method, ..chosen })
}

/// Moves one threshold at a time, for as long as that helps.
fn descend(tuner: &Tuner, goal: &Goal, best: &mut Pick, least_gain: f64) -> Result<(), Error> {
    for _ in 0..MOST_MOVES {
        let rules = neighbours(&best.rule);
        let scores =
            tuner.searcher.score_all(&rules, None, |rule| tuner.score_against(goal, rule, &best.score))?;
        match rules.into_iter().zip(scores).min_by(|a, b| a.1.rank(&b.1)) {
            Some((rule, score)) if score.gain_over(&best.score) > least_gain => {
                (best.rule, best.score) = (rule, score)
            }
            _ => break,
        }
    }
    Ok(())
}

/// The rules with one step between two different speeds moved, and other steps pushed out of its way.
fn neighbours(rule: &SpeedRule) -> Vec<SpeedRule> {
    let SpeedRule::Hysteresis { levels, up, down } = rule else { return Vec::new() };
    let mut rules = Vec::new();
    for step in (0..up.len()).filter(|&step| levels[step] < levels[step + 1]) {
        let far = (up[step] / 4) as isize;
        let moves = [(1, 0), (0, 1), (1, 1), (1, -1), (far, 0), (0, far), (far, far)];
        for (by_up, by_down) in moves.into_iter().flat_map(|(a, b)| [(a, b), (-a, -b)]) {
            let new_up = up[step].saturating_add_signed(by_up).clamp(2, 1_000_000);
            let new_down = down[step].saturating_add_signed(by_down).min(new_up - 1);
            let moved = SpeedRule::Hysteresis {
                levels: levels.clone(),
                up: steps::pushed(up, step, new_up),
                down: steps::pushed(down, step, new_down),
            };
            if moved != *rule && !rules.contains(&moved) {
                rules.push(moved);
            }
        }
    }
    rules
}

/// The same behaviour without the steps between equal speeds.
pub(crate) fn shortened(rule: &SpeedRule) -> SpeedRule {
    let SpeedRule::Hysteresis { levels, up, down } = rule else { return rule.clone() };
    let steps = || (0..up.len()).filter(|&step| levels[step] != levels[step + 1]);
    SpeedRule::Hysteresis {
        levels: [levels[0]].into_iter().chain(steps().map(|step| levels[step + 1])).collect(),
        up: steps().map(|step| up[step]).collect(),
        down: steps().map(|step| down[step]).collect(),
    }
}
