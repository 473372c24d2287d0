//! What is chosen besides the speeds, and which jobs the search sees.

use scenario::{Scenario, Scheduler, Settings, SpeedRule};

use crate::evaluate::prompt_speeds;
use crate::{Error, Keys};

/// A trace is split only if each part gets this many jobs.
const LEAST_PART: usize = 2;

/// One choice of all that is not a speed by count. Each gets a search of its own, and they are then ranked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setup {
    pub scheduler: Scheduler,
    pub servers: usize,
    /// Any further keys that are chosen. Baselines run without them.
    pub extra: Keys,
}

impl Setup {
    /// Every setup that `scenario` allows. Of two that do equally well, the earlier is the better.
    pub fn all(scenario: &Scenario) -> Vec<Self> {
        let search = scenario.search();
        let with = |&servers: &usize| {
            search.schedulers.iter().map(move |&scheduler| Self { scheduler, servers, extra: Keys::new() })
        };
        let prompts = prompt_speeds(scenario);
        let with_prompts = |setup: Self| {
            prompts.iter().map(move |prompt| Self {
                extra: prompt.iter().map(|&speed| ("speed.prompt".into(), speed.into())).collect(),
                ..setup.clone()
            })
        };
        search.servers.iter().flat_map(with).flat_map(with_prompts).collect()
    }

    /// This setup as a baseline has it, under `scheduler`.
    pub fn for_baseline(&self, scheduler: Scheduler) -> Self {
        Self { scheduler, servers: self.servers, extra: Keys::new() }
    }

    /// `scenario`, which is the one optimised or a part of it, with this setup.
    pub fn apply(&self, scenario: &Scenario) -> Result<Scenario, Error> {
        let add = |settings: Settings, (key, value): (String, _)| settings.with(&key, value);
        let changes = self.changes(scenario).into_iter().fold(Settings::new(), add);
        Ok(scenario.without_prompt_speed().with_settings(&changes)?)
    }

    /// The keys that change `scenario` to this setup under `rule`.
    pub fn keys(&self, scenario: &Scenario, rule: &SpeedRule) -> Keys {
        let same_rule = rule.name() == scenario.speed().rule.name();
        let changes = |key: &str| !same_rule || !["speed.rule", "speed.alpha"].contains(&key);
        let settings = rule.settings();
        let entries = settings.iter().filter(|entry| changes(entry.0));
        entries.map(|(key, value)| (key.to_owned(), value.clone())).chain(self.changes(scenario)).collect()
    }

    /// The keys of whatever there was a choice of.
    fn changes(&self, scenario: &Scenario) -> Keys {
        let (search, mut keys) = (scenario.search(), self.extra.clone());
        if search.schedulers != [self.scheduler] {
            keys.insert("scheduler".into(), self.scheduler.name().into());
        }
        if search.servers != [scenario.servers().count] {
            keys.insert("servers.count".into(), self.servers.into());
        }
        keys
    }
}

/// A scenario on the jobs to search, and on those held out, if any are.
pub(crate) struct Parts {
    pub searched: Scenario,
    pub held_out: Option<Scenario>,
}

impl Parts {
    pub fn of(scenario: &Scenario) -> Result<Self, Error> {
        let Some(trace) = scenario.trace() else {
            return Ok(Self { searched: scenario.clone(), held_out: None });
        };
        let held = (trace.jobs() as f64 * scenario.search().holdout).round() as usize;
        let kept = trace.jobs().saturating_sub(held);
        let parts =
            (held.min(kept) >= LEAST_PART).then(|| trace.part(0..kept).zip(trace.part(kept..trace.jobs())));
        Ok(match parts.flatten() {
            Some((start, end)) => {
                Self { searched: scenario.with_trace(start)?, held_out: Some(scenario.with_trace(end)?) }
            }
            // This spares every later variant from scaling the sizes again.
            None => Self { searched: scenario.with_trace(trace.clone())?, held_out: None },
        })
    }
}
