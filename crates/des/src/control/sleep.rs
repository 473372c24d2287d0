//! A server that turns off when it is empty, and needs a setup before it serves again.

use scenario::Sleep;

use super::Mode;
use crate::clock::Due;
use crate::random::Random;
use crate::tolerance::Tolerance;

#[derive(Clone)]
pub(super) struct Sleeper {
    pub mode: Mode,
    /// The end of a setup, or of an empty server's wait before it turns off.
    pub timer: Due,
    sleep: Option<Sleep>,
    random: Box<Random>,
}

impl Sleeper {
    /// An empty server, which is off if it ever is.
    pub fn new(sleep: Option<Sleep>, random: Random) -> Self {
        Self {
            mode: if sleep.is_some() { Mode::Off } else { Mode::On },
            timer: Due::NEVER,
            sleep,
            random: Box::new(random),
        }
    }

    #[inline(always)]
    pub fn job_arrived(&mut self) {
        match (self.sleep, self.mode) {
            (Some(_), Mode::On) => self.timer = Due::NEVER,
            (Some(sleep), Mode::Off) => self.enter_for_a_while(Mode::Setup, sleep.setup_rate),
            _ => {}
        }
    }

    #[inline(always)]
    pub fn emptied(&mut self) {
        match self.sleep.map(|sleep| sleep.deactivation_rate) {
            Some(Some(rate)) => self.enter_for_a_while(Mode::On, rate),
            Some(None) => self.mode = Mode::Off,
            None => {}
        }
    }

    #[inline(always)]
    pub fn elapse(&mut self, time: f64, tolerance: Tolerance) {
        if self.timer.is_set() && self.timer.count_down(time, tolerance) {
            self.mode = if self.mode == Mode::Setup { Mode::On } else { Mode::Off };
        }
    }

    #[inline(always)]
    fn enter_for_a_while(&mut self, mode: Mode, rate: f64) {
        (self.mode, self.timer) = (mode, Due::after(self.random.exponential() / rate));
    }
}
