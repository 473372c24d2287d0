//! Sets each exact figure beside the simulated one, and says whether they agree.
//!
//! The solvers and the simulator share no code but the scenario, so their agreement is evidence for both.
//!
//! ```
//! use scenario::Builder;
//! use validate::{Case, Validator};
//!
//! let scenario = Builder::at_rate(1.0).coupled().build()?;
//! let validation = Validator::new().run(&[Case::new("coupled SRPT", scenario)])?;
//! assert!(validation.agrees);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`suite`] and [`random_cases`] make cases. To check a solver or a scheduler of your own, give it to
//! [`Validator::solver`] or [`Validator::simulator`].

mod random;
mod suite;
mod validator;
mod verdict;

pub use random::random_cases;
pub use suite::suite;
pub use validator::{Case, Error, Validator};
pub use verdict::{CaseResult, Comparison, FALSE_ALARM_RATE, Validation};
