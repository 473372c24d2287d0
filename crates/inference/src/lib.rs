//! An LLM inference server at any clock: continuous batching with chunked prompts, a cap on requests and a KV cache.
//!
//! [`simulate`] replays a scenario that has a [`Profile`](scenario::Profile), and [`fit`] finds a row of a profile from
//! a benchmark's log. A replay's time and memory grow with the requests, not with their tokens. The crate does no I/O.
//!
//! ```
//! use scenario::{Inputs, Metric, Profile, ProfileRow, Scenario, Settings, Tokens, Trace};
//!
//! // A step takes 20 ms, and 0.1 ms more for each prompt token.
//! let profile = Profile::new(vec![ProfileRow::new([1400.0, 20.0, 0.0, 0.0, 0.1, 0.0, 230.0, 260.0, 60.0])])?;
//! let requests = Trace::of_requests(vec![0.0], vec![Tokens { prompt: 300, output: 11 }])?;
//! let scenario = Scenario::new(&Settings::new(), Inputs::new(requests, None).with_profile(profile))?;
//!
//! let outcome = inference::simulate(&scenario)?.outcome;
//! assert!((outcome.value(Metric::Ttft).unwrap() - 0.05).abs() < 1e-12);
//! assert!((outcome.value(Metric::Response).unwrap() - 0.25).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod engine;
mod error;
mod figures;
mod fit;
mod load;
mod replay;
mod warning;

pub use engine::Served;
pub use error::Error;
pub use fit::{
    Activity, Benchmark, Check, Coefficient, Comparison, Fit, Power, PowerMethod, PowerSample, fit,
};
pub use replay::{Replay, Replayer, RunDetails, simulate};
/// The vocabulary that this crate's functions take and return.
pub use scenario;
pub use warning::Warning;
