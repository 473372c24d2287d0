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

/// [`SpeedRule`] in a form that can be boxed.
trait AnyRule: Send + Sync {
    fn speed(&mut self, state: &ServerState, random: &mut Random) -> f64;
    fn elapse(&mut self, time: f64, state: &ServerState);
    fn timer(&self, state: &ServerState) -> Option<f64>;
    fn wake(&mut self);
    fn level(&self) -> Option<usize>;
    fn fork(&self) -> Box<dyn AnyRule>;
}

impl<R: SpeedRule> AnyRule for R {
    fn speed(&mut self, state: &ServerState, random: &mut Random) -> f64 {
        SpeedRule::speed(self, state, random)
    }

    fn elapse(&mut self, time: f64, state: &ServerState) {
        SpeedRule::elapse(self, time, state);
    }

    fn timer(&self, state: &ServerState) -> Option<f64> {
        SpeedRule::timer(self, state)
    }

    fn wake(&mut self) {
        SpeedRule::wake(self);
    }

    fn level(&self) -> Option<usize> {
        SpeedRule::level(self)
    }

    fn fork(&self) -> Box<dyn AnyRule> {
        Box::new(self.clone())
    }
}

/// A rule that is chosen at run time.
pub(crate) struct BoxedRule(Box<dyn AnyRule>);

impl BoxedRule {
    pub fn new(rule: impl SpeedRule) -> Self {
        Self(Box::new(rule))
    }
}

impl Clone for BoxedRule {
    fn clone(&self) -> Self {
        Self(self.0.fork())
    }
}

impl SpeedRule for BoxedRule {
    fn speed(&mut self, state: &ServerState, random: &mut Random) -> f64 {
        self.0.speed(state, random)
    }

    fn elapse(&mut self, time: f64, state: &ServerState) {
        self.0.elapse(time, state);
    }

    fn timer(&self, state: &ServerState) -> Option<f64> {
        self.0.timer(state)
    }

    fn wake(&mut self) {
        self.0.wake();
    }

    fn level(&self) -> Option<usize> {
        self.0.level()
    }
}
