//! One search from start to end: a coarse scan, the method that suits the space, and safe last levels.

use scenario::SearchMethod;

use super::history::History;
use super::{Score, Searcher, Space, grid, lattice, newton, scan, simplex, tail};
use crate::Error;

/// The best speeds that a search saw.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// The speed at each level.
    pub speeds: Vec<f64>,
    /// Their score. If it fails the limits, no speeds were found that come closer.
    pub score: Score,
    /// The search that ran: `grid`, `newton`, `lattice` or `nelder-mead`.
    pub method: &'static str,
}

impl Searcher {
    /// The speeds in `space` with the best score.
    ///
    /// `score` must give the same answer for the same speeds. To measure slopes, it is also called with
    /// speeds that are a little out of order, though never outside the bounds.
    pub fn minimize(&self, space: &Space, score: impl Fn(&[f64]) -> Score + Sync) -> Result<Found, Error> {
        self.minimize_from(space, &[], &score)
    }

    /// Like [`minimize`](Self::minimize), and no worse than any of `starts` that lies in the space.
    pub(crate) fn minimize_from(
        &self,
        space: &Space,
        starts: &[Vec<f64>],
        score: &(dyn Fn(&[f64]) -> Score + Sync),
    ) -> Result<Found, Error> {
        let history = &mut History::new(self, space, score);
        let method = self.method_for(space);
        if method != SearchMethod::Grid {
            history.scores(&starts.iter().map(|start| space.nearest(start)).collect::<Vec<_>>())?;
            scan::run(history)?;
        }
        let method = match method {
            SearchMethod::Grid => grid::run(history).map(|()| "grid"),
            SearchMethod::NelderMead => simplex::run(history).map(|()| "nelder-mead"),
            _ if space.is_discrete() => lattice::run(history).map(|()| "lattice"),
            _ => newton::run(history).map(|()| "newton"),
        }?;
        let (speeds, score) = tail::made_safe(history)?;
        Ok(Found { speeds, score, method })
    }
}
