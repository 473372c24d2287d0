//! Response times in the M/M/k queue: FCFS at one speed, with exponential sizes, on any number of cores.
//!
//! A job waits with the probability that every core is busy (Erlang's C formula), and then for an exponential time.

use scenario::Scheduler;

use super::Server;
use crate::birth_death::CountLaw;
use crate::root;

pub(super) struct ErlangDelay {
    speed: f64,
    /// The rate at which one job's service ends.
    service_rate: f64,
    /// The probability that a job waits, and the rate at which such a wait ends.
    waits: f64,
    wait_rate: f64,
}

impl ErlangDelay {
    /// `None` unless the server, whose count has this law, is such a queue.
    pub fn new(server: &Server, law: &CountLaw) -> Option<Self> {
        let speed = server.scenario.one_speed().filter(|_| server.scheduler == Scheduler::Fcfs)?;
        let (mean, cores) = (server.sizes.mean(), server.cores());
        Some(Self {
            speed,
            service_rate: speed / mean,
            waits: law.probability_from(cores),
            wait_rate: (server.scenario.rate(speed, cores) - server.load()) / mean,
        })
    }

    /// The mean response time of a job of this size.
    pub fn response(&self, size: f64) -> f64 {
        self.waits / self.wait_rate + size / self.speed
    }

    /// The response time that the share `below` of the jobs meets.
    pub fn percentile(&self, below: f64) -> f64 {
        root::percentile(below, self.service_rate.recip(), |time| self.tail(time))
    }

    /// The share of jobs that take longer than `time`.
    fn tail(&self, time: f64) -> f64 {
        // The service alone outlasts the time, or it ends sooner and the wait outlasts the rest. The second is a
        // difference of two exponentials, written so that it keeps its digits when their rates are close.
        let slower = self.service_rate.min(self.wait_rate);
        let gap = (self.service_rate - self.wait_rate).abs();
        let overlap = if gap > 0.0 { -(-gap * time).exp_m1() / gap } else { time };
        (-self.service_rate * time).exp() + self.waits * self.service_rate * (-slower * time).exp() * overlap
    }
}
