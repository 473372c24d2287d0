use optimize::{Baseline, BaselineKind, Error, Optimum};
use scenario::{Inputs, Metric, Metrics, Monitor, Processor, Scenario, Settings, SpeedRule, Trace};

/// Frequency and power, in which the second and the fifth speed lie above the convex hull.
const SMALL: [(f64, f64); 6] = [(3.0, 0.9), (4.0, 2.0), (5.0, 2.2), (7.0, 4.6), (9.0, 9.4), (10.0, 10.0)];

pub fn small_table() -> Processor {
    Processor::new(SMALL.to_vec(), None, 0.3).unwrap()
}

/// Fifteen speeds whose power is roughly cubic, and not convex.
pub fn large_table() -> Processor {
    let row = |k: i32| {
        let speed = f64::from(k + 3) / 17.0;
        (speed, (0.5 * speed + 4.5 * speed.powi(3)) * (1.0 + 0.04 * f64::from(k * k).sin()))
    };
    Processor::new((0..15).map(row).collect(), None, 0.0).unwrap()
}

/// Bursty arrivals of skewed sizes, at load 0.4.
pub fn trace(jobs: usize, seed: u64) -> Trace {
    let model = "arrivals = { load = 0.4, gaps = { law = 'hyperexponential', scv = 3 } }
                 sizes = { law = 'lognormal', scv = 2 }";
    des::draw_trace(&Scenario::from_toml(model).unwrap().with("run.seed", seed).unwrap(), jobs).unwrap()
}

pub fn scenario(keys: &str, trace: Option<Trace>, table: Option<Processor>) -> Scenario {
    let settings = Settings::parse(&keys.replace("; ", "\n"), "test").unwrap();
    Scenario::for_search(&settings, Inputs::new(trace, table)).unwrap()
}

pub fn model(keys: &str) -> Scenario {
    scenario(keys, None, None)
}

pub fn attempt(scenario: &Scenario) -> Result<Optimum, Error> {
    optimize::optimize(scenario, &Monitor::new())
}

pub fn best(scenario: &Scenario) -> Optimum {
    attempt(scenario).unwrap()
}

pub fn objective(optimum: &Optimum) -> f64 {
    optimum.cost_per_job.unwrap_or(optimum.outcome.metrics[&optimum.objective].value)
}

pub fn speeds(optimum: &Optimum) -> Vec<f64> {
    match optimum.scenario.speed().rule.clone() {
        SpeedRule::Levels(levels) | SpeedRule::Hysteresis { levels, .. } => levels,
        SpeedRule::Constant(speed) | SpeedRule::Coupled { scale: speed, .. } => vec![speed],
        rule => panic!("{rule:?} has no speeds"),
    }
}

pub fn baseline(optimum: &Optimum, kind: BaselineKind) -> &Baseline {
    optimum.baselines.iter().find(|baseline| baseline.kind == kind).unwrap()
}

pub fn warns(optimum: &Optimum, words: &str) -> bool {
    optimum.outcome.warnings.iter().any(|warning| warning.contains(words))
}

/// Every choice of `levels` speeds that never decrease.
pub fn policies(speeds: &[f64], levels: usize) -> Vec<Vec<f64>> {
    if levels == 0 {
        return vec![Vec::new()];
    }
    let starting_at = |first: usize| {
        policies(&speeds[first..], levels - 1)
            .into_iter()
            .map(move |rest| [vec![speeds[first]], rest].concat())
    };
    (0..speeds.len()).flat_map(starting_at).collect()
}

/// The least `objective` among `all` that are within `limits`.
pub fn least(all: &[Metrics], objective: Metric, limits: &[(Metric, f64)]) -> f64 {
    let allowed = |metrics: &&Metrics| limits.iter().all(|(metric, limit)| metrics[metric].value <= *limit);
    all.iter().filter(allowed).map(|metrics| metrics[&objective].value).fold(f64::INFINITY, f64::min)
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
