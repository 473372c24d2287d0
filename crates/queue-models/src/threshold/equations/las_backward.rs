//! The steady state of LAS, from the tape of a forward pass.
//!
//! The pass finds how long a job takes to grow a little older at each age. Response times, work and slowdown are
//! integrals of that delay, each with its own weight.

use scenario::Law;

use super::las::Las;
use super::totals::{Response, Totals};
use crate::threshold::stepping::backward::{Rows, Transpose};
use crate::threshold::stepping::budget::Halt;
use crate::threshold::stepping::dynamics::Dynamics;
use crate::threshold::stepping::kernel::{add_scaled, dot_repeating};
use crate::threshold::stepping::state::Point;
use crate::threshold::stepping::stepper::Stepper;
use crate::threshold::stepping::tableau::{COUPLING, STAGES, WEIGHTS};
use crate::threshold::stepping::tape::{Action, Step};

/// `last` is the largest size and its probability. For jobs of tasks, `works` has the law of each wanted size's work.
pub(crate) fn steady_state(
    stepper: &mut Stepper<Las>,
    sizes: &[f64],
    works: &[Law],
    last: (f64, f64),
    negligible: f64,
) -> Result<Totals, Halt> {
    let Stepper { stages, tape, budget, state, .. } = stepper;
    let (rate, floor) = (stages.dynamics.server().arrival_rate, state.shape.floor);
    let (mut totals, mut transpose) = (Totals::new(sizes), Transpose::default());
    // E[X − age; X > age] and E[1/X; X > age].
    let (mut work_left, mut inverse_size) = (0.0, last.1 / last.0);
    // The wanted sizes from this index on are above the threshold.
    let mut passed = sizes.len();
    for event in tape.events.iter().rev() {
        let step = match event.action {
            Action::Step { ref step, .. } => step,
            Action::Probe { size } | Action::Edge { size, .. } => {
                passed = sizes.partition_point(|&wanted| wanted < size);
                continue;
            }
            Action::Task { .. } | Action::Rescale { .. } => continue,
        };
        let work_left = integrate_down(&mut work_left, step, |point| point.tail * point.pace);
        let inverse_size = integrate_down(&mut inverse_size, step, |point| {
            if point.size > 0.0 { point.tail * point.hazard / point.size } else { 0.0 }
        });
        if !step.moves() {
            continue;
        }
        let rows = Rows { shape: event.shape, dropped: floor - event.shape.floor, negligible };
        let data = stages.snapshots_of(tape, event, budget)?;
        let (len, Totals { times, work, slowdown, responses, .. }) = (data.len() / STAGES, &mut totals);
        transpose.step(times, step.length, rows, |stage, times, growth| {
            budget.spend(times.len() * (2 * rows.shape.width + 60) + 1000 * works.len())?;
            let (interruptions, delays) = data[stage * len..][..len].split_at(rows.shape.area());
            growth.resize(times.len() + rows.shape.width, 0.0);
            for (count, &time) in times.iter().enumerate() {
                add_scaled(&mut growth[count..], time, rows.row(interruptions, count));
            }
            let delays = rows.column(delays);
            let (delay, at_floor) = (dot_repeating(times, delays), times[0] * delays[0]);
            *work += rate * work_left[stage] * delay;
            *slowdown += inverse_size[stage] * delay;
            let add = |response: &mut Response, reached: f64| {
                response.time += reached * delay;
                response.at_floor += reached * at_floor;
            };
            if works.is_empty() {
                responses[passed..].iter_mut().for_each(|response| add(response, 1.0));
            } else {
                let age = step.points[stage].size;
                responses.iter_mut().zip(works).for_each(|(response, work)| add(response, work.tail(age)));
            }
            Ok(())
        })?;
    }
    Ok(totals)
}

/// Takes the integral of `rate` from the threshold up back through a step, and returns its value at each stage.
fn integrate_down(integral: &mut f64, step: &Step, rate: impl Fn(Point) -> f64) -> [f64; STAGES] {
    let rates = step.points.map(rate);
    let part = |weights: &[f64]| {
        step.length * weights.iter().zip(rates).map(|(weight, rate)| weight * rate).sum::<f64>()
    };
    *integral += part(&WEIGHTS);
    COUPLING.map(|weights| *integral - part(weights))
}
