use des::{JobLog, JobRecord, Simulator};
use proptest::test_runner::{Config, RngSeed};
use scenario::{Inputs, Metric, Outcome, Scenario, Settings, Trace};

pub const SCHEDULERS: [&str; 9] = ["srpt", "fcfs", "ps", "sjf", "lrpt", "fsp", "las", "psbs", "lcfs"];
pub const ON_CORES: [&str; 4] = ["srpt", "fcfs", "ps", "sjf"];

/// Settings from lines of TOML, which may also be separated by semicolons.
pub fn settings(keys: &str) -> Settings {
    Settings::parse(&keys.replace(';', "\n"), "test").unwrap()
}

/// A scenario with a trace of (arrival, size) pairs.
pub fn replay_of(jobs: &[(f64, f64)], keys: &str) -> Scenario {
    let (arrivals, sizes) = jobs.iter().copied().unzip();
    on_trace(Trace::new(arrivals, sizes, None).unwrap(), keys)
}

pub fn on_trace(trace: Trace, keys: &str) -> Scenario {
    Scenario::new(&settings(keys), Inputs::new(trace, None)).unwrap()
}

/// What became of each job, in input order.
pub fn records(scenario: &Scenario) -> Vec<JobRecord> {
    let mut records = Vec::new();
    let mut log = JobLog::new(|record: &JobRecord| {
        records.push(*record);
        Ok(())
    });
    Simulator::new(scenario).observer(&mut log).observe().unwrap();
    records.sort_by_key(|record| record.id);
    records
}

pub fn departures(scenario: &Scenario) -> Vec<f64> {
    records(scenario).iter().map(|record| record.departure).collect()
}

pub fn outcome(scenario: &Scenario) -> Outcome {
    des::simulate(scenario).unwrap().outcome
}

pub fn value(scenario: &Scenario, metric: Metric) -> f64 {
    outcome(scenario).metrics[&metric].value
}

#[track_caller]
pub fn assert_close(got: &[f64], want: &[f64], tolerance: f64) {
    let close = |(got, want): (&f64, &f64)| {
        (got - want).abs() <= tolerance * if *want == 0.0 { 1.0 } else { want.abs() }
    };
    assert!(got.len() == want.len() && got.iter().zip(want).all(close), "got {got:?}\nnot {want:?}");
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn model(keys: &str) -> Scenario {
    settings(keys).build().unwrap()
}

/// The exact value lies within two half-widths, about four standard errors, and those are narrow.
#[track_caller]
pub fn assert_covers(estimate: scenario::Estimate, exact: f64) {
    let scenario::Estimate { value, error } = estimate;
    assert!(
        (value - exact).abs() <= 2.0 * error && error <= 0.05 * exact,
        "{value} ± {error} is not {exact}"
    );
}

/// Simulates 400,000 jobs of a model and compares with exact values.
#[track_caller]
pub fn assert_model(keys: &str, exact: &[(Metric, f64)]) {
    let outcome = outcome(&model(&format!("run.jobs = 400000; {keys}")));
    for (metric, exact) in exact {
        println!("{keys}: {metric}");
        assert_covers(outcome.metrics[metric], *exact);
    }
}
