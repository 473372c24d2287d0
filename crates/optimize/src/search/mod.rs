//! The searches themselves, over any function of speeds that never decrease.
//!
//! Use this to tune a policy of your own; [`optimize`](crate::optimize) does the same for a scenario.
//!
//! ```
//! use optimize::search::{Score, Searcher, Space};
//!
//! // Two stages of work: least energy, with a total time of at most 1.
//! let score = |speeds: &[f64]| {
//!     let energy = 4.0 * speeds[0] + speeds[1];
//!     Score::new(energy).limited(1.0 / speeds[0] + 1.0 / speeds[1], 1.0)
//! };
//! let found = Searcher::new().minimize(&Space::continuous(2, 0.1, 10.0)?, score)?;
//! assert!(found.score.meets_limits());
//! assert!((found.speeds[0] - 1.5).abs() < 1e-3 && (found.speeds[1] - 3.0).abs() < 1e-3);
//! # Ok::<(), optimize::Error>(())
//! ```

mod forecast;
mod grid;
mod history;
mod lattice;
mod minimize;
mod newton;
mod newton_step;
mod scan;
mod score;
mod searcher;
mod simplex;
mod space;
mod tail;

pub(crate) use grid::MAX_POINTS as MAX_GRID_POINTS;
pub use minimize::Found;
pub use score::Score;
pub use searcher::{Searcher, Surface};
pub use space::Space;
