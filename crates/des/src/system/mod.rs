//! From a scenario, and any parts of the user's own, to all that a run is made from.

mod engines;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use scenario::{CountRule, Facts, Feature, Monitor, Scenario, Scheduler as Name, Stop};

use crate::Error;
use crate::control::{Curve, MakeController, Schedutil, SharedPower, SpeedTable, built_in};
use crate::random::Seed;
use crate::schedule::Boxed;
use crate::source::{AnyWorkload, Labeller, Source};

/// The scenario crate may grow, and nothing that it gains must be ignored.
const KNOWN_FEATURES: [Feature; 13] = {
    use Feature::*;
    [
        Trace,
        Gaps,
        Batches,
        Tasks,
        Estimates,
        StatefulSpeed,
        Shadow,
        SwitchTime,
        Sleep,
        Retrial,
        Servers,
        Cores,
        Lag,
    ]
};

/// A server takes 2 to 3 kB, in every replication that is running.
const MOST_SERVERS: usize = 100_000;
/// Each replication of a model must warm every server up, and a run to a precision takes many replications.
const MOST_SERVERS_TO_A_PRECISION: usize = 10_000;

/// The user's own parts, each in place of the scenario's.
#[derive(Clone, Default)]
pub(crate) struct Parts {
    pub scheduler: Option<Arc<dyn Fn() -> Boxed + Send + Sync>>,
    pub rule: Option<MakeController>,
    pub power: Option<SharedPower>,
    pub workload: Option<Box<dyn AnyWorkload>>,
    pub labeller: Option<Labeller>,
}

/// Everything that a run is made from.
#[derive(Clone)]
pub(crate) struct System {
    pub scenario: Scenario,
    pub parts: Parts,
    pub monitor: Monitor,
    pub source: Source,
    pub curve: Curve,
    speeds: Speeds,
}

#[derive(Clone)]
enum Speeds {
    /// By job count or, with hysteresis, by level.
    Table(SpeedTable),
    Schedutil(Schedutil),
    Rule(MakeController),
}

impl System {
    pub fn new(scenario: Scenario, parts: Parts, monitor: Monitor) -> Result<Self, Error> {
        check(&scenario, &parts)?;
        let curve = scenario.power().curve.clone();
        let power = parts.power.clone().unwrap_or_else(|| Arc::new(move |speed| curve.at(speed)));
        let (rule, curve) =
            (&scenario.speed().rule, Curve { table: scenario.processor().cloned(), power: power.clone() });
        let counted = scenario.count_rule().or_else(|| CountRule::levels(rule.levels()));
        let speeds = match (parts.rule.clone(), counted) {
            (Some(own), _) => Speeds::Rule(own),
            (None, Some(counted)) => Speeds::Table(SpeedTable::new(counted, rule.levels().len(), power)),
            (None, None) if let Some(governor) = Schedutil::of(rule, &curve) => Speeds::Schedutil(governor),
            (None, None) => Speeds::Rule(built_in(rule, scenario.processor()).ok_or_else(|| {
                Error::unsupported(format!("the `{}` rule cannot be simulated here", rule.name()))
            })?),
        };
        let mut source = Source::new(&scenario, parts.workload.clone())?;
        source.labeller.clone_from(&parts.labeller);
        Ok(Self { scenario, parts, monitor, source, curve, speeds })
    }

    pub fn seed(&self) -> Seed {
        Seed(self.scenario.run().seed)
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.scenario.has(feature)
    }

    /// What follows from the parts of the scenario that are in force.
    pub fn facts(&self) -> Facts<'_> {
        let Parts { scheduler, rule, workload, .. } = &self.parts;
        let facts = self.scenario.facts().scheduler_replaced(scheduler.is_some());
        facts.rule_replaced(rule.is_some()).workload_replaced(workload.is_some())
    }

    /// How many numbered levels the rule has, as far as is known.
    pub fn levels(&self) -> usize {
        if self.parts.rule.is_some() { 0 } else { self.scenario.speed().rule.levels().len() }
    }

    /// The speeds, if the server is always on and its speed follows a job count at once.
    fn speeds_by_count(&self) -> Option<&SpeedTable> {
        let takes_time = self.has(Feature::SwitchTime) || self.has(Feature::Lag);
        let has_memory = self.has(Feature::StatefulSpeed)
            || self.has(Feature::Sleep)
            || (takes_time && self.facts().one_speed().is_none());
        match &self.speeds {
            Speeds::Table(speeds) if !has_memory => Some(speeds),
            _ => None,
        }
    }

    /// Whether the system keeps nothing from before it emptied.
    pub fn forgets_when_empty(&self) -> bool {
        let has_virtual_queue = |name| matches!(name, Some(Name::Fsp | Name::Psbs));
        let facts = self.facts();
        self.speeds_by_count().is_some()
            && facts.model().is_some()
            && facts.scheduler().is_some()
            && !self.has(Feature::Servers)
            && !has_virtual_queue(self.scenario.speed().shadow)
            && (!has_virtual_queue(facts.scheduler()) || facts.keeps_up_with_virtual_queue())
    }
}

fn check(scenario: &Scenario, parts: &Parts) -> Result<(), Error> {
    let has = |feature| scenario.has(feature);
    let seeks_precision = scenario.model().is_some() && matches!(scenario.run().stop, Stop::Precision { .. });
    let most_servers = if seeks_precision { MOST_SERVERS_TO_A_PRECISION } else { MOST_SERVERS };
    let reason = if let Some(feature) = scenario.features().iter().find(|each| !KNOWN_FEATURES.contains(each))
    {
        format!("this simulator does not cover {feature}")
    } else if scenario.servers().count > most_servers {
        format!(
            "`servers.count` is too large to simulate: the limit is {MOST_SERVERS}, and {MOST_SERVERS_TO_A_PRECISION} \
             for a model without `run.jobs`. Divide it and the load by the same number, which changes the figures for \
             each server very little"
        )
    } else if parts.scheduler.is_some() && has(Feature::Retrial) {
        "no scheduler applies with retrials".into()
    } else if parts.scheduler.is_some() && has(Feature::Cores) {
        "a scheduler of your own serves one core; leave out `servers.cores`".into()
    } else if parts.rule.is_some() && has(Feature::Lag) {
        "`speed.period` and `speed.delay` do not apply to a rule of your own, which can use its timer".into()
    } else if parts.workload.is_some() && scenario.model().is_none_or(|model| model.tasks) {
        "a workload of your own replaces a model, and one without tasks".into()
    } else {
        return Ok(());
    };
    Err(Error::Unsupported { reason })
}
