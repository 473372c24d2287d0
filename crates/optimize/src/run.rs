//! The whole job: search every setup, choose one, and set it beside the alternatives.

use scenario::{Metric, Monitor, Outcome, Scenario, SpeedRule};

use crate::compare::{self, Answer, Comparison};
use crate::goal::Goal;
use crate::ranking::{self, Candidate, Entry};
use crate::search::Searcher;
use crate::setup::{Parts, Setup};
use crate::tuner::Tuner;
use crate::warning::Warning;
use crate::{Effort, Error, Optimum, ProblemKind, advice, allowed, policy};

/// The best policy for `scenario`, as its `optimize` keys define it, with the figures to judge it by.
///
/// Make the scenario with [`Scenario::for_search`], whose defaults suit a search. `monitor` is told how many
/// policies have been judged. The work runs on rayon's current pool, and no result depends on its size.
///
/// # Errors
/// If the keys leave nothing to choose or no finite optimum, if no speeds are stable or meet the limits, if
/// the evaluator asked for does not cover the scenario, or if `monitor` cancels the search.
pub fn optimize(scenario: &Scenario, monitor: &Monitor) -> Result<Optimum, Error> {
    let optimum = optimize_until_cancelled(scenario, monitor)?;
    if optimum.interrupted { Err(Error::Cancelled) } else { Ok(optimum) }
}

/// Like [`optimize`], but a cancelled search gives the best policy so far, marked [`Optimum::interrupted`].
///
/// # Errors
/// As for [`optimize`]. A cancellation is one only if no policy so far meets the limits.
pub fn optimize_until_cancelled(scenario: &Scenario, monitor: &Monitor) -> Result<Optimum, Error> {
    let (goal, parts) = (Goal::of(scenario)?, Parts::of(scenario)?);
    let searcher = Searcher::new().monitor(monitor);
    let candidates = ranking::candidates(scenario, &parts.searched, &goal, &searcher, monitor)?;
    let question = Question { scenario, goal, parts, candidates, searcher, monitor };
    match question.answer() {
        Err(Error::Cancelled) => question.best_so_far(),
        answer => answer,
    }
}

struct Question<'a> {
    scenario: &'a Scenario,
    goal: Goal,
    parts: Parts,
    candidates: Vec<Candidate>,
    searcher: Searcher,
    monitor: &'a Monitor,
}

impl Question<'_> {
    fn answer(&self) -> Result<Optimum, Error> {
        let Self { scenario, goal, parts, monitor, .. } = self;
        let entries = ranking::ranked(&self.candidates, goal)?;
        let (tuner, choice) = entries[0].found.as_ref().map_err(Clone::clone)?;
        if !goal.score_as_seen(&choice.outcome.metrics).meets_limits() {
            return Err(ranking::out_of_reach(goal, &entries)?);
        }
        allowed::refuse_runaway(&tuner.space, policy::speeds(&choice.pick.rule))?;

        let (setup, contested) = (&entries[0].candidate.setup, entries.len() > 1);
        let rule = &ranking::shown(scenario, &choice.pick.rule);
        let is_final = !contested && *rule == choice.pick.rule;
        let mut outcome =
            if is_final { choice.outcome.clone() } else { tuner.outcome(rule, &tuner.scenario)? };
        let answer = Answer { scenario, parts, setup, tuner, choice, rule, outcome: &outcome, monitor };
        let others = entries[1..]
            .iter()
            .filter_map(|entry| Some((&entry.candidate.setup, entry.found.as_ref().ok()?.0)));
        let comparison = compare::compare(&answer, &others.collect::<Vec<_>>())?;
        let unjudged = entries.iter().filter(|entry| entry.problem(goal) == Some(ProblemKind::NotFound));
        let unjudged = unjudged.map(|entry| entry.candidate.setup.clone()).collect();
        for warning in advice::warnings(&answer, &comparison, unjudged) {
            outcome.warn(warning);
        }

        let contender = |entry: &Entry<'_>| entry.contender(scenario, goal);
        let mut optimum = self.optimum(setup, tuner, rule, outcome, comparison)?;
        optimum.ranking = entries.iter().filter(|_| contested).map(contender).collect::<Result<_, _>>()?;
        optimum.search.method = choice.pick.method;
        optimum.search.proof =
            choice.pick.proof.filter(|_| entries.iter().all(|entry| entry.is_settled(goal)));
        Ok(optimum)
    }

    /// The best policy that any search has seen, with the search's own figures.
    fn best_so_far(&self) -> Result<Optimum, Error> {
        let seen = self.candidates.iter().filter_map(|candidate| {
            let tuner = candidate.tuner.as_ref().ok()?;
            let (rule, evaluation) = tuner.best_so_far()?;
            Some((self.goal.score(&evaluation), &candidate.setup, tuner, rule, evaluation))
        });
        let best = seen.filter(|entry| entry.0.meets_limits()).min_by(|a, b| a.0.rank(&b.0));
        let (_, setup, tuner, rule, evaluation) = best.ok_or(Error::Cancelled)?;
        let mut outcome = Outcome::new(tuner.evaluator.name());
        outcome.metrics = evaluation.metrics;
        outcome.warn(Warning::Interrupted);
        let rule = ranking::shown(self.scenario, &rule);
        Ok(Optimum {
            interrupted: true,
            ..self.optimum(setup, tuner, &rule, outcome, Comparison::default())?
        })
    }

    /// The answer, without what only a finished search can say of itself.
    fn optimum(
        &self,
        setup: &Setup,
        tuner: &Tuner,
        rule: &SpeedRule,
        outcome: Outcome,
        comparison: Comparison,
    ) -> Result<Optimum, Error> {
        let Self { scenario, goal, .. } = self;
        Ok(Optimum {
            scenario: setup.apply(scenario)?.with_speed_rule(rule)?,
            best: setup.keys(scenario, rule),
            objective: goal.objective,
            limits: goal.limits.clone(),
            cost_per_job: goal.cost_per_job(&outcome.metrics),
            outcome,
            baselines: comparison.baselines,
            scaling_helps: comparison.scaling_helps,
            holdout: comparison.holdout,
            robustness: comparison.robustness,
            lower_bound: queue_models::lower_bound(&tuner.scenario)
                .filter(|_| goal.objective == Metric::Cost),
            ranking: Vec::new(),
            search: Effort {
                method: "none",
                evaluator: tuner.evaluator.name(),
                evaluations: self.searcher.evaluations(),
                allowed: allowed::in_words(scenario, &tuner.template, &tuner.space),
                proof: None,
            },
            assurance: comparison.assurance,
            headroom: comparison.headroom,
            most_saving: comparison.most_saving,
            wider: comparison.wider,
            near_miss: comparison.near_miss,
            single_on_other_servers: comparison.single_on_other_servers,
            interrupted: false,
        })
    }
}
