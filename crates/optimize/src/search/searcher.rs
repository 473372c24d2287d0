//! How closely a search looks, and who watches it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use scenario::{Monitor, SearchMethod};

use super::{Score, Space};
use crate::Error;

/// Up to this many discrete policies, trying them all takes no longer than being clever.
const FEW_POLICIES: f64 = 1000.0;

/// How the score varies with the speeds, which decides how closely a search looks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Surface {
    /// Differentiable and right to about eight digits, as from a solver.
    #[default]
    Smooth,
    /// Exact but full of small jumps, as from the replay of a trace.
    Rough,
    /// An estimate from common random numbers, whose small differences mean nothing.
    Noisy,
}

/// Runs searches, in parallel on rayon's current pool. Results do not depend on the number of threads.
#[derive(Clone, Debug)]
pub struct Searcher {
    method: SearchMethod,
    pub(super) surface: Surface,
    /// Whether to stop at the first local optimum, for searches that only sketch or shortlist.
    pub(super) quick: bool,
    /// How many times longer than usual a lattice search under limits goes on.
    pub(super) budget_factor: usize,
    monitor: Monitor,
    evaluations: Arc<AtomicU64>,
}

impl Default for Searcher {
    fn default() -> Self {
        Self::new()
    }
}

impl Searcher {
    /// The most reliable method for each space, on a smooth surface.
    pub fn new() -> Self {
        Self {
            method: SearchMethod::Auto,
            surface: Surface::Smooth,
            quick: false,
            budget_factor: 1,
            monitor: Monitor::new(),
            evaluations: Arc::default(),
        }
    }

    /// Uses this method. A grid needs a [discrete](Space::discrete) space.
    #[must_use]
    pub fn method(self, method: SearchMethod) -> Self {
        Self { method, ..self }
    }

    /// Expects this kind of surface.
    #[must_use]
    pub fn surface(self, surface: Surface) -> Self {
        Self { surface, ..self }
    }

    /// Reports the number of policies judged to `monitor`, and stops when it is cancelled.
    #[must_use]
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    pub(crate) fn quick(self) -> Self {
        Self { quick: true, ..self }
    }

    /// For replays of this many jobs. A shorter trace is rougher, and its replays are cheaper, so it gets more.
    pub(crate) fn replaying(self, jobs: usize) -> Self {
        Self { budget_factor: (12_000 / jobs.max(1)).clamp(1, 5), ..self }
    }

    pub(crate) fn is_quick(&self) -> bool {
        self.quick
    }

    /// How many policies this searcher and its clones have judged.
    pub fn evaluations(&self) -> u64 {
        self.evaluations.load(Ordering::Relaxed)
    }

    /// The method to use; still `Auto` if it is the lattice search or Newton's method.
    pub(crate) fn method_for(&self, space: &Space) -> SearchMethod {
        let few =
            if self.quick || self.surface == Surface::Noisy { FEW_POLICIES / 10.0 } else { FEW_POLICIES };
        match self.method {
            SearchMethod::Auto if space.is_discrete() && space.policies() <= few => SearchMethod::Grid,
            method => method,
        }
    }

    /// Scores `policies` in parallel, and counts them. `left` is how many this search has left, if known.
    pub(crate) fn score_all<P: Sync>(
        &self,
        policies: &[P],
        left: Option<u64>,
        score: impl Fn(&P) -> Score + Sync,
    ) -> Result<Vec<Score>, Error> {
        let total = left.map(|left| self.evaluations() + left);
        let counted = |policy| {
            if self.monitor.is_cancelled() {
                return Score::none();
            }
            let score = score(policy);
            self.monitor.report("policies", self.evaluations.fetch_add(1, Ordering::Relaxed) + 1, total);
            score
        };
        let scores = policies.par_iter().map(counted).collect();
        if self.monitor.is_cancelled() { Err(Error::Cancelled) } else { Ok(scores) }
    }
}
