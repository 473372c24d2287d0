use std::collections::BTreeSet;

use scenario::{
    Builder, Counted, Dispatch, Evaluator, Law, Metric, RetrialKind, Scenario, Scheduler, SearchMethod,
    Settings, SpeedRule, Trace,
};

use crate::table;

#[test]
fn every_law_arrives_as_it_was_made() {
    let laws = [
        Law::exponential(0.3),
        Law::deterministic(0.3),
        Law::pareto(2.2, 0.3),
        Law::weibull(0.7, 0.3),
        Law::gamma(3.0, 0.3),
        Law::lognormal(2.0, 0.3),
        Law::hyperexponential(10.0, 0.3),
        Law::uniform(0.0, 0.3),
        Law::bounded_pareto(1.5, 0.3, 9.0),
        Law::discrete(&[17.0, 1.0], &[0.25, 0.75]),
        Law::geometric(5.0, Some(50)),
        Law::geometric(5.0, None),
    ];
    // One builder takes them all in turn, so a parameter left over from the last would show.
    let mut builder = Builder::at_rate(0.1);
    for law in laws.map(Result::unwrap) {
        builder = builder.sizes(&law);
        assert_eq!(builder.build().unwrap().model().unwrap().sizes, law);
        assert_eq!(Builder::with_gaps(&law).build().unwrap().model().unwrap().gaps, law);
    }
}

#[test]
fn the_methods_set_the_keys_that_a_file_would() {
    let two = Law::deterministic(2.0).unwrap();
    let cases = [
        (
            Builder::at_rate(9.0).load(3.0).batches(&two).estimate_sigma(0.5).scheduler(Scheduler::Sjf),
            "arrivals = { load = 3, batch = 2 }; sizes.estimate_sigma = 0.5; scheduler = 'sjf'",
        ),
        (
            Builder::at_rate(1.0)
                .tasks(&two)
                .counted(Counted::Tasks)
                .holding_cost(2.0)
                .energy_cost(3.0)
                .speed(4.0),
            "arrivals.rate = 1; sizes = { law = 'deterministic', mean = 2, tasks = true }; \
             cost = { count = 'tasks', holding = 2, energy = 3 }; speed.value = 4",
        ),
        (
            Builder::at_rate(1.0)
                .period(0.1)
                .delay(0.2)
                .speed(2.0)
                .levels([1.0, 3.0])
                .switch_time(0.3)
                .cores(4),
            "arrivals.rate = 1; speed = { levels = [1, 3], period = 0.1, delay = 0.2, switch_time = 0.3 }; \
             servers.cores = 4",
        ),
        (
            Builder::at_rate(1.0)
                .coupled()
                .shadow(Scheduler::Ps)
                .power(2.0, 3.0)
                .servers(5, Dispatch::LeastWork),
            "arrivals.rate = 1; speed = { rule = 'coupled', shadow = 'ps' }; power = { coefficient = 2, exponent = 3 }; \
             servers = { count = 5, dispatch = 'least-work' }",
        ),
        (
            Builder::at_rate(1.0)
                .retrials(2.0, RetrialKind::Constant)
                .setup_rate(3.0)
                .deactivation_rate(4.0)
                .idle_power(5.0)
                .setup_share(0.5),
            "arrivals.rate = 1; retrial = { rate = 2, kind = 'constant' }; \
             sleep = { setup_rate = 3, deactivation_rate = 4 }; power = { idle = 5, setup_share = 0.5 }",
        ),
        (
            Builder::at_rate(1.0)
                .setup_rate(3.0)
                .idle_share(0.5)
                .setup_power(2.0)
                .precision(0.1)
                .jobs(7)
                .seed(8),
            "arrivals.rate = 1; sleep.setup_rate = 3; power = { idle_share = 0.5, setup = 2 }; run = { jobs = 7, seed = 8 }",
        ),
        (
            Builder::at_rate(1.0).precision(0.1).max_jobs(7).max_queue(8).response_at([2.0]).period(0.5),
            "arrivals.rate = 1; run = { precision = 0.1, max_jobs = 7, max_queue = 8, sizes = [2] }; \
             speed = { rule = 'constant', period = 0.5 }",
        ),
    ];
    for (builder, keys) in cases {
        let from_file = Scenario::from_toml(&keys.replace("; ", "\n")).unwrap();
        assert_eq!(builder.build().unwrap().settings(), from_file.settings());
    }
}

#[test]
fn a_search_gets_its_trace_its_table_and_its_goal() {
    let trace = Trace::new(vec![0.0, 4.0], vec![1.0, 1.0], None).unwrap();
    let builder =
        Builder::from_trace(trace).load(0.25).power(2.0, 3.0).processor(table()).coupled().choose_levels(3);
    let builder = builder.limit(Metric::P99, 2.0).holdout(0.5).min_speed(0.5).max_speed(0.9).grid_step(0.1);
    let builder = builder.search_method(SearchMethod::Grid).evaluator(Evaluator::Solve).try_hysteresis(true);
    let scenario = builder.clone().choose_scheduler().choose_servers(1..=2).build_for_search().unwrap();
    assert_eq!((scenario.load(), scenario.processor()), (Some(0.25), Some(&table())));
    assert_eq!(scenario.speed().rule, SpeedRule::Levels(vec![1.0; 3]));
    let search = scenario.search();
    assert_eq!((search.limits[&Metric::P99], search.holdout, search.hysteresis), (2.0, 0.5, true));
    assert_eq!((search.min, search.max, search.step), (Some(0.5), Some(0.9), Some(0.1)));
    assert_eq!((search.method, search.evaluator), (SearchMethod::Grid, Evaluator::Solve));
    assert_eq!(
        (&search.servers[..], BTreeSet::from_iter(&search.schedulers).len()),
        (&[1, 2][..], Scheduler::ALL.len())
    );

    let partly = builder.levels([1.0; 3]).free_levels([1, 3]).build_for_search().unwrap();
    assert_eq!(partly.search().free, [0, 2]);
}

#[test]
fn a_fault_gets_the_message_that_it_gets_in_a_file() {
    let by_keys =
        Settings::new().with("arrivals.load", 0.5).with("scheduler", "las").with("servers.cores", 2);
    let by_builder = Builder::at_load(0.5).scheduler(Scheduler::Las).cores(2);
    assert_eq!(by_builder.build().unwrap_err(), by_keys.build().unwrap_err());
    assert_eq!(Builder::at_load(f64::NAN).build().unwrap_err().key(), Some("arrivals.load"));
}
