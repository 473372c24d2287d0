//! Speed rules and power models from outside the crate.

use std::sync::Arc;

use crate::random::Random;

/// What a speed rule may look at.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ServerState {
    /// The time now.
    pub time: f64,
    /// The jobs at this server, or in its shadow if it has one.
    pub jobs: usize,
    /// Their unfinished work.
    pub work: f64,
    /// The speed that is set.
    pub speed: f64,
    /// Whether the server is on and has a job to serve.
    pub busy: bool,
}

/// Chooses a server's speed. Each server and replication gets its own clone.
pub trait SpeedRule: Clone + Send + Sync + 'static {
    /// The speed from now on: finite, and at least 0. A processor table rounds it up to one of its own.
    ///
    /// Asked at the start, and then once at each instant at which jobs come or go or the timer fires.
    fn speed(&mut self, state: &ServerState, random: &mut Random) -> f64;

    /// Tells the rule that `time` passes, beginning in `state`.
    fn elapse(&mut self, _time: f64, _state: &ServerState) {}

    /// The time until the rule wants to [`wake`](Self::wake), if the state stays as it is.
    fn timer(&self, _state: &ServerState) -> Option<f64> {
        None
    }

    /// Tells the rule that its timer has fired.
    fn wake(&mut self) {}

    /// If the rule has numbered levels, the one in force, from 0. The time at each is then reported.
    fn level(&self) -> Option<usize> {
        None
    }
}

/// The power that a server draws while it serves. Any `Fn(f64) -> f64` is one.
pub trait PowerModel: Send + Sync + 'static {
    /// The power at `speed`.
    fn power(&self, speed: f64) -> f64;
}

impl<F: Fn(f64) -> f64 + Send + Sync + 'static> PowerModel for F {
    fn power(&self, speed: f64) -> f64 {
        self(speed)
    }
}

pub(crate) type SharedPower = Arc<dyn PowerModel>;
