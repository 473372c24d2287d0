//! Single steps of the forward pass: tried, checked, and recorded.

use std::collections::BTreeSet;

use super::budget::{Budget, Halt};
use super::discipline::Discipline;
use super::dynamics::Dynamics;
use super::error_norm::{ErrorNorm, Relevance, StateSummary};
use super::kernel::combine;
use super::state::{Point, Shape, State};
use super::tableau::{COUPLING, FIFTH_ORDER_ERROR, STAGES, THIRD_ORDER_ERROR, WEIGHTS};
use super::tape::{Action, Event, Step, Tape};

/// 2¹⁶⁰, about 1e48. Scaling by a power of 2 changes no digit.
pub(crate) const RESCALE: f64 = f64::from_bits((1023 + 160) << 52);

/// How a step that was tried turned out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    /// The local error in tolerances; infinite if the step broke down.
    pub error: f64,
    pub summary: StateSummary,
}

/// The stages of one step.
#[derive(Debug)]
pub(crate) struct Stages<D> {
    pub dynamics: D,
    stage: Vec<f64>,
    slopes: Vec<f64>,
    snapshots: Vec<f64>,
}

impl<D: Dynamics> Stages<D> {
    fn evaluate(
        &mut self,
        shape: Shape,
        state: &[f64],
        step: &Step,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let multiplies = step.moves() || D::DISCIPLINE == Discipline::Srpt;
        let per_entry = 60 + if multiplies { shape.width / 2 } else { 0 };
        budget.spend(STAGES * (shape.matrices() * shape.area() * per_entry + 1000))?;
        let (len, snapshot_len) = (shape.len(), self.dynamics.snapshot_len(shape));
        self.stage.resize(len, 0.0);
        if self.slopes.len() != STAGES * len {
            self.slopes.clear();
            self.slopes.resize(STAGES * len, 0.0);
        }
        self.snapshots.resize(STAGES * snapshot_len, 0.0);
        for (index, snapshot) in self.snapshots.chunks_exact_mut(snapshot_len).enumerate() {
            let (earlier, later) = self.slopes.split_at_mut(index * len);
            combine(&mut self.stage, Some(state), step.length, COUPLING[index], earlier);
            self.dynamics.slope(shape, step.points[index], &self.stage, &mut later[..len], snapshot);
        }
        Ok(())
    }

    /// The snapshots of a recorded step's stages, one after another.
    pub fn snapshots_of<'a>(
        &'a mut self,
        tape: &'a Tape,
        event: &Event,
        budget: &mut Budget,
    ) -> Result<&'a [f64], Halt> {
        let data = &tape.data[event.data.clone()];
        if let Action::Step { step, checkpoint: true } = &event.action {
            self.evaluate(event.shape, data, step, budget)?;
            return Ok(&self.snapshots);
        }
        Ok(data)
    }
}

#[derive(Debug)]
pub(crate) struct Stepper<'a, D> {
    pub stages: Stages<D>,
    pub state: State,
    pub tape: Tape,
    pub budget: &'a mut Budget,
    pub tolerance: f64,
    /// The counts whose rows have been scaled to keep them in range.
    pub rescaled: BTreeSet<usize>,
    /// Whether the row below the lowest is to be put back later.
    pub has_suspended_row: bool,
    /// The state after the step last tried.
    tried: State,
    norm: ErrorNorm,
}

impl<'a, D: Dynamics> Stepper<'a, D> {
    pub fn new(dynamics: D, floor: usize, tolerance: f64, budget: &'a mut Budget) -> Self {
        let rows = dynamics.server().slowness.len() - floor;
        let state = State::start(Shape { discipline: D::DISCIPLINE, floor, rows, width: 8 });
        let stages = Stages { dynamics, stage: vec![], slopes: vec![], snapshots: vec![] };
        Self {
            stages,
            tried: state.clone(),
            state,
            tape: Tape::new(),
            budget,
            tolerance,
            rescaled: BTreeSet::new(),
            has_suspended_row: false,
            norm: ErrorNorm::default(),
        }
    }

    pub fn try_step(&mut self, step: &Step) -> Result<Trial, Halt> {
        let (shape, stages) = (self.state.shape, &mut self.stages);
        self.budget.effort.steps += 1;
        self.budget.effort.gains = self.budget.effort.gains.max(shape.width);
        stages.evaluate(shape, &self.state.values, step, self.budget)?;
        self.tried.shape = shape;
        self.tried.values.resize(shape.len(), 0.0);
        let tried = &mut self.tried.values;
        combine(tried, Some(&self.state.values), step.length, &WEIGHTS, &stages.slopes);
        if !tried.iter().fold(true, |finite, value| finite & value.is_finite()) {
            return Ok(Trial { error: f64::INFINITY, summary: StateSummary::default() });
        }
        let server = stages.dynamics.server();
        let summary =
            self.norm.summarise(shape, server, tried, step.end().tail, step.relevance, self.tolerance);
        let [fifth, third] = [FIFTH_ORDER_ERROR, THIRD_ORDER_ERROR].map(|weights| {
            combine(&mut stages.stage, None, step.length, &weights, &stages.slopes);
            self.norm.measure(shape, server, tried, &mut stages.stage)
        });
        // Hairer's blend of the two estimates, which shrinks as the eighth power of the length.
        let error = if fifth == 0.0 { 0.0 } else { fifth / (1.0 + (0.1 * third / fifth).powi(2)).sqrt() };
        Ok(Trial { error: if error.is_nan() { f64::INFINITY } else { error }, summary })
    }

    /// Keeps the step last tried.
    pub fn accept_step(&mut self, step: Step) -> Result<(), Halt> {
        let checkpoint = step.moves() && !self.tape.can_keep_snapshots();
        let data: &[f64] = match (step.moves(), checkpoint) {
            (false, _) => &[],
            (true, true) => &self.state.values,
            (true, false) => &self.stages.snapshots,
        };
        self.tape.record(Action::Step { step: Box::new(step), checkpoint }, self.state.shape, data)?;
        self.adopt_tried()
    }

    fn adopt_tried(&mut self) -> Result<(), Halt> {
        std::mem::swap(&mut self.state, &mut self.tried);
        self.state.normalise();
        self.rescale()
    }

    /// Records `action` with a snapshot of the present state.
    pub fn mark(&mut self, action: Action, point: Point) -> Result<(), Halt> {
        let (shape, stages) = (self.state.shape, &mut self.stages);
        stages.snapshots.resize(stages.dynamics.snapshot_len(shape), 0.0);
        let with_slowdown = !matches!(action, Action::Task { .. });
        stages.dynamics.snapshot(shape, point, &self.state.values, &mut stages.snapshots, with_slowdown);
        self.tape.record(action, shape, &stages.snapshots)
    }

    pub fn try_task(&mut self, tail: f64, relevance: Relevance) -> Result<StateSummary, Halt> {
        let shape = self.state.shape;
        self.budget.spend(shape.area() * (shape.width + 100) + 1000)?;
        self.tried.shape = shape;
        self.tried.values.clone_from(&self.state.values);
        self.stages.dynamics.serve_task(&mut self.tried, tail);
        let server = self.stages.dynamics.server();
        Ok(self.norm.summarise(shape, server, &self.tried.values, tail, relevance, self.tolerance))
    }

    /// Keeps the task last tried.
    pub fn accept_task(&mut self, tail: f64, probability: f64, relevance: Relevance) -> Result<(), Halt> {
        self.mark(Action::Task { tail, probability, relevance }, Point { tail, ..Point::default() })?;
        self.adopt_tried()
    }

    /// Scales up a row's probability of no gain before it underflows. While it is tiny, it acts only as the divisor
    /// of that row's flow, and the backward pass can make up for the scale.
    fn rescale(&mut self) -> Result<(), Halt> {
        let shape = self.state.shape;
        let parts = shape.split_mut(&mut self.state.values);
        for row in 0..if D::DISCIPLINE == Discipline::Srpt { shape.rows - 1 } else { 0 } {
            if parts.started[row * shape.width] < 1e-150 {
                parts.started[row * shape.width] *= RESCALE;
                parts.weights[..=row].iter_mut().for_each(|weight| *weight /= RESCALE);
                self.rescaled.insert(shape.floor + row);
                self.tape.record(Action::Rescale { count: shape.floor + row }, shape, &[])?;
            }
        }
        Ok(())
    }

    pub fn is_rescaled(&self) -> bool {
        !self.rescaled.is_empty()
    }

    /// Whether a rescaled probability is about to be no longer tiny, so that the pass cannot go on. By then the
    /// tail has fallen by 60 orders of magnitude since it was least.
    pub fn has_outgrown_rescale(&self) -> bool {
        let (shape, started) = (self.state.shape, self.state.parts().started);
        self.rescaled.iter().any(|count| shape.row(started, count - shape.floor)[0] > 1e-40)
    }
}
