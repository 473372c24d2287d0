//! Servers with several cores.

mod gain;

use super::Subject;

pub const SUBJECT: Subject = Subject {
    folder: "cores",
    title: "Servers with several cores",
    paper: None,
    introduction: "A server has k cores, which share one queue and one clock. A job uses at most one core, and with more \
        jobs than cores they share them (PS). Arrivals are Poisson, and the results hold for any law of sizes. A busy \
        core draws speed², an idle one draws nothing, and the cost is the mean number of jobs plus the mean power. A job \
        that never waits is then served most cheaply at speed 1. The claims here are our own summaries.",
    experiments: &[gain::EXPERIMENT],
};
