//! Tables whose speeds begin at any count.

use scenario::Metric::{EnergyPerJob, P95, Response};
use scenario::{Metrics, Processor, Scenario, SpeedRule};

use crate::support::*;

fn three_speeds() -> Processor {
    Processor::new(vec![(4.0, 1.0), (6.0, 3.0), (10.0, 10.0)], None, 0.0).unwrap()
}

/// Every table of the three speeds whose steps lie within `counts`, or never come.
fn every_table(scenario: &Scenario, counts: usize) -> Vec<Metrics> {
    let mut replayer = des::Replayer::new(scenario, &[EnergyPerJob, Response, P95]).unwrap();
    let tables = policies(three_speeds().speeds(), counts);
    tables.into_iter().map(|levels| replayer.replay(&SpeedRule::Levels(levels)).unwrap()).collect()
}

#[test]
fn the_thresholds_come_within_a_half_percent_of_exhaustive_search() {
    for (seed, keys) in
        (1..).zip(["scheduler = 'ps'", "scheduler = 'fcfs'", "servers.cores = 4; trace.load = 2"])
    {
        let keys = format!("{keys}; optimize = {{ levels = 'any', holdout = 0 }}");
        let scenario = scenario(&keys, Some(trace(1000, seed)), Some(three_speeds()));
        let all = every_table(&scenario, 45);
        for (metric, factor) in [(Response, 1.5), (Response, 6.0), (P95, 2.0), (P95, 5.0)] {
            let limit = factor * least(&all, metric, &[]);
            let optimum = best(&scenario.with(&format!("optimize.limit.{metric}"), limit).unwrap());
            let ratio = objective(&optimum) / least(&all, EnergyPerJob, &[(metric, limit)]);
            assert!(ratio < 1.005 && optimum.outcome.value(metric).unwrap() <= limit, "{keys}: {ratio}");
        }
    }
}

#[test]
fn eight_levels_name_their_class_and_say_when_a_higher_step_gains() {
    let keys = "scheduler = 'ps'; trace.load = 0.5; optimize = { holdout = 0, limit.response = 45 }";
    let scenario = scenario(keys, Some(trace(1500, 2)), Some(three_speeds()));
    let (eight, any) = (best(&scenario), best(&scenario.with("optimize.levels", "any").unwrap()));
    assert!(eight.search.proof.is_some() && eight.search.allowed.contains("one for 8 or more"));
    let wider = eight.wider.as_ref().unwrap();
    let again = des::simulate(&scenario.with("speed.levels", wider.keys["speed.levels"].clone()).unwrap());
    assert_close(
        again.unwrap().outcome.value(EnergyPerJob).unwrap(),
        objective(&eight) * (1.0 - wider.gain),
        1e-12,
    );
    assert!(warns(&eight, "optimize.levels=any") && objective(&any) < 0.99 * objective(&eight));
    assert!(any.wider.is_none() && any.search.allowed.contains("each number of jobs"));
}

#[test]
fn continuous_speeds_at_any_count_do_as_well_as_eight_levels() {
    for keys in ["optimize.limit.response = 3", "cost.holding = 0.05", "speed.switch_time = 0.1"] {
        let eight = scenario(&format!("optimize.holdout = 0; {keys}"), Some(trace(1000, 3)), None);
        let any = eight.with("optimize.levels", "any").unwrap();
        assert!(objective(&best(&any)) < 1.005 * objective(&best(&eight)), "{keys}");
    }
}

#[test]
fn a_controller_that_takes_time_is_allowed_for() {
    let keys = "scheduler = 'ps'; optimize = { levels = 'any', holdout = 0, limit.response = 4 }";
    let prompt = scenario(keys, Some(trace(2000, 4)), Some(small_table()));
    let naive = best(&prompt).scenario;
    for key in ["speed.period", "speed.delay"] {
        let late = des::simulate(&naive.with(key, 3.0).unwrap()).unwrap().outcome;
        assert!(late.value(Response).unwrap() > 4.0, "{key} should matter here");
        let optimum = best(&prompt.with(key, 3.0).unwrap());
        let levels = optimum.best["speed.levels"].clone();
        let replayed =
            des::simulate(&prompt.with(key, 3.0).unwrap().with("speed.levels", levels).unwrap()).unwrap();
        assert_eq!(replayed.outcome.metrics, optimum.outcome.metrics);
        assert!(optimum.outcome.value(Response).unwrap() <= 4.0);
    }
}

#[test]
fn measured_speeds_decide_which_frequency_is_cheapest() {
    // In proportion, 500 MHz would take 120 J for a unit of work, against 100 J at the top. Measured, it takes 75 J.
    let rows = vec![(500.0, 60.0, 8.0), (1000.0, 100.0, 10.0)];
    let table = Processor::with_throughput(rows, None, 0.0).unwrap().0;
    let keys = "optimize = { levels = 'any', holdout = 0, limit.response = 1000 }";
    let optimum = best(&scenario(keys, Some(trace(300, 5)), Some(table)));
    assert_eq!(speeds(&optimum)[0], 0.8);
    assert_close(optimum.most_saving.unwrap(), 0.25, 1e-9);
    assert_close(baseline(&optimum, optimize::BaselineKind::TopSpeed).saving.unwrap(), 0.25, 1e-9);
}
