use std::collections::{BTreeMap, HashSet};

use super::{Score, Searcher, Space};
use crate::Error;

/// What one search has seen, so that no policy is judged twice and the best is never lost.
pub(super) struct History<'a> {
    pub searcher: &'a Searcher,
    pub space: &'a Space,
    score: &'a (dyn Fn(&[f64]) -> Score + Sync),
    seen: BTreeMap<Vec<u64>, Score>,
    best: (Vec<f64>, Score),
}

impl<'a> History<'a> {
    pub fn new(
        searcher: &'a Searcher,
        space: &'a Space,
        score: &'a (dyn Fn(&[f64]) -> Score + Sync),
    ) -> Self {
        Self { searcher, space, score, seen: BTreeMap::new(), best: (space.upper.clone(), Score::none()) }
    }

    /// The best policy so far whose levels are in order.
    pub fn best(&self) -> (Vec<f64>, Score) {
        self.best.clone()
    }

    /// Every policy in order that has been given a score.
    pub fn scored(&self) -> impl Iterator<Item = (Vec<f64>, &Score)> {
        let usable = self.seen.iter().filter(|(key, score)| key.is_sorted() && score.is_known());
        usable.map(|(key, score)| (key.iter().copied().map(f64::from_bits).collect(), score))
    }

    /// How many policies are remembered.
    pub fn count(&self) -> usize {
        self.seen.len()
    }

    pub fn has_seen(&self, speeds: &[f64]) -> bool {
        self.seen.contains_key(&key(speeds))
    }

    pub fn score(&mut self, speeds: &[f64]) -> Result<Score, Error> {
        Ok(self.scores(&[speeds.to_vec()])?.swap_remove(0))
    }

    /// The scores of `policies`; those not seen before are judged in parallel.
    pub fn scores(&mut self, policies: &[Vec<f64>]) -> Result<Vec<Score>, Error> {
        let mut queued = HashSet::new();
        let is_new = |policy: &&Vec<f64>| !self.has_seen(policy) && queued.insert(key(policy));
        let new: Vec<_> = policies.iter().filter(is_new).cloned().collect();
        if !new.is_empty() {
            let scores = self.score_once(&new, None)?;
            self.seen.extend(new.iter().map(|policy| key(policy)).zip(scores));
        }
        Ok(policies.iter().map(|policy| self.seen[&key(policy)].clone()).collect())
    }

    /// Judges `policies` and remembers only the best. `left` counts them and all that will follow.
    pub fn score_once(&mut self, policies: &[Vec<f64>], left: Option<u64>) -> Result<Vec<Score>, Error> {
        let scores = self.searcher.score_all(policies, left, |policy| (self.score)(policy))?;
        for (policy, score) in policies.iter().zip(&scores) {
            if score.is_known() && self.best.1.is_known() && score.terms().len() != self.best.1.terms().len()
            {
                return Err(Error::InvalidInput("every policy's score must have the same limits".into()));
            }
            if policy.is_sorted() && score.is_known() && score.beats(&self.best.1) {
                self.best = (policy.clone(), score.clone());
            }
        }
        Ok(scores)
    }
}

fn key(speeds: &[f64]) -> Vec<u64> {
    speeds.iter().map(|speed| speed.to_bits()).collect()
}
