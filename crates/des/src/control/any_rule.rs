//! A speed from any [`SpeedRule`]: a governor, random draws, or a user's own.

use std::sync::Arc;

use scenario::{Processor, SpeedRule as Given};

use super::governors::Ondemand;
use super::{Controller, Mode, ServerState, Setting, SharedPower, SpeedRule};
use crate::clock::{Due, MOST_STALLS};
use crate::random::Random;
use crate::tolerance::Tolerance;

/// Makes the controller of an idle server at time 0, given a stream of random numbers for it.
pub(crate) type MakeController = Arc<dyn Fn(&Curve, Random) -> Box<dyn Controller> + Send + Sync>;

/// Fits a rule to the kernel. If it `has_own_levels`, they are reported in place of the rows of a table.
pub(crate) fn of_rule(rule: impl SpeedRule, has_own_levels: bool) -> MakeController {
    Arc::new(move |curve, random| {
        let (setting, timer, asked, rule, curve) =
            (Setting::default(), Due::NEVER, (f64::NAN, 0), rule.clone(), curve.clone());
        let mut made =
            ByRule { setting, timer, asked, has_news: true, stalls: 0, has_own_levels, rule, curve, random };
        made.choose(&ServerState { time: 0.0, jobs: 0, work: 0.0, speed: 0.0, busy: false });
        Box::new(made)
    })
}

/// The scenario's rule, if it is random or `ondemand`.
pub(crate) fn built_in(rule: &Given, table: Option<&Processor>) -> Option<MakeController> {
    match *rule {
        Given::Random { min, max } => Some(of_rule(Uniform { min, max }, false)),
        _ => Some(of_rule(Ondemand::of(rule, table)?, false)),
    }
}

#[derive(Clone)]
struct Uniform {
    min: f64,
    max: f64,
}

impl SpeedRule for Uniform {
    fn speed(&mut self, _: &ServerState, random: &mut Random) -> f64 {
        self.min + (self.max - self.min) * random.uniform()
    }
}

/// The speeds that a server has, and the power at each.
#[derive(Clone)]
pub(crate) struct Curve {
    pub table: Option<Processor>,
    pub power: SharedPower,
}

impl Curve {
    /// The setting for a speed that is asked for. Its level is the row of the table, if there is one.
    pub fn setting(&self, asked: f64) -> Setting {
        let row = self.table.as_ref().map(|table| (table, table.index_at_or_above(asked)));
        let (speed, level) = row.map_or((asked, 0), |(table, row)| (table.speeds()[row], row + 1));
        Setting::new(speed, self.power.power(speed), level)
    }
}

#[derive(Clone)]
struct ByRule<R> {
    setting: Setting,
    timer: Due,
    /// What the rule asked for last, and the count that it saw.
    asked: (f64, usize),
    /// Whether jobs have come or gone since, or the timer has fired.
    has_news: bool,
    /// How often in a row the timer has fired with no time passing.
    stalls: usize,
    has_own_levels: bool,
    rule: R,
    curve: Curve,
    random: Random,
}

impl<R: SpeedRule> ByRule<R> {
    fn ask(&mut self, state: &ServerState) {
        let asked = self.rule.speed(state, &mut self.random);
        if !(0.0..f64::INFINITY).contains(&asked) || self.stalls > MOST_STALLS {
            self.setting = Setting::new(f64::NAN, 0.0, 0);
        } else if asked != self.asked.0 {
            self.setting = self.curve.setting(asked);
        }
        if self.has_own_levels {
            self.setting.level = self.rule.level().map_or(0, |level| level + 1);
        }
        (self.asked, self.has_news) = ((asked, state.jobs), false);
    }
}

impl<R: SpeedRule> Controller for ByRule<R> {
    fn setting(&self) -> Setting {
        self.setting
    }

    fn choose(&mut self, state: &ServerState) {
        if self.has_news || state.jobs != self.asked.1 {
            self.ask(state);
        }
        let timer = self.rule.timer(&ServerState { speed: self.setting.speed, ..*state });
        // A fault is noticed at the next event, so there must be one.
        let timer = if self.setting.speed.is_nan() { Some(0.0) } else { timer };
        self.timer = timer.map_or(Due::NEVER, |time| Due::after(if time > 0.0 { time } else { 0.0 }));
    }

    fn mode(&self) -> Mode {
        if self.setting.speed > 0.0 { Mode::On } else { Mode::Paused }
    }

    fn timer(&self) -> Due {
        self.timer
    }

    fn elapse(&mut self, time: f64, tolerance: Tolerance, state: &ServerState) {
        self.rule.elapse(time, state);
        if self.timer.comes_within(time, tolerance) {
            self.rule.wake();
            (self.has_news, self.stalls) = (true, if time > 0.0 { 0 } else { self.stalls + 1 });
        }
    }

    fn job_arrived(&mut self) {
        (self.has_news, self.stalls) = (true, 0);
    }

    fn jobs_left(&mut self, _: bool) {
        (self.has_news, self.stalls) = (true, 0);
    }
}
