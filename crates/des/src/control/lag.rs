//! A controller that takes time: it looks only now and then, and the clock follows late.

use std::collections::VecDeque;

use crate::tolerance::ROUNDING;

/// Stands between what a rule wants and what is in force, for `speed.period` and `speed.delay`.
///
/// The rule is looked at on multiples of the period, from time 0. Looks that would change nothing are skipped.
///
/// ```
/// let mut clock = des::parts::Lag::new(10.0, 3.0, "slow");
/// assert_eq!(clock.update(4.0, "fast"), "slow");
/// assert_eq!(clock.next_change(), 13.0); // Seen at 10, and in force 3 later.
/// assert_eq!(clock.update(12.0, "slow"), "slow");
/// assert_eq!(clock.update(15.0, "slow"), "fast");
/// assert_eq!(clock.update(23.0, "slow"), "slow");
/// ```
#[derive(Clone, Debug)]
pub struct Lag<T> {
    period: f64,
    delay: f64,
    in_force: T,
    /// What the last look saw.
    seen: T,
    /// What the next look will see, if that differs, and when it is.
    unseen: Option<(f64, T)>,
    /// What has been seen and is not yet in force, with the time at which it will be.
    orders: VecDeque<(f64, T)>,
}

impl<T: Copy + PartialEq> Lag<T> {
    /// With `start` in force. A period of 0 looks all the time.
    pub fn new(period: f64, delay: f64, start: T) -> Self {
        Self { period, delay, in_force: start, seen: start, unseen: None, orders: VecDeque::new() }
    }

    /// Notes what the rule wants from `now` on, and returns what is in force at `now`.
    ///
    /// Call it once all that happens at `now` has happened, and never for an earlier time than before.
    #[inline]
    pub fn update(&mut self, now: f64, wanted: T) -> T {
        self.update_with(now, |_| wanted)
    }

    /// Like [`update`](Self::update), for a rule with memory: it is told what it asked for at the last look.
    #[inline]
    pub fn update_with(&mut self, now: f64, rule: impl FnOnce(T) -> T) -> T {
        // Times within twice the rounding of the clock are this instant.
        let (just_before, just_after) = (now * (1.0 - 2.0 * ROUNDING), now * (1.0 + 2.0 * ROUNDING));
        let pending = self.unseen.take();
        if let Some((look, wanted)) = pending.filter(|&(look, _)| look < just_before) {
            self.order(look, wanted);
        }
        let wanted = rule(self.seen);
        if wanted != self.seen {
            let look = match pending {
                Some((look, _)) if look >= just_before => look,
                _ if self.period > 0.0 => (just_before / self.period).ceil() * self.period,
                _ => now,
            };
            if look <= just_after {
                self.order(look, wanted);
            } else {
                self.unseen = Some((look, wanted));
            }
        }
        while let Some((_, order)) = self.orders.pop_front_if(|order| order.0 <= just_after) {
            self.in_force = order;
        }
        self.in_force
    }

    /// The time at which something else comes into force, if the rule keeps wanting the same; else infinity.
    #[inline]
    pub fn next_change(&self) -> f64 {
        match (self.orders.front(), self.unseen) {
            (Some(&(time, _)), _) => time,
            (None, Some((look, _))) => look + self.delay,
            (None, None) => f64::INFINITY,
        }
    }

    #[inline]
    fn order(&mut self, look: f64, wanted: T) {
        self.seen = wanted;
        self.orders.push_back((look + self.delay, wanted));
    }
}
