//! A checked scenario under another speed rule. The optimiser asks for this for every policy that it judges, so
//! only what depends on the rule is worked out again.

use super::reader::Reader;
use super::{Purpose, power, rule, search};
use crate::keys::RULES;
use crate::{Error, Scenario, Settings, Speed, SpeedRule, Warning};

pub(crate) fn with_speed_rule(base: &Scenario, rule: &SpeedRule) -> Result<Scenario, Error> {
    if base.inference.is_some() {
        super::inference::check_rule(rule)?;
    }
    let curve = &base.power.curve;
    // Each number's range is stated once, with its key.
    rule.settings().checked()?;
    let rule = match rule {
        SpeedRule::CoupledToTable => SpeedRule::inverse_of(curve),
        rule => rule::fitted(rule.clone(), curve.table())?,
    };
    let speed = match rule.counts_jobs() {
        true => Speed { rule, ..base.speed },
        false => Speed { rule, shadow: None, period: 0.0, delay: 0.0, ..base.speed },
    };

    let mut scenario = Scenario { speed, purpose: Purpose::Evaluate, ..base.clone() };
    for settings in [&mut scenario.given, &mut scenario.filled] {
        record(settings, &scenario.speed, base.speed.rule.counts_jobs());
        if base.search.schedulers.len() > 1 {
            settings.set("scheduler", base.scheduler.name());
        }
    }
    let keys = &mut Reader::new(&scenario.given);
    scenario.power = power::read(keys, curve.clone(), &scenario.speed.rule, base.sleep.is_some())?;
    let context = search::Context {
        purpose: Purpose::Evaluate,
        schedulers: vec![base.scheduler],
        servers: base.servers,
        is_inference: base.inference.is_some(),
        speed: &scenario.speed,
        power: &scenario.power,
        workload: &base.workload,
    };
    scenario.search = search::read(keys, context)?;
    // A scenario that is not searched carries the optimiser's keys as they were given, without their defaults.
    scenario.filled.remove("optimize");
    for (key, value) in scenario.given.iter().filter(|entry| crate::keys::is_within(entry.0, "optimize")) {
        scenario.filled.set(key, value.clone());
    }
    scenario.warnings.retain(|warning| *warning != Warning::ImpliedGovernor);
    scenario.messages = scenario.warnings.iter().map(Warning::to_string).collect();
    Ok(scenario)
}

/// Replaces the keys of the last rule by those of this one.
fn record(settings: &mut Settings, speed: &Speed, counted_jobs: bool) {
    // A governor's period is its own, and must not pass to or from a rule that counts jobs.
    let keeps_lag = counted_jobs && speed.rule.counts_jobs();
    let is_kept = |name: &str| keeps_lag && ["period", "delay"].contains(&name);
    let is_parameter = |name: &str| RULES.iter().any(|rule| rule.1.contains(&name));
    settings.retain(|key| match key.strip_prefix("speed.") {
        Some("shadow") => speed.shadow.is_some(),
        Some(name) => is_kept(name) || !is_parameter(name),
        None => true,
    });
    for (key, value) in speed.rule.settings().iter() {
        settings.set(key, value.clone());
    }
}
