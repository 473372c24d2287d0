//! Jobs are handed to the kernel a block at a time.

use std::iter::Zip;
use std::marker::PhantomData;
use std::slice;

use crate::job::{Data, JobInfo, JobLike};

/// Consecutive jobs, by column. A column that no job needs is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub(super) first_id: u64,
    /// One more than there are jobs: the last is the next arrival, or infinite if there is none.
    pub(super) times: Vec<f64>,
    pub(super) sizes: Vec<f64>,
    pub(super) estimates: Vec<f64>,
    pub(super) tasks: Vec<f64>,
    pub(super) data: Vec<Option<Data>>,
}

impl Block {
    /// Enough to hide the cost of a call, and few enough to stay in the fastest cache.
    pub const JOBS: u64 = 256;

    /// Each job, with the time of the arrival after it.
    #[inline]
    pub fn arrivals<J: JobLike>(&self) -> Arrivals<'_, J> {
        let estimates = if self.estimates.is_empty() { &self.sizes } else { &self.estimates };
        let (jobs, times) = (self.sizes.len(), &self.times[..]);
        let columns = times.iter().zip(&times[1..]).zip(&self.sizes).zip(&estimates[..jobs]);
        Arrivals { columns, id: self.first_id, block: self, job: PhantomData }
    }

    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }
}

type Column<'a> = slice::Iter<'a, f64>;

pub(crate) struct Arrivals<'a, J> {
    /// The arrival, the next arrival, the size and the estimate. Zipped, they share one test for the end.
    columns: Zip<Zip<Zip<Column<'a>, Column<'a>>, Column<'a>>, Column<'a>>,
    id: u64,
    block: &'a Block,
    job: PhantomData<J>,
}

impl<J: JobLike> Iterator for Arrivals<'_, J> {
    type Item = (J, f64);

    #[inline(always)]
    fn next(&mut self) -> Option<(J, f64)> {
        let (((&arrival, &next), &size), &estimate) = self.columns.next()?;
        let (id, block) = (self.id, self.block);
        self.id += 1;
        let job = J::new(JobInfo { id, arrival, size, estimate }, || {
            let index = (id - block.first_id) as usize;
            (block.tasks.get(index).copied().unwrap_or(0.0), block.data.get(index).cloned().flatten())
        });
        Some((job, next))
    }
}
