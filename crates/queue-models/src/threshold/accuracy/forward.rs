//! The forward pass: the threshold rises through the size law until the rest of it no longer matters.

use libm::log;
use scenario::Law;

use super::cut::{Cut, TailShares, Wanted};
use super::sizes::{Above, Sizes};
use super::step_control::{Segment, StepControl};
use crate::threshold::stepping::budget::Halt;
use crate::threshold::stepping::discipline::Discipline;
use crate::threshold::stepping::dynamics::Dynamics;
use crate::threshold::stepping::error_norm::Relevance;
use crate::threshold::stepping::state::Point;
use crate::threshold::stepping::stepper::Stepper;
use crate::threshold::stepping::tape::Action;

/// No tail below this is followed: its square must still be a float.
const LEAST_TAIL: f64 = 1e-140;
/// The share of a bounded law's highest size within which the distance to it is the variable of integration.
const NEAR_TOP: f64 = 1e-3;

/// How a forward pass ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    /// The largest size, and its probability.
    pub last: (f64, f64),
    pub cut: Cut,
    /// Whether the idle share was wanted, and not given up.
    pub has_idle: bool,
}

pub(crate) struct Forward<'a, D> {
    control: StepControl<'a, D>,
    wanted: Wanted<'a>,
    /// The wanted sizes not yet reached.
    pending: &'a [f64],
    whole: Above,
    size: f64,
    tail: f64,
    ending: Ending,
}

impl<'a, D: Dynamics> Forward<'a, D> {
    pub fn run(
        stepper: Stepper<'a, D>,
        sizes: &'a Sizes,
        wanted: Wanted<'a>,
    ) -> Result<(Stepper<'a, D>, Ending), Halt> {
        let ending = Ending { last: (0.0, 1.0), cut: Cut::NONE, has_idle: wanted.idle };
        let (control, whole) = (StepControl::new(stepper, sizes), sizes.above(0.0));
        let mut pass = Self { control, wanted, pending: wanted.sizes, whole, size: 0.0, tail: 1.0, ending };
        match sizes {
            Sizes::Work(law) | Sizes::Tasks(law) if law.atoms().is_some() => pass.through_atoms(law)?,
            _ => pass.through_density()?,
        }
        Ok((pass.control.stepper, pass.ending))
    }

    fn through_atoms(&mut self, law: &Law) -> Result<(), Halt> {
        let atoms = law.atoms().unwrap_or_default();
        for (index, &(size, probability)) in atoms.iter().enumerate() {
            let is_last = index + 1 == atoms.len();
            if is_last || index + 2 < atoms.len() && self.cuts_here(self.shares()) {
                return match self.control.sizes {
                    Sizes::Work(_) if !is_last => self.through_equivalent_atoms(),
                    _ => self.finish_at(size),
                };
            }
            self.cross(size, probability, law.tail(size))?;
        }
        Ok(())
    }

    fn through_density(&mut self) -> Result<(), Halt> {
        let sizes = self.control.sizes;
        // Under LAS the slowdown weighs each age by E[1/X; X > age], which is infinite at 0.
        let is_linear =
            sizes.suits_linear_steps() && !(self.wanted.slowdown && D::DISCIPLINE == Discipline::Las);
        let mut segment = if is_linear { Segment::Linear } else { Segment::Logarithmic };
        match sizes {
            Sizes::Work(law) if law.min() > 0.0 => self.advance_to(law.min())?,
            Sizes::Work(law) if !is_linear => self.merge_smallest(law)?,
            _ => {}
        }
        let (mut variable, top) = (segment.variable(self.size), sizes.range().1);
        loop {
            let shares = self.shares();
            if self.cuts_here(shares) {
                return self.through_equivalent_atoms();
            }
            if self.size > (1.0 - NEAR_TOP) * top && !matches!(segment, Segment::Top { .. }) {
                segment = Segment::Top { top };
                variable = segment.variable(self.size);
            }
            let stop = self.pending.first().map_or(f64::INFINITY, |&size| segment.variable(size));
            if variable < stop {
                let stop = stop.min(segment.variable(self.size + self.reach(self.excess(self.size))));
                let end;
                (variable, end) = self.control.step(segment, variable, stop, self.relevance(shares))?;
                (self.size, self.tail) = (end.size, end.tail);
                self.control.stepper.watch_floor(&mut self.ending.has_idle)?;
            } else {
                self.probe()?;
            }
        }
    }

    /// Puts the sizes too small to matter into one atom, since their logarithm has no lowest value.
    fn merge_smallest(&mut self, law: &Law) -> Result<(), Halt> {
        let server = self.control.stepper.stages.dynamics.server();

        let per_size = (server.arrival_rate * server.slowest()).max(self.whole.first.recip());
        let mut edge = self.pending.first().map_or(self.whole.first, |size| self.whole.first.min(size / 2.0));
        while per_size * edge * law.moment_below(0, edge) > self.control.stepper.tolerance {
            edge /= 2.0;
        }
        let (probability, work) = (law.moment_below(0, edge), law.moment_below(1, edge));
        if work > 0.0 && probability > 1e-14 {
            self.cross((work / probability).min(edge), probability, law.tail(edge))?;
        }
        self.advance_to(edge)
    }

    fn through_equivalent_atoms(&mut self) -> Result<(), Halt> {
        let atoms = self
            .control
            .sizes
            .above(self.size)
            .equivalent_atoms(self.size, !self.ending.cut.tail_interacts());
        if let [(size, probability), (_, rest)] = atoms[..] {
            self.cross(size, probability, rest)?;
        }
        self.finish_at(atoms[atoms.len() - 1].0)
    }

    /// Ends at the largest size, or goes on to the wanted sizes beyond it with a tail too thin to be felt.
    fn finish_at(&mut self, size: f64) -> Result<(), Halt> {
        let probability = self.tail;
        self.ending.last = (size, probability);
        if self.ending.cut.tail_interacts() {
            self.pending = &[];
        }
        self.enter(size, probability)?;
        let Some(&furthest) = self.pending.last() else { return Ok(()) };
        let reach = furthest / size;
        while self.interaction(furthest).max(self.tail / probability * reach) * reach
            > self.control.stepper.tolerance
        {
            if self.tail < LEAST_TAIL
                || self.control.stepper.is_short_of_budget()
                || self.control.stepper.is_rescaled()
            {
                (self.ending.last.1, self.ending.cut.beyond_bias) = (self.tail, 1.0);
                return Ok(());
            }
            let (from, atom) = (-log(self.tail), Segment::Atom { size });
            self.tail = self.control.step(atom, from, -log(0.5 * LEAST_TAIL), Relevance::FULL)?.1.tail;
        }
        self.ending.last = (furthest, self.tail);
        self.advance_to(furthest)?;
        self.probe()
    }

    fn cross(&mut self, size: f64, probability: f64, tail_after: f64) -> Result<(), Halt> {
        let relevance = self.enter(size, probability)?;
        self.lower_tail_to(tail_after, relevance)?;
        self.edge(probability, false)
    }

    /// Moves up to an atom, and returns its relevance. A job of that many tasks is served its last one on the way.
    fn enter(&mut self, size: f64, probability: f64) -> Result<Relevance, Halt> {
        let counts_tasks = matches!(self.control.sizes, Sizes::Tasks(_));
        let before = if counts_tasks { size - 1.0 } else { size };
        self.advance_to(before)?;
        if counts_tasks && self.pending.first() == Some(&before) {
            self.probe()?;
        }
        let mut relevance = self.relevance(self.shares_above(size.next_down()));
        if self.pending.first() == Some(&size) {
            self.pending = &self.pending[1..];
            // Its response time is a difference across the atom, which is smaller the rarer the size is.
            let rarity = (self.tail / probability).min(1e15 * self.control.stepper.tolerance);
            relevance = Relevance { mean: rarity, pairs: rarity };
        }
        self.size = size;
        self.edge(probability, true)?;
        if counts_tasks {
            self.control.task(self.tail, probability, relevance)?;
        }
        Ok(relevance)
    }

    /// Moves through sizes of no probability, and probes those wanted before `size`.
    fn advance_to(&mut self, size: f64) -> Result<(), Halt> {
        let excess = if self.ending.cut.size.is_finite() { 0.0 } else { self.excess(size) };
        while self.size < size {
            let stop = self.pending.first().map_or(size, |wanted| wanted.min(size));
            let relevance = self.relevance(self.shares());
            if self.size >= stop {
                self.probe()?;
            } else if matches!(self.control.sizes, Sizes::Tasks(_)) {
                self.control.task(self.tail, 0.0, relevance)?;
                self.size += 1.0;
            } else {
                let stop = stop.min(self.size + self.reach(excess + self.tail * (size - self.size)));
                self.size =
                    self.control.step(Segment::Gap { tail: self.tail }, self.size, stop, relevance)?.0;
                self.control.stepper.watch_floor(&mut self.ending.has_idle)?;
            }
        }
        Ok(())
    }

    /// Moves within the atom at the present size until the probability of a larger one is `tail`.
    fn lower_tail_to(&mut self, tail: f64, relevance: Relevance) -> Result<(), Halt> {
        let (mut variable, end) = (-log(self.tail), -log(tail));
        while variable < end {
            variable = self.control.step(Segment::Atom { size: self.size }, variable, end, relevance)?.0;
        }
        self.tail = tail;
        Ok(())
    }

    /// E\[X − `size`; X > `size`\].
    fn excess(&self, size: f64) -> f64 {
        let above = self.control.sizes.above(size);
        (above.first - size * above.probability).max(0.0)
    }

    /// How far the next step may take the threshold.
    fn reach(&mut self, excess: f64) -> f64 {
        self.control.stepper.watch_suspended_row(self.tail, excess, &mut self.ending.has_idle)
    }

    fn here(&self) -> Point {
        Point { size: self.size, tail: self.tail, ..Point::default() }
    }

    fn probe(&mut self) -> Result<(), Halt> {
        let Some((&size, rest)) = self.pending.split_first() else { return Ok(()) };
        self.pending = rest;
        self.control.stepper.mark(Action::Probe { size }, self.here())
    }

    fn edge(&mut self, probability: f64, entering: bool) -> Result<(), Halt> {
        let is_wanted = self.wanted.sizes.binary_search_by(|size| size.total_cmp(&self.size)).is_ok();
        if !(is_wanted || self.wanted.slowdown && D::DISCIPLINE == Discipline::Srpt) {
            return Ok(());
        }
        let action = Action::Edge { size: self.size, tail: self.tail, probability, entering };
        self.control.stepper.mark(action, self.here())
    }

    fn interaction(&self, mean_above: f64) -> f64 {
        let stepper = &self.control.stepper;
        stepper.stages.dynamics.interaction(
            stepper.state.shape,
            self.control.summary.mean_gain,
            self.size,
            mean_above,
        )
    }

    fn shares(&self) -> TailShares {
        self.shares_above(self.size)
    }

    fn shares_above(&self, size: f64) -> TailShares {
        let size = size.min(self.ending.cut.size);
        let above = self.control.sizes.above(size);
        let load = above.first / self.whole.first;
        TailShares {
            load,
            work: if self.wanted.work { above.second / self.whole.second } else { 0.0 },
            jobs: if self.wanted.slowdown { above.probability } else { 0.0 },
            interaction: self.interaction(above.first / above.probability).max(load).min(1.0),
            spread: (100.0 * (self.control.sizes.range().1 - size) / size).min(1.0),
        }
    }

    fn relevance(&self, shares: TailShares) -> Relevance {
        if self.pending.is_empty() {
            shares.relevance(self.control.stepper.tolerance)
        } else {
            Relevance::FULL
        }
    }

    /// Whether to cut the law at the present threshold. If so, notes what that may cost.
    fn cuts_here(&mut self, shares: TailShares) -> bool {
        let (stepper, sizes) = (&self.control.stepper, self.control.sizes);
        let is_probed = self.pending.first().is_some_and(|&size| size < sizes.range().1);
        let cut = shares.cut(self.size, !matches!(sizes, Sizes::Tasks(_)), is_probed);
        let is_whole =
            self.wanted.whole_queue && stepper.state.shape.floor == usize::from(stepper.has_suspended_row);
        let needs_only_count = !is_whole && self.pending.is_empty() || stepper.is_short_of_budget();
        let is_out_of_range =
            self.tail < LEAST_TAIL || self.size > LEAST_TAIL.recip() || stepper.has_outgrown_rescale();
        let cuts = cut.is_harmless(stepper.tolerance)
            || needs_only_count && shares.has_count(stepper.tolerance)
            || is_out_of_range;
        if cuts {
            self.ending.cut = cut;
        }
        cuts
    }
}
