use scenario::{Feature, Inputs, Scenario, Scheduler, Settings, Trace};

use crate::{assert_close, poisson, table};

#[test]
fn a_fault_names_its_key_and_what_is_allowed() {
    let cases = [
        ("arrivals.rat = 1", "did you mean `arrivals.rate`"),
        ("levels = [1, 2]", "did you mean `speed.levels`"),
        ("speed = 2", "`speed` is a section"),
        ("sizes.mean = -1", "`sizes.mean` must be a number above 0, or a time such as \"20 ms\", not -1"),
        ("sizes.mean = nan", "`sizes.mean` must be a number above 0"),
        ("scheduler = 'edf'", "one of srpt, fcfs"),
        ("scheduler = 'all'", "only under `optimize`"),
        ("arrivals.load = 0.5", "alternatives"),
        ("sizes.shape = 2", "does not apply to the exponential law"),
        ("sizes.law = 'pareto'", "`sizes.shape` must be given"),
        ("sizes = { law = 'pareto', shape = 1 }", "`sizes.shape` must be above 1"),
        ("sizes = { values = [1, 2], probabilities = [0.5, 0.4] }", "`sizes.probabilities` must add up to 1"),
        ("sizes.tasks = true", "whole numbers"),
        ("speed = { rule = 'constant', levels = [1] }", "does not apply to the constant rule"),
        ("speed.levels = []", "from 1 to"),
        ("speed = { levels = [1, 2], up = [3], down = [3] }", "below `speed.up`"),
        ("cost.count = 'orbit'", "retrial.rate"),
        ("sleep.deactivation_rate = 1", "`sleep.setup_rate` must be given"),
        ("trace.load = 0.5", "needs a trace"),
        ("servers.cores = 4097", "from 1 to 4096"),
        ("servers.cores = 2\nscheduler = 'las'", "Cores go with the schedulers srpt, fcfs, ps, sjf"),
        ("servers.cores = 2\nsleep.setup_rate = 1", "cannot go with setup times"),
        ("servers.cores = 2\nretrial.rate = 1", "cannot go with retrials"),
        ("servers.cores = 2\nspeed.shadow = 'ps'", "cannot go with a shadow"),
        (
            "servers.cores = 2\nsizes = { law = 'deterministic', tasks = true }",
            "cannot go with jobs made of tasks",
        ),
        ("speed = { rule = 'schedutil', delay = 1 }", "does not apply to the schedutil rule"),
        ("speed = { rule = 'random', min = 1, max = 2, period = 1 }", "does not apply to the random rule"),
        ("optimize.levels = 'all'", "or any"),
    ];
    for (line, expected) in cases {
        let message = Scenario::from_toml(&format!("arrivals.rate = 1\n{line}")).unwrap_err().to_string();
        assert!(message.contains(expected), "{line}: {message}");
    }
}

#[test]
fn not_a_number_does_not_pass_for_an_absent_key() {
    assert_eq!(poisson().with("speed.value", f64::NAN).build().unwrap_err().key(), Some("speed.value"));
}

#[test]
fn the_filled_settings_build_the_same_scenario() {
    let texts = [
        "arrivals.load = 0.3\nsizes.law = 'weibull'\nsizes.shape = 2\nspeed.rule = 'coupled'\npower.coefficient = 3",
        "arrivals = { rate = 1, batch = 3, gaps = { law = 'gamma', shape = 2 } }\nspeed.rule = 'schedutil'",
        "arrivals.gaps = { law = 'uniform', min = 0, max = 4 }\nsleep.setup_rate = 1\npower.setup_share = 1",
        "arrivals.rate = 1\nretrial.rate = 2\noptimize.limit.p99 = '20 ms'\nrun.jobs = 1e6",
        "arrivals.rate = 1\nspeed = { levels = [1, 2], up = [4] }\noptimize.free = 1",
    ];
    for (text, build) in texts
        .iter()
        .flat_map(|text| [(text, Scenario::new as fn(_: &_, _) -> _), (text, Scenario::for_search)])
    {
        let first = build(&Settings::parse(text, "test").unwrap(), Inputs::default()).unwrap();
        let stored = serde_json::to_string(first.settings()).unwrap();
        let again = build(&Settings::parse(&stored, "test").unwrap(), Inputs::default()).unwrap();
        assert_eq!(again.settings(), first.settings());
        assert_eq!(
            (again.workload(), again.speed(), again.power()),
            (first.workload(), first.speed(), first.power())
        );
        assert_eq!((again.search(), again.run()), (first.search(), first.run()));
    }
}

#[test]
fn the_rate_counts_each_job_of_a_batch() {
    let scenario = poisson().with("arrivals.batch", 4).with("sizes.mean", 3).build().unwrap();
    assert_eq!((scenario.model().unwrap().gaps.mean(), scenario.load()), (8.0, Some(1.5)));
    assert_eq!(scenario.features(), [Feature::Batches]);
}

#[test]
fn a_load_factor_scales_any_workload() {
    let gaps = Scenario::from_toml("arrivals.gaps = { values = [1, 3] }").unwrap();
    let trace = Trace::new(vec![14.0, 10.0, 12.0], vec![1.0, 2.0, 5.0], None).unwrap();
    assert_eq!((trace.arrivals(), trace.sizes()), (&[0.0, 2.0, 4.0][..], &[2.0, 5.0, 1.0][..]));
    assert_eq!(trace.input_position(2), 0);
    assert_eq!(serde_json::from_value::<Trace>(serde_json::to_value(&trace).unwrap()).unwrap(), trace);
    let replay = Scenario::new(&Settings::new().with("trace.load", 0.5), Inputs::new(trace, None)).unwrap();
    for scenario in [poisson().build().unwrap(), gaps, replay] {
        assert_close(scenario.with_load_factor(1.2).unwrap().load().unwrap(), 0.6, 1e-14);
    }
}

#[test]
fn later_settings_withdraw_what_they_replace() {
    let first = poisson().with("sizes.law", "pareto").with("sizes.shape", 3).with("speed.levels", [1, 2]);
    let later = Settings::new()
        .with("arrivals.load", 0.2)
        .with("sizes.law", "exponential")
        .with("speed.rule", "coupled");
    let scenario = first.overlaid(&later).with("scheduler", "FB").build().unwrap();
    assert_eq!((scenario.load(), scenario.scheduler()), (Some(0.2), Scheduler::Las));
}

#[test]
fn search_bounds_follow_the_table_or_the_given_levels() {
    let bounds = |settings: Settings, inputs| {
        let search = Scenario::for_search(&settings, inputs).unwrap().search().clone();
        (search.min, search.max, search.free.len())
    };
    assert_eq!(bounds(poisson(), Inputs::default()), (None, None, 8));
    assert_eq!(bounds(poisson().with("speed.levels", [1, 7]), Inputs::default()), (None, Some(7.0), 2));
    assert_eq!(bounds(poisson(), Inputs::new(None, table())), (Some(1.0 / 3.0), Some(1.0), 8));
}

#[test]
fn a_law_may_have_a_million_values_and_no_more() {
    let law = |count: usize| scenario::Law::discrete(&vec![1.0; count], &vec![1.0 / count as f64; count]);
    assert!(law(1_000_000).is_ok());
    assert!(law(1_000_001).unwrap_err().to_string().contains("at most 1000000 values"));
}

#[test]
fn all_schedulers_are_those_that_go_with_the_cores() {
    let settings = poisson().with("scheduler", "all").with("servers.cores", 4);
    let search = Scenario::for_search(&settings, Inputs::default()).unwrap().search().clone();
    assert_eq!(search.schedulers, [Scheduler::Srpt, Scheduler::Fcfs, Scheduler::Ps, Scheduler::Sjf]);
}
