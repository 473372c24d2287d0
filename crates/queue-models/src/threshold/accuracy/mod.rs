//! The third floor: the control of error. It chooses each step, where to cut the size law and how many levels to
//! keep, and repeats the whole pass more finely until two agree.
//!
//! A *bias* here is a relative error that two passes share, such as that of the cut, so that comparing them would not
//! reveal it.

pub(super) mod compare;
pub(super) mod cut;
pub(super) mod erlang;
pub(super) mod forward;
pub(super) mod levels;
pub(super) mod pass;
pub(super) mod problem;
pub(super) mod refine;
pub(super) mod sizes;
pub(super) mod solution;
pub(super) mod step_control;
