//! Where jobs come from. How they are cut into blocks never changes what they are.

mod block;
mod custom;
mod drawn;
mod sampler;

use std::sync::Arc;

pub(crate) use block::Block;
pub(crate) use custom::AnyWorkload;
pub use custom::{NewJob, Workload};
pub use drawn::draw_trace;
use sampler::{Sampler, work_of_tasks};
use scenario::{Scenario, Trace};

use crate::Error;
use crate::float::WideSum;
use crate::job::{Data, Job};
use crate::random::{Random, Seed, Use};

/// Makes the data for a job.
pub(crate) type Labeller = Arc<dyn Fn(&Job, &mut Random) -> Data + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Source {
    origin: Origin,
    estimate_sigma: f64,
    /// The estimates of a trace, if their errors have been drawn beforehand.
    told: Option<Arc<[f64]>>,
    pub labeller: Option<Labeller>,
    streams: Streams,
    /// The jobs given out so far, which is the id of the next.
    given: u64,
    /// The jobs that there are in all.
    end: u64,
    /// The next arrival. Without the wide sum, ties on a regular grid of arrivals would drift apart.
    clock: WideSum,
}

#[derive(Clone)]
enum Origin {
    Trace(Trace),
    Model { gaps: Sampler, batch: Option<Sampler>, left_in_batch: f64, sizes: Sampler, tasks: bool },
    Custom(Box<dyn AnyWorkload>),
}

#[derive(Clone)]
struct Streams {
    gaps: Random,
    batches: Random,
    sizes: Random,
    tasks: Random,
    estimates: Random,
    data: Random,
}

impl Streams {
    fn new(seed: Seed) -> Self {
        Self {
            gaps: seed.stream(Use::Gaps),
            batches: seed.stream(Use::Batches),
            sizes: seed.stream(Use::Sizes),
            tasks: seed.stream(Use::Tasks),
            estimates: seed.stream(Use::Estimates),
            data: seed.stream(Use::Data),
        }
    }
}

impl Source {
    /// The scenario's jobs, or a user's in their place.
    pub fn new(scenario: &Scenario, custom: Option<Box<dyn AnyWorkload>>) -> Result<Self, Error> {
        let (origin, end) = match (custom, scenario.workload()) {
            (Some(workload), _) => (Origin::Custom(workload), u64::MAX),
            (None, scenario::Workload::Trace(trace)) => (Origin::Trace(trace.clone()), trace.jobs() as u64),
            (None, scenario::Workload::Model(model)) => {
                let (gaps, sizes) = (Sampler::new(&model.gaps)?, Sampler::new(&model.sizes)?);
                let batch = model.batch.as_ref().map(Sampler::new).transpose()?;
                (Origin::Model { gaps, batch, left_in_batch: 0.0, sizes, tasks: model.tasks }, u64::MAX)
            }
        };
        Ok(Self {
            origin,
            estimate_sigma: scenario.estimate_sigma(),
            told: None,
            labeller: None,
            streams: Streams::new(Seed(scenario.run().seed)),
            given: 0,
            end,
            clock: WideSum::default(),
        })
    }

    /// Draws the estimates of a whole trace, if they are random, so that many replays need not.
    pub fn draw_estimates(mut self) -> Result<Option<Arc<[f64]>>, Error> {
        let (mut block, mut estimates) = (Block::default(), Vec::new());
        while self.estimate_sigma > 0.0 && self.left() > 0 {
            self.fill(&mut block, Block::JOBS)?;
            estimates.extend(block.estimates());
        }
        Ok((!estimates.is_empty()).then(|| estimates.into()))
    }

    /// Uses what [`draw_estimates`](Self::draw_estimates) gave.
    pub fn tell(&mut self, estimates: Option<Arc<[f64]>>) {
        (self.told, self.estimate_sigma) = (estimates, 0.0);
    }

    /// Draws all further jobs from another seed.
    pub fn reseed(&mut self, seed: Seed) {
        self.streams = Streams::new(seed);
    }

    /// Ends an endless source after so many jobs.
    pub fn end_after(&mut self, jobs: u64) {
        if self.end == u64::MAX {
            self.end = jobs;
        }
    }

    pub fn given(&self) -> u64 {
        self.given
    }

    /// If jobs come in batches, how many it takes to end this one, or to begin the next.
    pub fn left_in_batch(&self) -> Option<u64> {
        match self.origin {
            Origin::Model { batch: Some(_), left_in_batch, .. } => Some((left_in_batch as u64).max(1)),
            _ => None,
        }
    }

    pub fn left(&self) -> u64 {
        self.end - self.given
    }

    /// Replaces the block with the next `jobs`, or with as many as fit or are left.
    pub fn fill(&mut self, block: &mut Block, jobs: u64) -> Result<(), Error> {
        self.draw(block, jobs)?;
        self.finish(block);
        Ok(())
    }

    /// Replaces the block with the next job alone, changed to the given size.
    pub fn fill_with_probe(&mut self, block: &mut Block, size: f64) -> Result<(), Error> {
        self.draw(block, 1)?;
        // It is misjudged by the same factor as the job that it replaces.
        block.estimates[0] =
            if block.sizes[0] > 0.0 { block.estimates[0] / block.sizes[0] * size } else { size };
        block.sizes[0] = size;
        self.finish(block);
        Ok(())
    }

    fn draw(&mut self, block: &mut Block, jobs: u64) -> Result<(), Error> {
        let jobs = jobs.min(Block::JOBS).min(self.left()) as usize;
        (block.first_id, block.jobs, block.is_estimated) = (self.given, jobs, false);
        block.data.clear();
        block.times[0] = self.clock.value();
        let (streams, gaps_after) = (&mut self.streams, &mut block.times[1..=jobs]);
        match &mut self.origin {
            Origin::Trace(trace) => {
                let range = self.given as usize..self.given as usize + jobs;
                block.times[..jobs].copy_from_slice(&trace.arrivals()[range.clone()]);
                block.times[jobs] = trace.arrivals().get(range.end).copied().unwrap_or(f64::INFINITY);
                block.sizes[..jobs].copy_from_slice(&trace.sizes()[range.clone()]);
                if let Some(estimates) = self.told.as_deref().or(trace.estimates()) {
                    block.estimates[..jobs].copy_from_slice(&estimates[range]);
                    block.is_estimated = true;
                }
                return Ok(());
            }
            Origin::Model { gaps, batch, left_in_batch, sizes, .. } => {
                sizes.fill(&mut block.sizes[..jobs], &mut streams.sizes);
                match batch {
                    None => gaps.fill_times(gaps_after, &mut streams.gaps, &mut self.clock),
                    Some(batch) => {
                        gaps_after.fill_with(|| {
                            if *left_in_batch < 1.0 {
                                *left_in_batch = batch.draw(&mut streams.batches);
                            }
                            *left_in_batch -= 1.0;
                            if *left_in_batch < 1.0 { gaps.draw(&mut streams.gaps) } else { 0.0 }
                        });
                        self.clock.accumulate(gaps_after);
                    }
                }
            }
            Origin::Custom(workload) => {
                block.is_estimated = true;
                for (index, gap) in gaps_after.iter_mut().enumerate() {
                    let job = workload.next_job(&mut streams.sizes);
                    if !job.is_valid() {
                        return Err(Error::faulty(
                            "the workload gave a number that is negative or not finite",
                        ));
                    }
                    (*gap, block.sizes[index], block.estimates[index]) =
                        (job.gap_after, job.size, job.estimate);
                    block.data.push(job.data);
                }
                self.clock.accumulate(gaps_after);
            }
        }
        if !self.clock.value().is_finite() {
            return Err(Error::faulty("the clock has left the range of a float; use a larger unit of time"));
        }
        Ok(())
    }

    /// Adds what follows from the sizes: tasks, estimates and the user's data.
    fn finish(&mut self, block: &mut Block) {
        let jobs = block.jobs;
        self.given += jobs as u64;
        if self.left() == 0 {
            block.times[jobs] = f64::INFINITY;
        }
        let (sizes, estimates) = (&mut block.sizes[..jobs], &mut block.estimates[..jobs]);
        if !block.is_estimated {
            estimates.copy_from_slice(sizes);
        }
        block.tasks.clear();
        if let Origin::Model { tasks: true, .. } = self.origin {
            block.is_estimated = true;
            block.tasks.extend(&*sizes);
            sizes.iter_mut().for_each(|size| *size = work_of_tasks(*size, &mut self.streams.tasks));
        }
        if self.estimate_sigma > 0.0 {
            block.is_estimated = true;
            for estimate in estimates {
                // The bound keeps the product finite whatever σ is.
                *estimate *= libm::exp((self.estimate_sigma * self.streams.estimates.normal()).min(200.0));
            }
        }
        if let Some(labeller) = &self.labeller {
            block.data =
                block.arrivals().map(|(job, _)| Some(labeller(&job, &mut self.streams.data))).collect();
        }
    }
}
