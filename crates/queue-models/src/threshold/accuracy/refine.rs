//! Ever finer passes, until two in a row agree.

use super::compare::{Comparison, LOOSEST, Request, compare};
use super::pass::Pass;
use super::problem::{Problem, REFINEMENT, Resolution};
use super::solution::Solution;
use crate::threshold::stepping::budget::{Budget, Halt};
use crate::{Error, Warning};

/// The range of a pass's tolerance: rounding rules below, and error estimates fail above.
pub(crate) const FINEST: f64 = 1e-14;
pub(crate) const COARSEST: f64 = 1e-5;
/// The share of the budget for a first pass.
const FIRST_SHARE: f64 = 0.3;
/// Merged sizes converge slowly, and are allowed this many tolerances. A trace's own sampling error is far larger.
const MERGED_ALLOWANCE: f64 = 10.0;

pub(crate) fn solve(problem: &Problem, request: Request, mut budget: Budget) -> Result<Solution, Error> {
    let mut run = |resolution: Resolution, earlier: Option<&Pass>, share: Option<f64>| {
        budget.begin_pass(share.unwrap_or(budget.share_left()));
        problem.pass(resolution, earlier, &mut budget).map(|(pass, _)| pass)
    };
    let mut resolution = Resolution::first((0.2 * request.tolerance).clamp(FINEST * REFINEMENT, COARSEST));
    let mut coarse = match run(resolution, None, Some(FIRST_SHARE)) {
        Err(Halt::OutOfBudget) if resolution.tolerance < COARSEST / REFINEMENT => {
            resolution = Resolution { tolerance: COARSEST / 3.0, ..resolution.coarser() };
            run(resolution, None, Some(FIRST_SHARE))?
        }
        first => first?,
    };
    let (mut best, mut target): (Option<Comparison>, _) = (None, request.tolerance);
    let mut best = loop {
        let fine = match (run(resolution.finer(), Some(&coarse), None), best.take()) {
            (Err(Halt::Cancelled), _) => return Err(Error::Cancelled),
            (Err(_), Some(best)) => break best,
            (Err(_), None) => {
                let rough = run(resolution.coarser(), Some(&coarse), Some(FIRST_SHARE))?;
                break compare(problem, request, &rough, &coarse);
            }
            (Ok(fine), earlier) => {
                best = earlier;
                fine
            }
        };
        resolution = resolution.finer();
        target = request.tolerance * if coarse.is_merged { MERGED_ALLOWANCE } else { 1.0 };
        let comparison = compare(problem, request, &coarse, &fine);
        let earlier_error = best.as_ref().map_or(f64::INFINITY, |best| best.open_error);
        if let Some(best) = best.filter(|_| comparison.open_error > earlier_error) {
            break best;
        }
        let is_stuck = comparison.open_error > 0.5 * earlier_error;
        if comparison.open_error <= target || is_stuck || resolution.finer().tolerance < FINEST {
            break comparison;
        }
        (best, coarse) = (Some(comparison), fine);
    };
    if best.count_error > LOOSEST.max(request.tolerance) {
        return Err(Error::not_converged(
            "two passes of the threshold method disagree on the law of the job count, most likely because some \
             speeds are far below the load or the sizes' tail is very heavy; try `simulate`",
        ));
    }
    if best.given_error > target {
        best.solution.warn(Warning::AboveTolerance { error: best.given_error, tolerance: request.tolerance });
    }
    best.solution.effort = budget.effort;
    Ok(best.solution)
}
