//! What a scheduler supplies to the forward pass.

use super::discipline::Discipline;
use super::state::{Point, Shape, State};

/// Arrivals and speeds.
#[derive(Clone, Debug)]
pub(crate) struct Server {
    /// Jobs of positive size per unit time (λ).
    pub arrival_rate: f64,
    /// Work per unit time.
    pub load: f64,
    /// The time per unit of work with 1, 2, … jobs present (1/μ). The last holds for every higher count.
    pub slowness: Vec<f64>,
}

impl Server {
    pub fn slowest(&self) -> f64 {
        self.slowness.iter().copied().fold(0.0, f64::max)
    }

    /// The slowness of the job above each row's inert jobs.
    pub fn slowness_from(&self, floor: usize) -> &[f64] {
        &self.slowness[floor..]
    }
}

/// The differential equations of one scheduler.
pub(crate) trait Dynamics {
    const DISCIPLINE: Discipline;

    fn server(&self) -> &Server;

    /// The length of a snapshot: what the backward pass needs to know of a state.
    fn snapshot_len(&self, shape: Shape) -> usize;

    /// Fills in what the backward pass needs at a wanted size or an atom's edge (`with_slowdown`), or a task.
    fn snapshot(&self, _: Shape, _: Point, _state: &[f64], _snapshot: &mut [f64], _with_slowdown: bool) {}

    /// Lengthens the job that starts a period by one exponential task, for a scheduler that counts tasks.
    fn serve_task(&mut self, _: &mut State, _tail: f64) {}

    /// The derivative of `state`. Where the threshold moves, this also fills `snapshot`.
    fn slope(&mut self, shape: Shape, point: Point, state: &[f64], slope: &mut [f64], snapshot: &mut [f64]);

    /// Roughly, how many jobs above the threshold are met by one of them, from the mean gain of a period and
    /// the mean size above the threshold. Once this is small, such jobs no longer interact.
    fn interaction(&self, shape: Shape, mean_gain: f64, size: f64, mean_above: f64) -> f64;
}
