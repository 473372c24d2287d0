//! Workloads from outside the crate.

use std::any::Any;
use std::sync::Arc;

use crate::job::Data;
use crate::random::Random;

/// An endless stream of jobs, in place of a scenario's arrivals and sizes. Each replication gets its own clone.
pub trait Workload: Clone + Send + Sync + 'static {
    /// The next job. Draw only from `random`, so that the seed decides the result.
    fn next_job(&mut self, random: &mut Random) -> NewJob;
}

/// A job as a [`Workload`] makes it.
#[derive(Clone, Debug)]
pub struct NewJob {
    pub(super) size: f64,
    pub(super) gap_after: f64,
    pub(super) estimate: f64,
    pub(super) data: Option<Data>,
}

impl NewJob {
    /// A job of some size, and the time from its arrival to the next. Both must be finite and at least 0.
    pub fn new(size: f64, gap_after: f64) -> Self {
        Self { size, gap_after, estimate: size, data: None }
    }

    /// The same job, with another size told to the scheduler.
    #[must_use]
    pub fn with_estimate(self, estimate: f64) -> Self {
        Self { estimate, ..self }
    }

    /// The same job, carrying data that [`Job::data`](crate::Job::data) gives back.
    #[must_use]
    pub fn with_data(self, data: impl Any + Send + Sync) -> Self {
        Self { data: Some(Arc::new(data)), ..self }
    }

    pub(super) fn is_valid(&self) -> bool {
        [self.size, self.gap_after, self.estimate].iter().all(|value| (0.0..1e100).contains(value))
    }
}

/// [`Workload`] in a form that can be boxed.
pub(crate) trait AnyWorkload: dyn_clone::DynClone + Send + Sync {
    fn next_job(&mut self, random: &mut Random) -> NewJob;
}

impl<W: Workload> AnyWorkload for W {
    fn next_job(&mut self, random: &mut Random) -> NewJob {
        Workload::next_job(self, random)
    }
}

dyn_clone::clone_trait_object!(AnyWorkload);
