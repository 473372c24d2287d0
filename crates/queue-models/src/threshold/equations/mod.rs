//! The second floor: the equations of SRPT and LAS. Each has a forward part, which the stepper integrates, and a
//! backward part, which turns the tape of those steps into the steady state.

pub(super) mod las;
pub(super) mod las_backward;
pub(super) mod srpt;
pub(super) mod srpt_backward;
mod srpt_balance;
pub(super) mod totals;
