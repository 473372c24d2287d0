//! How many speed levels to keep of a rule that has very many, or no last one.

use scenario::CountRule;

use crate::threshold::stepping::budget::Halt;

/// A rule with at most this many levels is kept whole.
const FEW: usize = 64;
const MOST: usize = 2048;

/// The levels that a rule has, if few enough to keep them all. Equal ones at the end count once.
pub(crate) fn all(rule: &CountRule) -> Option<usize> {
    let settled = rule.settles_at().filter(|&jobs| jobs <= FEW)?;
    Some((1..settled).rfind(|&jobs| rule.speed(jobs) != rule.speed(settled)).map_or(1, |jobs| jobs + 1))
}

/// The levels to keep so that holding the speed at the last of them moves less than `tolerance` of probability.
/// `occupancy` is the law of the count from an earlier pass; without one, that under PS serves as a guess.
pub(crate) fn enough(
    rule: &CountRule,
    load: f64,
    tolerance: f64,
    occupancy: Option<&[f64]>,
) -> Result<usize, Halt> {
    if let Some(levels) = all(rule) {
        return Ok(levels);
    }
    let settled = rule.settles_at().unwrap_or(usize::MAX);
    // Only a list of levels can fall, and a slow level counts however rarely it is reached.
    let listed = if settled < 1 << 20 { settled } else { 0 };
    let rising_from =
        (1..listed).rfind(|&jobs| rule.speed(jobs + 1) < rule.speed(jobs)).map_or(1, |jobs| jobs + 1);
    let mut weight = 1.0_f64;
    for levels in 1..=MOST {
        let speed = rule.speed(levels);
        weight = (weight * load / speed).min(1.0);
        let suffices = || match occupancy {
            Some(occupancy) => {
                misplaced(rule, load, levels, occupancy).sum::<f64>() < tolerance * load.min(speed) / speed
            }
            None => weight < tolerance * (load / rule.speed(1)).min(1.0),
        };
        if levels == settled || (levels >= rising_from && speed > load && suffices()) {
            return Ok(levels);
        }
    }
    Err(Halt::OutOfBudget)
}

/// For each count above `levels`: roughly the probability that it has only because the speed stops there.
pub(crate) fn misplaced(
    rule: &CountRule,
    load: f64,
    levels: usize,
    occupancy: &[f64],
) -> impl Iterator<Item = f64> {
    let top = rule.speed(levels);
    let mut shortfall = 0.0_f64;
    occupancy.iter().enumerate().skip(levels + 1).map(move |(jobs, probability)| {
        if shortfall < 1.0 {
            shortfall += (1.0 - top / rule.speed(jobs)) / (1.0 - load / top);
        }
        probability * shortfall.min(1.0)
    })
}
