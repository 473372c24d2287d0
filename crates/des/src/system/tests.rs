//! Every compiled kernel against the boxed one, which the exact-arithmetic tests hold to the rules.

use scenario::{Monitor, Scenario};

use super::{Parts, System};
use crate::random::Use;
use crate::record::Sum;
use crate::run::Engine;
use crate::run::dispatch::Dispatcher;
use crate::source::Block;

/// The response times by id, then the sums and the time at each level, of 4,000 jobs.
fn figures(system: &System, engine: &mut dyn Engine) -> Vec<f64> {
    use Sum::*;
    let (mut source, mut block, mut figures) = (system.source.clone(), Block::default(), vec![-1.0; 4000]);
    for _ in 0..40 {
        source.fill(&mut block, 100).unwrap();
        engine.run(&block).unwrap();
        engine.departures().iter().for_each(|job| figures[job.id as usize] = job.response);
    }
    let mut tally = engine.take_tally();
    let sums = [Time, Jobs, Orbit, Work, Energy, Speed, SpeedSquared, IdleTime, BusyTime, BusyPeriods];
    figures.extend(sums.map(|sum| tally.sums[sum]));
    tally.at_level.resize(4, 0.0);
    figures.extend(tally.at_level);
    figures
}

fn compare(keys: &str) {
    let scenario = Scenario::from_toml(&format!("power.idle = 0.1;{keys}").replace(';', "\n")).unwrap();
    let system = System::new(scenario, Parts::default(), Monitor::default()).unwrap();
    let (seed, servers) = (system.seed(), system.scenario.servers());
    let compiled = system.compiled(seed.branch(Use::Server, 0), &Dispatcher::new(servers, seed.0).unwrap());
    let compiled = figures(&system, &mut *compiled.unwrap_or_else(|| panic!("{keys} is not compiled")));
    let boxed = figures(&system, &mut system.boxed_fleet(seed, false).unwrap());
    for (place, (compiled, boxed)) in compiled.into_iter().zip(boxed).enumerate() {
        assert!(
            (compiled - boxed).abs() <= 1e-8 * boxed.abs() + 1e-10,
            "{keys}\n{place}: {compiled} {boxed}"
        );
    }
}

#[test]
fn a_speed_by_count() {
    let speeds = ["levels = [1.0]", "levels = [1.0, 1.0]", "levels = [0.5, 0.5, 1.0]", "alpha = 2"];
    let sizes = [
        "law = 'exponential'",
        "law = 'weibull', shape = 0.3",
        "estimate_sigma = 1",
        "law = 'geometric', mean = 3",
    ];
    // The higher load fills the heap.
    for load in [0.8, 12.0] {
        for scheduler in scenario::Scheduler::ALL {
            for (speed, sizes) in speeds.into_iter().flat_map(|speed| sizes.map(|sizes| (speed, sizes))) {
                compare(&format!(
                    "scheduler = '{scheduler}'; arrivals.load = {load}; speed = {{ {speed} }}; sizes = {{ {sizes} }}"
                ));
            }
        }
        for scheduler in ["srpt", "fcfs", "sjf", "las", "lrpt", "fsp", "psbs"] {
            for speed in &speeds[2..] {
                compare(&format!(
                    "scheduler = '{scheduler}'; arrivals.load = {load}; speed = {{ {speed}, shadow = 'ps' }}"
                ));
            }
        }
    }
}

#[test]
fn real_servers() {
    let features = [
        "speed.levels = [0.5, 0.7, 1]",
        "speed = { levels = [0.5, 1], up = [4], down = [1], switch_time = 0.02 }",
        "speed = { levels = [0.5, 0.7, 1], period = 0.3, delay = 0.6 }",
        "speed = { rule = 'schedutil', period = 0.2, half_life = 1 }",
        "speed = { rule = 'ondemand', period = 0.2 }",
        // Each draw stretches the rounding error of the events after it, so a wide range would hide a real difference.
        "speed = { rule = 'random', min = 0.95, max = 1.05 }",
        "speed.levels = [0.5, 1]; servers.count = 3; servers.dispatch = 'shortest-queue'",
        "speed.levels = [0.5, 1]; servers.count = 3; servers.dispatch = 'least-work'",
    ];
    let servers =
        [("srpt", 1), ("fcfs", 1), ("ps", 1), ("srpt", 4), ("fcfs", 4), ("ps", 4), ("sjf", 4), ("srpt", 40)];
    for (scheduler, cores) in servers {
        let server = format!(
            "scheduler = '{scheduler}'; servers.cores = {cores}; arrivals.load = {}",
            0.85 * f64::from(cores)
        );
        for feature in features {
            compare(&format!("{server}; {feature}"));
            compare(&format!("{server}; {feature}; arrivals.batch = 2"));
        }
        compare(&format!("{server}; sizes.estimate_sigma = 1"));
    }
    for feature in
        ["speed.value = 1", "speed.levels = [0.7, 1.2]", "sleep = { setup_rate = 1, deactivation_rate = 2 }"]
    {
        compare(&format!("arrivals.load = 0.7; {feature}"));
        compare(&format!("arrivals.load = 0.7; retrial.rate = 2; {feature}"));
    }
}
