//! The figures of one queue under any speed rule: quickly for a search, and in full for the answer.
//!
//! A new kind of server is one more [`Evaluator`](evaluator::Evaluator), and one more arm in [`for_scenario`].

mod cache;
mod choose;
mod evaluator;
mod inference;
mod pool;
mod replay;
pub(crate) mod runs;
mod simulation;
mod solver;

pub(crate) use cache::Cached;
pub(crate) use choose::for_scenario;
pub(crate) use inference::prompt_speeds;
pub(crate) use pool::locked;
