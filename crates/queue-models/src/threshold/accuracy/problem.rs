//! A checked queue, and how to make one forward and one backward pass over it.

use std::borrow::Cow;

use scenario::{CountRule, Law};

use super::cut::Wanted;
use super::forward::Forward;
use super::pass::Pass;
use crate::threshold::stepping::budget::{Budget, Halt};
use crate::threshold::stepping::dynamics::Server;

use super::levels;
use super::sizes::{Sizes, merged};
use crate::threshold::equations::las::Las;
use crate::threshold::equations::las_backward;
use crate::threshold::equations::srpt::Srpt;
use crate::threshold::equations::srpt_backward;
use crate::threshold::stepping::discipline::Discipline;
use crate::threshold::stepping::stepper::Stepper;
use crate::threshold::stepping::tape::Event;

/// Each pass has this much less tolerance than the one before.
pub(crate) const REFINEMENT: f64 = 30.0;
/// A law with no more atoms than this is never merged.
const FEW_ATOMS: usize = 2048;

/// A checked queue.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub discipline: Discipline,
    /// Of jobs of positive size.
    pub arrival_rate: f64,
    pub load: f64,
    pub sizes: Sizes,
    pub rule: CountRule,
    pub count_only: bool,
    /// The sizes above 0 whose response is wanted, rising.
    pub wanted: Vec<f64>,
}

/// How one pass is to be made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    pub tolerance: f64,
    /// The number of atoms that a law of very many is merged into.
    pub pieces: usize,
}

impl Resolution {
    pub fn first(tolerance: f64) -> Self {
        Self { tolerance, pieces: 500 }
    }

    pub fn finer(self) -> Self {
        Self { tolerance: self.tolerance / REFINEMENT, pieces: self.pieces * 3 }
    }

    pub fn coarser(self) -> Self {
        Self { tolerance: self.tolerance * REFINEMENT, pieces: self.pieces / 3 }
    }
}

impl Problem {
    pub fn has_tasks(&self) -> bool {
        !matches!(self.sizes, Sizes::Work(_))
    }

    pub fn has_finite_work(&self) -> bool {
        self.sizes.above(0.0).second.is_finite()
    }

    pub fn server(&self, rule: &CountRule, levels: usize) -> Server {
        let slowness = (1..=levels).map(|jobs| rule.speed(jobs).recip()).collect();
        Server { arrival_rate: self.arrival_rate, load: self.load, slowness }
    }

    /// Makes a pass, with what an `earlier` one showed about the counts that matter. Also returns its steps.
    pub fn pass(
        &self,
        resolution: Resolution,
        earlier: Option<&Pass>,
        budget: &mut Budget,
    ) -> Result<(Pass, Vec<Event>), Halt> {
        let Resolution { tolerance, pieces } = resolution;
        let levels =
            levels::enough(&self.rule, self.load, tolerance, earlier.map(|pass| &pass.totals.times[..]))?;
        let floor = earlier.map_or(0, |pass| pass.floor.saturating_sub(1)).min(levels - 1);
        let sizes = match &self.sizes {
            Sizes::Work(law) if law.atoms().is_some_and(|atoms| atoms.len() > FEW_ATOMS) => {
                merged(law, pieces, &self.wanted)
                    .map_or(Cow::Borrowed(&self.sizes), |law| Cow::Owned(Sizes::Work(law)))
            }
            sizes => Cow::Borrowed(sizes),
        };
        let works = self.wanted_works();
        let stops = if works.is_empty() { self.wanted.clone() } else { stops_across(&works, tolerance) };
        let whole_queue = !self.count_only || self.has_tasks();
        let wanted = Wanted {
            idle: whole_queue && earlier.is_none_or(|pass| pass.ending.has_idle),
            whole_queue,
            work: whole_queue && self.has_finite_work(),
            slowdown: !self.count_only && !self.has_tasks(),
            sizes: &stops,
        };
        let (server, negligible) = (self.server(&self.rule, levels), 1e-5 * tolerance);
        let timed = wanted.slowdown || !stops.is_empty();
        let (mut pass, events) = match self.discipline {
            Discipline::Srpt => {
                let dynamics = Srpt::new(server, timed);
                let (mut stepper, ending) =
                    Forward::run(Stepper::new(dynamics, floor, tolerance, budget), &sizes, wanted)?;
                let totals = srpt_backward::steady_state(&mut stepper, &self.wanted, negligible)?;
                (Pass::new(&stepper, ending, totals)?, stepper.tape.events)
            }
            Discipline::Las => {
                let stepper = Stepper::new(Las::new(server, timed), floor, tolerance, budget);
                let (mut stepper, ending) = Forward::run(stepper, &sizes, wanted)?;
                let totals =
                    las_backward::steady_state(&mut stepper, &self.wanted, &works, ending.last, negligible)?;
                (Pass::new(&stepper, ending, totals)?, stepper.tape.events)
            }
        };
        if !works.is_empty() {
            // The work of so many tasks may lie beyond the cut, even if their number does not.
            pass.ending.cut.size = 0.0;
        }
        pass.is_merged = matches!(sizes, Cow::Owned(_));
        Ok((pass, events))
    }

    /// Where the scheduler goes by work but sizes count tasks: the law of each wanted size's work.
    fn wanted_works(&self) -> Vec<Law> {
        let wanted = if matches!(self.sizes, Sizes::Erlang(_)) { &self.wanted[..] } else { &[] };
        wanted.iter().filter_map(|&tasks| Law::gamma(tasks, tasks).ok()).collect()
    }
}

/// Thresholds close enough together for the steps between them to follow the tails of these laws.
fn stops_across(works: &[Law], tolerance: f64) -> Vec<f64> {
    let mut stops = Vec::new();
    for work in works {
        let (mut stop, end) = (work.upper_quantile(1.0 - tolerance), work.upper_quantile(0.01 * tolerance));
        while stop < end {
            stops.push(stop);
            stop += 4.0 * libm::pow(tolerance, 0.125) * stop.max(1.0).sqrt();
        }
        stops.push(end);
    }
    stops.sort_by(f64::total_cmp);
    stops.dedup();
    stops
}
