use scenario::{Scenario, Trace};

use super::{Block, Source};
use crate::Error;

/// The most jobs that [`draw_trace`] holds in memory.
const MOST_DRAWN: usize = 200_000_000;

/// The first `jobs` of a model, as a trace. They are the jobs that observers see, given the same seed.
///
/// The trace has estimates if the model has estimated sizes or tasks.
pub fn draw_trace(scenario: &Scenario, jobs: usize) -> Result<Trace, Error> {
    if scenario.model().is_none() || !(1..=MOST_DRAWN).contains(&jobs) {
        return Err(Error::unsupported(format!(
            "drawing a trace needs a model, and from 1 to {MOST_DRAWN} jobs"
        )));
    }
    let (mut source, mut block) = (Source::new(scenario, None)?, Block::default());
    let (mut arrivals, mut sizes, mut estimates) =
        (Vec::with_capacity(jobs), Vec::with_capacity(jobs), Vec::new());
    source.end_after(jobs as u64);
    while source.left() > 0 {
        source.fill(&mut block, Block::JOBS)?;
        arrivals.extend(&block.times[..block.jobs]);
        sizes.extend(block.sizes());
        estimates.extend(block.estimates());
    }
    let estimates = (!estimates.is_empty()).then_some(estimates);
    Trace::new(arrivals, sizes, estimates).map_err(|error| Error::faulty(error.to_string()))
}
