//! A table of speeds, written as the count at which each speed begins.

use scenario::SpeedRule;
use scenario::keys::MAX_LEVELS;

/// The count of a speed that is never used.
pub(super) const NEVER: usize = MAX_LEVELS + 1;

/// The count at which each of `speeds` but the slowest begins under `levels`. A speed that is skipped begins with
/// the next.
pub(super) fn counts(speeds: &[f64], levels: &[f64]) -> Vec<usize> {
    let first_at = |&speed: &f64| levels.iter().position(|&level| level >= speed).map_or(NEVER, |at| at + 1);
    speeds[1..].iter().map(first_at).collect()
}

/// The rule under which each of `speeds` but the slowest begins at its entry of `counts`.
pub(super) fn rule(speeds: &[f64], counts: &[usize]) -> SpeedRule {
    let last = counts.iter().copied().filter(|&count| count < NEVER).max().unwrap_or(1);
    let speed = |jobs: usize| speeds[counts.iter().filter(|&&count| count <= jobs).count()];
    SpeedRule::Levels((1..=last).map(speed).collect())
}

/// Levels with a step up every `stride` jobs, each undone `gap` jobs lower than without hysteresis.
pub(super) fn evenly_spaced(levels: Vec<f64>, stride: usize, gap: usize) -> SpeedRule {
    let up = (1..levels.len()).map(|level| 1 + level * stride).collect();
    with_gap(levels, up, gap)
}

/// Levels that step up at `up`, and down again `gap` jobs lower than without hysteresis.
pub(super) fn with_gap(levels: Vec<f64>, up: Vec<usize>, gap: usize) -> SpeedRule {
    SpeedRule::Hysteresis { levels, down: up.iter().map(|up| (up - 1).saturating_sub(gap)).collect(), up }
}

/// `counts` with `count` at `step`, still never falling.
pub(super) fn pushed(counts: &[usize], step: usize, count: usize) -> Vec<usize> {
    let (before, after) = (counts[..step].iter(), counts[step + 1..].iter());
    before.map(|&old| old.min(count)).chain([count]).chain(after.map(|&old| old.max(count))).collect()
}
