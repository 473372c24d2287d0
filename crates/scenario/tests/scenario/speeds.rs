use scenario::{FrequencyUnit, Inputs, Processor, Scenario, Settings, SpeedRule};

use crate::{assert_close, poisson, table};

fn on_table(settings: Settings) -> Result<Scenario, scenario::Error> {
    Scenario::new(&settings, Inputs::new(None, table()))
}

#[test]
fn coupled_speed_is_the_inverse_of_power_by_default() {
    let settings = poisson().with("speed.rule", "coupled");
    let formula = settings.clone().with("power.coefficient", 5).with("power.exponent", 3).build().unwrap();
    assert_close(formula.power().curve.at(formula.count_rule().unwrap().speed(7)), 7.0, 1e-14);

    let rule = on_table(settings).unwrap().count_rule().unwrap();
    assert_eq!([1, 2, 3, 9].map(|jobs| rule.speed(jobs)), [2.0 / 3.0, 2.0 / 3.0, 1.0, 1.0]);
}

#[test]
fn coupled_speed_on_a_table_rounds_up() {
    let rule = on_table(poisson().with("speed.scale", 1.0 / 3.0)).unwrap().count_rule().unwrap();
    assert_eq!([1, 2, 4, 5].map(|jobs| rule.speed(jobs)), [1.0 / 3.0, 2.0 / 3.0, 2.0 / 3.0, 1.0]);
    assert_eq!((rule.settles_at(), rule.limit()), (Some(5), 1.0));
}

#[test]
fn a_speed_must_be_one_of_the_tables() {
    let mut typed = poisson();
    typed.set_text("speed.levels", "0.333, 1 GHz, 1").unwrap();
    let rule = on_table(typed).unwrap().count_rule().unwrap();
    assert_eq!([1, 2, 3].map(|jobs| rule.speed(jobs)), table().speeds());
    let message = on_table(poisson().with("speed.value", 0.5)).unwrap_err().to_string();
    assert!(message.contains("0.6667 (1000 MHz)"), "{message}");
}

#[test]
fn an_idle_share_is_of_the_power_with_one_job() {
    let shared = poisson().with("power.idle_share", 0.5);
    assert_eq!(shared.clone().with("speed.levels", [3, 7]).build().unwrap().power().idle, 4.5);
    assert_eq!(shared.with("speed.min", 0).with("speed.max", 3).build().unwrap().power().idle, 1.5);
    assert_eq!(on_table(poisson()).unwrap().power().idle, 0.25);
}

fn measured() -> (Processor, Vec<f64>) {
    let rows = vec![(1400.0, 200.0, 10.0), (800.0, 90.0, 8.0), (950.0, 100.0, 7.9), (1100.0, 120.0, 9.0)];
    Processor::with_throughput(rows, Some(FrequencyUnit::Megahertz), 0.0).unwrap()
}

#[test]
fn measured_throughput_gives_the_speeds_and_a_frequency_finds_its_row() {
    let (table, dropped) = measured();
    assert_eq!((table.speeds(), &dropped[..]), (&[0.8, 0.9, 1.0][..], &[950.0][..]));
    assert_eq!([0.8, 0.85, 1.0].map(|speed| table.frequency_at(speed)), [800.0, 1100.0, 1400.0]);
    let at = |frequency| {
        Scenario::new(&poisson().with("speed.value", frequency), Inputs::new(None, table.clone()))
    };
    assert_eq!(at("1.1 GHz").unwrap().one_speed(), Some(0.9));
    // In proportion to the top frequency this would be speed 0.8.
    assert!(at("1120 MHz").unwrap_err().to_string().contains("0.9000 (1100 MHz)"));
}

#[test]
fn a_stored_table_keeps_measured_speeds_and_else_its_first_form() {
    let stored = serde_json::to_string(&measured().0).unwrap();
    assert_eq!(serde_json::from_str::<Processor>(&stored).unwrap(), measured().0);
    let first_form = r#"{"rows":[[500.0,0.8],[1000.0,2.5],[1500.0,4.5]],"unit":"MHz","idle":0.25}"#;
    assert_eq!(serde_json::to_string(&table()).unwrap(), first_form);
    assert_eq!(serde_json::from_str::<Processor>(first_form).unwrap(), table());
}

#[test]
fn whether_a_speed_can_pay_depends_on_the_idle_power() {
    // Above idle, a unit of work costs 2 · (60 − idle) at half speed and 100 − idle at full: equal at 20.
    let table = Processor::new(vec![(1.0, 60.0), (2.0, 100.0)], None, 0.0).unwrap();
    assert_eq!([19.0, 20.0, 21.0].map(|idle| table.never_pay(idle)), [vec![0], vec![], vec![]]);
}

#[test]
fn changing_the_rule_gives_the_scenario_that_its_keys_build() {
    let base = poisson().with("power.idle_share", 0.5).with("speed.shadow", "ps").with("scheduler", "all");
    let base = Scenario::for_search(&base.with("optimize.step", 0.1), Inputs::new(None, table())).unwrap();
    let rules = [
        SpeedRule::Constant(0.6667),
        SpeedRule::Levels(vec![1.0 / 3.0, 1.0]),
        SpeedRule::Hysteresis { levels: vec![1.0 / 3.0, 1.0], up: vec![4], down: vec![1] },
        SpeedRule::Coupled { scale: 0.3, alpha: 2.0 },
        SpeedRule::CoupledToTable,
        SpeedRule::ondemand(&table()),
        SpeedRule::schedutil(&table()),
    ];
    for rule in rules {
        let changed = base.with_speed_rule(&rule).unwrap();
        assert_eq!(changed.speed().shadow.is_some(), rule.counts_jobs());
        for built in [on_table(changed.settings().clone()), changed.with_settings(&Settings::new())] {
            let built = built.unwrap();
            assert_eq!(changed.settings(), built.settings());
            assert_eq!((changed.speed(), changed.power()), (built.speed(), built.power()));
            assert_eq!(changed.search(), built.search());
        }
    }
    for wrong in [SpeedRule::Constant(0.5), SpeedRule::Constant(f64::NAN), SpeedRule::Levels(vec![])] {
        assert!(base.with_speed_rule(&wrong).is_err(), "{wrong:?}");
    }
}
