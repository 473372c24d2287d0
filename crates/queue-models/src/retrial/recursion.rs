//! The recursion of §8, for any service rate that depends on the job count.

use super::StationaryLaw;
use crate::error::Error;
use crate::weights::Weights;

/// How waiting jobs reach a free server.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Orbit {
    /// Each retries at this rate.
    Linear(f64),
    /// The orbit as a whole retries at this rate.
    Constant(f64),
    /// At once: an ordinary queue.
    Queue,
}

/// What an empty server does.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shutdown {
    pub setup_rate: f64,
    /// `None` if it turns off at once.
    pub deactivation_rate: Option<f64>,
}

/// The Markov chain of the server's state and the number of jobs not at the server.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chain {
    pub arrival_rate: f64,
    pub orbit: Orbit,
    pub shutdown: Option<Shutdown>,
}

impl Chain {
    /// Solves a stable chain. `service_rate` takes the count of all jobs, and never falls from `rising_from` on.
    pub(crate) fn solve(
        &self,
        service_rate: impl Fn(usize) -> f64,
        rising_from: usize,
    ) -> Result<StationaryLaw, Error> {
        let rate = self.arrival_rate;
        // How an empty queue's time is split between off and on.
        let (off, on) = match self.shutdown {
            None => (0.0, 1.0),
            Some(Shutdown { deactivation_rate: None, .. }) => (1.0, 0.0),
            Some(Shutdown { deactivation_rate: Some(wait), .. }) => {
                (wait / (wait + rate), rate / (wait + rate))
            }
        };
        let arrival_first = self.shutdown.map_or(0.0, |shutdown| rate / (rate + shutdown.setup_rate));

        let mut weights = Weights::new([1.0, rate / service_rate(1), off * arrival_first]);
        while weights.len() <= rising_from || !weights.rest_is_negligible(arrival_first) {
            let orbit = weights.len();
            let [_, busy, setup] = weights.last();
            // What flows into an orbit of this size leaves it by a retrial.
            let flow = rate * (busy + setup);
            let waiting = match self.orbit {
                Orbit::Linear(each) => flow / (orbit as f64 * each),
                Orbit::Constant(whole) => flow / whole,
                Orbit::Queue => 0.0,
            };
            weights.push([
                waiting,
                (flow + rate * waiting) / service_rate(orbit + 1),
                setup * arrival_first,
            ])?;
        }

        let error = weights.rounding();
        let rows = weights.normalise(0.0);
        let [mut waiting, busy, setup] =
            [0, 1, 2].map(|state| rows.iter().map(|row| row[state]).collect::<Vec<_>>());
        let empty = waiting[0];
        waiting[0] = on * empty;
        Ok(StationaryLaw { off: off * empty, waiting, busy, setup, error, service_rate: service_rate(1) })
    }
}
