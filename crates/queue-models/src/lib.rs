//! Exact and approximate steady states of queues whose speed depends on the number of jobs.
//!
//! [`solve`] picks the cheapest exact method that covers a whole scenario, or refuses it.
//!
//! ```
//! use scenario::{Builder, Metric, Scheduler};
//!
//! // Processor sharing, at the square root of the job count.
//! let scenario = Builder::at_rate(2.0).scheduler(Scheduler::Ps).coupled().build()?;
//! let outcome = queue_models::solve(&scenario)?;
//! assert_eq!(outcome.method, "birth-death");
//! assert!((outcome.value(Metric::Jobs).unwrap() - 4.554424).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each model is also a module of its own:
//!
//! | Module | Model |
//! |---|---|
//! | [`threshold`] | SRPT and LAS, with any sizes and any speed for each job count |
//! | [`birth_death`] | PS and LCFS with any sizes, and FCFS with exponential sizes, likewise. PS and FCFS also on several cores |
//! | [`saturation`] | Bounds and saturation loads for those two at speed n^(1/α) |
//! | [`one_speed`] | M/G/1 under SRPT, LAS, PS, FCFS, SJF, LRPT and LCFS |
//! | [`heavy_traffic`] | SRPT at one speed, as the load nears it |
//! | [`tasks`] | SRPT over jobs made of tasks, with two or three levels: exact and approximate |
//! | [`retrial`] | Retrials, setup and deactivation |

pub mod birth_death;
mod bound;
mod dispatch;
mod error;
pub mod heavy_traffic;
pub mod one_speed;
mod options;
mod quadrature;
pub mod retrial;
mod root;
pub mod saturation;
pub mod tasks;
pub mod threshold;
mod warning;
mod weights;

pub use bound::lower_bound;
pub use dispatch::{solve, solve_with};
pub use error::Error;
pub use options::{Method, Options};
/// The vocabulary that this crate's functions take and return.
pub use scenario;
pub use warning::Warning;
