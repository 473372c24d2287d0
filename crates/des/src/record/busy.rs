//! The lengths and sizes of busy periods.

use serde::{Deserialize, Serialize};

use crate::BusyPeriods;
use crate::float::greater;

/// Busy periods that have ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct BusyTally {
    pub count: u64,
    singletons: u64,
    jobs: u64,
    pub most_jobs: u64,
    length: f64,
    longest: f64,
}

impl BusyTally {
    #[inline]
    pub fn record(&mut self, jobs: u64, length: f64) {
        let singletons = u64::from(jobs == 1);
        self.add(&Self { count: 1, singletons, jobs, most_jobs: jobs, length, longest: length });
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        self.count += other.count;
        self.singletons += other.singletons;
        self.jobs += other.jobs;
        self.most_jobs = self.most_jobs.max(other.most_jobs);
        self.length += other.length;
        self.longest = greater(self.longest, other.longest);
    }

    pub fn summary(&self) -> Option<BusyPeriods> {
        (self.count > 0).then(|| BusyPeriods {
            count: self.count,
            singletons: self.singletons,
            mean_jobs: self.jobs as f64 / self.count as f64,
            most_jobs: self.most_jobs,
            mean_length: self.length / self.count as f64,
            longest: self.longest,
        })
    }
}
