//! A speed that follows the job count at once.

use std::sync::Arc;

use scenario::CountRule;

use super::{Controller, ServerState, Setting, SharedPower};

/// A count rule's settings by job count, worked out as each count is first reached.
#[derive(Clone)]
pub(crate) struct SpeedTable {
    settings: Vec<Setting>,
    rule: Arc<CountRule>,
    /// The count from which the level stays the same.
    last_level: usize,
    power: SharedPower,
}

impl SpeedTable {
    /// `levels` is how many numbered levels the rule has. If none, each change of speed begins a level.
    pub fn new(rule: CountRule, levels: usize, power: SharedPower) -> Self {
        Self { settings: Vec::new(), rule: Arc::new(rule), last_level: levels, power }
    }

    #[inline(always)]
    pub fn at(&mut self, jobs: usize) -> Setting {
        match self.settings.get(jobs) {
            Some(&setting) => setting,
            None => *self.extend_to(jobs),
        }
    }

    #[cold]
    fn extend_to(&mut self, jobs: usize) -> &Setting {
        for jobs in self.settings.len()..=jobs {
            let (speed, last) = (self.rule.speed(jobs), self.settings.last().copied().unwrap_or_default());
            let is_new = speed != last.speed;
            let level = match self.last_level {
                0 => last.level + usize::from(is_new),
                levels => jobs.clamp(1, levels),
            };
            let power = if is_new { self.power.power(speed) } else { last.power };
            self.settings.push(Setting::new(speed, power, level));
        }
        &self.settings[jobs]
    }
}

#[derive(Clone)]
pub(crate) struct ByCount {
    setting: Setting,
    speeds: SpeedTable,
}

impl ByCount {
    pub fn new(mut speeds: SpeedTable) -> Self {
        Self { setting: speeds.at(0), speeds }
    }
}

impl Controller for ByCount {
    #[inline(always)]
    fn setting(&self) -> &Setting {
        &self.setting
    }

    #[inline(always)]
    fn choose(&mut self, state: &ServerState) {
        self.setting = self.speeds.at(state.jobs);
    }
}
