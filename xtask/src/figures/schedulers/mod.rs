//! Schedulers under coupled and decoupled speed scaling.

mod backlog;
mod backlog_by_load;
mod cost;
mod fairness;
mod heavy_load;
mod joint_counts;
mod queue_log;

use super::Subject;

pub const SUBJECT: Subject = Subject {
    folder: "schedulers",
    title: "Schedulers under speed scaling",
    paper: Some("Elahi and Williamson, \"Simulation modeling for speed scaling designs\""),
    introduction: "Power is speed², and with n jobs present the speed is √n. SRPT-PS and FSP-PS take n from a shadow \
                   queue that runs PS on the same jobs. Arrivals are Poisson, and sizes have mean 1 unless stated. \
                   The paper only simulates; exact curves are added wherever a solver covers the queue.",
    experiments: &[
        heavy_load::EXPERIMENT,
        joint_counts::EXPERIMENT,
        queue_log::EXPERIMENT,
        backlog::EXPERIMENT,
        backlog_by_load::EXPERIMENT,
        fairness::EXPERIMENT,
        cost::EXPERIMENT,
    ],
};

const ALPHA: f64 = 2.0;
const SCHEDULERS: [&str; 2] = ["PS", "SRPT"];

/// Above this load coupled SRPT hardly ever empties, and no run reaches its steady state.
const SRPT_SATURATES: f64 = 2.0;
