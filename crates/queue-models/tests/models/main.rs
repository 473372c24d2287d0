//! The solvers against brute-force Markov chains, classical formulas, published values and each other.

mod agreement;
mod birth_death;
mod chain;
mod cores;
mod dispatch;
mod extremes;
mod lcfs;
mod omissions;
mod one_speed;
mod retrial;
mod support;
mod tasks;
mod threshold;
