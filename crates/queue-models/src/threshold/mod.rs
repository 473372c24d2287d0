//! The threshold method: exact SRPT and LAS for any size law, under any speed rule that depends on the job count.
//!
//! While some job is below a threshold (in work left under SRPT, in age under LAS), the jobs above it get no
//! service, and matter only through their number. The method describes each such period by what it does to that
//! number, and integrates over the threshold. `docs/threshold-method.md` has the derivation.
//!
//! ```
//! use queue_models::threshold::{Discipline, Queue};
//! use scenario::{CountRule, Law};
//!
//! let (sizes, rule) = (Law::exponential(1.0)?, CountRule::coupled(1.0, 2.0).unwrap());
//! let solution = Queue::new(Discipline::Srpt, 0.9, &sizes, &rule).sizes(&[2.0]).solve()?;
//!
//! let jobs = solution.mean_of(|count| count as f64);
//! assert!((jobs.value / 0.9 - 1.282588).abs() < 1e-6 && jobs.error < 1e-6);
//! let (size, response) = solution.responses()[0];
//! println!("a job of size {size} takes {:.4}", response.value);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each floor imports only those below it: `stepping`, `equations`, `accuracy`, and on top `plan` and `queue`.
mod accuracy;
mod equations;
mod plan;
mod queue;
mod stepping;

pub use accuracy::solution::Solution;
pub use plan::Plan;
pub use queue::{DEFAULT_TOLERANCE, Queue};
pub use stepping::budget::Effort;
pub use stepping::discipline::Discipline;
