//! How fast a server runs, and whether it is on.

mod any_rule;
mod by_count;
mod custom;
mod general;
mod governors;
pub(crate) mod lag;
mod sleep;
mod thresholds;

pub(crate) use any_rule::{Curve, MakeController, built_in, of_rule};
pub(crate) use by_count::{ByCount, SpeedTable};
pub(crate) use custom::SharedPower;
pub use custom::{PowerModel, ServerState, SpeedRule};
use dyn_clone::DynClone;
pub(crate) use general::{General, Rule};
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
pub(crate) trait Controller: DynClone + Send + Sync + 'static {
    /// The setting in force. Its speed is not a number if a user's rule is at fault.
    fn setting(&self) -> Setting;

    /// Chooses the setting, once everything at an instant has happened.
    fn choose(&mut self, state: &ServerState);

    /// Whether the count that it is given decides the setting, so that the time at each count is all to be measured.
    fn follows_count(&self) -> bool {
        false
    }

    /// Whether the server is neither off nor in setup.
    fn is_awake(&self) -> bool {
        true
    }

    /// What the server does with the last choice.
    fn mode(&self) -> Mode {
        Mode::On
    }

    /// The time until it must choose again even if no job comes or goes.
    fn timer(&self) -> Due {
        Due::NEVER
    }

    /// Lets time pass, up to its timer at most, beginning in `state`.
    fn elapse(&mut self, _time: f64, _tolerance: Tolerance, _state: &ServerState) {}

    fn job_arrived(&mut self) {}

    /// Hears that jobs have left, and whether any remain.
    fn jobs_left(&mut self, _is_empty: bool) {}
}

dyn_clone::clone_trait_object!(Controller);
