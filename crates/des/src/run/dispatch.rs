//! Which server a job goes to.

use rand::Rng;
use scenario::{Dispatch, Servers};

use super::least_work::LeastWork;
use super::tournament::Tournament;
use crate::Error;
use crate::random::{Random, Seed, Use};

/// Sends each job to a server, without looking at them all. Ties go to the first server.
#[derive(Clone, Debug)]
pub struct Dispatcher {
    servers: usize,
    method: Method,
}

#[derive(Clone, Debug)]
enum Method {
    Random(Random),
    /// The server whose turn is next.
    RoundRobin(usize),
    ShortestQueue(Tournament),
    LeastWork(LeastWork),
}

/// A server's unfinished work, which `least-work` goes by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Backlog {
    /// The work now.
    pub work: f64,
    /// How fast it falls until the server's next [update](Dispatcher::update).
    pub rate: f64,
}

impl Dispatcher {
    /// For empty servers. `seed` is used only by random dispatch.
    pub fn new(servers: Servers, seed: u64) -> Result<Self, Error> {
        let method = match servers.dispatch {
            _ if servers.count == 1 => Method::RoundRobin(0),
            Dispatch::Random => Method::Random(Seed(seed).stream(Use::Dispatch)),
            Dispatch::RoundRobin => Method::RoundRobin(0),
            Dispatch::ShortestQueue => Method::ShortestQueue(Tournament::new(servers.count, 0)),
            Dispatch::LeastWork => Method::LeastWork(LeastWork::new(servers.count)),
            other => return Err(Error::unsupported(format!("this simulator cannot dispatch by {other}"))),
        };
        Ok(Self { servers: servers.count, method })
    }

    /// Whether the choice depends on the state of the servers. If not, they need not be up to date for it.
    pub fn looks_at_servers(&self) -> bool {
        matches!(self.method, Method::ShortestQueue(_) | Method::LeastWork(_))
    }

    /// The server for a job that arrives at `now`. `backlog` gives that of any server at this time.
    #[inline]
    pub fn choose(&mut self, now: f64, backlog: impl Fn(usize) -> Backlog) -> usize {
        match &mut self.method {
            Method::Random(random) => random.random_range(0..self.servers),
            Method::RoundRobin(next) => {
                std::mem::replace(next, if *next + 1 < self.servers { *next + 1 } else { 0 })
            }
            Method::ShortestQueue(counts) => counts.lowest().1,
            Method::LeastWork(work) => work.choose(now, &backlog),
        }
    }

    /// Notes that a server's count or backlog has changed, and that it now has `jobs`.
    #[inline]
    pub fn update(&mut self, server: usize, jobs: usize) {
        match &mut self.method {
            Method::ShortestQueue(counts) => counts.set(server, jobs as u64),
            Method::LeastWork(work) => work.disturb(server),
            Method::Random(_) | Method::RoundRobin(_) => {}
        }
    }
}
