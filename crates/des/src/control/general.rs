//! The controller that covers everything: any rule, a pause after each change of speed, and sleep.

use scenario::Scenario;

use super::sleep::Sleeper;
use super::{BoxedRule, ByRule, Controller, Mode, ServerState, Setting, Thresholds};
use crate::clock::Due;
use crate::random::Random;
use crate::tolerance::Tolerance;

#[derive(Clone)]
pub(crate) enum Rule {
    Thresholds(Thresholds),
    Other(Box<ByRule<BoxedRule>>),
}

#[derive(Clone)]
pub(crate) struct General {
    /// The rule's setting, the mode that follows from all the parts, and the first of their timers.
    setting: Setting,
    mode: Mode,
    timer: Due,
    pause: Due,
    switch_time: f64,
    rule: Rule,
    sleeper: Sleeper,
}

impl General {
    /// For an idle server at time 0. `random` is for its sleep.
    pub fn new(rule: Rule, scenario: &Scenario, random: Random) -> Self {
        let setting = match &rule {
            Rule::Thresholds(rule) => rule.setting(),
            Rule::Other(rule) => rule.setting(),
        };
        let (sleeper, switch_time) = (Sleeper::new(scenario.sleep(), random), scenario.speed().switch_time);
        Self { setting, mode: sleeper.mode, timer: Due::NEVER, pause: Due::NEVER, switch_time, rule, sleeper }
    }

    #[inline(always)]
    fn follow(rule: &mut impl Controller, state: &ServerState) -> (Setting, Mode, Due) {
        rule.choose(state);
        (rule.setting(), rule.mode(), rule.timer())
    }

    /// Does something that only a rule of the other kind needs. Out of line, it costs the first kind nothing.
    #[inline(never)]
    fn with_other<T>(rule: &mut ByRule<BoxedRule>, action: impl FnOnce(&mut ByRule<BoxedRule>) -> T) -> T {
        action(rule)
    }
}

impl Controller for General {
    #[inline(always)]
    fn setting(&self) -> Setting {
        self.setting
    }

    #[inline(always)]
    fn choose(&mut self, state: &ServerState) {
        let (setting, mode, timer) = match &mut self.rule {
            Rule::Thresholds(rule) => Self::follow(rule, state),
            Rule::Other(rule) => Self::with_other(rule, |rule| Self::follow(rule, state)),
        };
        if self.switch_time > 0.0 && setting.speed != self.setting.speed {
            self.pause = Due::after(self.switch_time);
        }
        self.mode = match self.sleeper.mode {
            Mode::On if self.pause.is_set() => Mode::Paused,
            Mode::On => mode,
            asleep => asleep,
        };
        (self.setting, self.timer) = (setting, timer.or_sooner(self.pause).or_sooner(self.sleeper.timer));
    }

    #[inline(always)]
    fn is_awake(&self) -> bool {
        self.sleeper.mode == Mode::On
    }

    #[inline(always)]
    fn mode(&self) -> Mode {
        self.mode
    }

    #[inline(always)]
    fn timer(&self) -> Due {
        self.timer
    }

    #[inline(always)]
    fn elapse(&mut self, time: f64, tolerance: Tolerance, state: &ServerState) {
        if self.pause.is_set() {
            self.pause.count_down(time, tolerance);
        }
        self.sleeper.elapse(time, tolerance);
        if let Rule::Other(rule) = &mut self.rule {
            Self::with_other(rule, |rule| rule.elapse(time, tolerance, state));
        }
    }

    #[inline(always)]
    fn job_arrived(&mut self) {
        self.sleeper.job_arrived();
        if let Rule::Other(rule) = &mut self.rule {
            rule.job_arrived();
        }
    }

    #[inline(always)]
    fn jobs_left(&mut self, is_empty: bool) {
        if is_empty {
            self.sleeper.emptied();
        }
        if let Rule::Other(rule) = &mut self.rule {
            rule.jobs_left(is_empty);
        }
    }
}
