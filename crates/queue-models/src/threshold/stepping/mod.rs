//! The first floor: the state, the inner loops, and single Runge-Kutta steps, forward and transposed.
//!
//! A scheduler's equations come in through [`dynamics::Dynamics`]. Nothing here chooses a step's length.

pub(super) mod backward;
pub(super) mod budget;
pub(super) mod discipline;
pub(super) mod dynamics;
pub(super) mod error_norm;
pub(super) mod kernel;
mod saturation;
pub(super) mod state;
pub(super) mod stepper;
pub(super) mod tableau;
pub(super) mod tape;
