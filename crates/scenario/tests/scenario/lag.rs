//! `speed.period` belongs either to a governor or to a rule that counts jobs, and never passes between them.

use scenario::{Feature, Inputs, Scenario, Settings, SpeedRule, Warning};

use crate::{poisson, table};

fn period() -> Settings {
    poisson().with("speed.period", "20 ms")
}

#[test]
fn a_period_alone_is_the_controllers_in_a_search_and_ondemands_otherwise() {
    let searched = Scenario::for_search(&period(), Inputs::default()).unwrap();
    assert_eq!((searched.speed().rule.name(), searched.speed().period), ("levels", 0.02));
    assert_eq!(searched.with("speed.rule", "constant").unwrap().speed().period, 0.02);

    let governed = period().build().unwrap();
    assert!(matches!(governed.speed().rule, SpeedRule::Ondemand { period: 0.02, up_threshold: 0.95, .. }));
    assert!(!governed.has(Feature::Lag));
    assert_eq!(governed.typed_warnings(), [Warning::ImpliedGovernor]);
}

#[test]
fn another_rule_keeps_the_lag_only_if_it_counts_jobs() {
    let settings = period().with("speed.delay", 0.5).with("servers.cores", 3);
    let searched = Scenario::for_search(&settings, Inputs::new(None, table())).unwrap();
    let single = searched.with_speed_rule(&SpeedRule::Constant(1.0)).unwrap();
    let levels = single.with_speed_rule(&SpeedRule::Levels(vec![1.0 / 3.0, 1.0])).unwrap();
    assert_eq!((levels.speed().period, levels.speed().delay, levels.servers().cores), (0.02, 0.5, 3));

    let governor = SpeedRule::ondemand(&table());
    let by_value = levels.with_speed_rule(&governor).unwrap();
    for governed in [by_value, levels.with("speed.rule", "ondemand").unwrap()] {
        assert_eq!((&governed.speed().rule, governed.has(Feature::Lag)), (&governor, false));
        let back = governed.with_speed_rule(&SpeedRule::CoupledToTable).unwrap();
        assert!(!back.has(Feature::Lag) && !back.settings().has("speed.period"));
        assert!(!governed.with("speed.rule", "coupled").unwrap().has(Feature::Lag));
    }
}

#[test]
fn keys_that_are_not_used_are_not_filled_in() {
    let scenario = poisson().with("speed.levels", [1, 2]).build().unwrap();
    for key in ["speed.period", "speed.delay", "servers.cores"] {
        assert!(!scenario.settings().has(key), "{key}");
    }
}
