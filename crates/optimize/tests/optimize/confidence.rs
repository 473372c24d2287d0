//! Limits that should hold on other traffic.

use optimize::{BaselineKind, Optimum};
use scenario::Metric::{self, P95, Response};
use scenario::{Scenario, SpeedRule, Trace};

use crate::support::*;

const SURE: &str = "scheduler = 'ps'; optimize.confidence = 0.95";

fn on(keys: &str, jobs: Trace) -> Scenario {
    scenario(keys, Some(jobs), Some(small_table()))
}

fn replayed(optimum: &Optimum, jobs: Trace, metric: Metric) -> f64 {
    des::simulate(&optimum.scenario.with_trace(jobs).unwrap()).unwrap().outcome.value(metric).unwrap()
}

#[test]
fn assured_limits_hold_on_fresh_traffic_where_plain_ones_often_fail() {
    for (metric, limit) in [(Response, 6.0), (P95, 22.0)] {
        let (mut plain_held, mut held, mut assured) = (0, 0, 0);
        for seed in 1..=12 {
            let keys = format!(
                "scheduler = 'ps'; optimize = {{ holdout = 0, levels = 3, limit.{metric} = {limit} }}"
            );
            let plain = on(&keys, trace(5000, seed));
            let sure = plain.with("optimize.confidence", 0.95).unwrap().with("optimize.levels", "any");
            let sure = best(&sure.unwrap());
            let holds = |optimum: &Optimum| {
                (1..=10)
                    .filter(|fresh| replayed(optimum, trace(1000, 100 * seed + fresh), metric) <= limit)
                    .count()
            };
            plain_held += holds(&best(&plain));
            held += holds(&sure);
            assured += usize::from(sure.assurance.unwrap().assured);
        }
        // Of the 120 fresh traces, the limit must hold on 90%, and without a confidence it must not.
        assert!(
            held >= 108 && plain_held < 108 && assured >= 10,
            "{metric}: {held}, {plain_held}, {assured}"
        );
    }
}

#[test]
fn a_speed_that_cannot_carry_the_load_is_never_assured() {
    // The load is 0.4, and the slowest speed, 0.3, meets so loose a limit only because the trace ends.
    let single =
        |optimum: &Optimum| baseline(optimum, BaselineKind::BestSingleSpeed).keys["speed.value"].clone();
    let plain =
        best(&on("scheduler = 'ps'; optimize = { levels = 'any', limit.response = 1e5 }", trace(2000, 1)));
    assert!(single(&plain) == 0.3 && warns(&plain, "does not keep up"));

    let sure = best(&on(&format!("{SURE}; optimize.limit.response = 1e5"), trace(2000, 1)));
    assert!(single(&sure) == 0.5 && sure.near_miss.is_none() && sure.assurance.as_ref().unwrap().assured);
    // Its backlog does not grow with the traffic.
    let [short, long] = [20_000, 80_000].map(|jobs| replayed(&sure, trace(jobs, 2), Response));
    assert!(long < 1.2 * short, "{short}, {long}");

    let overloaded = on(&format!("{SURE}; optimize.limit.response = 1e5"), trace(2000, 1));
    let overloaded = best(&overloaded.with_load_factor(3.0).unwrap());
    assert!(warns(&overloaded, "even top speed") && !overloaded.assurance.unwrap().assured);
}

#[test]
fn the_answer_and_the_best_single_speed_keep_their_bounds_and_say_what_that_costs() {
    let sure = on(&format!("{SURE}; optimize.limit.p95 = 25"), trace(8000, 1));
    let optimum = best(&sure);
    let assurance = optimum.assurance.as_ref().unwrap();
    let (seen, bound) = (optimum.outcome.value(P95).unwrap(), assurance.bounds[&P95]);
    assert!(assurance.assured && seen < bound && bound <= 25.0 && assurance.jobs == 5600 / 5);
    assert_eq!(optimum.outcome.warnings, Vec::<String>::new());

    let single = best(&sure.with("speed.rule", "constant").unwrap());
    assert_eq!(baseline(&optimum, BaselineKind::BestSingleSpeed).keys["speed.value"], speeds(&single)[0]);
    assert!(objective(&optimum) < objective(&single));

    let plain = best(&on("scheduler = 'ps'; optimize = { levels = 'any', limit.p95 = 25 }", trace(8000, 1)));
    let without = assurance.without.as_ref().unwrap();
    assert_close(objective(&optimum) * (1.0 - without.gain), objective(&plain), 0.01);

    let searched = optimum.scenario.with_trace(trace(8000, 1).part(0..5600).unwrap()).unwrap();
    let with_more =
        |share: f64| des::simulate(&searched.with_load_factor(1.0 + share).unwrap()).unwrap().outcome;
    let headroom = optimum.headroom.unwrap();
    assert!(
        with_more(headroom).value(P95).unwrap() <= 25.0
            && with_more(headroom + 0.01).value(P95).unwrap() > 25.0
    );
}

#[test]
fn only_the_searched_jobs_inform_the_choice() {
    let (jobs, keys) = (trace(4000, 2), format!("{SURE}; optimize.limit.response = 7"));
    let start = on(&keys, jobs.part(0..2800).unwrap()).with("optimize.holdout", 0).unwrap();
    assert_eq!(best(&on(&keys, jobs)).best, best(&start).best);
}

#[test]
fn what_cannot_be_assured_gets_top_speed_and_a_warning() {
    let at_top = |jobs: &Trace| {
        let scenario =
            on("scheduler = 'ps'", jobs.clone()).with_speed_rule(&SpeedRule::Constant(1.0)).unwrap();
        des::simulate(&scenario).unwrap().outcome.value(P95).unwrap()
    };
    for (jobs, room, words) in
        [(trace(3000, 3), 1.01, "no policy assures"), (trace(150, 3), 10.0, "too short")]
    {
        let keys = format!("{SURE}; optimize.holdout = 0; optimize.limit.p95 = {}", room * at_top(&jobs));
        let optimum = best(&on(&keys, jobs));
        assert_eq!((speeds(&optimum), optimum.search.proof), (vec![1.0], None));
        assert!(warns(&optimum, words) && !optimum.assurance.unwrap().assured);
    }
    let out_of_reach = attempt(&on(&format!("{SURE}; optimize.limit.p95 = 1"), trace(3000, 3)));
    assert!(matches!(out_of_reach, Err(optimize::Error::LimitsOutOfReach { .. })));
}

#[test]
fn a_limit_without_a_bound_is_named() {
    let optimum =
        best(&on(&format!("{SURE}; optimize.limit = {{ power = 9, slowdown = 9 }}"), trace(3000, 4)));
    assert!(warns(&optimum, "no effect on the limit on `power`"));
    assert_eq!(Vec::from_iter(optimum.assurance.unwrap().bounds.into_keys()), [Metric::Slowdown]);
}

#[test]
fn on_a_model_the_confidence_changes_nothing() {
    let plain = scenario(
        "scheduler = 'ps'; arrivals.load = 0.5; optimize.limit.response = 4",
        None,
        Some(small_table()),
    );
    let (sure, plain) = (best(&plain.with("optimize.confidence", 0.95).unwrap()), best(&plain));
    assert_eq!((sure.best, sure.outcome, sure.assurance), (plain.best, plain.outcome, None));
}

#[test]
fn a_long_trace_is_searched_by_excerpts_at_little_loss() {
    // Every stretch of a repeated trace is alike, so the best policy for one repeat is the best for all.
    let (once, repeats) = (trace(6500, 5), 20);
    let shifted = |repeat| once.arrivals().iter().map(move |time| time + f64::from(repeat) * 1e5);
    let long =
        Trace::new((0..repeats).flat_map(shifted).collect(), once.sizes().repeat(repeats as usize), None);
    let keys = "scheduler = 'ps'; power.idle = 0; optimize = { levels = 'any', holdout = 0, limit.p95 = 20 }";
    let formula =
        |jobs| scenario(keys, Some(jobs), None).with("optimize.step", 0.2).unwrap().with("optimize.max", 1.2);
    let (long, once) = (best(&formula(long.unwrap()).unwrap()), best(&formula(once.clone()).unwrap()));
    assert!(long.outcome.value(P95).unwrap() <= 20.0);
    assert_close(objective(&long), objective(&once), 0.01);
}
