//! Every policy of a discrete space.

use super::Space;
use super::history::History;
use crate::Error;

/// Most of an hour at a millisecond each; eight levels on twenty speeds are a little more.
pub(crate) const MAX_POINTS: f64 = 2e6;

/// Policies are judged this many at a time, so that memory does not grow with the grid.
const BATCH: usize = 4096;

pub(super) fn run(history: &mut History<'_>) -> Result<(), Error> {
    let space = history.space;
    if !space.is_discrete() {
        return Err(Error::InvalidInput("a grid search needs `optimize.step` or a processor table".into()));
    }
    let count = space.policies();
    if count > MAX_POINTS {
        return Err(Error::InvalidInput(format!(
            "the grid has {count:.1e} points, and at most {MAX_POINTS} are allowed: use a larger \
             `optimize.step`, fewer free levels or narrower bounds, or search without a grid"
        )));
    }
    let mut policies = std::iter::successors(Some(space.lower.clone()), |policy| next(space, policy));
    for left in (1..=count as u64).rev().step_by(BATCH) {
        history.score_once(&policies.by_ref().take(BATCH).collect::<Vec<_>>(), Some(left))?;
    }
    Ok(())
}

/// The policy after `policy` in dictionary order.
fn next(space: &Space, policy: &[f64]) -> Option<Vec<f64>> {
    let level = (0..space.levels()).rfind(|&level| policy[level] < space.upper[level])?;
    let choices = space.choices_at(level);
    let speed = choices[choices.partition_point(|&speed| speed <= policy[level])];
    let rest = space.lower[level..].iter().map(|lower| lower.max(speed));
    Some(policy[..level].iter().copied().chain(rest).collect())
}
