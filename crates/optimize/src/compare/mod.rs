//! The best policy beside the simpler ones, on jobs that it has not seen, and at other loads.

mod alternatives;
mod answer;
mod baselines;
mod floor;
mod loads;

pub(crate) use answer::Answer;
use scenario::{Scenario, SpeedRule, Trace};

use crate::evaluate::runs;
use crate::setup::Setup;
use crate::tuner::Tuner;
use crate::{Alternative, Assurance, AtLoad, Baseline, BaselineKind, Error, Figures, Holdout, NearMiss};

/// A smaller share of the objective is not worth a second speed.
const LEAST_GAIN: f64 = 1e-4;

/// The fields of an [`Optimum`](crate::Optimum) that say what its policy is worth.
#[derive(Default)]
pub(crate) struct Comparison {
    pub baselines: Vec<Baseline>,
    pub scaling_helps: bool,
    pub holdout: Option<Holdout>,
    pub robustness: Vec<AtLoad>,
    pub assurance: Option<Assurance>,
    pub headroom: Option<f64>,
    pub most_saving: Option<f64>,
    pub wider: Option<Alternative>,
    pub near_miss: Option<NearMiss>,
    pub single_on_other_servers: Option<Alternative>,
    /// Whether the best single speed meets the limits only because the trace ends.
    pub single_falls_behind: bool,
}

impl Comparison {
    pub fn baseline(&self, kind: BaselineKind) -> Option<&Baseline> {
        self.baselines.iter().find(|baseline| baseline.kind == kind)
    }
}

/// `others` are the setups that were not chosen.
pub(crate) fn compare(answer: &Answer<'_>, others: &[(&Setup, &Tuner)]) -> Result<Comparison, Error> {
    let for_baselines = &baselines::tuner_for(answer)?;
    let (baselines, (robustness, headroom)) = rayon::join(
        || baselines::all(answer, for_baselines),
        || rayon::join(|| loads::robustness(answer), || loads::headroom(answer)),
    );
    let mut found = Comparison { baselines: baselines?, robustness: robustness?, ..Comparison::default() };
    let single = found.baseline(BaselineKind::BestSingleSpeed).map(|baseline| &baseline.figures);
    let scales =
        !answer.setup.extra.is_empty() || !answer.scenario.with_speed_rule(answer.rule)?.has_one_speed();
    let scaling_helps = scales && single.is_none_or(|single| gains_on(answer, single));
    found.near_miss = match single.filter(|_| scaling_helps) {
        Some(single) => alternatives::near_miss(answer, for_baselines, single)?,
        None => None,
    };
    let top = found.baseline(BaselineKind::TopSpeed);
    let single = found.baseline(BaselineKind::BestSingleSpeed).filter(|single| single.figures.meets_limits);
    let speed = single.and_then(|single| single.keys["speed.value"].as_f64());
    Ok(Comparison {
        scaling_helps,
        single_falls_behind: speed
            .is_some_and(|speed| for_baselines.falls_behind(&SpeedRule::Constant(speed))),
        single_on_other_servers: alternatives::single_on_other_servers(answer, others, single)?,
        headroom: headroom?,
        holdout: answer.parts.held_out.as_ref().map(|part| holdout(answer, part)).transpose()?,
        most_saving: top.and_then(|top| floor::most_saving(answer, &top.figures)),
        assurance: alternatives::assurance(answer)?,
        wider: alternatives::wider(answer)?,
        ..found
    })
}

fn holdout(answer: &Answer<'_>, part: &Scenario) -> Result<Holdout, Error> {
    let jobs = |part: &Scenario| part.trace().map_or(0, Trace::jobs);
    let figures = answer.figures(answer.rule, &runs::for_comparison(&answer.setup.apply(part)?)?)?;
    Ok(Holdout { searched_jobs: jobs(&answer.parts.searched), jobs: jobs(part), figures })
}

fn gains_on(answer: &Answer<'_>, single: &Figures) -> bool {
    let goal = answer.goal();
    match single.metrics.get(&goal.objective).zip(answer.outcome.get(goal.objective)) {
        Some((theirs, ours)) if single.meets_limits => {
            let objective = goal.objective_of(&single.metrics);
            objective - answer.objective() > theirs.error.max(ours.error).max(LEAST_GAIN * objective)
        }
        _ => true,
    }
}
