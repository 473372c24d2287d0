//! Questions without an answer, and answers that need a warning.

use optimize::Error;
use scenario::{Metric, Monitor};

use crate::support::*;

fn refusal(keys: &str) -> Error {
    attempt(&model(&format!("arrivals.rate = 0.7; {keys}"))).map(drop).unwrap_err()
}

#[test]
fn a_limit_out_of_reach_names_the_best_that_can_be_had() {
    let error = refusal("scheduler = 'ps'; optimize = { max = 1.2, limit = { response = 1, power = 5 } }");
    let Error::LimitsOutOfReach { misses, alone: true } = &error else { panic!("{error}") };
    assert_eq!((misses.len(), misses[0].metric), (1, Metric::Response));
    assert_close(misses[0].best, 1.0 / (1.2 - 0.7), 1e-8);
}

#[test]
fn limits_that_conflict_are_told_from_those_that_fail_alone() {
    let error = refusal("scheduler = 'ps'; optimize.limit = { response = 0.5, power = 1 }");
    assert!(matches!(error, Error::LimitsOutOfReach { alone: false, .. }), "{error}");
}

#[test]
fn a_question_without_an_answer_says_why() {
    for (keys, words) in [
        ("optimize.max = 0.7", "unstable"),
        ("cost.energy = 0", "higher speed is always better"),
        ("power.exponent = 1; optimize.step = 0.1", "higher speed is always better"),
        ("cost.holding = 0", "within 0.5% of the load"),
        ("speed.rule = 'random'; speed.min = 1; speed.max = 2", "`speed.rule` must be"),
        ("optimize = { method = 'grid', step = 0.01, max = 3 }", "larger `optimize.step`"),
        ("speed.levels = [3, 2, 1]; optimize.free = [2]", "never decrease"),
        ("optimize.limit.orbit = 1", "needs `retrial.rate`"),
        ("scheduler = 'fsp'; optimize.evaluator = 'solve'", "no exact method"),
        ("scheduler = 'fcfs'; speed.rule = 'constant'; sizes = { law = 'pareto', shape = 1.5 }", "infinite"),
    ] {
        let message = refusal(keys).to_string();
        assert!(message.contains(words), "{keys}: {message}");
    }
}

#[test]
fn an_answer_on_a_bound_is_flagged() {
    let at = |keys: &str| best(&model(&format!("scheduler = 'ps'; arrivals.rate = 0.7; {keys}")));
    assert!(warns(&at("optimize.max = 1.5"), "upper bound"));
    assert!(warns(&at("optimize.min = 1.5"), "lower bound"));
    assert!(warns(&at("optimize.method = 'nelder-mead'"), "can stall"));
    assert_eq!(at("optimize.min = 0.1").outcome.warnings, Vec::<String>::new());
}

#[test]
fn a_search_reports_progress_and_can_be_cancelled() {
    let monitor = Monitor::new();
    let switch = monitor.clone();
    let monitor = monitor.on_progress(move |progress| {
        if progress.unit == "policies" && progress.done >= 20 {
            switch.cancel();
        }
    });
    let scenario = scenario("", Some(trace(500, 1)), Some(large_table()));
    assert_eq!(optimize::optimize(&scenario, &monitor).map(drop), Err(Error::Cancelled));
}

#[test]
fn a_cancelled_search_can_give_the_best_so_far() {
    let scenario =
        scenario("optimize = { holdout = 0, limit.response = 5 }", Some(trace(500, 1)), Some(large_table()));
    let after = |policies: u64| {
        let monitor = Monitor::new();
        let switch = monitor.clone();
        let monitor = monitor.on_progress(move |progress| {
            if progress.done >= policies {
                switch.cancel();
            }
        });
        optimize::optimize_until_cancelled(&scenario, &monitor).unwrap()
    };
    let (early, late) = (after(20), after(1500));
    assert!(early.interrupted && warns(&early, "stopped") && early.search.proof.is_none());
    assert!(objective(&late) < objective(&early));
    let replayed = des::simulate(&early.scenario).unwrap().outcome;
    assert_close(replayed.value(Metric::EnergyPerJob).unwrap(), objective(&early), 1e-12);
    assert!(replayed.value(Metric::Response).unwrap() <= 5.0);
}
