//! The simpler policies that the best one should beat.

use rayon::prelude::*;
use scenario::{Processor, Scenario, Scheduler, SpeedRule};

use super::answer::Answer;
use crate::evaluate::runs;
use crate::tuner::{Class, Tuner, tuner};
use crate::{Baseline, BaselineKind, Error, policy};

const GOVERNOR: &str = "a governor for a CPU under Linux";

/// The tuner that finds the best single speed: the answer's own, unless its setup has keys that a baseline lacks.
pub(super) fn tuner_for(answer: &Answer<'_>) -> Result<Tuner, Error> {
    let plain = answer.setup.for_baseline(answer.setup.scheduler);
    if plain == *answer.setup {
        return Ok(answer.tuner.clone());
    }
    let searched = plain.apply(&answer.parts.searched)?;
    tuner(answer.scenario, searched, answer.goal(), &answer.tuner.searcher, answer.monitor)
}

/// Every baseline that applies. `tuner` is from [`tuner_for`].
pub(super) fn all(answer: &Answer<'_>, tuner: &Tuner) -> Result<Vec<Baseline>, Error> {
    let kinds = tuner.evaluator.baselines(&tuner.scenario);
    kinds.into_par_iter().map(|kind| baseline(answer, tuner, kind)).collect()
}

fn baseline(answer: &Answer<'_>, tuner: &Tuner, kind: BaselineKind) -> Result<Baseline, Error> {
    let goal = answer.goal();
    let scheduler = if kind == BaselineKind::TopSpeedFcfs { Scheduler::Fcfs } else { answer.setup.scheduler };
    let setup = answer.setup.for_baseline(scheduler);
    let on = |part: &Scenario| runs::for_comparison(&setup.apply(part)?);
    let searched = &on(&answer.parts.searched)?;
    let top = SpeedRule::Constant(top_speed(answer));
    let governed = |governor: fn(&Processor) -> SpeedRule| {
        let rule = governor(searched.processor().expect("a governor is a baseline only with a table"));
        let outcome = tuner.outcome(&rule, &runs::for_governor(searched, &rule)?);
        Ok::<_, Error>((rule.name(), Some(GOVERNOR), outcome, rule))
    };
    let (name, note, outcome, rule) = match kind {
        BaselineKind::TopSpeedFcfs | BaselineKind::TopSpeed => {
            ("top speed", None, tuner.outcome(&top, searched), top)
        }
        BaselineKind::BestSingleSpeed => match tuner.choose(Class::SingleSpeeds, goal, searched) {
            Ok(choice) => ("best single speed", None, Ok(choice.outcome), choice.pick.rule),
            Err(error) => ("best single speed", None, Err(error), top),
        },
        BaselineKind::Ondemand => governed(SpeedRule::ondemand)?,
        BaselineKind::Schedutil => governed(SpeedRule::schedutil)?,
    };
    let figures = goal.figures(outcome)?;
    let theirs = Some(goal.objective_of(&figures.metrics)).filter(|value| value.is_normal());
    let mut keys = setup.keys(answer.scenario, &rule);
    let scheduled = searched.retrial().is_none() && tuner.evaluator.work_follows_speed();
    keys.extend(scheduled.then(|| ("scheduler".into(), scheduler.name().into())));
    Ok(Baseline {
        kind,
        name: if scheduled { format!("{name}, {scheduler}") } else { name.into() },
        note,
        keys,
        saving: theirs.map(|theirs| 1.0 - answer.objective() / theirs),
        figures,
        holdout: answer.parts.held_out.as_ref().map(|part| answer.figures(&rule, &on(part)?)).transpose()?,
    })
}

/// The highest speed allowed. With no bound, it is what a server built for the answer would need: its last level,
/// or for a coupled rule, enough for 99.9% of the time.
fn top_speed(answer: &Answer<'_>) -> f64 {
    let Answer { tuner, rule, outcome, .. } = answer;
    let setup = &tuner.scenario;
    match **rule {
        SpeedRule::Coupled { .. } if setup.processor().is_some() => 1.0,
        SpeedRule::Coupled { scale, alpha } => {
            let mut time = 0.0;
            let is_rare = |share: &f64| {
                time += share;
                time >= 0.999
            };
            let jobs = outcome.occupancy.iter().position(is_rare).unwrap_or(outcome.occupancy.len());
            scale * libm::pow(jobs.div_ceil(setup.servers().count).max(1) as f64, alpha.recip())
        }
        _ if setup.search().max.is_some() && !tuner.space.open_above => tuner.space.top(),
        _ => policy::speeds(rule).iter().copied().fold(0.0, f64::max),
    }
}
