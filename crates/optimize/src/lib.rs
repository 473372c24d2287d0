//! The best speeds for a queue: least cost, or least energy per job within limits.
//!
//! [`optimize`] replays a trace, or solves or simulates a model, under many policies. It returns the best, beside
//! the simpler policies that it should be compared with. [`search`] has the same searches for any function.
//!
//! ```
//! use scenario::{Builder, Metric, Monitor, Scheduler};
//!
//! // Four speeds for a processor-sharing server whose mean response time must stay below 1.
//! let queue = Builder::at_rate(0.8).scheduler(Scheduler::Ps);
//! let scenario = queue.choose_levels(4).limit(Metric::Response, 1.0).build_for_search()?;
//! let optimum = optimize::optimize(&scenario, &Monitor::new())?;
//!
//! println!("{}", optimum.best["speed.levels"]);
//! assert!(optimum.outcome.value(Metric::Response).unwrap() <= 1.0);
//! // One speed would have to be 1.8, and a job would take 1.8 units of energy.
//! assert!(optimum.outcome.value(Metric::EnergyPerJob).unwrap() < 1.8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A question flows down this list, and each module uses only those above it:
//
//   error, optimum, warning   what can be answered
//   search                    the searches, over any function
//   goal, confidence          what is sought
//   policy, allowed, setup    among which policies
//   evaluate                  what gives a policy's figures
//   tuner                     the best policy for one setup
//   compare, advice           what it is worth, and reasons to doubt it
//   ranking, run, tradeoff    the whole job
mod advice;
mod allowed;
mod compare;
mod confidence;
mod error;
mod evaluate;
mod goal;
mod optimum;
mod policy;
mod ranking;
mod run;
pub mod search;
mod setup;
mod tradeoff;
mod tuner;
mod warning;

pub use error::{Error, Miss};
pub use optimum::{
    Alternative, Assurance, AtLoad, Baseline, BaselineKind, Contender, Effort, Figures, Holdout, Keys,
    NearMiss, Optimum, ProblemKind, Tradeoff, TradeoffPoint,
};
pub use run::{optimize, optimize_until_cancelled};
/// The vocabulary that this crate's functions take and return.
pub use scenario;
pub use tradeoff::tradeoff;
