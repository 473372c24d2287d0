//! The best count for each speed to begin at.
//!
//! The reciprocals of those counts never decrease from the fastest speed to the slowest, and a larger one gives a
//! faster policy. So they can stand where the speeds of levels do, and the same searches apply.

use scenario::{SearchMethod, SpeedRule};

use super::speeds::Tuner;
use super::steps::{self, NEVER};
use crate::Error;
use crate::goal::Goal;
use crate::policy::{self, Pick};
use crate::search::{Score, Searcher, Space, Surface};

const METHOD: &str = "thresholds";

/// The ratio of neighbouring counts in the first search. Later ones fill the gaps.
const COARSE: f64 = 1.3;
/// The ratios with which every table is tried, if there are at most this many: about as many as the lattice tries.
const FINE: [f64; 4] = [1.0, 1.05, 1.1, 1.2];
const ALL_TABLES: f64 = 3000.0;
const MOST_REFINEMENTS: usize = 4;
/// In a trade, one count falls to each of these shares of itself, and another rises by at most this factor.
const SOONER: [f64; 5] = [0.999, 0.9, 0.8, 0.65, 0.5];
const MOST_LATER: usize = 3;
/// Where the evaluator does not say how long the queue gets, counts are first tried to this many beyond the cores.
const USUAL_QUEUE: usize = 32;
/// The share of the objective that may be given up for a table that is shorter, and faster when the queue is long.
const PRICE_OF_CAUTION: f64 = 2e-3;
/// A longer table is not worth a last row for counts that were never seen.
const LONGEST_SPARE: usize = 1000;

/// Some speeds, rising, whose counts are sought for a goal.
pub(super) struct Thresholds<'a> {
    pub tuner: &'a Tuner,
    pub goal: &'a Goal,
    pub speeds: &'a [f64],
}

/// The count at which each speed but the slowest begins, and the score of that.
type Table = (Vec<usize>, Score);

impl Thresholds<'_> {
    /// The best table found, which is no worse than any single speed or any of the levels in `starts`.
    pub fn best(&self, searcher: &Searcher, starts: &[Vec<f64>]) -> Result<Pick, Error> {
        let singles = self.speeds.iter().rev().map(std::slice::from_ref);
        let starts = singles.chain(starts.iter().map(Vec::as_slice));
        let mut best = self.best_of(starts.map(|levels| steps::counts(self.speeds, levels)).collect())?;
        if self.speeds.len() > 1 && best.1.is_known() {
            let is_thorough = !searcher.is_quick() && self.tuner.surface() != Surface::Noisy;
            best = self.among(searcher, self.spaced_counts(&best.0, COARSE), best)?;
            if is_thorough && !self.goal.limits.is_empty() && self.tuner.surface() == Surface::Rough {
                best = self.among_all(best)?;
            }
            for _ in 0..MOST_REFINEMENTS {
                let before = best.clone();
                best = self.among(&searcher.clone().quick(), counts_near(&best.0), best)?;
                if best.0 == before.0 {
                    break;
                }
            }
            if self.goal.confidence.is_some() && best.1.meets_limits() {
                best = self.made_cautious(best)?;
            } else if is_thorough && !self.goal.limits.is_empty() && best.1.meets_limits() {
                best = self.along_the_limits(best)?;
            }
        }
        Ok(Pick { rule: self.rule(&best.0), score: best.1, method: METHOD, proof: None })
    }

    fn rule(&self, counts: &[usize]) -> SpeedRule {
        steps::rule(self.speeds, counts)
    }

    /// The first of the best among `tables`, which is not empty.
    fn best_of(&self, tables: Vec<Vec<usize>>) -> Result<Table, Error> {
        let score = |counts: &Vec<usize>| self.tuner.score(self.goal, &self.rule(counts));
        let scores = self.tuner.searcher.score_all(&tables, None, score)?;
        Ok(tables.into_iter().zip(scores).min_by(|a, b| a.1.rank(&b.1)).expect("there is a table"))
    }

    /// The best table whose counts are among `choices` or those of `start`.
    fn among(&self, searcher: &Searcher, choices: Vec<usize>, start: Table) -> Result<Table, Error> {
        let reciprocals =
            |counts: &[usize]| counts.iter().rev().map(|&count| 1.0 / count as f64).collect::<Vec<_>>();
        let counts = |point: &[f64]| {
            point.iter().rev().map(|value| value.recip().round() as usize).collect::<Vec<_>>()
        };
        let space =
            Space::discrete(start.0.len(), &reciprocals(&[&choices[..], &start.0, &[1, NEVER]].concat()))?;
        let score = |point: &[f64]| self.tuner.score(self.goal, &self.rule(&counts(point)));
        let found = searcher.minimize_from(&space, &[reciprocals(&start.0)], &score)?;
        Ok(if found.score.beats(&start.1) { (counts(&found.speeds), found.score) } else { start })
    }

    /// The best of all tables on the finest spacing of counts that leaves few enough. A replay has jumps, so a
    /// table may meet a limit where a faster one does not.
    fn among_all(&self, start: Table) -> Result<Table, Error> {
        let is_affordable = |counts: &Vec<usize>| {
            let choices = counts.len() as f64 + 1.0;
            (0..start.0.len()).map(|step| (choices + step as f64) / (step + 1) as f64).product::<f64>()
                <= ALL_TABLES
        };
        match FINE.iter().map(|&ratio| self.spaced_counts(&start.0, ratio)).find(is_affordable) {
            Some(counts) => {
                self.among(&self.tuner.searcher.clone().method(SearchMethod::Grid), counts, start)
            }
            None => Ok(start),
        }
    }

    /// Counts that grow by `ratio`, to beyond the longest queue under `start`.
    fn spaced_counts(&self, start: &[usize], ratio: f64) -> Vec<usize> {
        let seen = self.tuner.evaluator.get(&self.rule(start)).ok().and_then(|found| found.most_jobs);
        let longest = seen.unwrap_or(self.tuner.scenario.servers().cores + USUAL_QUEUE);
        let next = |&count: &usize| Some(((count as f64 * ratio) as usize).max(count + 1));
        std::iter::successors(Some(1), next).take_while(|&count| count < NEVER.min(2 * longest + 2)).collect()
    }

    /// `best` after every trade that helps: one speed begins sooner, and a neighbour as late as the limits then allow.
    fn along_the_limits(&self, mut best: Table) -> Result<Table, Error> {
        let steps = best.0.len();
        let neighbours =
            |a: usize| (a.saturating_sub(2)..steps.min(a + 3)).filter(move |&b| b != a).map(move |b| (a, b));
        for _ in 0..MOST_REFINEMENTS {
            let before = best.0.clone();
            for (sooner, later) in (0..steps).flat_map(neighbours) {
                let from = best.0.clone();
                if from[sooner] == 1 || from[sooner].max(from[later]) == NEVER {
                    continue;
                }
                let mut counts: Vec<_> =
                    SOONER.iter().map(|share| ((from[sooner] as f64 * share) as usize).max(1)).collect();
                counts.dedup();
                for count in counts {
                    let trial = self.latest(steps::pushed(&from, sooner, count), later)?;
                    if trial.1.beats(&best.1) {
                        best = trial;
                    }
                }
            }
            if best.0 == before {
                break;
            }
        }
        Ok(best)
    }

    /// `counts` with that of `step` as high as the limits allow, up to a few times what it is.
    fn latest(&self, counts: Vec<usize>, step: usize) -> Result<Table, Error> {
        let (mut allowed, mut too_late) = (counts[step], (MOST_LATER * counts[step] + 1).min(NEVER));
        let mut best = (counts.clone(), Score::none());
        while too_late - allowed > 1 {
            let middle = allowed.midpoint(too_late);
            let trial = self.best_of(vec![steps::pushed(&counts, step, middle)])?;
            if trial.1.meets_limits() { (allowed, best) = (middle, trial) } else { too_late = middle }
        }
        Ok(best)
    }

    /// `best` with faster speeds beginning sooner, and with fewer speeds, where that costs next to nothing.
    ///
    /// Long queues are rare, so the searched jobs say little about them and running fast in them costs little.
    fn made_cautious(&self, mut best: Table) -> Result<Table, Error> {
        let affordable = best.1.objective() * (1.0 + PRICE_OF_CAUTION);
        let accepts = |table: &Table| table.1.meets_limits() && table.1.objective() <= affordable;
        let top = best.0.len() - 1;
        for count in self.spaced_counts(&best.0, COARSE).into_iter().rev() {
            if count < best.0[top] {
                let trial = self.best_of(vec![steps::pushed(&best.0, top, count)])?;
                if !accepts(&trial) {
                    break;
                }
                best = trial;
            }
        }
        for step in (1..=top).rev() {
            if best.0[step - 1] < best.0[step] {
                // The speed between these two steps gives way to the next faster one in use.
                let (from, to) = (best.0[step], best.0[step - 1]);
                let merged = best.0.iter().map(|&count| if count == from { to } else { count }).collect();
                let trial = self.best_of(vec![merged])?;
                if accepts(&trial) {
                    best = trial;
                }
            }
        }
        Ok(best)
    }
}

/// Counts on either side of each of `counts`, within the gaps of the first search.
fn counts_near(counts: &[usize]) -> Vec<usize> {
    let around = |&count: &usize| {
        let widest = (count as f64 * (COARSE - 1.0)) as usize;
        let offsets = [1, widest / 8, widest / 3, widest].into_iter();
        offsets.flat_map(move |offset| [count.saturating_sub(offset).max(1), (count + offset).min(NEVER)])
    };
    counts.iter().filter(|&&count| count < NEVER).flat_map(around).collect()
}

impl Tuner {
    /// `pick` with the top speed for counts beyond any that its jobs reached, which changes none of its figures.
    /// On the day that they are reached, the server should not be slow.
    pub(super) fn with_spare_top(&self, mut pick: Pick) -> Pick {
        let most_jobs = self.evaluator.get(&pick.rule).ok().and_then(|found| found.most_jobs);
        // The figures of a simulated model come from other jobs, which may reach higher counts.
        let applies = self.surface() == Surface::Rough && !self.space.open_above;
        if let (SpeedRule::Levels(levels), Some(most_jobs @ 1..LONGEST_SPARE), true) =
            (&pick.rule, most_jobs, applies)
        {
            let reached = (0..most_jobs).map(|level| levels[level.min(levels.len() - 1)]);
            pick.rule = SpeedRule::Levels(policy::trimmed(reached.chain([self.space.top()]).collect()));
        }
        pick
    }
}
