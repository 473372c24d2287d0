//! The coefficients whose replay comes closest to the measured times.
//!
//! A small change of a coefficient moves a request into another step, so the error is jagged, and its slope at a point
//! says little. This is Gauss-Newton with slopes taken over wide differences, from several starts that come from the
//! log. Each difference is as wide as it takes to move the times by a few times their spread: short for the sum of
//! coefficients that sets a full server's capacity, long for the ways of sharing that sum. Residuals count by their
//! absolute size, so a few stalled requests do little harm.

use scenario::Monitor;

use super::coefficients::{self, CONTEXT, COUNT, Coefficients, DECODE, OVERHEAD, PROMPT, STEP};
use super::linear::{LeastSquares, dot};
use super::observed::{Observed, Residuals};
use crate::Error;

/// How many of the best starts are followed.
const STARTS: usize = 3;
/// The differences with which a start is followed, each in multiples of the residuals' spread.
const COARSE: [f64; 6] = [1.0, 1.0, 2.0, 2.0, 2.0, 2.0];
/// Those with which the best is refined.
const FINE: [f64; 8] = [2.0, 2.0, 4.0, 2.0, 1.0, 3.0, 2.0, 1.0];
/// No difference is wider than this share of a coefficient's scale.
const WIDEST: f64 = 0.3;
/// The shares of a Gauss-Newton step that are tried.
const STRIDES: [f64; 4] = [2.0, 1.0, 0.5, 0.2];
/// A spread of residuals below this earns no more weight: no clock of a benchmark is better.
const LEAST_SPREAD: f64 = 1e-3;
/// Coefficients whose times differ by less than this share of the residuals' spread fit the log equally well.
/// Textbook standard errors are far smaller, and held the true value in under half of the trials.
const INDISTINCT: f64 = 0.5;
/// The overhead is taken to be 0 give or take this many seconds until the log shows otherwise. The A100 profile's is 22 ms.
const USUAL_OVERHEAD: f64 = 0.05;

/// Coefficients, and how well they fit.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub coefficients: Coefficients,
    residuals: Residuals,
    spreads: [f64; 2],
}

impl Point {
    /// The typical relative error of a time.
    pub fn spread(&self) -> f64 {
        (self.spreads[0] * self.spreads[1]).sqrt()
    }

    /// What a residual of each kind is worth, beside one that is independent of its neighbours. In a backlog one
    /// delay shows in many requests. An offset that all share is the row's fault, and makes them no more alike.
    fn worth(&self) -> [f64; 2] {
        self.residuals.each_ref().map(|kind| {
            let middle = crate::figures::percentile(&mut kind.clone(), 0.5);
            let alike = kind.windows(2).filter(|pair| (pair[0] < middle) == (pair[1] < middle)).count();
            // Independent residuals change sides every other time.
            ((kind.len() - alike) as f64 / alike.max(1) as f64).min(1.0)
        })
    }
}

/// The residuals near a point, as a linear function of a step from it.
struct Linear {
    /// The measurements and the priors.
    system: LeastSquares<COUNT>,
    /// The mean square of the change that a step makes in the residuals, over that of their spread.
    metric: LeastSquares<COUNT>,
}

pub(super) struct Search<'a> {
    pub observed: Observed<'a>,
    scales: Coefficients,
    monitor: &'a Monitor,
}

impl<'a> Search<'a> {
    pub fn new(observed: Observed<'a>, monitor: &'a Monitor) -> Self {
        Self { scales: coefficients::scales(&observed), observed, monitor }
    }

    /// The best of `known` and the starts from the log, each followed for a few steps.
    pub fn explore(&mut self, known: Option<Coefficients>) -> Result<Point, Error> {
        let mut starts: Vec<_> =
            coefficients::starts(&self.scales).into_iter().map(|at| self.point(at)).collect();
        starts.sort_by(|a, b| a.spread().total_cmp(&b.spread()));
        let starts = known.into_iter().chain(starts.iter().map(|start| start.coefficients));
        let mut ends = starts.take(STARTS).map(|start| self.follow(start)).collect::<Result<Vec<_>, _>>()?;
        ends.sort_by(|a, b| a.spread().total_cmp(&b.spread()));
        Ok(ends.swap_remove(0))
    }

    /// A few steps from `start`.
    pub fn follow(&mut self, start: Coefficients) -> Result<Point, Error> {
        Ok(self.descend(start, &COARSE)?.0)
    }

    /// More steps from a `start` that is near, and how far each coefficient can move from there, with the others
    /// making up for it, and fit as well.
    pub fn refine(&mut self, start: Coefficients) -> Result<(Point, Coefficients), Error> {
        let (point, metric) = self.descend(start, &FINE)?;
        let mut metric = self.linearise(&point, &metric, 4.0).metric;
        self.axes().iter().for_each(|axis| metric.add(axis, 0.0, INDISTINCT.powi(2)));
        Ok((point, metric.standard_errors(INDISTINCT)))
    }

    fn descend(
        &mut self,
        start: Coefficients,
        widths: &[f64],
    ) -> Result<(Point, LeastSquares<COUNT>), Error> {
        let (mut point, mut metric) = (self.point(start), LeastSquares::new());
        for &width in widths {
            if self.monitor.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let linear = self.linearise(&point, &metric, width);
            let (from, floors, worth) = (point.coefficients, self.floors(), point.worth());
            let step = linear.system.solve_above(&std::array::from_fn(|at| floors[at] - from[at]));
            for stride in STRIDES {
                let tried = self.moved(&from, &step, stride);
                point = if self.loss(&tried, worth) < self.loss(&point, worth) { tried } else { point };
            }
            metric = linear.metric;
        }
        Ok((point, metric))
    }

    /// A step must take some time, and nothing can be negative.
    fn floors(&self) -> Coefficients {
        std::array::from_fn(|at| if at == STEP { 1e-3 * self.scales[STEP] } else { 0.0 })
    }

    fn moved(&mut self, from: &Coefficients, step: &Coefficients, stride: f64) -> Point {
        let floors = self.floors();
        self.point(std::array::from_fn(|at| (from[at] + stride * step[at]).max(floors[at])))
    }

    fn point(&mut self, coefficients: Coefficients) -> Point {
        let residuals = self.observed.residuals(&coefficients);
        let spread = |kind: &Vec<f64>| {
            kind.iter().map(|each| each.abs()).sum::<f64>() / kind.len() as f64 + LEAST_SPREAD
        };
        Point { coefficients, spreads: residuals.each_ref().map(spread), residuals }
    }

    /// Minus the log-likelihood of the priors and of Laplace errors, each kind at its own spread.
    fn loss(&self, point: &Point, worth: [f64; 2]) -> f64 {
        let misfit =
            |kind: usize| worth[kind] * point.residuals[kind].len() as f64 * libm::log(point.spreads[kind]);
        let penalties =
            self.priors().map(|prior| libm::log1p(dot(&prior, &point.coefficients).powi(2) / 2.0));
        misfit(0) + misfit(1) + penalties.iter().sum::<f64>()
    }

    /// Sums of coefficients that are taken to be 0 give or take 1. Each weighs as much as one measurement, so they
    /// decide only what the log leaves open: a decoded token costs about what a prompt token does, the overhead is
    /// small, and the context takes about a third as long as the fixed part of a step. Their tails are heavy, so a
    /// log can overrule one by any amount.
    fn priors(&self) -> [Coefficients; 3] {
        let mut priors = [[0.0; COUNT]; 3];
        priors[0][DECODE] = (2.0 * self.scales[PROMPT]).recip();
        priors[0][PROMPT] = -priors[0][DECODE];
        priors[1][OVERHEAD] = USUAL_OVERHEAD.recip();
        priors[2][CONTEXT] = 3.0 / self.scales[CONTEXT];
        priors[2][STEP] = -self.scales[STEP].recip();
        priors
    }

    /// Each coefficient over its scale.
    fn axes(&self) -> [Coefficients; COUNT] {
        std::array::from_fn(|at| std::array::from_fn(|other| f64::from(other == at) / self.scales[at]))
    }

    /// The slope of each residual, from differences that change the residuals by `width` in the last `metric`.
    fn slopes(&mut self, point: &Point, metric: &LeastSquares<COUNT>, width: f64) -> [Vec<Coefficients>; 2] {
        let mut bounded = *metric;
        self.axes().iter().for_each(|axis| bounded.add(axis, 0.0, (width / WIDEST).powi(2)));
        let pairs = bounded
            .unit_directions()
            .map(|step| [-width, width].map(|by| self.moved(&point.coefficients, &step, by)));
        // A floor may have cut a difference short, so the slopes are solved for from those that were taken.
        let taken: [Coefficients; COUNT] = pairs
            .each_ref()
            .map(|[low, high]| std::array::from_fn(|at| high.coefficients[at] - low.coefficients[at]));
        let mut frame = LeastSquares::new();
        taken.iter().for_each(|difference| frame.add(difference, 0.0, 1.0));
        let duals: [Coefficients; COUNT] =
            taken.map(|difference| frame.solve_for(difference).unwrap_or_default());
        [0, 1].map(|kind| {
            let slope = |place: usize| {
                let rises = pairs
                    .each_ref()
                    .map(|[low, high]| high.residuals[kind][place] - low.residuals[kind][place]);
                std::array::from_fn(|at| dot(&rises, &duals.map(|dual| dual[at])))
            };
            (0..point.residuals[kind].len()).map(slope).collect()
        })
    }

    fn linearise(&mut self, point: &Point, metric: &LeastSquares<COUNT>, width: f64) -> Linear {
        let (slopes, worth) = (self.slopes(point, metric, width), point.worth());
        let (mut system, mut metric) = (LeastSquares::new(), LeastSquares::new());
        for (kind, residuals) in point.residuals.iter().enumerate() {
            let spread = point.spreads[kind];
            for (slope, &residual) in slopes[kind].iter().zip(residuals) {
                // Huber's weight: squares near the middle, and absolute values beyond.
                let weight = (spread * residual.abs().max(spread)).recip();
                system.add(slope, -residual, worth[kind] * weight);
                metric.add(slope, 0.0, weight / (2 * residuals.len()) as f64);
            }
        }
        for prior in &self.priors() {
            let off = dot(prior, &point.coefficients);
            system.add(prior, -off, (1.0 + off * off / 2.0).recip());
        }
        // No step goes far beyond a coefficient's scale, even where nothing in the log depends on it.
        self.axes().iter().for_each(|axis| system.add(axis, 0.0, 1.0));
        Linear { system, metric }
    }
}
