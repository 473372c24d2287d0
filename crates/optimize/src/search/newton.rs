//! Newton's method with a diagonal Hessian, from differences over a stencil that shrinks.
//!
//! Level k matters in proportion to the time spent there, so curvatures differ by many orders of magnitude,
//! which stalls a simplex. But levels hardly interact near the optimum: for a birth-and-death queue the
//! Hessian there is exactly diagonal. Wide stencils see past the small jumps of a replay.

use super::history::History;
use super::newton_step::{Model, Parabola};
use super::{Score, Surface};
use crate::Error;

const MOST_STEPS_PER_STENCIL: usize = 40;
/// How far a step may go: at 1, each speed may double or halve.
const RADII: [f64; 4] = [1.0, 0.3, 0.08, 0.02];
/// How often a step is corrected for the error in its forecast of the limited figures.
const CORRECTIONS: usize = 4;

/// Relative stencil widths, each with the least relative gain for which it is used again.
fn stages(surface: Surface) -> &'static [(f64, f64)] {
    match surface {
        Surface::Smooth => &[(0.05, 1e-5), (0.003, 1e-9)],
        Surface::Rough => {
            &[(0.2, 1e-3), (0.1, 1e-4), (0.05, 1e-4), (0.02, 1e-5), (0.01, 1e-5), (0.003, 1e-5)]
        }
        Surface::Noisy => &[(0.2, 1e-3), (0.07, 3e-4)],
    }
}

pub(super) fn run(history: &mut History<'_>) -> Result<(), Error> {
    let stages = stages(history.searcher.surface);
    let used = if history.searcher.quick { stages.len().div_ceil(2) } else { stages.len() };
    for &(width, least_gain) in &stages[..used] {
        for _ in 0..MOST_STEPS_PER_STENCIL {
            let (centre, score) = history.best();
            if !score.is_known() {
                return Ok(());
            }
            let model = measure(history, centre, &score, width)?;
            for radius in RADII {
                if step(history, &model, &score, radius, least_gain)? {
                    break;
                }
            }
            if history.best().1.gain_over(&score) <= least_gain {
                break;
            }
        }
    }
    Ok(())
}

/// A parabola for each term of the score along each level.
fn measure(history: &mut History<'_>, centre: Vec<f64>, score: &Score, width: f64) -> Result<Model, Error> {
    let space = history.space;
    let offsets = |level: usize| {
        let (below, above) = (centre[level] - space.lower[level], space.upper[level] - centre[level]);
        let step = (width * (centre[level] - space.pole(level))).min((below + above) / 4.0);
        if above < step {
            [-step, -2.0 * step]
        } else if below < step {
            [step, 2.0 * step]
        } else {
            [-step, step]
        }
    };
    let moved = |level: usize, offset: f64| {
        let mut speeds = centre.clone();
        speeds[level] += offset;
        speeds
    };
    let probes: Vec<_> =
        (0..centre.len()).flat_map(|level| offsets(level).map(|offset| moved(level, offset))).collect();
    let scores = history.scores(&probes)?;
    let fit = |term: usize| {
        // The objective is taken relative to the centre's, as the limited figures are to their limits.
        let unit = if term == 0 { score.objective().max(f64::MIN_POSITIVE) } else { 1.0 };
        let rise =
            |probe: &Score| probe.is_known().then(|| (probe.terms()[term] - score.terms()[term]) / unit);
        let along = |(level, pair): (usize, &[Score])| {
            Parabola::through(offsets(level), [rise(&pair[0]), rise(&pair[1])])
        };
        scores.chunks(2).enumerate().map(along).collect()
    };
    Ok(Model { parabolas: (0..score.terms().len()).map(fit).collect(), centre })
}

/// Tries the model's best policy within `radius`. Returns whether smaller steps need not be tried.
fn step(
    history: &mut History<'_>,
    model: &Model,
    from: &Score,
    radius: f64,
    least_gain: f64,
) -> Result<bool, Error> {
    // The room that the model may use under each limit, which shrinks by what the model is seen to miss.
    let mut room: Vec<f64> = from.terms()[1..].iter().map(|ratio| 1.0 - 1e-12 - ratio).collect();
    let (mut improved, mut missed) = (false, vec![0.0; room.len()]);
    for attempt in 0..=CORRECTIONS {
        let speeds = model.best_within(history.space, radius, &room);
        if attempt == 0 && from.meets_limits() && -model.rise(0, &speeds) < 0.01 * least_gain {
            return Ok(true);
        }
        let score = history.score(&speeds)?;
        improved |= score.beats(from);
        if !score.is_known() || room.is_empty() || (improved && attempt > 0 && score.meets_limits()) {
            break;
        }
        for (limit, room) in room.iter_mut().enumerate() {
            let (before, after) = (from.terms()[limit + 1], score.terms()[limit + 1]);
            let miss = after - before - model.rise(limit + 1, &speeds);
            // Aiming a little inside ends the corrections on the right side of the limit.
            *room = 1.0 - 1e-12 - before - miss - 0.1 * (miss - missed[limit]).abs();
            missed[limit] = miss;
        }
    }
    Ok(improved)
}
