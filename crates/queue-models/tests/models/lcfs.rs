use scenario::Metric;

use crate::support::{assert_close, solved, value};

#[test]
fn a_job_stays_for_the_busy_period_that_it_starts() {
    let outcome = solved(
        "scheduler = 'lcfs'; arrivals.load = 0.6; sizes = { law = 'pareto', shape = 1.5 }; run.sizes = [2]",
    );
    assert_close(value(&outcome, Metric::Response), 1.0 / 0.4, 1e-12);
    assert_close(outcome.by_size[0].response.value, 2.0 / 0.4, 1e-12);
    assert_eq!(outcome.get(Metric::P99), None);
}

#[test]
fn the_formula_for_setup_times_agrees_with_the_chain() {
    let keys = "scheduler = 'lcfs'; arrivals.load = 0.6; sleep = { setup_rate = 0.5, deactivation_rate = 2 }";
    let by_chain = solved(keys);
    let by_formula = solved(&format!("{keys}; sizes = {{ law = 'gamma', shape = 1.0000001 }}"));
    assert_eq!((by_chain.method.as_str(), by_formula.method.as_str()), ("setup-recursion", "m/g/1"));
    assert_close(value(&by_formula, Metric::Jobs), value(&by_chain, Metric::Jobs), 1e-10);
}
