//! Each kind of model against a formula, or against a Markov chain that was solved apart.

use scenario::Metric::*;

use crate::support::{SCHEDULERS, assert_covers, assert_model, model, outcome};

#[test]
fn every_metric_of_mm1() {
    let percentile = |share: f64| -(1.0 - share).ln() / 0.5;
    let exact = [
        (Cost, 1.5),
        (Jobs, 1.0),
        (Work, 1.0),
        (Response, 2.0),
        (P50, percentile(0.5)),
        (P95, percentile(0.95)),
        (P99, percentile(0.99)),
        (P999, percentile(0.999)),
        (Power, 0.5),
        (EnergyPerJob, 1.0),
        (Speed, 0.5),
        (Idle, 0.5),
        (BusyPeriod, 2.0),
        (JobsVariance, 2.0),
        (SpeedVariance, 0.25),
    ];
    let run = des::simulate(&model("scheduler = 'fcfs'; arrivals.load = 0.5; run.jobs = 2000000")).unwrap();
    exact.iter().for_each(|(metric, exact)| assert_covers(run.outcome.metrics[metric], *exact));
    assert!((0..6).all(|jobs| (run.outcome.occupancy[jobs] - 0.5_f64.powi(jobs as i32 + 1)).abs() < 0.003));
    // A busy period is a singleton if its first job ends before the next arrival.
    let periods = run.run.busy_periods.unwrap();
    assert!((periods.singletons as f64 / periods.count as f64 - 1.0 / 1.5).abs() < 0.003);
    assert!((periods.mean_jobs - 2.0).abs() < 0.02);
}

#[test]
fn every_size_law_obeys_pollaczek_and_khinchine() {
    let laws = [
        "law = 'deterministic', mean = 2",
        "law = 'pareto', shape = 6",
        "law = 'weibull', shape = 0.8",
        "law = 'gamma', shape = 0.5, mean = 3",
        "law = 'lognormal', scv = 1",
        "law = 'hyperexponential', scv = 3",
        "law = 'uniform', min = 1, max = 4",
        "law = 'bounded-pareto', shape = 1.1, min = 1, max = 30",
        "law = 'discrete', values = [0, 1, 5], probabilities = [0.2, 0.5, 0.3]",
        "law = 'geometric', mean = 5, max = 12",
    ];
    for law in laws {
        let keys = format!("scheduler = 'fcfs'; arrivals.load = 0.5; sizes = {{ {law} }}");
        let jobs = model(&keys).model().unwrap().clone();
        let wait = jobs.rate * jobs.sizes.moment(2);
        assert_model(&keys, &[(Work, wait), (Response, wait + jobs.sizes.mean()), (Idle, 0.5)]);
    }
}

#[test]
fn gaps_and_batches() {
    // D/M/1: an arrival finds a geometric number of jobs, whose ratio is this fixed point.
    let ratio = (0..200).fold(0.5_f64, |ratio, _| (-(1.0 - ratio) / 0.7).exp());
    assert_model(
        "scheduler = 'fcfs'; arrivals.rate = 0.7; arrivals.gaps.law = 'deterministic'",
        &[(Response, 1.0 / (1.0 - ratio))],
    );
    assert_model("scheduler = 'ps'; arrivals.rate = 0.5; arrivals.batch = 3", &[(Jobs, 2.0), (Idle, 0.5)]);
    let regular = "arrivals.rate = 10; arrivals.gaps.law = 'deterministic'; sizes = { law = 'deterministic', mean = 0.07 }";
    assert_model(regular, &[(Response, 0.07), (P99, 0.07), (Jobs, 0.7)]);
}

#[test]
fn schedulers_at_one_speed() {
    assert_model(
        "scheduler = 'ps'; arrivals.load = 0.6; sizes = { law = 'weibull', shape = 0.6 }",
        &[(Slowdown, 2.5), (Jobs, 1.5)],
    );
    assert_model("scheduler = 'las'; arrivals.load = 0.6", &[(Response, 2.5)]);
    // Under LRPT a job stays until the end of its busy period.
    assert_model("scheduler = 'lrpt'; arrivals.load = 0.5", &[(Response, 4.0)]);
    // SJF on two sizes is a priority queue, and Cobham's formula applies.
    let residual = 0.3 * 5.0 / 2.0;
    let response = 2.0 + 0.5 * residual / 0.85 * (1.0 + 1.0 / 0.4);
    let two = "sizes = { law = 'discrete', values = [1, 3], probabilities = [0.5, 0.5] }";
    assert_model(&format!("scheduler = 'sjf'; arrivals.rate = 0.3; {two}"), &[(Response, response)]);
}

#[test]
fn coupled_speeds() {
    // With a speed equal to the count, PS is the queue with infinitely many servers. At load 300 it never empties.
    for load in [2.0, 300.0] {
        let keys = format!("scheduler = 'ps'; arrivals.load = {load}; speed.alpha = 1");
        assert_model(&keys, &[(Jobs, load), (Work, load), (Response, 1.0), (Power, load * (load + 1.0))]);
    }
    assert_model("arrivals.rate = 1; speed.alpha = 2", &[(Jobs, 1.331_044_333), (Power, 1.331_044_333)]);
    for name in ["srpt", "fsp", "las"] {
        assert_model(
            &format!("scheduler = '{name}'; arrivals.rate = 2.4; speed.alpha = 2; speed.shadow = 'ps'"),
            &[(Power, 6.298_425_123)],
        );
    }
}

#[test]
fn random_speeds_act_like_their_mean_over_time() {
    // A speed s lasts 1/(rate + s) on average, and the count is a birth and death process.
    let (rate, duration) = (0.6, (2.6_f64 / 1.1).ln() / 1.5);
    let speed = 1.0 / duration - rate;
    assert_model(
        "scheduler = 'fcfs'; arrivals.rate = 0.6; speed = { rule = 'random', min = 0.5, max = 2 }",
        &[(Speed, rate), (Idle, 1.0 - rate / speed), (Jobs, rate / (speed - rate))],
    );
}

#[test]
fn jobs_of_tasks() {
    let sizes = "sizes = { law = 'discrete', values = [1, 2, 4, 5, 6], probabilities = [0.3, 0.1, 0.25, 0.2, 0.15], tasks = true }";
    let exact = [(Tasks, 20.659_398), (Jobs, 4.145_441), (Power, 15.161_361), (LargestJobTime, 50.878_875)];
    let run = outcome(&model(&format!(
        "arrivals.rate = 1; speed.levels = [3, 1, 6, 2, 5]; power.idle_share = 1; run.jobs = 1500000; {sizes}"
    )));
    exact.iter().for_each(|(metric, exact)| assert_covers(run.metrics[metric], *exact));
    // With one task each, no scheduler can tell jobs apart, and the largest has one task whenever there is one.
    let single = "arrivals.rate = 0.5; sizes = { law = 'deterministic', tasks = true }";
    SCHEDULERS.iter().for_each(|name| {
        assert_model(&format!("scheduler = '{name}'; {single}"), &[(Jobs, 1.0), (Tasks, 1.0)])
    });
    assert_model(single, &[(LargestJobSize, 0.5), (LargestJobTime, 2.0)]);
    // Three tasks are an Erlang size whose second moment is 12.
    assert_model(
        "scheduler = 'lrpt'; arrivals.load = 0.5; sizes = { law = 'deterministic', mean = 3, tasks = true }",
        &[(Tasks, 2.0)],
    );
}

#[test]
fn the_six_retrial_models() {
    let deactivating = "sleep = { setup_rate = 0.25, deactivation_rate = 0.01 }; power = { idle_share = 0.6, setup_share = 1 }";
    let cases = [
        ("linear", "", [0.833_333, 2.745_455, 1.287_879]),
        ("linear", "sleep.setup_rate = 1", [1.114_610, 3.175_040, 1.645_867]),
        ("linear", deactivating, [0.879_395, 3.284_965, 1.338_965]),
        ("constant", "", [1.261_104, 3.2, 1.666_667]),
        ("constant", "sleep.setup_rate = 1", [1.637_167, 3.701_867, 2.084_889]),
        ("constant", deactivating, [1.331_761, 3.808_091, 1.739_637]),
    ];
    for (kind, sleep, [orbit, power, jobs]) in cases {
        let keys = format!(
            "arrivals.rate = 1; speed = {{ alpha = 1, scale = 1.2 }}; retrial = {{ rate = 1, kind = '{kind}' }}; {sleep}"
        );
        assert_model(&keys, &[(Orbit, orbit), (Power, power), (Jobs, jobs), (Response, jobs)]);
    }
}

#[test]
fn a_setup_adds_its_mean_to_the_response_of_any_blind_scheduler() {
    for name in ["fcfs", "ps", "las"] {
        // Of the half of the time without service, setups take the share 4 / (4 + 2).
        let keys =
            format!("scheduler = '{name}'; arrivals.rate = 0.5; sleep.setup_rate = 0.25; power.setup = 3");
        assert_model(&keys, &[(Response, 6.0), (Power, 0.5 + 3.0 / 3.0), (Idle, 1.0 / 6.0)]);
    }
}

#[test]
fn probes_give_the_response_time_by_size() {
    let by_size = |keys: &str| outcome(&model(keys)).by_size;
    for (found, size) in
        by_size("scheduler = 'ps'; arrivals.load = 0.6; run.sizes = [0.1, 20]").iter().zip([0.1, 20.0])
    {
        assert!(found.size == size && found.response.error <= 0.01 * found.response.value);
        assert_covers(found.slowdown, 2.5);
    }
    assert_covers(by_size("arrivals.rate = 1; speed.alpha = 2; run.sizes = [2]")[0].response, 2.679_683);
    assert_covers(
        by_size("scheduler = 'ps'; arrivals.rate = 50; speed.alpha = 1; run.sizes = [3]; run.jobs = 100000")
            [0]
        .response,
        3.0,
    );
    let tasks = "scheduler = 'fcfs'; arrivals.rate = 0.5; sizes = { law = 'deterministic', tasks = true }; run.sizes = [4]";
    assert_covers(by_size(tasks)[0].response, 5.0);
}

/// Under preemptive LCFS a job stays for the busy period that it begins, whatever the law of the sizes.
#[test]
fn lcfs_has_the_mean_response_of_a_busy_period() {
    for law in ["'exponential'", "'deterministic'", "'lognormal', scv = 3"] {
        let keys = format!("scheduler = 'lcfs'; arrivals.load = 0.6; sizes = {{ law = {law} }}");
        assert_model(&keys, &[(Response, 2.5), (Jobs, 1.5)]);
    }
}
