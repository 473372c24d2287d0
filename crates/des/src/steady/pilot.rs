//! A short run, on jobs of its own, that finds out how replications should start.

use super::stability;
use crate::Error;
use crate::path::Path;
use crate::random::Use;
use crate::system::System;

/// The system is looked at after every so many arrivals.
const STRIDE: u64 = 8;
/// It empties often if it is found empty so many times, the first quarter of the pilot aside.
const OFTEN: u64 = 16;
const SHORTEST: u64 = 1 << 10;
/// Before this, a count that seems to have settled may only be wandering.
const SHORTEST_TO_SETTLE: u64 = 1 << 17;
const WINDOWS: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    /// Whether the system empties often, so that replications can run from empty to empty.
    pub empties: bool,
    /// The arrivals that it takes to forget the start, or from one emptying to the next.
    pub memory: u64,
    /// Whether the memory is what was needed, and not just what could be afforded.
    pub settled: bool,
    /// Whether the system keeps nothing from before it emptied.
    forgets_when_empty: bool,
    pub mean_jobs: f64,
}

impl Start {
    /// The arrivals to run before measuring so many.
    pub fn warm_up(&self, measured: u64) -> u64 {
        match (self.empties, self.forgets_when_empty) {
            (true, true) => 0,
            (true, false) => (2 * self.memory).max(measured / 64),
            (false, _) => self.memory.max(measured / 16),
        }
    }

    /// The arrivals to wait for the system to empty, at either end of the measured ones.
    pub fn patience(&self, measured: u64) -> u64 {
        if self.empties { (4 * measured).max(1 << 20) } else { 0 }
    }
}

/// Doubles the pilot until the system is seen to empty often or its count to settle. `jobs` is the length
/// of the run to come, which bounds the effort.
pub(super) fn find_start(system: &System, jobs: u64) -> Result<Start, Error> {
    let mut path = Path::new(system, system.seed().branch(Use::Pilot, 0))?;
    let longest = (jobs / 32).clamp(1 << 19, 1 << 26);
    let rule_memory = stability::rule_memory(system) as u64;
    // For each window, the sum of the counts seen and how many were 0.
    let (mut windows, mut width) = (Vec::<(f64, u64)>::new(), SHORTEST.div_ceil(WINDOWS as u64 * STRIDE));
    loop {
        while windows.len() < WINDOWS {
            let mut window = (0.0, 0);
            for _ in 0..width {
                path.step(STRIDE)?;
                window =
                    (window.0 + path.engine.jobs() as f64, window.1 + u64::from(path.engine.jobs() == 0));
            }
            windows.push(window);
            if system.monitor.is_cancelled() {
                return Err(Error::Cancelled);
            }
        }
        let length = path.source.given();
        let level = windows[WINDOWS / 2..].iter().map(|window| window.0).sum::<f64>() / (WINDOWS / 2) as f64;
        let found_empty: u64 = windows[WINDOWS / 4..].iter().map(|window| window.1).sum();
        let start = |empties, memory: u64, settled| Start {
            empties,
            memory: memory.max(rule_memory.min(longest)),
            settled: settled && rule_memory <= longest,
            forgets_when_empty: system.forgets_when_empty(),
            mean_jobs: level / width as f64,
        };
        if found_empty >= OFTEN {
            return Ok(start(true, length * 3 / 4 / STRIDE / found_empty, true));
        }
        // A count that approaches its level exponentially is, at three times its first crossing, long there.
        let crossing = 1 + windows.iter().position(|window| window.0 >= level).unwrap_or(WINDOWS);
        let settled = length >= SHORTEST_TO_SETTLE && crossing <= WINDOWS / 8;
        if settled || length >= longest {
            let seen = 3 * crossing as u64 * width * STRIDE;
            let expected = (2.0 * stability::memory(system)) as u64;
            let memory = seen.min(longest / 2).max(expected.min(4 * longest));
            return Ok(start(false, memory, memory >= seen.max(expected) / 2));
        }
        windows = windows.chunks(2).map(|pair| (pair[0].0 + pair[1].0, pair[0].1 + pair[1].1)).collect();
        width *= 2;
    }
}
