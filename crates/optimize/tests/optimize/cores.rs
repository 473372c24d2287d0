//! Models of servers with many cores.

use scenario::{Metric, Processor, Scenario, SpeedRule};

use crate::support::*;

const SPEEDS: [f64; 3] = [0.6, 0.88, 1.0];
const WATTS: [f64; 3] = [200.0, 290.0, 335.0];
const IDLE: f64 = 150.0;

fn server(keys: &str) -> Scenario {
    scenario(keys, None, Some(Processor::new(SPEEDS.into_iter().zip(WATTS).collect(), None, IDLE).unwrap()))
}

/// The cost when the second and third speed begin at `steps`, by summing over the chain's states.
fn cost(cores: usize, load: f64, energy: f64, steps: [usize; 2]) -> f64 {
    let (mut weight, mut total, mut sum) = (1.0, 1.0, energy * IDLE);
    for jobs in 1..cores + 600 {
        let (level, busy) = (steps.iter().filter(|&&step| step <= jobs).count(), jobs.min(cores) as f64);
        weight *= load / (busy * SPEEDS[level]);
        let power = IDLE + busy / cores as f64 * (WATTS[level] - IDLE);
        (total, sum) = (total + weight, sum + weight * (jobs as f64 + energy * power));
        if total > 1e100 {
            (weight, sum, total) = (weight / total, sum / total, 1.0);
        }
    }
    sum / total
}

#[test]
fn dynamic_programming_finds_the_best_pair_of_thresholds() {
    for (scheduler, cores, load, energy) in
        [("ps", 4, 2.2, 0.3), ("fcfs", 32, 20.0, 1.0), ("ps", 256, 160.0, 4.0), ("ps", 2048, 1300.0, 30.0)]
    {
        let keys = format!("scheduler = '{scheduler}'; servers.cores = {cores}; arrivals.load = {load}");
        let optimum = best(&server(&format!("{keys}; cost.energy = {energy}")));
        let counts: Vec<usize> = (1..cores + 200).step_by(1 + cores / 64).collect();
        let pairs = counts.iter().flat_map(|&high| counts.iter().map(move |&low| [low.min(high), high]));
        let least = pairs.map(|steps| cost(cores, load, energy, steps)).fold(f64::INFINITY, f64::min);
        let begins = |speed: f64| speeds(&optimum).iter().position(|&level| level >= speed).unwrap() + 1;
        assert_close(objective(&optimum), cost(cores, load, energy, [begins(0.88), begins(1.0)]), 1e-9);
        assert!(
            objective(&optimum) <= least * (1.0 + 1e-9),
            "{keys}: {} against {least}",
            objective(&optimum)
        );
        assert!(optimum.search.proof.is_some() && optimum.scaling_helps, "{keys}");
    }
}

#[test]
fn fewer_levels_than_cores_are_still_solved_exactly() {
    let scenario = server(
        "scheduler = 'ps'; servers.cores = 8; arrivals.load = 3; cost.energy = 0.1; optimize.levels = 5",
    );
    let solved =
        |levels| queue_models::solve(&scenario.with_speed_rule(&SpeedRule::Levels(levels)).unwrap()).unwrap();
    let all: Vec<_> = policies(&SPEEDS, 5).into_iter().map(|levels| solved(levels).metrics).collect();
    let optimum = best(&scenario);
    assert_eq!(optimum.search.method, "dynamic-programming");
    assert_close(objective(&optimum), least(&all, Metric::Cost, &[]), 1e-12);
}

#[test]
fn with_cores_to_spare_each_job_runs_at_its_own_best_speed() {
    // No job waits, so each costs (1 + speed²/256)/speed, which is least at speed 16.
    let optimum = best(&model("scheduler = 'ps'; servers.cores = 256; arrivals.load = 1600"));
    assert_close(objective(&optimum), 1600.0 / 8.0, 1e-9);
    speeds(&optimum)[..150].iter().for_each(|&speed| assert_close(speed, 16.0, 1e-3));
    assert_eq!(optimum.outcome.warnings, Vec::<String>::new());
}

#[test]
fn a_limit_on_many_cores_does_as_well_as_any_pair_of_thresholds() {
    let scenario =
        server("scheduler = 'ps'; servers.cores = 16; arrivals.load = 9; optimize.limit.response = 1.5");
    let solved = |levels| queue_models::solve(&scenario.with_speed_rule(&SpeedRule::Levels(levels)).unwrap());
    let all: Vec<_> =
        policies(&SPEEDS, 40).into_iter().flat_map(solved).map(|outcome| outcome.metrics).collect();
    let least = least(&all, Metric::EnergyPerJob, &[(Metric::Response, 1.5)]);
    assert!(objective(&best(&scenario)) < least * 1.001);
}
