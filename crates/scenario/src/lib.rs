//! The vocabulary of speedq: what a queue is, and what is reported about it.
//!
//! A [`Scenario`] is checked once, when it is made, so that solvers and simulators can rely on it. Both answer with
//! an [`Outcome`]. A program makes one with a [`Builder`]:
//!
//! ```
//! use scenario::{Builder, Law, Scheduler};
//!
//! let scenario = Builder::at_rate(0.7)
//!     .sizes(&Law::gamma(2.0, 1.0)?)
//!     .scheduler(Scheduler::Ps)
//!     .levels([0.5, 0.8, 1.1])
//!     .build()?;
//! let rule = scenario.count_rule().expect("levels depend on the job count alone");
//! assert_eq!(rule.speed(10), 1.1);
//! # Ok::<(), scenario::Error>(())
//! ```
//!
//! [`Settings`] are keys and values as a user wrote them, in a file or on a command line. They pass the same checks.
//!
//! ```
//! use scenario::Settings;
//!
//! let scenario = Settings::parse("arrivals.rate = 0.7", "queue.toml")?.build()?;
//! let typo = scenario.with("arrivals.rat", 0.9).unwrap_err();
//! assert!(typo.to_string().contains("did you mean `arrivals.rate`"));
//! # Ok::<(), scenario::Error>(())
//! ```

#[macro_use]
mod named;

mod builder;
mod check;
mod error;
mod facts;
mod inference;
pub mod keys;
mod law;
mod metric;
mod monitor;
mod omission;
mod outcome;
mod power;
mod processor;
mod profile;
mod run;
mod scenario;
mod scheduler;
mod search;
mod server;
mod settings;
mod speed;
mod trace;
mod warning;
mod workload;

pub use builder::Builder;
pub use error::Error;
pub use facts::{Divergence, Facts};
pub use inference::{Batching, Inference};
pub use law::{Family, Law};
pub use metric::{Estimate, Metric, Metrics};
pub use monitor::{Monitor, Progress};
pub use omission::{Cause, Omission};
pub use outcome::{Outcome, SizeResponse, SpeedShare};
pub use power::{Cost, Counted, Power, PowerCurve};
pub use processor::{FrequencyUnit, Processor};
pub use profile::{Profile, ProfileRow};
pub use run::{Run, Stop};
pub use scenario::{Feature, Inputs, Scenario};
pub use scheduler::Scheduler;
pub use search::{Evaluator, Search, SearchMethod};
/// The value of a key in [`Settings`].
pub use serde_json::Value;
pub use server::{Dispatch, Retrial, RetrialKind, Servers, Sleep};
pub use settings::Settings;
pub use speed::{CountRule, Speed, SpeedRule};
pub use trace::{Tokens, Trace};
pub use warning::Warning;
pub use workload::{Model, Workload};
