//! The controller that covers everything: any rule, a pause after each change of speed, and sleep.

use scenario::Scenario;

use super::sleep::Sleeper;
use super::{Controller, Mode, ServerState, Setting, Thresholds};
use crate::clock::Due;
use crate::random::Random;
use crate::rare::rarely;
use crate::tolerance::Tolerance;

#[derive(Clone)]
pub(crate) enum Rule {
    /// The optimiser replays these thousands of times, so they are inlined.
    Thresholds(Thresholds),
    Other(Box<dyn Controller>),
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
    fn follow(rule: &mut (impl Controller + ?Sized), state: &ServerState) -> (Setting, Mode, Due) {
        rule.choose(state);
        (rule.setting(), rule.mode(), rule.timer())
    }
}

impl Controller for General {
    fn setting(&self) -> Setting {
        self.setting
    }

    #[inline(always)]
    fn choose(&mut self, state: &ServerState) {
        let (setting, mode, timer) = match &mut self.rule {
            Rule::Thresholds(rule) => Self::follow(rule, state),
            Rule::Other(rule) => {
                let (rule, state) = (&mut **rule, *state);
                rarely(move || Self::follow(rule, &state))
            }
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

    fn is_awake(&self) -> bool {
        self.sleeper.mode == Mode::On
    }

    fn mode(&self) -> Mode {
        self.mode
    }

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
            let (rule, state) = (&mut **rule, *state);
            rarely(move || rule.elapse(time, tolerance, &state));
        }
    }

    #[inline(always)]
    fn job_arrived(&mut self) {
        self.sleeper.job_arrived();
        if let Rule::Other(rule) = &mut self.rule {
            let rule = &mut **rule;
            rarely(|| rule.job_arrived());
        }
    }

    #[inline(always)]
    fn jobs_left(&mut self, is_empty: bool) {
        if is_empty {
            self.sleeper.emptied();
        }
        if let Rule::Other(rule) = &mut self.rule {
            let rule = &mut **rule;
            rarely(move || rule.jobs_left(is_empty));
        }
    }
}
