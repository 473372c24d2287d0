//! The optimiser against exhaustive search, closed forms and independent calculations.

mod any_count;
mod claims;
mod confidence;
mod cores;
mod effort;
mod faults;
mod models;
mod searches;
mod simulated;
mod support;
mod traces;
