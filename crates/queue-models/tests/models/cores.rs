use queue_models::{Error, Method, Options, lower_bound, solve, solve_with};
use scenario::Metric;

use crate::support::{assert_close, scenario, solved, value};

const EIGHT_CORES: &str =
    "servers.cores = 8; speed.levels = [0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.8, 0.8, 0.8, 1]; power.idle = 0.2";

/// The probability of waiting in M/M/k, from Erlang's loss formula by its recursion.
fn erlang_c(load: f64, cores: u32) -> f64 {
    let loss = (1..=cores).fold(1.0, |loss, k| load * loss / (f64::from(k) + load * loss));
    loss / (1.0 - load / f64::from(cores) * (1.0 - loss))
}

#[test]
fn levels_on_cores_match_a_direct_sum() {
    let speed = |jobs: usize| [0.6, 0.8, 1.0][usize::from(jobs > 6) + usize::from(jobs > 9)];
    let (mut weight, mut total, mut jobs, mut watts, mut clock) = (1.0, 1.0, 0.0, 0.2, 0.0);
    for count in 1..500 {
        let busy = count.min(8) as f64;
        weight *= 5.6 / (speed(count) * busy);
        total += weight;
        jobs += weight * count as f64;
        watts += weight * (0.2 + busy / 8.0 * (speed(count) * speed(count) - 0.2));
        clock += weight * speed(count);
    }
    for keys in ["scheduler = 'fcfs'", "scheduler = 'ps'; sizes = { law = 'lognormal', scv = 2 }"] {
        let outcome = solved(&format!("arrivals.load = 5.6; {EIGHT_CORES}; {keys}"));
        for (metric, sum) in [(Metric::Jobs, jobs), (Metric::Power, watts), (Metric::Speed, clock)] {
            assert_close(value(&outcome, metric), sum / total, 1e-12);
        }
        let three = solved(&format!("arrivals.load = 16.8; servers.count = 3; {EIGHT_CORES}; {keys}"));
        assert_close(value(&three, Metric::Power), 3.0 * watts / total, 1e-12);
    }
}

#[test]
fn one_speed_gives_erlangs_delay_on_any_number_of_cores() {
    for (load, cores) in [(1.0, 2), (0.5, 2), (7.2, 8), (250.0, 256), (100.0, 256), (4090.0, 4096)] {
        let outcome = solved(&format!(
            "scheduler = 'fcfs'; servers.cores = {cores}; arrivals.load = {}; speed.value = 2; sizes.mean = 2; \
             run.sizes = [3]",
            2.0 * load
        ));
        let (waits, spare) = (erlang_c(load, cores), f64::from(cores) - load);
        assert_close(value(&outcome, Metric::Response), 1.0 + waits / spare, 1e-10);
        assert_close(outcome.by_size[0].response.value, 1.5 + waits / spare, 1e-10);
        assert_close(value(&outcome, Metric::Power), 4.0 * load / f64::from(cores), 1e-10);
        for (metric, below) in Metric::percentiles() {
            let time = value(&outcome, metric);
            let after_waiting = match spare == 1.0 {
                true => (1.0 + time) * (-time).exp(),
                false => (spare * (-time).exp() - (-spare * time).exp()) / (spare - 1.0),
            };
            assert_close((1.0 - waits) * (-time).exp() + waits * after_waiting, 1.0 - below, 1e-10);
        }
    }
}

#[test]
fn under_ps_a_job_is_slowed_in_proportion_and_never_beats_one_core() {
    let outcome = solved(
        "scheduler = 'ps'; servers.cores = 4; arrivals.load = 3; sizes.values = [1, 9]; run.sizes = [9]",
    );
    assert_close(outcome.by_size[0].response.value, 9.0 * (1.0 + erlang_c(3.0, 4)), 1e-12);
    let light = solved("scheduler = 'ps'; servers.cores = 256; arrivals.load = 3");
    assert_close(value(&light, Metric::Slowdown), 1.0, 1e-12);
    assert_close(value(&light, Metric::Idle), (-3.0_f64).exp(), 1e-12);
}

#[test]
fn the_lower_bound_is_met_when_no_job_waits() {
    // A busy core costs 1 + 256 · s²/256 for each s of work, which is least at speed 1.
    let keys = "scheduler = 'ps'; servers.cores = 256; power.coefficient = 256; arrivals.load = 20";
    assert_close(lower_bound(&scenario(keys)).unwrap(), 40.0, 1e-12);
    assert_close(value(&solved(keys), Metric::Cost), 40.0, 1e-12);
}

#[test]
fn what_is_not_exact_on_cores_is_refused() {
    let cores = |keys: &str| scenario(&format!("servers.cores = 2; arrivals.load = 1; {keys}"));
    let lagging = "scheduler = 'ps'; speed = { levels = [1, 2], period = 1 }";
    for keys in [
        "scheduler = 'srpt'",
        "scheduler = 'sjf'",
        "scheduler = 'fcfs'; sizes.law = 'deterministic'",
        lagging,
    ] {
        assert!(matches!(solve(&cores(keys)), Err(Error::NotCovered { .. })), "{keys}");
    }
    for method in [Method::Threshold, Method::Approx, Method::HeavyTraffic] {
        let result = solve_with(&cores("scheduler = 'fcfs'"), &Options::new().method(method));
        assert!(matches!(result, Err(Error::NotCovered { .. })), "{method}");
    }
    assert_eq!(solve(&cores("speed.value = 0.5")), Err(Error::Unstable { load: 1.0, capacity: 1.0 }));
}
