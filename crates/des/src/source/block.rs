//! Jobs are handed to the kernel a block at a time.

use crate::job::{Data, JobInfo, JobLike};

/// Enough to hide the cost of a call, and few enough to stay in a fast cache.
const JOBS: usize = 256;

/// Consecutive jobs, by column.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(super) first_id: u64,
    pub(super) jobs: usize,
    /// One more than there are jobs: the last is the next arrival, or infinite if there is none.
    pub(super) times: [f64; JOBS + 1],
    pub(super) sizes: [f64; JOBS],
    pub(super) estimates: [f64; JOBS],
    /// Whether the estimates are anything but a copy of the sizes.
    pub(super) is_estimated: bool,
    /// These two are empty unless the jobs have them.
    pub(super) tasks: Vec<f64>,
    pub(super) data: Vec<Option<Data>>,
}

impl Default for Block {
    fn default() -> Self {
        let (times, sizes, estimates) = ([0.0; JOBS + 1], [0.0; JOBS], [0.0; JOBS]);
        Self {
            first_id: 0,
            jobs: 0,
            times,
            sizes,
            estimates,
            is_estimated: false,
            tasks: Vec::new(),
            data: Vec::new(),
        }
    }
}

impl Block {
    pub const JOBS: u64 = JOBS as u64;

    /// A job, with the time of the arrival after it.
    #[inline(always)]
    pub fn get<J: JobLike>(&self, index: usize) -> Option<(J, f64)> {
        // The remainder spares each column a test of its bounds.
        let index = Some(index % JOBS).filter(|_| index < self.jobs)?;
        let (arrival, size, estimate) = (self.times[index], self.sizes[index], self.estimates[index]);
        let job = J::new(JobInfo { id: self.first_id + index as u64, arrival, size, estimate }, || {
            (self.tasks.get(index).copied().unwrap_or(0.0), self.data.get(index).cloned().flatten())
        });
        Some((job, self.times[index + 1]))
    }

    /// Each job, likewise.
    #[inline]
    pub fn arrivals<J: JobLike>(&self) -> impl Iterator<Item = (J, f64)> {
        (0..).map_while(|index| self.get(index))
    }

    pub fn sizes(&self) -> &[f64] {
        &self.sizes[..self.jobs]
    }

    /// Empty unless they differ from the sizes.
    pub(super) fn estimates(&self) -> &[f64] {
        &self.estimates[..if self.is_estimated { self.jobs } else { 0 }]
    }
}
