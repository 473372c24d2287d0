use std::hint::select_unpredictable;

/// A key for each server, with the lowest found at once and a change made in O(log n).
#[derive(Clone, Debug)]
pub(super) struct Tournament {
    /// A binary tree from index 1. A node holds the key that won below it, and that key's server.
    nodes: Vec<(u64, usize)>,
}

impl Tournament {
    /// Keys must be below `u64::MAX`.
    pub fn new(servers: usize, key: u64) -> Self {
        let leaves = servers.next_power_of_two();
        let mut tournament = Self { nodes: vec![(u64::MAX, 0); 2 * leaves] };
        (0..servers).for_each(|server| tournament.set(server, key));
        tournament
    }

    /// The lowest key, and the first server that has it.
    pub fn lowest(&self) -> (u64, usize) {
        self.nodes[1]
    }

    #[inline]
    pub fn set(&mut self, mut server: usize, mut key: u64) {
        let mut node = self.nodes.len() / 2 + server;
        while node > 1 {
            let (rival_key, rival) = self.nodes[node ^ 1];
            self.nodes[node] = (key, server);
            // A rival on the left wins a tie.
            let loses = rival_key < key + (node & 1) as u64;
            (key, server) = (key.min(rival_key), select_unpredictable(loses, rival, server));
            node /= 2;
        }
        self.nodes[1] = (key, server);
    }
}
