//! Servers with several cores, and controllers that take time.

use des::{Error, Priority, Replayer, Simulator};
use scenario::{Metric, SpeedRule};

use crate::support::*;

/// Mean jobs and power of a birth-and-death process, with power speed² and the given idle power.
fn birth_and_death(load: f64, levels: &[f64], cores: usize, idle: f64) -> [(Metric, f64); 2] {
    let (mut weight, mut total, mut jobs, mut power) = (1.0, 1.0, 0.0, idle);
    for count in 1..5000 {
        let (speed, busy) = (levels[count.min(levels.len()) - 1], count.min(cores) as f64);
        weight *= load / (speed * busy);
        total += weight;
        jobs += count as f64 * weight;
        power += weight * (idle + busy / cores as f64 * (speed * speed - idle));
    }
    [(Metric::Jobs, jobs / total), (Metric::Power, power / total)]
}

#[test]
fn fcfs_and_ps_on_cores_against_theory() {
    let keys =
        "arrivals.load = 2.8; servers.cores = 4; speed.levels = [0.6, 0.6, 0.8, 0.8, 1]; power.idle = 0.2";
    let exact = birth_and_death(2.8, &[0.6, 0.6, 0.8, 0.8, 1.0], 4, 0.2);
    assert_model(&format!("{keys}; scheduler = 'fcfs'"), &exact);
    assert_model(&format!("{keys}; scheduler = 'ps'; sizes = {{ law = 'lognormal', scv = 2 }}"), &exact);
    assert_model(
        "arrivals.load = 230; servers.cores = 256; scheduler = 'fcfs'",
        &birth_and_death(230.0, &[1.0], 256, 0.0),
    );
}

#[test]
fn a_job_uses_one_core_and_pays_for_its_share_of_the_power() {
    let scenario =
        replay_of(&[(0.0, 4.0), (1.0, 1.0)], "servers.cores = 4; scheduler = 'ps'; power.idle = 0.2");
    let jobs = records(&scenario);
    assert_eq!([jobs[0].departure, jobs[1].departure, jobs[0].service], [4.0, 2.0, 4.0]);
    // One core draws 0.4 for three seconds, and two draw 0.6 for one.
    assert_close(
        &[jobs[0].energy, jobs[1].energy, value(&scenario, Metric::Power)],
        &[1.5, 0.3, 0.45],
        1e-12,
    );
}

#[test]
fn the_cores_bound_the_load() {
    let error = des::simulate(&model("arrivals.load = 4; servers.cores = 2; servers.count = 2")).unwrap_err();
    assert!(matches!(error, Error::Unstable { capacity: 4.0, .. }));
    let warnings = |keys| outcome(&replay_of(&[(0.0, 1.5), (1.0, 1.5)], keys)).warnings;
    assert!(warnings("servers.cores = 4").is_empty());
    assert!(warnings("servers.cores = 4; speed.value = 0.5")[0].contains("the rule's highest speed (0.500)"));
    assert!(warnings("servers.cores = 2")[0].contains("top speed"));
}

#[test]
fn hysteresis_moves_only_when_it_looks() {
    // Three jobs are present from 0.5 to 1, between two looks, and then again at the look at 4.
    let jobs = [(0.0, 1.0), (0.5, 0.5), (0.5, 4.0), (3.0, 1.0), (3.0, 1.0)];
    let keys =
        "scheduler = 'fcfs'; speed = { levels = [1, 2], up = [3], down = [0], period = 2, delay = 0.5 }";
    assert_eq!(departures(&replay_of(&jobs, keys)), [1.0, 1.5, 5.0, 5.5, 6.0]);
}

#[test]
fn looks_that_change_nothing_cost_no_event() {
    let keys = "speed = { levels = [0.5, 1], period = 0.001 }";
    let run = des::simulate(&replay_of(&[(0.0, 1e5), (1e7, 1.0), (1e7, 1.0)], keys)).unwrap();
    assert!(run.run.events < 10);
}

#[test]
fn the_replayer_keeps_each_response_in_order_of_arrival() {
    let trace = des::draw_trace(&model("arrivals.load = 2; servers.cores = 4"), 3000).unwrap();
    let scenario = on_trace(
        trace,
        "servers.cores = 4; scheduler = 'ps'; speed = { levels = [0.5, 0.5, 1], period = 0.2 }",
    );
    let mut replayer =
        Replayer::new(&scenario, &[Metric::P99, Metric::EnergyPerJob]).unwrap().keep_responses();
    let (rule, want) = (SpeedRule::Levels(vec![0.5, 0.5, 1.0]), outcome(&scenario));
    let just_met = [(Metric::EnergyPerJob, want.metrics[&Metric::EnergyPerJob].value)];
    assert!(matches!(replayer.replay_within(&rule, &just_met).unwrap(), des::Verdict::Within(_)));
    assert_close(
        replayer.responses(),
        &records(&scenario).iter().map(|job| job.response).collect::<Vec<_>>(),
        1e-9,
    );
    assert_eq!(replayer.most_jobs(), want.occupancy.len() - 1);
}

#[test]
fn a_scheduler_of_ones_own_is_refused_on_cores() {
    let scenario = replay_of(&[(0.0, 1.0)], "servers.cores = 2");
    let refusal = Simulator::new(&scenario).scheduler(Priority::new(des::Job::size)).run();
    assert!(matches!(refusal, Err(Error::Unsupported { .. })));
}
