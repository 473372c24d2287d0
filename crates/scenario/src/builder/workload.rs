//! Where the jobs come from.

use super::Builder;
use crate::{Law, Trace};

impl Builder {
    /// Starts with Poisson arrivals of this many jobs per unit time (`arrivals.rate`).
    pub fn at_rate(rate: f64) -> Self {
        Self::empty().rate(rate)
    }

    /// Starts with Poisson arrivals that bring this much work per unit time (`arrivals.load`).
    pub fn at_load(load: f64) -> Self {
        Self::empty().load(load)
    }

    /// Starts with arrivals whose gaps have this law (`arrivals.gaps`).
    pub fn with_gaps(gaps: &Law) -> Self {
        Self::empty().law("arrivals.gaps", gaps)
    }

    /// Starts with the jobs of a trace.
    pub fn from_trace(trace: Trace) -> Self {
        let mut builder = Self::empty();
        builder.inputs.trace = Some(trace);
        builder
    }

    /// A model's jobs per unit time (`arrivals.rate`).
    pub fn rate(self, rate: f64) -> Self {
        self.key("arrivals.rate", rate)
    }

    /// The work arriving per unit time, over all servers and cores. A model gets the rate that gives it
    /// (`arrivals.load`), and a trace has its sizes scaled (`trace.load`).
    pub fn load(self, load: f64) -> Self {
        let key = if self.inputs.trace.is_some() { "trace.load" } else { "arrivals.load" };
        self.key(key, load)
    }

    /// The law of the jobs per arrival, on 1, 2, … (`arrivals.batch`).
    pub fn batches(self, jobs: &Law) -> Self {
        self.law("arrivals.batch", jobs)
    }

    /// The law of a job's work, as time at speed 1 (`sizes`). The default is exponential with mean 1.
    pub fn sizes(self, sizes: &Law) -> Self {
        self.law("sizes", sizes).without("sizes.tasks")
    }

    /// The law of the number of exponential tasks in a job, instead of [`sizes`](Self::sizes) (`sizes.tasks`).
    pub fn tasks(self, tasks: &Law) -> Self {
        self.law("sizes", tasks).key("sizes.tasks", true)
    }

    /// Tells schedulers the size times a lognormal error of median 1 and this σ (`sizes.estimate_sigma`).
    pub fn estimate_sigma(self, sigma: f64) -> Self {
        self.key("sizes.estimate_sigma", sigma)
    }

    /// No parameter of an earlier law is kept, not even one that this law could take.
    fn law(self, section: &str, law: &Law) -> Self {
        let parameters = crate::keys::LAWS.iter().flat_map(|law| law.1);
        let builder = parameters.fold(self, |builder, name| builder.without(&format!("{section}.{name}")));
        builder.overlaid(&law.settings(section))
    }
}
