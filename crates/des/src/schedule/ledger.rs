//! The usage of jobs that share a server in groups which are preempted, resumed and merged.

use std::collections::BTreeMap;
use std::mem;

use crate::job::Usage;

#[derive(Clone, Debug, Default)]
pub(super) struct Ledger {
    served: Account,
    preempted: Vec<Account>,
}

/// A member owes the running total plus its own adjustment, so that a charge touches no member.
#[derive(Clone, Debug, Default)]
struct Account {
    running: Usage,
    adjustments: BTreeMap<u64, Usage>,
}

impl Account {
    fn enter(&mut self, id: u64, mut owed: Usage) {
        owed.add(&self.running, -1.0);
        self.adjustments.insert(id, owed);
    }
}

impl Ledger {
    pub fn join(&mut self, id: u64) {
        self.served.enter(id, Usage::default());
    }

    pub fn charge_each(&mut self, usage: Usage) {
        self.served.running.add(&usage, 1.0);
    }

    pub fn preempt(&mut self) {
        self.preempted.push(mem::take(&mut self.served));
    }

    /// Merges the group preempted last with the one served. The smaller moves, so a job moves O(log n) times.
    pub fn resume(&mut self) {
        let mut other = self.preempted.pop().unwrap_or_default();
        if other.adjustments.len() > self.served.adjustments.len() {
            mem::swap(&mut other, &mut self.served);
        }
        for (id, mut owed) in other.adjustments {
            owed.add(&other.running, 1.0);
            self.served.enter(id, owed);
        }
    }

    /// Removes a served job and returns what it owes.
    pub fn leave(&mut self, id: u64) -> Usage {
        self.served.adjustments.remove(&id).map_or_else(Usage::default, |mut owed| {
            owed.add(&self.served.running, 1.0);
            owed
        })
    }

    /// The ids in each preempted group, the earliest first, and then in the served one.
    pub fn groups(&self) -> impl Iterator<Item = impl Iterator<Item = u64>> {
        self.preempted.iter().chain([&self.served]).map(|account| account.adjustments.keys().copied())
    }
}
