//! What to solve, and how well.

use scenario::{CountRule, Law, Monitor};

use super::accuracy::compare::Request;
use super::accuracy::erlang::ErlangMixture;
use super::accuracy::problem::Problem;
use super::accuracy::refine;
use super::accuracy::sizes::{Sizes, without_zero};
use super::accuracy::solution::Solution;
use super::plan::Plan;
use super::stepping::budget::Budget;
use super::stepping::discipline::Discipline;
use crate::Error;
use crate::error::{positive, stable};

/// The relative error aimed for unless [`Queue::tolerance`] sets another.
pub const DEFAULT_TOLERANCE: f64 = 1e-7;

/// The most tasks in a job, and in one whose response time is wanted.
const MOST_TASKS: f64 = 1e6;
const MOST_WANTED_TASKS: f64 = 1e5;

/// One server with Poisson arrivals, whose speed depends on the job count.
#[derive(Clone, Debug)]
#[must_use]
pub struct Queue<'a> {
    discipline: Discipline,
    arrival_rate: f64,
    law: &'a Law,
    rule: &'a CountRule,
    tasks: bool,
    sizes: &'a [f64],
    tolerance: f64,
    count_only: bool,
    budget_factor: f64,
    monitor: Monitor,
}

impl<'a> Queue<'a> {
    /// Jobs arrive at `arrival_rate` (λ) with sizes from `law`, and are served at the speeds of `rule`.
    pub fn new(discipline: Discipline, arrival_rate: f64, law: &'a Law, rule: &'a CountRule) -> Self {
        Self {
            discipline,
            arrival_rate,
            law,
            rule,
            tasks: false,
            sizes: &[],
            tolerance: DEFAULT_TOLERANCE,
            count_only: false,
            budget_factor: 1.0,
            monitor: Monitor::new(),
        }
    }

    /// Whether a size counts exponential tasks of mean 1. SRPT then sees only whole tasks; LAS still goes by work.
    pub fn tasks(self, tasks: bool) -> Self {
        Self { tasks, ..self }
    }

    /// The sizes whose mean response time is wanted. They need not be sizes that the law gives.
    pub fn sizes(self, sizes: &'a [f64]) -> Self {
        Self { sizes, ..self }
    }

    /// The relative error to aim for. A result that falls short of it carries a warning.
    /// A law with thousands of values, which are merged, is allowed ten times as much.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Whether to find only the law of the count and the number of tasks, which is cheaper.
    pub fn count_only(self, count_only: bool) -> Self {
        Self { count_only, ..self }
    }

    /// Scales the work done before giving up. The default, 1, is a few seconds' worth, counted in operations.
    pub fn budget_factor(self, budget_factor: f64) -> Self {
        Self { budget_factor, ..self }
    }

    /// Another name for [`budget_factor`](Self::budget_factor).
    pub fn patience(self, factor: f64) -> Self {
        self.budget_factor(factor)
    }

    /// Reports each pass to `monitor`, and stops when it is cancelled.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Finds the steady state.
    ///
    /// # Errors
    /// [`Error::InvalidInput`], [`Error::Unstable`], [`Error::Cancelled`], or [`Error::NotConverged`] if not even
    /// the law of the count could be found within the work budget.
    pub fn solve(&self) -> Result<Solution, Error> {
        let Self { rule, arrival_rate, sizes, tolerance, .. } = *self;
        refine::solve(&self.check()?, Request { rule, arrival_rate, sizes, tolerance }, self.budget())
    }

    /// Chooses steps and truncations for solving this queue at nearby speeds.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn plan(&self) -> Result<Plan, Error> {
        let problem = self.clone().count_only(true).check()?;
        Plan::new(problem, self.tolerance, self.budget(), self.monitor.clone())
    }

    fn budget(&self) -> Budget {
        Budget::new(self.budget_factor, self.monitor.clone())
    }

    fn check(&self) -> Result<Problem, Error> {
        let load = positive("arrival rate", self.arrival_rate)? * self.law.mean();
        positive("tolerance", self.tolerance)?;
        positive("budget factor", self.budget_factor)?;
        if let Some(size) = self.sizes.iter().find(|size| !(size.is_finite() && **size >= 0.0)) {
            return Err(Error::invalid(format!(
                "a wanted size must be a finite number from 0 up, not {size}"
            )));
        }
        let law = without_zero(self.law);
        if self.tasks && !law.is_counting() {
            return Err(Error::invalid("sizes that count tasks must be whole numbers"));
        }
        stable(load, self.rule.limit())?;
        if self.tasks && law.max() > MOST_TASKS {
            return Err(Error::not_covered("the threshold method takes jobs of at most a million tasks"));
        }
        let can_be_found =
            |size: &f64| *size > 0.0 && (!self.tasks || size.fract() == 0.0 && *size <= MOST_WANTED_TASKS);
        let mut wanted: Vec<f64> =
            self.sizes.iter().copied().filter(|size| !self.count_only && can_be_found(size)).collect();
        wanted.sort_by(f64::total_cmp);
        wanted.dedup();
        let sizes = match (self.tasks, self.discipline) {
            (false, _) => Sizes::Work(law),
            (true, Discipline::Srpt) => Sizes::Tasks(law),
            (true, Discipline::Las) => Sizes::Erlang(ErlangMixture::new(&law)),
        };
        Ok(Problem {
            discipline: self.discipline,
            arrival_rate: self.arrival_rate * self.law.tail(0.0),
            load,
            sizes,
            rule: self.rule.clone(),
            count_only: self.count_only,
            wanted,
        })
    }
}
