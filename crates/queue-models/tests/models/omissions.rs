//! The solvers and the scenario give one answer to each question about it.

use queue_models::{Method, Options, solve, solve_with};
use scenario::{Metric, Omission, Scheduler};

use crate::support::{assert_close, scenario, solved, value};

#[test]
fn a_formula_is_infinite_exactly_where_the_scenario_says_so() {
    let laws = ["'exponential'", "'gamma', shape = 2", "'pareto', shape = 1.5", "'pareto', shape = 2.5"];
    let mut infinite = 0;
    for (scheduler, law) in Scheduler::ALL.iter().flat_map(|scheduler| laws.map(|law| (scheduler, law))) {
        for extra in ["", "sleep.setup_rate = 1"] {
            let keys =
                format!("arrivals.load = 0.4; scheduler = '{scheduler}'; sizes = {{ law = {law} }}; {extra}");
            let scenario = scenario(&keys);
            let Ok(outcome) = solve(&scenario) else { continue };
            assert!(!outcome.omitted.values().any(|why| *why == Omission::NotFinite), "{keys}: {outcome:?}");
            for &metric in outcome.metrics.keys() {
                assert_eq!(scenario.facts().why_infinite(metric), None, "{keys}: {metric}");
            }
            infinite += usize::from(outcome.is_infinite(Metric::Cost));
        }
    }
    // FCFS, SJF and LRPT at shape 1.5, with and without setup times.
    assert_eq!(infinite, 6);
}

#[test]
fn gamma_sizes_of_shape_one_are_exponential_to_every_method() {
    let cases = [
        ("scheduler = 'fcfs'; speed.levels = [0.5, 2]", Method::Auto),
        ("retrial.rate = 2", Method::Auto),
        ("speed.levels = [0.5, 2]", Method::Threshold),
        ("speed.value = 0.71", Method::HeavyTraffic),
    ];
    for (keys, method) in cases {
        let [gamma, exponential] = ["sizes = { law = 'gamma', shape = 1 }", ""].map(|law| {
            let scenario = scenario(&format!("arrivals.load = 0.7; {keys}; {law}"));
            solve_with(&scenario, &Options::new().method(method)).unwrap()
        });
        assert_eq!(gamma.method, exponential.method);
        assert_close(value(&gamma, Metric::Jobs), value(&exponential, Metric::Jobs), 1e-12);
    }
}

#[test]
fn any_rule_that_never_changes_speed_is_solved() {
    for speed in ["levels = [2, 2], up = [3]", "min = 2, max = 2", "value = 2, period = 1, delay = 1"] {
        let outcome = solved(&format!("scheduler = 'fcfs'; arrivals.load = 1; speed = {{ {speed} }}"));
        assert_close(value(&outcome, Metric::P90), 10.0_f64.ln(), 1e-13);
    }
}
