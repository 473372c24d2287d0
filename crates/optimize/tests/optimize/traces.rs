//! Replays.

use optimize::BaselineKind;
use scenario::Metric::{self, Cost, EnergyPerJob, P95, P99, Response};
use scenario::{Metrics, Monitor, Processor, Scenario, Scheduler, SpeedRule, Trace};

use crate::support::*;

fn replayed(scenario: &Scenario, rule: &SpeedRule) -> Metrics {
    des::simulate(&scenario.with_speed_rule(rule).unwrap()).unwrap().outcome.metrics
}

fn every_policy(scenario: &Scenario, speeds: &[f64]) -> Vec<Metrics> {
    let mut replayer = des::Replayer::new(scenario, &[Cost, EnergyPerJob, Response, P95, P99]).unwrap();
    let policies = policies(speeds, scenario.search().free.len());
    policies.into_iter().map(|levels| replayer.replay(&SpeedRule::Levels(levels)).unwrap()).collect()
}

/// The objective found over the least of `all`, for the cost and for several limits.
fn ratios(scenario: &Scenario, all: &[Metrics]) -> Vec<f64> {
    let limit = |metric, factor: f64| (metric, factor * least(all, metric, &[]));
    let goals = [
        vec![],
        vec![limit(Response, 1.2)],
        vec![limit(Response, 2.5)],
        vec![limit(P95, 1.6)],
        vec![limit(P99, 1.3), limit(Response, 1.8)],
    ];
    let ratio = |limits: &Vec<(Metric, f64)>| {
        let limited = |scenario: Scenario, &(metric, limit)| {
            scenario.with(&format!("optimize.limit.{metric}"), limit).unwrap()
        };
        let optimum = best(&limits.iter().fold(scenario.clone(), limited));
        assert!(limits.iter().all(|(metric, limit)| optimum.outcome.metrics[metric].value <= *limit));
        let per_job =
            |metrics: &Metrics| scenario.cost().of(metrics[&Response].value, metrics[&EnergyPerJob].value);
        objective(&optimum)
            / match optimum.objective {
                Cost => all.iter().map(per_job).fold(f64::INFINITY, f64::min),
                energy => least(all, energy, limits),
            }
    };
    goals.iter().map(ratio).collect()
}

#[test]
fn on_a_small_table_the_answer_is_that_of_exhaustive_search() {
    for (seed, scheduler) in (1..).zip(Scheduler::ALL) {
        let keys = format!("scheduler = '{scheduler}'; optimize = {{ levels = 5, holdout = 0 }}");
        let scenario = scenario(&keys, Some(trace(600, seed)), Some(small_table()));
        for ratio in ratios(&scenario, &every_policy(&scenario, small_table().speeds())) {
            assert_close(ratio, 1.0, 1e-12);
        }
    }
}

#[test]
fn eight_levels_on_fifteen_speeds_come_within_a_thousandth_of_exhaustive_search() {
    let scenario =
        scenario("optimize.holdout = 0; cost.holding = 0.2", Some(trace(300, 1)), Some(large_table()));
    let all = every_policy(&scenario, large_table().speeds());
    assert_eq!(all.len(), 319_770);
    let ratios = ratios(&scenario, &all);
    assert!(ratios.iter().all(|ratio| (1.0 - 1e-12..=1.001).contains(ratio)), "{ratios:?}");
}

#[test]
fn continuous_speeds_do_as_well_as_a_fine_grid() {
    let keys = "optimize = { levels = 3, holdout = 0, min = 0.2, max = 2 }";
    let scenario = scenario(keys, Some(trace(3000, 2)), None);
    let grid: Vec<f64> = (2..=20).map(|step| f64::from(step) / 10.0).collect();
    for ratio in ratios(&scenario, &every_policy(&scenario, &grid)) {
        assert!(ratio < 1.001, "{ratio}");
    }
}

/// Lone jobs ten seconds apart.
fn sparse(sizes: Vec<f64>) -> Trace {
    Trace::new((0..sizes.len()).map(|job| 10.0 * job as f64).collect(), sizes, None).unwrap()
}

#[test]
fn the_held_out_jobs_are_not_searched_and_a_miss_there_is_reported() {
    let jobs = sparse([vec![1.0; 70], vec![1.5; 30]].concat());
    let optimum = best(&scenario("optimize.limit.response = 2.0", Some(jobs), Some(small_table())));
    // Half speed is the slowest that serves a job of size 1 in time. Levels that are never reached are safe.
    assert_eq!(speeds(&optimum), [0.5, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]);
    let holdout = optimum.holdout.as_ref().unwrap();
    assert_eq!((holdout.searched_jobs, holdout.jobs, holdout.figures.meets_limits), (70, 30, false));
    assert_close(holdout.figures.value(Response).unwrap(), 3.0, 1e-12);
    assert!(warns(&optimum, "fails on the held-out end of the trace: 3 s against 2 s"));
    assert!(!optimum.scaling_helps);

    // Each job takes 2 s at 2.2 W, and the 69 gaps 8 s at 0.3 W.
    assert_close(objective(&optimum), 4.4 + 2.4 * 69.0 / 70.0, 1e-12);
    let top = baseline(&optimum, BaselineKind::TopSpeedFcfs);
    assert_close(top.figures.value(EnergyPerJob).unwrap(), 10.0 + 2.7 * 69.0 / 70.0, 1e-12);
    assert_close(top.holdout.as_ref().unwrap().value(Response).unwrap(), 1.5, 1e-12);
    let responses: Vec<_> = optimum.robustness.iter().map(|at| at.figures.value(Response).unwrap()).collect();
    assert_close(responses[0], 1.6, 1e-12);
    assert_close(responses[1], 2.4, 1e-12);
}

#[test]
fn racing_to_idle_is_reported_as_no_gain() {
    let table = Processor::new(vec![(1.0, 8.0), (2.0, 9.0), (3.0, 10.0)], None, 0.0).unwrap();
    let optimum = best(&scenario("optimize.limit.p99 = 1000", Some(trace(500, 3)), Some(table)));
    assert_eq!(speeds(&optimum), [1.0; 8]);
    assert!(!optimum.scaling_helps);
}

#[test]
fn the_keys_of_the_best_and_of_each_baseline_give_their_figures_again() {
    let keys = "scheduler = 'all'; sizes.estimate_sigma = 1
                optimize = { levels = 3, holdout = 0, servers = [1, 2], limit.p95 = 9 }";
    let scenario = scenario(keys, Some(trace(400, 4)), Some(small_table()));
    let optimum = best(&scenario);
    assert_eq!((optimum.ranking.len(), optimum.baselines.len()), (2 * Scheduler::ALL.len(), 5));
    let again = |keys: &optimize::Keys| {
        let settings =
            keys.iter().fold(scenario::Settings::new(), |all, (key, value)| all.with(key, value.clone()));
        des::simulate(&scenario.with_settings(&settings).unwrap()).unwrap().outcome.metrics
    };
    assert_eq!(again(&optimum.best), optimum.outcome.metrics);
    optimum
        .baselines
        .iter()
        .for_each(|each| assert_eq!(again(&each.keys), each.figures.metrics, "{}", each.name));
    for contender in optimum.ranking.iter().filter(|contender| contender.figures.meets_limits) {
        assert_eq!(again(&contender.keys), contender.figures.metrics);
        assert!(contender.figures.value(EnergyPerJob).unwrap() >= objective(&optimum));
    }
}

#[test]
fn hysteresis_pays_when_switches_are_slow() {
    let keys = "speed.switch_time = 0.4; optimize = { levels = 4, holdout = 0, limit.response = 5.5 }";
    let scenario = scenario(keys, Some(trace(1000, 5)), Some(small_table()));
    let (with, without) = (best(&scenario), best(&scenario.with("optimize.hysteresis", false).unwrap()));
    assert_eq!(with.best["speed.rule"], "hysteresis");
    assert!(objective(&with) < 0.995 * objective(&without));
    assert_eq!(replayed(&scenario, &with.scenario.speed().rule), with.outcome.metrics);
    assert!(with.outcome.value(Response).unwrap() <= 5.5);
}

#[test]
fn a_rule_that_was_named_is_kept_however_slow_the_switches() {
    let keys =
        "speed = { rule = 'levels', switch_time = 0.4 }; optimize = { levels = 4, limit.response = 5.5 }";
    let optimum = best(&scenario(keys, Some(trace(1000, 5)), Some(small_table())));
    assert!(matches!(optimum.scenario.speed().rule, SpeedRule::Levels(_)));
}

#[test]
fn a_limit_that_is_met_exactly_is_not_lost_to_rounding() {
    // At top speed the second job leaves at 0.1 + 0.2, which as a float is above 0.3.
    let jobs = Trace::new(vec![0.0, 0.0], vec![0.1, 0.2], None).unwrap();
    let optimum =
        best(&scenario("optimize = { holdout = 0, limit.p99 = 0.3 }", Some(jobs), Some(small_table())));
    assert_eq!(optimum.outcome.value(P99), Some(0.3));
}

#[test]
fn every_point_of_the_tradeoff_is_undominated() {
    let scenario = scenario(
        "optimize = { levels = 2, holdout = 0, limit.p95 = 20 }",
        Some(trace(800, 6)),
        Some(small_table()),
    );
    let curve = optimize::tradeoff(&scenario, &best(&scenario), &Monitor::new()).unwrap();
    let all = every_policy(&scenario, small_table().speeds());
    assert!(
        curve.metric == P95 && curve.scaling.len() > curve.single_speed.len() && curve.single_speed.len() > 1
    );
    for point in &curve.scaling {
        assert_close(point.energy_per_job, least(&all, EnergyPerJob, &[(P95, point.response)]), 1e-12);
    }
}
