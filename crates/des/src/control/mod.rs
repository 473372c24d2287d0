//! How fast a server runs, and whether it is on.

mod any_rule;
mod by_count;
mod custom;
mod general;
mod governors;
pub(crate) mod lag;
mod sleep;
mod thresholds;

pub(crate) use any_rule::{ByRule, Curve, built_in};
pub(crate) use by_count::{ByCount, SpeedTable};
pub(crate) use custom::{BoxedRule, SharedPower};
pub use custom::{PowerModel, ServerState, SpeedRule};
pub(crate) use general::General;
pub(crate) use governors::Schedutil;
pub(crate) use thresholds::Thresholds;

use crate::clock::Due;
use crate::tolerance::Tolerance;

/// A speed, and what goes with it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Setting {
    pub speed: f64,
    /// Time per unit of work, which saves a division at each event.
    pub pace: f64,
    /// With every core busy.
    pub power: f64,
    /// The rule's level, from 1, or 0 if it has none. Time is added up by level.
    pub level: usize,
}

impl Setting {
    #[inline]
    fn new(speed: f64, power: f64, level: usize) -> Self {
        Self { speed, pace: speed.recip(), power, level }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    On,
    /// On, but doing no work: the speed has just changed, or is 0.
    Paused,
    Setup,
    Off,
}

/// What sets a server's speed, as the kernel sees it. Most methods compile away for most controllers.
pub(crate) trait Controller: Send + Sync + 'static {
    /// The setting in force. Its speed is not a number if a user's rule is at fault.
    fn setting(&self) -> Setting;

    /// Chooses the setting, once everything at an instant has happened.
    fn choose(&mut self, state: &ServerState);

    /// Whether the server is neither off nor in setup.
    #[inline(always)]
    fn is_awake(&self) -> bool {
        true
    }

    /// What the server does with the last choice.
    #[inline(always)]
    fn mode(&self) -> Mode {
        Mode::On
    }

    /// The time until it must choose again even if no job comes or goes.
    #[inline(always)]
    fn timer(&self) -> Due {
        Due::NEVER
    }

    /// Lets time pass, up to its timer at most, beginning in `state`.
    #[inline(always)]
    fn elapse(&mut self, _time: f64, _tolerance: Tolerance, _state: &ServerState) {}

    #[inline(always)]
    fn job_arrived(&mut self) {}

    /// Hears that jobs have left, and whether any remain.
    #[inline(always)]
    fn jobs_left(&mut self, _is_empty: bool) {}
}
