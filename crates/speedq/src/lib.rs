//! The `speedq` command, and the calls that it shares with Python.
//!
//! A [`Problem`] is a scenario's keys with its files read. Each command is a method of it and gives an
//! [`Answer`], which can be had as JSON, as text or as a page of plots.
//!
//! ```
//! use speedq::Problem;
//! use speedq::scenario::{Metric, Monitor, Settings};
//!
//! let keys = Settings::new().with("arrivals.rate", 0.7).with("optimize.levels", 3);
//! let answer = Problem::load(keys)?.optimize(&Monitor::new())?;
//! let cost = answer.outcome().and_then(|outcome| outcome.value(Metric::Cost)).unwrap();
//! // One speed costs at least 0.7 · 2.7 here.
//! assert!(cost < 1.89);
//! println!("{}", answer.to_text());
//! # Ok::<(), speedq::Error>(())
//! ```
//!
//! The crates underneath are re-exported, and each can be used alone.

mod answer;
pub mod cli;
mod commands;
mod error;
pub mod examples;
mod fit;
mod inspection;
mod logs;
mod output;
mod problem;
mod profile;
mod requests;
mod sweep;
mod view;

pub use answer::Answer;
pub use error::{Error, ErrorKind};
pub use fit::Conditions;
pub use logs::Logs;
pub use problem::{Problem, read_scenario};
pub use profile::ProfileReading;
pub use sweep::{Axis, Journal, Merged, Row, Shard, Sweep, SweepTable, Task, merge};
pub use {des, inference, optimize, queue_models, report, scenario, traces, validate};

/// The version of the JSON output.
const FORMAT: u32 = 1;
