use scenario::{Cause, Divergence, Metric, Omission, Outcome, Scenario};

fn scenario(keys: &str) -> Scenario {
    Scenario::from_toml(&format!("arrivals.load = 0.5\n{keys}")).unwrap()
}

#[test]
fn one_speed_is_recognised_however_it_is_spelled() {
    let spellings = [
        "value = 1",
        "levels = 1",
        "levels = [1, 1]",
        "levels = [1, 1], up = [5]",
        "min = 1, max = 1",
        "rule = 'schedutil', min = 1",
    ];
    for keys in spellings {
        let scenario = scenario(&format!("scheduler = 'fsp'\nspeed = {{ {keys} }}"));
        assert_eq!(scenario.one_speed(), Some(1.0), "{keys}");
        assert_eq!(scenario.facts().why_infinite(Metric::Slowdown), None, "{keys}");
        assert_eq!(scenario.facts().rule_replaced(true).one_speed(), None);
    }
    let two = scenario("scheduler = 'fsp'\nspeed.levels = [1, 2, 1]");
    assert_eq!((two.one_speed(), two.top_speed(), two.capacity()), (None, 2.0, 1.0));
    assert_eq!(two.facts().why_infinite(Metric::Slowdown), Some(Cause::TinyJobsWait));
}

#[test]
fn the_exponential_law_is_recognised_under_each_of_its_names() {
    for law in ["law = 'gamma', shape = 1", "law = 'weibull', shape = 1", "law = 'hyperexponential', scv = 1"]
    {
        let scenario =
            scenario(&format!("scheduler = 'fcfs'\nsizes = {{ {law} }}\narrivals.gaps = {{ {law} }}"));
        assert!(scenario.is_birth_death() && scenario.features().is_empty(), "{law}");
    }
    assert!(!scenario("scheduler = 'fcfs'\nsizes = { law = 'gamma', shape = 2 }").is_birth_death());
}

#[test]
fn rate_and_power_follow_the_busy_cores() {
    let scenario = scenario("servers = { count = 3, cores = 4 }\nspeed.levels = [1, 3]\npower.idle = 1");
    assert_eq!([0, 1, 4, 9].map(|jobs| scenario.rate(3.0, jobs)), [0.0, 3.0, 12.0, 12.0]);
    assert_eq!([0, 1, 4, 9].map(|jobs| scenario.power_at(3.0, jobs)), [1.0, 3.0, 9.0, 9.0]);
    assert_eq!(scenario.capacity(), 36.0);
}

#[test]
fn a_spare_core_may_keep_the_delay_finite_but_never_the_work() {
    let heavy =
        |keys| scenario(&format!("scheduler = 'fcfs'\nsizes = {{ law = 'pareto', shape = 1.8 }}\n{keys}"));
    let cause = Cause::ParetoSizes(1.8);
    assert_eq!(heavy("").facts().why_infinite(Metric::Jobs), Some(cause));
    let spare = heavy("servers.cores = 2");
    assert_eq!(spare.facts().divergence(Metric::Jobs), Some(Divergence::Variance(cause)));
    assert_eq!(spare.facts().why_infinite(Metric::Work), Some(cause));
    // One core at this speed cannot carry the load, so a large job on the other builds a queue.
    assert_eq!(heavy("servers.cores = 2\nspeed.value = 0.4").facts().why_infinite(Metric::Jobs), Some(cause));
}

#[test]
fn an_omission_gives_its_warning_and_survives_storage() {
    let mut outcome = Outcome::new("test");
    outcome.omit(Metric::Jobs, Omission::Infinite(Cause::ParetoSizes(1.5)));
    outcome.omit(Metric::Cost, Omission::Needs(Metric::Jobs));
    outcome.omit(Metric::Idle, Omission::NotConverged);
    assert_eq!(outcome.warnings[1], "`cost` is left out: it needs `jobs`");
    let read: Outcome = serde_json::from_str(&serde_json::to_string(&outcome).unwrap()).unwrap();
    assert_eq!(
        [Metric::Jobs, Metric::Cost, Metric::Idle].map(|each| read.is_infinite(each)),
        [true, true, false]
    );
}
