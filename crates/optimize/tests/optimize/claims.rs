//! What an answer says of itself must be true.

use optimize::{BaselineKind, Error, Optimum, ProblemKind};
use proptest::prelude::*;
use scenario::Metric::{EnergyPerJob, Response};
use scenario::{Processor, Scheduler, SpeedRule, Trace};

use crate::support::*;

fn energy_and_delay(optimum: &Optimum) -> (f64, f64) {
    (optimum.outcome.value(EnergyPerJob).unwrap(), optimum.outcome.value(Response).unwrap())
}

#[test]
fn running_late_does_not_lower_the_cost() {
    // Half speed takes more energy for the same work, but less power, over a replay that lasts twice as long.
    let table = Processor::new(vec![(1.0, 6.0), (2.0, 10.0)], None, 0.0).unwrap();
    let batch = Trace::new(vec![0.0, 0.1, 0.2, 0.3], vec![5.0; 4], None).unwrap();
    let optimum = best(&scenario("cost.holding = 0.01; optimize.holdout = 0", Some(batch), Some(table)));
    assert_eq!(speeds(&optimum), [1.0; 8]);
    // The jobs leave at 5, 10, 15 and 20, and each takes 50 J.
    assert_close(optimum.cost_per_job.unwrap(), 0.01 * (50.0 - 0.6) / 4.0 + 50.0, 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_allowed_policy_beats_the_answer_on_both_energy_and_delay(
        jobs in prop::collection::vec((0.0..2.0, 0.05..4.0), 5..40),
        watts in prop::collection::vec(0.5..10.0, 4),
        idle in 0.0..1.0,
        holding in -3.0..1.0,
        scheduler in prop::sample::select(vec![Scheduler::Fcfs, Scheduler::Ps, Scheduler::Srpt]),
        cores in 1..3,
        limited: bool,
    ) {
        let arrivals = jobs.iter().scan(0.0, |now, job: &(f64, f64)| { *now += job.0; Some(*now) }).collect();
        let trace = Trace::new(arrivals, jobs.iter().map(|job| job.1).collect(), None).unwrap();
        let table = Processor::new([2.0, 3.0, 4.0, 6.0].into_iter().zip(watts).collect(), None, idle).unwrap();
        let keys = format!(
            "scheduler = '{scheduler}'; servers.cores = {cores}; cost.holding = {}
             optimize = {{ levels = 3, holdout = 0 }}",
            10f64.powf(holding)
        );
        let mut scenario = scenario(&keys, Some(trace), Some(table.clone()));
        let mut replayer = des::Replayer::new(&scenario, &[EnergyPerJob, Response]).unwrap();
        let mut figures = |levels: Vec<f64>| {
            let metrics = replayer.replay(&SpeedRule::Levels(levels)).unwrap();
            (metrics[&EnergyPerJob].value, metrics[&Response].value)
        };
        if limited {
            scenario = scenario.with("optimize.limit.response", 1.5 * figures(vec![1.0]).1).unwrap();
        }
        let optimum = best(&scenario);
        let (energy, delay) = energy_and_delay(&optimum);
        let floor = baseline(&optimum, BaselineKind::TopSpeed).figures.value(EnergyPerJob).unwrap()
            * (1.0 - optimum.most_saving.unwrap());
        for levels in policies(table.speeds(), 3) {
            let other = figures(levels);
            prop_assert!(other.0 > energy * (1.0 - 1e-9) || other.1 > delay * (1.0 - 1e-9), "{other:?}");
            prop_assert!(!limited || other.0 > floor * (1.0 - 1e-9), "{other:?} is below {floor}");
        }
    }
}

#[test]
fn nothing_is_proved_when_a_scheduler_could_not_be_judged() {
    let keys = "scheduler = 'all'; arrivals.load = 0.6; sizes.estimate_sigma = 0.2
                optimize = { levels = 2, evaluator = 'solve' }";
    let optimum = best(&scenario(keys, None, Some(small_table())));
    let srpt = optimum.ranking.iter().find(|contender| contender.scheduler == Scheduler::Srpt).unwrap();
    assert_eq!((srpt.figures.problem_kind, optimum.search.proof), (Some(ProblemKind::NotFound), None));
    assert!(warns(&optimum, "no policy could be judged under srpt"));

    // Too few servers are judged well enough: they are unstable.
    let keys = "scheduler = 'ps'; arrivals.load = 1.5; optimize = { levels = 2, servers = [1, 3] }";
    let optimum = best(&scenario(keys, None, Some(small_table())));
    assert_eq!(optimum.ranking[1].figures.problem_kind, Some(ProblemKind::Unstable));
    assert!(optimum.search.proof.is_some());
}

#[test]
fn a_speed_that_never_pays_is_warned_of_only_if_it_is_used() {
    let table = || Processor::new(vec![(1.0, 6.0), (2.0, 10.0)], None, 0.0).unwrap();
    let with = |keys: &str| {
        best(&scenario(
            &format!("scheduler = 'ps'; arrivals.load = 0.1; cost.holding = 0.1; {keys}"),
            None,
            Some(table()),
        ))
    };
    assert!(!warns(&with(""), "never pay"));
    assert!(warns(&with("speed.levels = [0.5, 1]; optimize.free = [2]"), "never pay"));
    // Above an idle power of 4, a unit of work takes 4 J at half speed and 6 J at full.
    let with_idle = with("power.idle = 4");
    assert!(speeds(&with_idle)[0] == 0.5 && !warns(&with_idle, "never pay"));
}

#[test]
fn a_single_speed_that_only_just_misses_is_named() {
    let jobs = trace(2000, 7);
    let queue = scenario("scheduler = 'ps'; optimize.holdout = 0", Some(jobs), Some(small_table()));
    let at =
        |speed| des::simulate(&queue.with_speed_rule(&SpeedRule::Constant(speed)).unwrap()).unwrap().outcome;
    let within = |factor: f64| {
        best(&queue.with("optimize.limit.response", at(0.7).value(Response).unwrap() / factor).unwrap())
    };
    let optimum = within(1.02);
    let near = optimum.near_miss.as_ref().unwrap();
    assert_eq!(near.policy.keys["speed.value"], 0.7);
    assert_close(near.excess, 0.02, 1e-9);
    assert_close(1.0 - near.policy.gain, at(0.7).value(EnergyPerJob).unwrap() / objective(&optimum), 1e-12);
    assert_eq!(within(1.2).near_miss, None);
    // A speed that meets the limit exactly cannot assure it, however far its bound is.
    let just_met = queue.with("optimize.limit.response", 1.0001 * at(0.7).value(Response).unwrap()).unwrap();
    let near = best(&just_met.with("optimize.confidence", 0.95).unwrap()).near_miss.unwrap();
    assert!(near.policy.keys["speed.value"] == 0.7 && near.policy.figures.meets_limits && near.excess > 0.05);
}

#[test]
fn an_overload_is_named_when_no_speeds_meet_the_limit() {
    let message = |load: f64| {
        let keys = format!("trace.load = {load}; optimize.limit.response = 0.001");
        let error =
            attempt(&scenario(&keys, Some(trace(300, 1)), Some(small_table()))).map(drop).unwrap_err();
        assert!(matches!(error, Error::LimitsOutOfReach { .. }));
        error.to_string()
    };
    assert!(message(50.0).contains("--load") && !message(50.0).contains("looser"));
    assert!(message(0.3).contains("looser"));
}

#[test]
fn a_first_level_near_zero_is_given_its_real_reason() {
    let keys = "scheduler = 'fcfs'; arrivals.rate = 0.5; optimize.levels = 2; run.jobs = 20000";
    assert!(warns(&best(&model(&format!("{keys}; sleep.setup_rate = 0.05"))), "needs no setup"));
    assert!(warns(&best(&model(&format!("{keys}; power.idle = 20"))), "less than an idle one"));
}

#[test]
fn the_headroom_of_one_speed_has_its_closed_form() {
    // At speed 0.7 the mean response is 1/(0.7 − load), which is 4 at a load of 0.45: 12.5% above 0.4.
    let keys = "scheduler = 'ps'; arrivals.load = 0.4; speed.rule = 'constant'; optimize.limit.response = 4";
    let optimum = best(&scenario(keys, None, Some(small_table())));
    assert_eq!((speeds(&optimum), optimum.headroom), (vec![0.7], Some(0.12)));
}
