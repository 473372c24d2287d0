//! Nelder-Mead on the logarithms of the free speeds, restarted while that helps.

use std::cell::RefCell;

use argmin::core::{CostFunction, Executor};
use argmin::solver::neldermead::NelderMead;

use super::history::History;
use super::{Space, Surface};
use crate::Error;

const RESTARTS: usize = 4;
const ITERATIONS_PER_LEVEL: u64 = 150;
/// The first simplex's edge, in log speed.
const EDGE: f64 = 0.25;
/// The cost of exceeding a limit, per share. It must outweigh the share of the objective that this saves.
const PENALTY: f64 = 20.0;
/// The cost of a policy that cannot be judged; argmin cannot take infinities from one another.
const UNKNOWN: f64 = 1e9;

pub(super) fn run(history: &mut History<'_>) -> Result<(), Error> {
    let space = history.space;
    let free: Vec<usize> = (0..space.levels()).filter(|&level| space.is_free(level)).collect();
    let tolerance = match history.searcher.surface {
        Surface::Smooth => 1e-10,
        Surface::Rough => 1e-6,
        Surface::Noisy => 3e-4,
    };
    for _ in 0..RESTARTS {
        let (speeds, before) = history.best();
        if free.is_empty() || !before.is_known() {
            break;
        }
        let origin: Vec<f64> = free.iter().map(|&level| libm::log(speeds[level])).collect();
        let mut simplex = vec![origin; free.len() + 1];
        for (axis, &level) in free.iter().enumerate() {
            // Moving the neighbours along keeps the levels in order, so that each vertex is a new policy.
            let rising = speeds[level] < space.upper[level];
            let moved = if rising { axis..free.len() } else { 0..axis + 1 };
            simplex[axis][moved].iter_mut().for_each(|x| *x += if rising { EDGE } else { -EDGE });
        }
        // argmin panics on an error in the first simplex, so that one is judged beforehand.
        history.scores(&simplex.iter().map(|vertex| policy(space, &free, vertex)).collect::<Vec<_>>())?;
        let problem = Problem { history: RefCell::new(&mut *history), free: &free };
        let iterations = ITERATIONS_PER_LEVEL * free.len() as u64;
        NelderMead::new(simplex)
            .with_sd_tolerance(tolerance)
            .and_then(|solver| {
                Executor::new(problem, solver).configure(|state| state.max_iters(iterations)).run()
            })
            .map_err(|error| {
                error
                    .downcast()
                    .unwrap_or_else(|other| Error::NoMethod(format!("Nelder-Mead failed: {other}")))
            })?;
        if history.best().1.gain_over(&before) <= 10.0 * tolerance {
            break;
        }
    }
    Ok(())
}

fn policy(space: &Space, free: &[usize], vertex: &[f64]) -> Vec<f64> {
    let mut speeds = space.lower.clone();
    free.iter().zip(vertex).for_each(|(&level, &x)| speeds[level] = libm::exp(x));
    space.nearest(&speeds)
}

struct Problem<'a, 'b> {
    history: RefCell<&'a mut History<'b>>,
    free: &'a [usize],
}

impl CostFunction for Problem<'_, '_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, vertex: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        let mut history = self.history.borrow_mut();
        let speeds = policy(history.space, self.free, vertex);
        let score = history.score(&speeds)?;
        if !score.is_known() {
            return Ok(UNKNOWN);
        }
        // Outside the space the score is flat, and the simplex would drift there without a pull back.
        let outside: f64 =
            self.free.iter().zip(vertex).map(|(&k, x)| (x - libm::log(speeds[k])).powi(2)).sum();
        let objective = libm::log(score.objective().max(f64::MIN_POSITIVE));
        Ok(objective + PENALTY * libm::log1p(score.excess()) + 0.01 * outside)
    }
}
