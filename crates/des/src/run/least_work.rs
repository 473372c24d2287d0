//! Finds the server with the least work, while each server's work falls at its own rate.

use super::dispatch::Backlog;
use crate::tolerance::{ROUNDING, Tolerance};

/// A kinetic tournament: each match is kept with the time at which its loser may overtake its winner, and is
/// played again only then, or when one of the two has an event.
#[derive(Clone, Debug)]
pub(super) struct LeastWork {
    /// A binary tree from index 1; the leaves past the last server hold `None`.
    matches: Vec<Match>,
}

#[derive(Clone, Copy, Debug)]
struct Match {
    winner: Option<usize>,
    /// When this or any match below it needs playing again.
    expires: f64,
}

impl LeastWork {
    pub fn new(servers: usize) -> Self {
        let leaves = servers.next_power_of_two();
        let mut matches = vec![Match { winner: None, expires: f64::NEG_INFINITY }; leaves];
        let leaf = |server| Match { winner: (server < servers).then_some(server), expires: f64::INFINITY };
        matches.extend((0..leaves).map(leaf));
        Self { matches }
    }

    /// Notes that a server's work or rate has changed.
    pub fn disturb(&mut self, server: usize) {
        let mut node = (self.matches.len() / 2 + server) / 2;
        while node > 0 && self.matches[node].expires > f64::NEG_INFINITY {
            self.matches[node].expires = f64::NEG_INFINITY;
            node /= 2;
        }
    }

    /// The first of the servers with the least work at `now`.
    pub fn choose(&mut self, now: f64, backlog: &impl Fn(usize) -> Backlog) -> usize {
        self.play(1, now, backlog).winner.unwrap_or(0)
    }

    #[inline]
    fn play(&mut self, node: usize, now: f64, backlog: &impl Fn(usize) -> Backlog) -> Match {
        if self.matches[node].expires <= now {
            self.replay(node, now, backlog);
        }
        self.matches[node]
    }

    fn replay(&mut self, node: usize, now: f64, backlog: &impl Fn(usize) -> Backlog) {
        let (left, right) = (self.play(2 * node, now, backlog), self.play(2 * node + 1, now, backlog));
        let mut result = Match { winner: left.winner, expires: left.expires.min(right.expires) };
        if let (Some(first), Some(second)) = (left.winner, right.winner) {
            let (one, other) = (backlog(first), backlog(second));
            let tolerance = Tolerance::at(now).at_speed(one.rate.max(other.rate)).of(one.work);
            let (winner, gaining) = if one.work <= other.work + tolerance {
                (first, other.rate - one.rate)
            } else {
                (second, one.rate - other.rate)
            };
            result.winner = Some(winner);
            if gaining > 0.0 {
                let caught_up = now + (one.work - other.work).abs() / gaining;
                result.expires = result.expires.min(caught_up * (1.0 - 4.0 * ROUNDING));
            }
        }
        self.matches[node] = result;
    }
}
