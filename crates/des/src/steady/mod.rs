//! The steady state of a model, from independent replications.
//!
//! A pilot run finds out whether the system empties often. If so, each replication runs from empty to empty,
//! and its start biases nothing. If not, each warms up for as long as the pilot needed to settle.

mod findings;
mod histogram;
mod pilot;
mod plan;
mod pool;
mod replication;
mod running;
mod series;
mod stability;

pub use plan::Plan;
pub use replication::{Record, Replication};
pub(crate) use running::run as replicate;
