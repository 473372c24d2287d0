//! What the forward pass leaves for the backward pass.

use std::ops::Range;

use super::budget::Halt;
use super::error_norm::Relevance;
use super::state::{Point, Shape};
use super::tableau::STAGES;

/// One Runge-Kutta step, apart from the state it starts from.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub length: f64,
    pub points: [Point; STAGES],
    pub relevance: Relevance,
}

impl Step {
    pub fn end(&self) -> Point {
        self.points[STAGES - 1]
    }

    /// Whether the threshold moves. If not, the step lies within an atom and the backward pass stands still.
    pub fn moves(&self) -> bool {
        self.end().pace > 0.0
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// The data are the snapshots of all stages, or, if `checkpoint`, the state from which to make them again.
    Step { step: Box<Step>, checkpoint: bool },
    /// A task is served. The data are the snapshot before that; `probability` is that of this many tasks.
    Task { tail: f64, probability: f64, relevance: Relevance },
    /// The probability of no gain above this many inert jobs is scaled up.
    Rescale { count: usize },
    /// The threshold reaches a wanted size, which has no probability of its own.
    Probe { size: f64 },
    /// The threshold enters or leaves an atom.
    Edge { size: f64, tail: f64, probability: f64, entering: bool },
}

#[derive(Clone, Debug)]
pub(crate) struct Event {
    pub action: Action,
    pub shape: Shape,
    pub data: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct Tape {
    pub events: Vec<Event>,
    pub data: Vec<f64>,
}

impl Tape {
    /// Beyond this many numbers, keep only what is needed to make the snapshots again.
    const MOST_SNAPSHOT_DATA: usize = 1 << 22;
    /// The most numbers and events kept: about 200 MB and 100 MB.
    const FULL: (usize, usize) = (24 << 20, 200_000);

    pub fn new() -> Self {
        Self { events: Vec::with_capacity(256), data: Vec::with_capacity(1 << 18) }
    }

    pub fn can_keep_snapshots(&self) -> bool {
        self.data.len() < Self::MOST_SNAPSHOT_DATA
    }

    pub fn is_filling_up(&self) -> bool {
        self.data.len() > Self::FULL.0 / 2 || self.events.len() > Self::FULL.1 / 2
    }

    pub fn record(&mut self, action: Action, shape: Shape, data: &[f64]) -> Result<(), Halt> {
        let range = self.data.len()..self.data.len() + data.len();
        if range.end > Self::FULL.0 || self.events.len() > Self::FULL.1 {
            return Err(Halt::OutOfBudget);
        }
        self.data.extend_from_slice(data);
        self.events.push(Event { action, shape, data: range });
        Ok(())
    }
}
