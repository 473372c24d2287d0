//! Which warnings an answer needs.

use scenario::{SearchMethod, SpeedRule};

use crate::compare::{Answer, Comparison};
use crate::error::unit;
use crate::search::Surface;
use crate::setup::Setup;
use crate::warning::{AfterMiss, Figure, SIMPLEX_LEVELS, SlowStart, Warning};
use crate::{BaselineKind, allowed, confidence, policy};

/// A level with a smaller share of the time is not worth a warning.
const RARE: f64 = 1e-5;
/// Somebody who asks for fewer levels than the default wants a short table.
const DEFAULT_LEVELS: usize = 8;
/// A smaller gain from more levels is mentioned in the answer, but is no reason to doubt it.
const LARGE_GAIN: f64 = 0.01;

/// Every warning for `answer`. `unjudged` are the setups for which no figures could be found.
pub(crate) fn warnings(answer: &Answer<'_>, comparison: &Comparison, unjudged: Vec<Setup>) -> Vec<Warning> {
    let counted = answer.scenario.search().servers.len() > 1;
    let unjudged: Vec<_> =
        unjudged.iter().map(|setup| (setup.scheduler, counted.then_some(setup.servers))).collect();
    let unjudged = (!unjudged.is_empty()).then_some(Warning::Unjudged(unjudged));
    let mut warnings = [
        unjudged.into_iter().collect(),
        on_search(answer, comparison),
        on_speeds(answer),
        Vec::from_iter(on_backlog(answer, comparison)),
        on_held_out_jobs(answer, comparison),
        on_limits(answer),
    ]
    .concat();
    if answer.scenario.settings().has("trace.latency") && warnings.iter().any(Warning::advises_more_cores) {
        warnings.push(Warning::CoresDescribeTheLog);
    }
    warnings
}

/// A warning if the answer, or else the best single speed, does not carry the load.
fn on_backlog(answer: &Answer<'_>, comparison: &Comparison) -> Option<Warning> {
    let Answer { tuner, rule, choice, .. } = answer;
    let (setup, speed) = (&tuner.scenario, policy::top(rule));
    let load = allowed::known_load(setup).filter(|_| tuner.evaluator.work_follows_speed());
    if let Some(load) = load.filter(|load| speed < 1.01 * load) {
        let is_shared = setup.servers().count * setup.servers().cores > 1;
        return Some(Warning::NoRoomOverLoad { speed, load, is_shared });
    }
    let (best, single) = (tuner.falls_behind(&choice.pick.rule), comparison.single_falls_behind);
    (best || single).then_some(Warning::FallsBehind { best, single })
}

fn on_search(answer: &Answer<'_>, comparison: &Comparison) -> Vec<Warning> {
    let (search, tuner) = (answer.scenario.search(), answer.tuner);
    let mut warnings = Vec::from_iter(tuner.chosen_step.map(Warning::ChosenStep));
    if search.method == SearchMethod::NelderMead
        && (search.free.len() > SIMPLEX_LEVELS || tuner.space.is_discrete())
    {
        warnings.push(Warning::SimplexMayStall);
    }
    if let policies @ 1.. = tuner.evaluator.failures() {
        warnings.push(Warning::NoAnswerForSome { evaluator: tuner.evaluator.name(), policies });
    }
    // One speed is among the allowed policies, so only noise can make it the better.
    let levels = tuner.space.levels();
    let includes_single = search.free.len() == levels && policy::top(&tuner.template).is_finite();
    let single = comparison.baseline(BaselineKind::BestSingleSpeed).map(|single| &single.figures);
    let objective = answer.goal().objective;
    if let Some(single) = single.filter(|single| single.meets_limits && includes_single)
        && let Some((theirs, ours)) = single.metrics.get(&objective).zip(answer.outcome.get(objective))
        && tuner.surface() == Surface::Noisy
        && ours.value - theirs.value > ours.error + theirs.error
    {
        warnings.push(Warning::OneSpeedIsBetter);
    }
    let wider =
        comparison.wider.as_ref().filter(|wider| wider.gain >= LARGE_GAIN && levels >= DEFAULT_LEVELS);
    warnings.extend(wider.map(|wider| Warning::TooFewLevels { levels, gain: wider.gain }));
    warnings
}

/// Warnings about where the best speeds lie.
fn on_speeds(answer: &Answer<'_>) -> Vec<Warning> {
    let Answer { tuner, rule, outcome, .. } = answer;
    let (search, setup, space) = (answer.scenario.search(), &tuner.scenario, &tuner.space);
    let speeds = policy::speeds(rule);
    let is_used = |&level: &usize| outcome.levels.get(level).is_none_or(|&share| share > RARE);
    let is_free = |level: &usize| tuner.any_count || search.free.contains(level);
    let used = || (0..speeds.len()).filter(is_used);
    let reaches = |bound: f64| used().filter(is_free).any(|level| (speeds[level] / bound - 1.0).abs() < 1e-9);
    let table = setup.processor();
    let mut warnings = Vec::new();

    // The ends of a processor's range are not the user's to move.
    let max = search.max.filter(|&max| reaches(max) && (table.is_none() || max < 1.0));
    warnings.extend(max.map(Warning::AtUpperBound));
    match search.min {
        Some(min) if reaches(min) && table.is_none_or(|table| min > table.speeds()[0]) => {
            warnings.push(Warning::AtLowerBound(min));
        }
        None if !space.is_discrete() && space.is_free(0) && reaches(space.lower[0]) => {
            warnings.push(Warning::AllButStops(why_so_slow(answer)));
        }
        _ => {}
    }
    if matches!(rule, SpeedRule::Coupled { .. }) || !tuner.evaluator.work_follows_speed() {
        return warnings;
    }
    if let Some(table) = table.filter(|_| tuner.has_fixed_idle_power()) {
        let idle = setup.power().idle;
        let wasteful = |speed: &f64| table.never_pay(idle).contains(&table.index_at_or_above(*speed));
        let speed = used().map(|level| speeds[level]).find(wasteful);
        warnings.extend(speed.map(|speed| Warning::NeverPays { speed, idle }));
    }
    warnings
}

/// Why the first level is as low as it may be. Cheap waiting would slow the other levels down to the load too.
fn why_so_slow(answer: &Answer<'_>) -> SlowStart {
    let (setup, first) = (&answer.tuner.scenario, policy::speeds(answer.rule)[0]);
    let is_slow_throughout = policy::top(answer.rule) < 1.1 * allowed::load(setup);
    if is_slow_throughout {
        SlowStart::WaitingIsCheap
    } else if setup.sleep().is_some() {
        SlowStart::AvoidsSetups
    } else if setup.power().idle > setup.power().curve.at(first) {
        SlowStart::AvoidsIdlePower
    } else {
        SlowStart::WaitingIsCheap
    }
}

fn on_held_out_jobs(answer: &Answer<'_>, comparison: &Comparison) -> Vec<Warning> {
    let Answer { scenario, parts, .. } = answer;
    let Some((part, holdout)) = parts.held_out.as_ref().zip(comparison.holdout.as_ref()) else {
        let was_asked = scenario.trace().is_some() && scenario.search().holdout > 0.0;
        return Vec::from_iter(was_asked.then_some(Warning::TooShortToHoldOut));
    };
    let at_top = comparison.baseline(BaselineKind::TopSpeed).and_then(|top| top.holdout.as_ref());
    let loads =
        part.load().zip(parts.searched.load()).filter(|_| answer.tuner.evaluator.work_follows_speed());
    let warning = |(metric, limit, value)| {
        let next = match answer.goal().confidence {
            None => AfterMiss::AskForConfidence,
            Some(_) if at_top.and_then(|top| top.value(metric)).is_some_and(|top| top > limit) => {
                AfterMiss::AddCapacity
            }
            Some(_) => AfterMiss::RaiseConfidence,
        };
        let figure = Figure { metric, value, limit, unit: unit(scenario, metric) };
        Warning::MissedWhenHeldOut { figure, loads, next }
    };
    answer.goal().exceeded(&holdout.figures.metrics).map(warning).collect()
}

/// Warnings about how far each limit can be trusted.
fn on_limits(answer: &Answer<'_>) -> Vec<Warning> {
    let (goal, tuner) = (answer.goal(), answer.tuner);
    let jobs = tuner.scenario.trace().map(|trace| trace.jobs());
    let evaluation = goal.confidence.and_then(|_| tuner.evaluator.get(&answer.choice.pick.rule).ok());
    let at_top = policy::speeds(answer.rule).first() == Some(&tuner.space.top());
    let warning = |(&metric, &limit): (&scenario::Metric, &f64)| {
        let needed = confidence::least_jobs(metric.quantile());
        if let Some((confidence, evaluation)) = goal.confidence.zip(evaluation.as_ref()) {
            let figure = |value| Figure { metric, value, limit, unit: unit(answer.scenario, metric) };
            return match evaluation.bounds.get(&metric) {
                None => Some(Warning::NoBound(metric)),
                Some(_) if evaluation.falls_behind && jobs? >= needed => {
                    Some(Warning::TooSlowToAssure(metric))
                }
                Some(bound) if bound.is_infinite() => {
                    Some(Warning::TooShortToAssure { metric, jobs: jobs?, needed, at_top })
                }
                Some(&bound) => (bound > limit).then(|| Warning::Unassured {
                    figure: figure(bound),
                    confidence: confidence.level,
                    at_top,
                }),
            };
        }
        if let Some(jobs) = jobs {
            return (metric.quantile().is_some() && jobs < needed)
                .then_some(Warning::FewSlowJobs { metric, jobs });
        }
        let figure = answer.outcome.get(metric).filter(|_| tuner.surface() == Surface::Noisy)?;
        let (value, error) = (figure.value, figure.error);
        (value + error / 2.0 > limit).then_some(Warning::TooCloseToCall { metric, value, error, limit })
    };
    goal.limits.iter().filter_map(warning).collect()
}
