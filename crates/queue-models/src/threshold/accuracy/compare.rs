//! Errors, from the difference between two passes and from what neither could see.

use scenario::{CountRule, Estimate, Metric};

use super::levels::misplaced;
use super::pass::{Figure, Pass};
use super::problem::Problem;
use super::solution::Solution;
use crate::Warning;
use crate::threshold::stepping::discipline::Discipline;

/// A figure whose relative error is above this, and above the tolerance, is left out.
pub(crate) const LOOSEST: f64 = 1e-3;
/// Steps that both passes take alike may each be off by the finer tolerance; this many are allowed for.
const SHARED_STEPS: f64 = 10.0;

/// A solution, and how far it is from done.
pub(crate) struct Comparison {
    pub solution: Solution,
    /// The largest relative error in the law of the count and its first two moments.
    pub count_error: f64,
    /// The largest relative error of a figure that is given, and of any that a finer pass could improve.
    pub given_error: f64,
    pub open_error: f64,
}

/// What the caller asked for, beyond the checked problem.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub rule: &'a CountRule,
    /// Of all jobs, also those of size 0.
    pub arrival_rate: f64,
    pub sizes: &'a [f64],
    pub tolerance: f64,
}

pub(crate) fn compare(problem: &Problem, request: Request, coarse: &Pass, fine: &Pass) -> Comparison {
    let solution = law_of_count(problem, request.rule, coarse, fine);
    let moment = |order| relative(solution.mean_of(|jobs| (jobs as f64).powi(order)));
    let count_error = moment(1).max(moment(2)).max(solution.deviations.iter().sum());
    let comparison = Comparison { solution, count_error, given_error: count_error, open_error: count_error };
    let mut check = FigureCheck { comparison, coarse, fine, loosest: LOOSEST.max(request.tolerance) };
    let work = if problem.has_tasks() { Metric::Tasks } else { Metric::Work };
    if problem.has_finite_work() && (problem.has_tasks() || !problem.count_only) {
        let work = check.metric(work, Pass::work);
        // A task left is one unit of work left, on average.
        check.comparison.solution.tasks = work.filter(|_| problem.has_tasks());
        check.comparison.solution.work = work;
    } else if !problem.count_only {
        check.comparison.solution.warn(Warning::InfiniteWork);
    }
    if !problem.count_only {
        check.extras(problem, request);
    }
    check.comparison
}

fn law_of_count(problem: &Problem, rule: &CountRule, coarse: &Pass, fine: &Pass) -> Solution {
    let mut occupancy = fine.totals.times.clone();
    occupancy.resize(occupancy.len().max(coarse.totals.times.len()), 0.0);
    let earlier = coarse.totals.times.iter().chain(std::iter::repeat(&0.0));
    let mut deviations: Vec<f64> =
        occupancy.iter().zip(earlier).map(|(fine, coarse)| (fine - coarse).abs()).collect();
    let mut shared_error = SHARED_STEPS * (fine.tolerance + fine.floor_bias()) + fine.ending.cut.count_bias;
    if rule.settles_at().is_none_or(|levels| levels > fine.levels) {
        let higher = deviations.iter_mut().skip(fine.levels + 1);
        for (deviation, misplaced) in higher.zip(misplaced(rule, problem.load, fine.levels, &occupancy)) {
            *deviation += misplaced;
            shared_error += misplaced;
        }
    }
    deviations[fine.floor.saturating_sub(1)..=fine.floor].iter_mut().for_each(|at| *at += fine.floor_bias());
    Solution { occupancy, deviations, shared_error, ..Solution::default() }
}

fn relative(estimate: Estimate) -> f64 {
    let error = estimate.error / estimate.value;
    if estimate.value >= f64::MIN_POSITIVE && estimate.is_finite() { error } else { f64::INFINITY }
}

struct FigureCheck<'a> {
    comparison: Comparison,
    coarse: &'a Pass,
    fine: &'a Pass,
    loosest: f64,
}

impl FigureCheck<'_> {
    fn extras(&mut self, problem: &Problem, request: Request) {
        self.comparison.solution.idle = self.metric(Metric::Idle, Pass::idle);
        self.comparison.solution.busy_period =
            self.metric(Metric::BusyPeriod, |pass| pass.busy_period(request.arrival_rate));
        if !problem.has_tasks() {
            self.comparison.solution.slowdown = self.metric(Metric::Slowdown, Pass::slowdown);
        } else if problem.discipline == Discipline::Srpt {
            self.comparison.solution.largest_job_time =
                self.metric(Metric::LargestJobTime, Pass::largest_job_time);
            self.comparison.solution.largest_job_size =
                self.metric(Metric::LargestJobSize, Pass::largest_job_size);
        }
        for &size in request.sizes {
            let response = match problem.wanted.binary_search_by(|wanted| wanted.total_cmp(&size)) {
                Ok(index) => self.figure(Warning::SizeNotConverged(size), |pass| pass.response(index)),
                Err(_) if size == 0.0 => Some(Estimate::exact(0.0)),
                Err(_) => {
                    self.comparison.solution.warn(Warning::NotATaskCount(size));
                    None
                }
            };
            self.comparison.solution.responses.extend(response.map(|response| (size, response)));
        }
    }

    fn metric(&mut self, metric: Metric, of: impl Fn(&Pass) -> Figure) -> Option<Estimate> {
        self.figure(Warning::NotConverged(metric), of)
    }

    /// A figure with its error. If that is too large, the solution gets `warning` instead.
    fn figure(&mut self, warning: Warning, of: impl Fn(&Pass) -> Figure) -> Option<Estimate> {
        let (Figure { value, bias }, comparison) = (of(self.fine), &mut self.comparison);
        // One number can agree by chance, so it is trusted no further than the law of the count.
        let unseen = (bias + comparison.solution.shared_error).max(0.1 * comparison.count_error);
        let estimate = Estimate::new(value, (value - of(self.coarse).value).abs() + unseen * value);
        let error = relative(estimate);
        if bias < self.loosest && error.is_finite() {
            comparison.open_error = comparison.open_error.max(error);
        }
        if error > self.loosest {
            comparison.solution.warn(warning);
            return None;
        }
        comparison.given_error = comparison.given_error.max(error);
        Some(estimate)
    }
}
