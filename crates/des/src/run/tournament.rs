/// A key for each server, with the lowest found at once and a change made in O(log n).
#[derive(Clone, Debug)]
pub(super) struct Tournament {
    /// A binary tree from index 1. A node holds the key that won below it, then that key's server, in one
    /// integer, which compares without branching.
    nodes: Vec<u128>,
}

impl Tournament {
    pub fn new(servers: usize, key: u64) -> Self {
        let leaves = servers.next_power_of_two();
        let mut tournament = Self { nodes: vec![u128::MAX; 2 * leaves] };
        (0..servers).for_each(|server| tournament.set(server, key));
        tournament
    }

    /// The lowest key, and the first server that has it.
    #[inline]
    pub fn lowest(&self) -> (u64, usize) {
        ((self.nodes[1] >> 64) as u64, self.nodes[1] as usize)
    }

    #[inline]
    pub fn set(&mut self, server: usize, key: u64) {
        let (mut node, mut winner) = (self.nodes.len() / 2 + server, u128::from(key) << 64 | server as u128);
        self.nodes[node] = winner;
        while node > 1 {
            let rival = self.nodes[node ^ 1];
            winner = std::hint::select_unpredictable(rival < winner, rival, winner);
            node /= 2;
            self.nodes[node] = winner;
        }
    }
}
