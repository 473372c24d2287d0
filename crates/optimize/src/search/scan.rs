//! A coarse look at policies of one speed, to give the local searches a start.

use super::Surface;
use super::history::History;
use crate::Error;

pub(super) fn run(history: &mut History<'_>) -> Result<(), Error> {
    let space = history.space;
    if space.is_discrete() {
        return history.scores(&space.uniform_policies()).map(drop);
    }
    if !space.open_above {
        history.score(&space.upper)?;
    }
    // A direction is given up after this many speeds in a row that are no better than the one before.
    let patience = if history.searcher.surface == Surface::Smooth { 1 } else { 2 };
    // Doubling and halving the margin over the load reaches any scale soon, and instability never.
    let start = space.typical.clamp(space.lower[0], space.top());
    for factor in [2.0, 0.5] {
        let (mut margin, mut setbacks) = (start - space.load, 0);
        let mut previous = history.score(&space.uniform(start))?;
        while setbacks < patience && margin > 1e-9 * space.load {
            margin *= factor;
            let speed = space.load + margin;
            let score = history.score(&space.uniform(speed))?;
            let still_lost = factor > 1.0 && !previous.is_known();
            setbacks = if score.beats(&previous) || still_lost { 0 } else { setbacks + 1 };
            previous = score;
            if !(space.lower[0]..space.top()).contains(&speed) {
                break;
            }
        }
    }
    Ok(())
}
