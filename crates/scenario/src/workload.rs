use crate::{Family, Law, Trace};

/// Where jobs come from.
#[derive(Clone, Debug, PartialEq)]
pub enum Workload {
    /// Drawn from probability laws, without end.
    Model(Model),
    /// Recorded, with sizes already scaled to `trace.load`.
    Trace(Trace),
}

/// Arrivals and sizes as probability laws.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// Jobs per unit time over all servers (λ), each job of a batch counted.
    pub rate: f64,
    /// The time between arrivals; a batch is one arrival.
    pub gaps: Law,
    /// Jobs per arrival, a law on 1, 2, …; `None` if always one.
    pub batch: Option<Law>,
    /// Job sizes, as time at speed 1 or as a number of tasks.
    pub sizes: Law,
    /// Whether a size counts exponential tasks of mean 1. If so, `sizes` is a law on 1, 2, ….
    pub tasks: bool,
}

impl Model {
    /// Work arriving per unit time over all servers (ρ).
    pub fn load(&self) -> f64 {
        self.rate * self.sizes.mean()
    }

    /// Whether jobs arrive one at a time in a Poisson stream.
    pub fn is_poisson(&self) -> bool {
        self.batch.is_none() && self.gaps.is_memoryless()
    }

    /// Whether a job's work is exponential, under whatever name. One task is, and so is a geometric number of them.
    pub fn is_memoryless(&self) -> bool {
        match self.tasks {
            true => {
                self.sizes.max() == 1.0 || matches!(self.sizes.family(), Family::Geometric { max: None, .. })
            }
            false => self.sizes.is_memoryless(),
        }
    }
}
