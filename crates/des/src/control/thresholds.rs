//! A speed by job count with a memory: separate thresholds up and down, a period or a delay.

use std::sync::Arc;

use scenario::{Speed, SpeedRule};

use super::lag::Lag;
use super::{Controller, ServerState, Setting, SpeedTable};
use crate::clock::Due;

/// For each level but the last, the count at which it is left, and that at which it is returned to.
#[derive(Clone)]
struct Hysteresis(Arc<[(usize, usize)]>);

/// The level, from 1, that this count calls for when the server is at `level`.
#[inline(always)]
fn level_after(thresholds: &[(usize, usize)], mut level: usize, jobs: usize) -> usize {
    while thresholds.get(level - 1).is_some_and(|&(up, _)| jobs >= up) {
        level += 1;
    }
    while level > 1 && jobs <= thresholds[level - 2].1 {
        level -= 1;
    }
    level
}

/// A row of the speed table. Two are equal if they have one level, so that only a change of level is an order.
#[derive(Clone, Copy)]
struct Row {
    index: usize,
    level: usize,
}

impl PartialEq for Row {
    fn eq(&self, other: &Self) -> bool {
        self.level == other.level
    }
}

#[derive(Clone)]
pub(crate) struct Thresholds {
    setting: Setting,
    timer: Due,
    /// By job count or, with hysteresis, by level.
    speeds: Box<SpeedTable>,
    hysteresis: Option<Hysteresis>,
    lag: Option<Box<Lag<Row>>>,
}

impl Thresholds {
    pub fn new(mut speeds: SpeedTable, speed: &Speed) -> Self {
        let hysteresis = match &speed.rule {
            SpeedRule::Hysteresis { up, down, .. } => {
                Some(Hysteresis(up.iter().copied().zip(down.iter().copied()).collect()))
            }
            _ => None,
        };
        let lags = speed.period > 0.0 || speed.delay > 0.0;
        let lag = lags.then(|| Box::new(Lag::new(speed.period, speed.delay, Row { index: 1, level: 1 })));
        Self { setting: speeds.at(1), timer: Due::NEVER, speeds: Box::new(speeds), hysteresis, lag }
    }
}

impl Controller for Thresholds {
    fn setting(&self) -> Setting {
        self.setting
    }

    #[inline(always)]
    fn choose(&mut self, state: &ServerState) {
        let Self { speeds, hysteresis, .. } = self;
        let (jobs, hysteresis) = (state.jobs, hysteresis.as_ref().map(|rule| &*rule.0));
        let wanted = move |level| hysteresis.map_or(jobs, |thresholds| level_after(thresholds, level, jobs));
        let index = match &mut self.lag {
            None => wanted(self.setting.level),
            Some(lag) => {
                let in_force = lag.update_with(state.time, |seen| {
                    let index = wanted(seen.level);
                    Row { index, level: speeds.at(index).level }
                });
                self.timer = Due::after(lag.next_change() - state.time);
                in_force.index
            }
        };
        self.setting = speeds.at(index);
    }

    fn timer(&self) -> Due {
        self.timer
    }
}
