//! Levels that the jobs never reach have no effect on the score, so a search leaves them anywhere.
//! On the day they are reached they should not be slow.

use super::history::History;
use super::{Score, Surface};
use crate::Error;

/// The best policy, with as many of its last levels made safe as can be at no loss.
pub(super) fn made_safe(history: &mut History<'_>) -> Result<(Vec<f64>, Score), Error> {
    let (space, surface) = (history.space, history.searcher.surface);
    let (speeds, score) = history.best();
    let exact = surface == Surface::Smooth && !space.is_discrete();
    let loss_allowed = match surface {
        // A simulation reaches its last levels so seldom that their speeds would be set by a few jobs.
        Surface::Noisy => 1e-4,
        _ if exact => 1e-10,
        _ => 1e-12,
    };
    let safe_from = |first: usize| {
        // With no top worth jumping to, go on as the square root of the count, as optimal speeds tend to.
        let grown = |level: usize| speeds[first - 1] * ((level + 1) as f64 / first as f64).sqrt();
        let safe = |level| if exact || space.open_above { grown(level) } else { space.top() };
        let policy: Vec<_> = speeds[..first].iter().copied().chain((first..speeds.len()).map(safe)).collect();
        space.nearest(&policy)
    };
    let mut safest = (speeds.clone(), score.clone());
    let (mut matters, mut spare) = (0, speeds.len());
    while score.is_known() && spare - matters > 1 {
        // Usually even the last level matters, which one evaluation shows.
        let first = if spare == speeds.len() { spare - 1 } else { matters.midpoint(spare) };
        let policy = safe_from(first);
        let trial = history.score(&policy)?;
        if trial.gain_over(&score) >= -loss_allowed {
            (safest, spare) = ((policy, trial), first);
        } else {
            matters = first;
        }
    }
    Ok(safest)
}
