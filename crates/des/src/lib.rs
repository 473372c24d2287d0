//! A discrete-event simulator of queues whose speed varies.
//!
//! [`simulate`] replays a scenario's trace exactly, or estimates the steady state of its model with a 95%
//! interval on every metric.
//!
//! ```
//! use scenario::{Builder, Metric, Scheduler};
//!
//! let scenario = Builder::at_load(0.5).scheduler(Scheduler::Ps).build()?;
//! let response = des::simulate(&scenario)?.outcome.metrics[&Metric::Response];
//! assert!(response.error < 0.01 * response.value);
//! assert!((response.value - 2.0).abs() < 2.0 * response.error); // 1 / (1 − load)
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Log jobs, samples or the queue | [`Simulator::observer`] with [`JobLog`], [`MetricLog`], [`QueueLog`] |
//! | Try a policy of your own | [`Scheduler`], [`Priority`], [`SpeedRule`], [`PowerModel`], [`Workload`] |
//! | Try many speed rules on one trace | [`Replayer`] |
//! | Spread a long run over machines | [`Plan`] |
//! | Turn a model into a trace | [`draw_trace`] |
//! | Simulate another kind of server | [`parts`] |

mod clock;
mod control;
mod error;
mod float;
mod interval;
mod job;
mod kernel;
mod observe;
mod path;
mod percentile;
mod random;
mod rare;
mod record;
mod replay;
mod run;
mod schedule;
mod simulation;
mod simulator;
mod source;
mod steady;
mod system;
mod tolerance;
mod warning;

pub use control::{PowerModel, ServerState, SpeedRule};
pub use error::Error;
pub use job::Job;
pub use observe::{Event, JobLog, JobRecord, MetricLog, Observer, QueueLog, QueueState, Sample};
pub use random::Random;
pub use replay::{Replayer, Verdict};
/// The vocabulary that this crate's functions take and return.
pub use scenario;
pub use schedule::{Effort, Priority, Scheduler};
pub use simulation::{BusyPeriods, Ending, RunDetails, Simulation};
pub use simulator::{Simulator, simulate};
pub use source::{NewJob, Workload, draw_trace};
pub use steady::{Plan, Record, Replication};

/// What a simulator of another kind of server can share with this one.
pub mod parts {
    pub use crate::control::lag::Lag;
    pub use crate::percentile::{percentile, rank};
    pub use crate::run::dispatch::{Backlog, Dispatcher};
}
