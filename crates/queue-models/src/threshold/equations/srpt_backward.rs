//! The steady state of SRPT, from the tape of a forward pass.

use super::srpt::{Snapshot, Srpt};
use super::srpt_balance::Balance;
use super::totals::Totals;
use crate::threshold::stepping::backward::{Rows, Transpose};
use crate::threshold::stepping::budget::{Budget, Halt};
use crate::threshold::stepping::dynamics::Dynamics;
use crate::threshold::stepping::kernel::dot_repeating;
use crate::threshold::stepping::stepper::RESCALE;
use crate::threshold::stepping::stepper::Stepper;
use crate::threshold::stepping::tableau::STAGES;
use crate::threshold::stepping::tape::{Action, Step};

pub(crate) fn steady_state(
    stepper: &mut Stepper<Srpt>,
    sizes: &[f64],
    negligible: f64,
) -> Result<Totals, Halt> {
    let Stepper { stages, tape, budget, state, tolerance, .. } = stepper;
    let (server, floor) = (stages.dynamics.server().clone(), state.shape.floor);
    let mut pass = Backward {
        rate: server.arrival_rate,
        slowness: server.slowness_from(floor),
        tolerance: *tolerance,
        budget,
        totals: Totals::new(sizes),
        transpose: Transpose::default(),
        balance: Balance::default(),
        skipped: 0,
        above: Edge::default(),
        counts_tasks: false,
    };
    for event in tape.events.iter().rev() {
        if event.shape.floor > floor + pass.skipped {
            pass.skip_suspended_row();
        }
        let rows = Rows { shape: event.shape, dropped: floor + pass.skipped - event.shape.floor, negligible };
        let data = stages.snapshots_of(tape, event, pass.budget)?;
        match event.action {
            Action::Rescale { count } if count >= floor + pass.skipped => {
                pass.undo_rescale(count - floor - pass.skipped)
            }
            Action::Step { ref step, .. } if step.moves() => pass.step(rows, data, step)?,
            Action::Rescale { .. } | Action::Step { .. } => {}
            Action::Task { tail, probability, .. } => pass.task(rows, data, tail, probability)?,
            Action::Probe { size } => pass.probe(rows, data, size)?,
            Action::Edge { tail, entering: false, .. } => pass.above = pass.edge(rows, data, tail, true)?,
            Action::Edge { size, tail, probability, .. } => pass.atom(rows, data, size, tail, probability)?,
        }
    }
    pass.totals.times.splice(..0, std::iter::repeat_n(0.0, pass.skipped));
    Ok(pass.totals)
}

struct Backward<'a> {
    rate: f64,
    /// From the first count in the totals' times up.
    slowness: &'a [f64],
    tolerance: f64,
    budget: &'a mut Budget,
    totals: Totals,
    transpose: Transpose,
    balance: Balance,
    /// 1 once the threshold has fallen to where the lowest row was suspended, and its count has left the totals' times.
    skipped: usize,
    /// The upper side of the atom that the threshold is in.
    above: Edge,
    counts_tasks: bool,
}

impl Backward<'_> {
    fn skip_suspended_row(&mut self) {
        let times = &mut self.totals.times;
        self.totals.suspended_bias = Some((times.remove(0) / times[0]).abs());
        (self.skipped, self.slowness) = (1, &self.slowness[1..]);
    }

    /// The flow at `count` has been too small so far, and so has all that comes of it. The rest follows suit.
    fn undo_rescale(&mut self, count: usize) {
        self.totals.times.iter_mut().take(count + 1).for_each(|time| *time /= RESCALE);
        if count > 0 {
            self.totals.new_largest /= RESCALE;
        }
    }

    fn step(&mut self, rows: Rows, data: &[f64], step: &Step) -> Result<(), Halt> {
        let Self { rate, slowness, skipped, balance, budget, .. } = self;
        let (len, Totals { times, work, slowdown, .. }) = (data.len() / STAGES, &mut self.totals);
        self.transpose.step(times, step.length, rows, |stage, times, growth| {
            let (snapshot, point) =
                (Snapshot::new(rows.shape, &data[stage * len..][..len]), step.points[stage]);
            balance.solve(rows, &snapshot, times, None, budget)?;
            let served = |count: usize| point.pace * slowness[count.min(slowness.len() - 1)];
            growth.push(0.0);
            growth.extend(balance.flows.iter().enumerate().map(|(count, flow)| flow * served(count)));
            *work += point.pace * balance.larger_jobs(*skipped) / (*rate * point.tail);
            if point.hazard > 0.0 && !snapshot.residences.is_empty() {
                *slowdown += point.hazard * point.tail * balance.slowdown(rows, &snapshot, times, usize::MAX);
            }
            Ok(())
        })
    }

    fn task(&mut self, rows: Rows, data: &[f64], tail: f64, probability: f64) -> Result<(), Halt> {
        let Self { totals, balance, above, .. } = self;
        let (mut times, snapshot) = (std::mem::take(&mut totals.times), Snapshot::new(rows.shape, data));
        let shrunk = balance.solve(rows, &snapshot, &mut times, Some(self.slowness), self.budget)?;
        if shrunk < 1.0 {
            totals.scale(shrunk);
            above.present *= shrunk;
            above.slowdown = above.slowdown.map(|slowdown| slowdown * shrunk);
        }
        rows.trim(&mut times);
        totals.times = times;
        totals.work += balance.larger_jobs(0) / (self.rate * tail);
        totals.largest_size += balance.flows[1..].iter().sum::<f64>() / (self.rate * tail);
        totals.new_largest += probability * balance.flows[0] / tail;
        self.counts_tasks = true;
        Ok(())
    }

    fn probe(&mut self, rows: Rows, data: &[f64], size: f64) -> Result<(), Halt> {
        let snapshot = Snapshot::new(rows.shape, data);
        self.balance.solve(rows, &snapshot, &mut self.totals.times, None, self.budget)?;
        let [time, at_floor] = [usize::MAX, 1]
            .map(|counts| size * self.balance.slowdown(rows, &snapshot, &self.totals.times, counts));
        self.record(size, time, at_floor);
        Ok(())
    }

    fn edge(&mut self, rows: Rows, data: &[f64], tail: f64, has_slowdown: bool) -> Result<Edge, Halt> {
        // Edges are subtracted from each other, so nothing above rounding may be cut off.
        let (snapshot, rows) = (Snapshot::new(rows.shape, data), Rows { negligible: 1e-17, ..rows });
        let Self { balance, totals, .. } = self;
        balance.solve(rows, &snapshot, &mut totals.times, None, self.budget)?;
        let (flows, residences) = (&balance.flows, rows.column(snapshot.residences));
        Ok(Edge {
            present: balance.larger_jobs(0) / (self.rate * tail) + dot_repeating(flows, residences),
            at_floor: flows[0] * residences[0] + flows[1] / (self.rate * tail),
            slowdown: has_slowdown.then(|| balance.slowdown(rows, &snapshot, &totals.times, usize::MAX)),
        })
    }

    /// Leaves an atom by its lower side, and finds the response time of its size.
    fn atom(&mut self, rows: Rows, data: &[f64], size: f64, tail: f64, probability: f64) -> Result<(), Halt> {
        let (below, above) =
            (self.edge(rows, data, tail, !self.counts_tasks)?, std::mem::take(&mut self.above));
        let time = match (below.slowdown, above.slowdown) {
            // Across an atom that carries little load Little's law is lost in rounding, and a line will do.
            (_, Some(last)) if probability < 1e-3 * self.tolerance * tail => size * last,
            (Some(first), Some(last)) if (first / last - 1.0).powi(2) < 0.1 * self.tolerance => {
                size * first.midpoint(last)
            }
            _ => (below.present - above.present) / (self.rate * probability),
        };
        self.totals.slowdown += probability * time / size;
        self.record(size, time, below.at_floor / (self.rate * probability));
        Ok(())
    }

    fn record(&mut self, size: f64, time: f64, at_floor: f64) {
        if let Some(response) = self.totals.response(size) {
            (response.time, response.at_floor) = (time, if self.skipped == 0 { at_floor } else { 0.0 });
        }
    }
}

/// One side of an atom.
#[derive(Clone, Copy, Debug, Default)]
struct Edge {
    /// The jobs present that came with a size above the threshold, and the part of them due to the lowest row.
    present: f64,
    at_floor: f64,
    /// That of a job just on this side. There is none just below a whole number of tasks.
    slowdown: Option<f64>,
}
