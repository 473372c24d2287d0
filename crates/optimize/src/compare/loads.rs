//! The best policy at other loads.

use rayon::prelude::*;

use super::answer::Answer;
use crate::evaluate::{self, runs};
use crate::search::Surface;
use crate::{AtLoad, Error};

const LOAD_FACTORS: [f64; 2] = [0.8, 1.2];
/// More load is tried in these percentages until one fails. Most policies fail early, and a solver is slow near
/// instability.
const FIRST_TRIES: [u32; 4] = [2, 8, 32, 100];

pub(super) fn robustness(answer: &Answer<'_>) -> Result<Vec<AtLoad>, Error> {
    let setup = &runs::for_comparison(&answer.tuner.scenario)?;
    let at_load = |&load_factor: &f64| {
        Ok(AtLoad {
            load_factor,
            figures: answer.figures(answer.rule, &setup.with_load_factor(load_factor)?)?,
        })
    };
    LOAD_FACTORS.par_iter().map(at_load).collect()
}

/// How much more load the policy can take within its limits. A simulation's noise would hide that.
pub(super) fn headroom(answer: &Answer<'_>) -> Result<Option<f64>, Error> {
    let goal = answer.goal().without_confidence();
    if goal.limits.is_empty() || answer.tuner.surface() == Surface::Noisy {
        return Ok(None);
    }
    let holds_with = |percent: u32| {
        let loaded = answer.tuner.scenario.with_load_factor(1.0 + f64::from(percent) / 100.0)?;
        let evaluator = evaluate::for_scenario(&loaded, &goal, answer.rule, answer.monitor);
        match evaluator.and_then(|evaluator| evaluator.evaluate(answer.rule, &[])) {
            Err(Error::Cancelled) => Err(Error::Cancelled),
            found => Ok(found.ok().flatten().is_some_and(|found| goal.score(&found).meets_limits())),
        }
    };
    let (mut holds, mut fails) = (0, None);
    for percent in FIRST_TRIES {
        if !holds_with(percent)? {
            fails = Some(percent);
            break;
        }
        holds = percent;
    }
    while let Some(middle) = fails.map(|fails| fails.midpoint(holds)).filter(|&middle| middle > holds) {
        if holds_with(middle)? {
            holds = middle;
        } else {
            fails = Some(middle);
        }
    }
    Ok(Some(f64::from(holds) / 100.0))
}
