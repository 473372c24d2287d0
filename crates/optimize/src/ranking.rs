//! Every setup at its own best speeds, in order.

use rayon::prelude::*;
use scenario::{Monitor, Scenario, SpeedRule};

use crate::evaluate::runs;
use crate::goal::Goal;
use crate::search::{Score, Searcher, Surface};
use crate::setup::Setup;
use crate::tuner::{Choice, Class, Tuner, hysteresis, tuner};
use crate::{Contender, Error, Miss, ProblemKind, policy};

/// A setup, ready to be searched.
pub(crate) struct Candidate {
    pub setup: Setup,
    /// The scenario with that setup, on the jobs to search.
    scenario: Scenario,
    pub tuner: Result<Tuner, Error>,
}

/// A candidate and what its search found.
pub(crate) struct Entry<'a> {
    pub candidate: &'a Candidate,
    pub found: Result<(&'a Tuner, Choice), Error>,
}

/// A candidate for each setup of `scenario`, on the jobs of `searched`.
pub(crate) fn candidates(
    scenario: &Scenario,
    searched: &Scenario,
    goal: &Goal,
    searcher: &Searcher,
    monitor: &Monitor,
) -> Result<Vec<Candidate>, Error> {
    let candidate = |setup: Setup| {
        let own = setup.apply(searched)?;
        Ok(Candidate { tuner: tuner(scenario, own.clone(), goal, searcher, monitor), setup, scenario: own })
    };
    Setup::all(scenario).into_par_iter().map(candidate).collect::<Vec<_>>().into_iter().collect()
}

/// Searches every candidate, and puts the best first.
pub(crate) fn ranked<'a>(candidates: &'a [Candidate], goal: &Goal) -> Result<Vec<Entry<'a>>, Error> {
    let search = |candidate: &'a Candidate| {
        let tuner = candidate.tuner.as_ref().map_err(Clone::clone)?;
        let brief = candidates.len() > 1 && tuner.surface() == Surface::Noisy;
        let run = if brief { runs::for_comparison(&tuner.scenario)? } else { tuner.scenario.clone() };
        Ok((tuner, tuner.choose(Class::Allowed, goal, &run)?))
    };
    let mut entries: Vec<_> =
        candidates.par_iter().map(|candidate| Entry { candidate, found: search(candidate) }).collect();
    let is_fatal = |error: &&Error| matches!(error, Error::Cancelled | Error::InvalidInput(_));
    if let Some(error) = entries.iter().filter_map(|entry| entry.found.as_ref().err()).find(is_fatal) {
        return Err(error.clone());
    }
    // The sort is stable, so equals stay in order: fewer servers first.
    entries.sort_by(|a, b| {
        let (a, b) = (a.standing(goal), b.standing(goal));
        a.0.cmp(&b.0).then(a.1.rank(&b.1))
    });
    Ok(entries)
}

impl Entry<'_> {
    /// Whether it falls short of the goal, and then its score. Of two that meet the limits without assurance, the
    /// one with more room is the better.
    fn standing(&self, goal: &Goal) -> (bool, Score) {
        let Ok((_, choice)) = &self.found else { return (true, Score::none()) };
        let score = goal.score_as_seen(&choice.outcome.metrics);
        if choice.unassured && score.meets_limits() {
            // The answer is then top speed itself, which a clock for prompts would only depart from.
            let departs = f64::from(!self.candidate.setup.extra.is_empty());
            return (true, Score::new(departs + score.terms()[1..].iter().copied().fold(0.0, f64::max)));
        }
        (!score.meets_limits(), score)
    }

    /// The kind of problem that left it without a policy, if one did.
    pub fn problem(&self, goal: &Goal) -> Option<ProblemKind> {
        let facts = self.candidate.scenario.facts();
        Some(match self.found.as_ref().err()? {
            Error::Unstable(_) => ProblemKind::Unstable,
            _ if goal.metrics().into_iter().any(|metric| facts.why_infinite(metric).is_some()) => {
                ProblemKind::Infinite
            }
            _ => ProblemKind::NotFound,
        })
    }

    /// Whether it is certain that none of its policies beats the one found.
    pub fn is_settled(&self, goal: &Goal) -> bool {
        match &self.found {
            Ok((_, choice)) => choice.pick.proof.is_some(),
            Err(_) => self.problem(goal) != Some(ProblemKind::NotFound),
        }
    }

    pub fn contender(&self, scenario: &Scenario, goal: &Goal) -> Result<Contender, Error> {
        let (setup, found) = (&self.candidate.setup, self.found.as_ref());
        let mut figures = goal.figures(found.map(|found| found.1.outcome.clone()).map_err(Clone::clone))?;
        figures.problem_kind = self.problem(goal);
        Ok(Contender {
            scheduler: setup.scheduler,
            servers: setup.servers,
            keys: found
                .map(|found| setup.keys(scenario, &shown(scenario, &found.1.pick.rule)))
                .unwrap_or_default(),
            assured: goal.confidence.map(|_| !self.standing(goal).0),
            figures,
        })
    }
}

/// `rule` as a person should see it. Levels that the scenario numbers keep their places.
pub(crate) fn shown(scenario: &Scenario, rule: &SpeedRule) -> SpeedRule {
    let numbered = scenario.search().free.len() < policy::speeds(&scenario.speed().rule).len();
    if numbered { rule.clone() } else { hysteresis::shortened(rule) }
}

/// Why none of `entries`, of which the first comes closest, meets the limits.
pub(crate) fn out_of_reach(goal: &Goal, entries: &[Entry<'_>]) -> Result<Error, Error> {
    let found: Vec<_> = entries.iter().flat_map(|entry| &entry.found).collect();
    let (tuner, closest) = found[0];
    let has_top = tuner.evaluator.work_follows_speed() && policy::top(&tuner.template).is_finite();
    let capacity = if has_top { tuner.scenario.capacity_at(tuner.space.top()) } else { f64::INFINITY };
    let miss = |(metric, limit, best)| Miss::new(&tuner.scenario, capacity, metric, limit, best);
    let closest: Vec<Miss> = goal.exceeded(&closest.outcome.metrics).map(miss).collect();
    if goal.limits.len() == 1 {
        return Ok(Error::LimitsOutOfReach { misses: closest, alone: true });
    }
    let mut missed_alone = Vec::new();
    for &Miss { metric, limit, mut best, .. } in &closest {
        let alone = Goal::within([(metric, limit)].into());
        for (tuner, _) in &found {
            let choice = tuner.choose(Class::Allowed, &alone, &runs::for_comparison(&tuner.scenario)?)?;
            best = best.min(choice.outcome.value(metric).unwrap_or(best));
        }
        missed_alone.extend((best > limit).then(|| miss((metric, limit, best))));
    }
    let alone = !missed_alone.is_empty();
    Ok(Error::LimitsOutOfReach { misses: if alone { missed_alone } else { closest }, alone })
}
