//! A speed that follows the job count at once.

use std::sync::Arc;

use scenario::CountRule;

use super::{Controller, ServerState, Setting, SharedPower};
use crate::rare::rarely;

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
        while jobs >= self.settings.len() {
            rarely(|| self.add_setting());
        }
        self.settings[jobs]
    }

    fn add_setting(&mut self) {
        let jobs = self.settings.len();
        let (speed, last) = (self.rule.speed(jobs), self.settings.last().copied().unwrap_or_default());
        let is_new = speed != last.speed;
        let level = match self.last_level {
            0 => last.level + usize::from(is_new),
            levels => jobs.clamp(1, levels),
        };
        let power = if is_new { self.power.power(speed) } else { last.power };
        self.settings.push(Setting::new(speed, power, level));
    }
}

/// Unless the speed `VARIES`, there is nothing to choose.
#[derive(Clone)]
pub(crate) struct ByCount<const VARIES: bool = true> {
    speed: f64,
    pace: f64,
    speeds: Box<SpeedTable>,
}

impl<const VARIES: bool> ByCount<VARIES> {
    pub fn new(mut speeds: SpeedTable) -> Self {
        let Setting { speed, pace, .. } = speeds.at(0);
        Self { speed, pace, speeds: Box::new(speeds) }
    }
}

impl<const VARIES: bool> Controller for ByCount<VARIES> {
    #[inline(always)]
    fn setting(&self) -> Setting {
        // The rest is looked up only when the tally is taken.
        Setting { speed: self.speed, pace: self.pace, ..Setting::default() }
    }

    fn follows_count(&self) -> bool {
        true
    }

    #[inline(always)]
    fn choose(&mut self, state: &ServerState) {
        if VARIES {
            Setting { speed: self.speed, pace: self.pace, .. } = self.speeds.at(state.jobs);
        }
    }
}
