//! The simulator against theory, worked examples and a naive replay in exact arithmetic.

mod cores;
mod exact;
mod extending;
mod naive;
mod real_servers;
mod replay;
mod statistics;
mod support;
mod theory;
