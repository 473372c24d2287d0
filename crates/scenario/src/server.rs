//! Where jobs are served, and when a server is unavailable.

named_enum! {
    /// How an arriving job chooses among several servers.
    Dispatch, "a dispatcher" {
        /// Any server, with equal probability.
        Random = "random",
        /// Each server in turn.
        RoundRobin = "round-robin",
        /// The server with the fewest jobs.
        ShortestQueue = "shortest-queue",
        /// The server with the least unfinished work.
        LeastWork = "least-work",
    }
}

/// Equal servers, each with its own queue and speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Servers {
    /// How many; at least 1.
    pub count: usize,
    /// How jobs are spread over them.
    pub dispatch: Dispatch,
    /// The cores of each, which share its queue and its clock; at least 1. A job uses at most one.
    pub cores: usize,
}

impl Servers {
    /// The work done per unit time by a server of `cores` cores at `speed`, with `jobs` in service or waiting.
    pub fn rate(speed: f64, jobs: usize, cores: usize) -> f64 {
        speed * jobs.min(cores) as f64
    }

    /// The cores that one server keeps busy with `jobs` present.
    pub fn busy_cores(&self, jobs: usize) -> usize {
        jobs.min(self.cores)
    }
}

/// An empty server turns off, and needs a setup before it serves again.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sleep {
    /// The rate of the exponential setup time.
    pub setup_rate: f64,
    /// The rate of the exponential wait before turning off; `None` turns off at once.
    pub deactivation_rate: Option<f64>,
}

named_enum! {
    /// How the retrial rate depends on the orbit.
    RetrialKind, "a kind of retrial" {
        /// Every job in the orbit retries at the rate.
        Linear = "linear",
        /// The orbit as a whole retries at the rate.
        Constant = "constant",
    }
}

/// A job that finds the server taken joins an orbit and retries.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Retrial {
    /// The retrial rate (ν).
    pub rate: f64,
    /// Whether that is per job or for the whole orbit.
    pub kind: RetrialKind,
}
