/// Why there is no replay or no fit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scenario is that of a queue.
    #[error("the scenario is not an inference server: give `inference.profile` (--profile)")]
    NoProfile,
    /// The rule is not one that an inference server follows.
    #[error("an inference server takes the rules constant and levels, not {0}")]
    Rule(&'static str),
    /// The dispatcher is newer than the simulator.
    #[error("an inference server cannot dispatch by {0}")]
    Dispatch(scenario::Dispatch),
    /// The keys do not describe a server.
    #[error(transparent)]
    Scenario(#[from] scenario::Error),
    /// A key would change the run that was measured.
    #[error(
        "`{key}` has no meaning for `fit`, which takes the run as it was logged, at the one clock of --frequency, and writes its row to --out"
    )]
    NotForFit {
        /// The key.
        key: String,
    },
    /// The lists of times are not as long as that of the requests.
    #[error("each of the {jobs} requests needs a time to its first token and a latency, or NaN")]
    TimesMissing {
        /// The number of requests.
        jobs: usize,
    },
    /// A request's times are out of order.
    #[error(
        "request {request} has its first token {ttft} s after its arrival and its last {latency} s after, which cannot be"
    )]
    ImpossibleTimes {
        /// Its place in the input, from 1.
        request: usize,
        /// Its time to the first token.
        ttft: f64,
        /// Its time to the last.
        latency: f64,
    },
    /// The log has too few requests with measured times.
    #[error(
        "a fit needs at least {needed} requests with two or more output tokens, a time to the first token and a longer \
         latency, and the log has {found}; a few hundred give a good row"
    )]
    TooFewTimed {
        /// How many it has.
        found: usize,
        /// How many it must have.
        needed: usize,
    },
    /// The power log never shows the card at work.
    #[error(
        "the power log does not cover the benchmark's times, and has no sample at a utilisation of 90% or more: \
         log the power while the benchmark runs, or give --watts"
    )]
    NoBusySamples,
    /// The power log is of another clock.
    #[error(
        "the power log shows the card working at {logged_mhz} MHz, and never at the {frequency_mhz} MHz of --frequency: \
         check that the clock was locked, and that the log is of this run"
    )]
    OtherClock {
        /// The clock that was given.
        frequency_mhz: f64,
        /// The median clock of the busy samples.
        logged_mhz: f64,
    },
    /// The monitor asked to stop.
    #[error("cancelled")]
    Cancelled,
}
