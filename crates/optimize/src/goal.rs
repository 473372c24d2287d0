//! What is sought, and how well one policy's figures answer it.

use std::collections::BTreeMap;

use scenario::{Cost, Counted, Metric, Metrics, Omission, Outcome, Scenario};

use crate::confidence::Confidence;
use crate::search::Score;
use crate::{Error, Figures, ProblemKind};

/// A replayed figure may exceed its true value by this factor through rounding alone.
pub(crate) const ROUNDING: f64 = 1.0 + 1e-12;

/// What to minimise, and within what.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Goal {
    pub objective: Metric,
    pub limits: BTreeMap<Metric, f64>,
    /// With this, the limits apply to bounds on other traffic, and not to the figures themselves.
    pub confidence: Option<Confidence>,
    /// The weights of the cost, if the objective is the cost per job of a trace.
    per_job: Option<Cost>,
}

/// What an evaluator found for one policy.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Evaluation {
    pub metrics: Metrics,
    /// Under a confidence, what each limited metric may reach on more such traffic, where that can be said.
    pub bounds: BTreeMap<Metric, f64>,
    /// No server ever had more jobs than this.
    pub most_jobs: Option<usize>,
    /// Whether even the highest speed that a replay reached cannot carry its load.
    pub falls_behind: bool,
}

impl Evaluation {
    /// Adds what a replay saw of the queue. A backlog that only the end of the trace has stopped grows on with more
    /// traffic, so nothing bounds its figures.
    pub fn with_backlog(mut self, most_jobs: usize, falls_behind: bool) -> Self {
        if falls_behind {
            self.bounds.values_mut().for_each(|bound| *bound = f64::INFINITY);
        }
        Self { most_jobs: Some(most_jobs), falls_behind, ..self }
    }

    pub fn value(&self, metric: Metric) -> f64 {
        value(&self.metrics, metric)
    }
}

impl From<Metrics> for Evaluation {
    fn from(metrics: Metrics) -> Self {
        Self { metrics, ..Self::default() }
    }
}

fn value(metrics: &Metrics, metric: Metric) -> f64 {
    metrics.get(&metric).map_or(f64::INFINITY, |estimate| estimate.value)
}

impl Goal {
    /// The goal that a scenario's keys set: least energy per job within the limits, or least cost if there are none.
    pub fn of(scenario: &Scenario) -> Result<Self, Error> {
        let search = scenario.search();
        let tasks = scenario.model().is_some_and(|model| model.tasks);
        for (metric, &limit) in &search.limits {
            let fault = match metric {
                Metric::Tasks | Metric::LargestJobTime | Metric::LargestJobSize if !tasks => {
                    "needs `sizes.tasks = true`"
                }
                Metric::Orbit if scenario.retrial().is_none() => "needs `retrial.rate`",
                _ if limit <= 0.0 => "must be above 0",
                _ => continue,
            };
            return Err(Error::InvalidInput(format!("`optimize.limit.{metric}` {fault}")));
        }
        if !search.limits.is_empty() {
            let confidence = search.confidence.map(Confidence::new);
            return Ok(Self { confidence, ..Self::within(search.limits.clone()) });
        }
        let replayed = scenario.trace().is_some() && search.evaluator != scenario::Evaluator::Solve;
        let per_job = replayed.then(|| scenario.cost());
        Ok(Self { objective: Metric::Cost, limits: BTreeMap::new(), confidence: None, per_job })
    }

    /// Least energy per job within `limits`.
    pub fn within(limits: BTreeMap<Metric, f64>) -> Self {
        Self { objective: Metric::EnergyPerJob, limits, confidence: None, per_job: None }
    }

    pub fn without_confidence(&self) -> Self {
        Self { confidence: None, ..self.clone() }
    }

    /// The metrics that a score needs.
    pub fn metrics(&self) -> Vec<Metric> {
        let mut metrics = vec![self.objective];
        match self.per_job.map(|cost| cost.count) {
            Some(Counted::Jobs) => metrics.extend([Metric::Response, Metric::EnergyPerJob]),
            Some(_) => metrics.extend([Metric::Response, Metric::Jobs]),
            None => metrics.extend(self.limits.keys().filter(|&&metric| metric != self.objective)),
        }
        metrics
    }

    /// The highest percentile that is limited.
    pub fn percentile(&self) -> Option<Metric> {
        let quantiles = self.limits.keys().filter_map(|&metric| Some((metric, metric.quantile()?)));
        quantiles.max_by(|a, b| a.1.total_cmp(&b.1)).map(|entry| entry.0)
    }

    /// The cost of a replay over its jobs, if that is the objective. The cost per unit time would not do, since a
    /// policy that runs late spreads its cost over a longer time.
    pub fn cost_per_job(&self, metrics: &Metrics) -> Option<f64> {
        let (cost, of) = (self.per_job?, |metric| metrics.get(&metric).map(|estimate| estimate.value));
        if cost.count == Counted::Jobs {
            return Some(cost.of(of(Metric::Response)?, of(Metric::EnergyPerJob)?));
        }
        // By Little's law, the mean response over the mean count is the replay's time per job.
        Some(of(Metric::Cost)? * of(Metric::Response)? / of(Metric::Jobs)?)
    }

    /// The figure to minimise; infinite if it is missing.
    pub fn objective_of(&self, metrics: &Metrics) -> f64 {
        match self.per_job {
            Some(_) => self.cost_per_job(metrics).unwrap_or(f64::INFINITY),
            None => value(metrics, self.objective),
        }
    }

    /// Bounds on metrics that a policy must keep within to meet the limits and reach `objective`.
    pub fn to_reach(&self, objective: f64) -> Vec<(Metric, f64)> {
        let limits = self.limits.iter().map(|(&metric, &limit)| (metric, limit));
        limits.chain(self.per_job.is_none().then_some((self.objective, objective))).collect()
    }

    /// A policy's metrics, with the bounds that the goal asks for.
    ///
    /// `per_job` gives the values that a metric is the mean or a percentile of, if there are such: one for each job
    /// in order of arrival, with NaN for a job that has none.
    pub fn evaluation<'a>(
        &self,
        metrics: Metrics,
        per_job: impl Fn(Metric) -> Option<&'a [f64]>,
    ) -> Evaluation {
        let bound = |(&metric, &limit): (&Metric, &f64)| {
            let (confidence, seen) = (self.confidence?, metrics.get(&metric)?.value);
            let bound = confidence.bound(per_job(metric)?, metric.quantile(), seen);
            Some((metric, at_limit_if_rounded(bound, limit)))
        };
        let bounds = self.limits.iter().filter_map(bound).collect();
        Evaluation { metrics: self.rounded(metrics), bounds, ..Evaluation::default() }
    }

    /// What the limit on `metric` applies to.
    pub fn limited(&self, evaluation: &Evaluation, metric: Metric) -> f64 {
        let bound = evaluation.bounds.get(&metric).filter(|_| self.confidence.is_some());
        bound.copied().unwrap_or_else(|| evaluation.value(metric))
    }

    pub fn score(&self, evaluation: &Evaluation) -> Score {
        let limited =
            |score: Score, (&metric, &limit)| score.limited(self.limited(evaluation, metric), limit);
        self.limits.iter().fold(Score::new(self.objective_of(&evaluation.metrics)), limited)
    }

    /// The score of the figures themselves, whatever the confidence.
    pub fn score_as_seen(&self, metrics: &Metrics) -> Score {
        self.score(&metrics.clone().into())
    }

    /// `metrics`, with a figure that is over its limit only by rounding put at that limit. Traces of round
    /// numbers often meet a limit exactly.
    pub fn rounded(&self, mut metrics: Metrics) -> Metrics {
        for (metric, &limit) in &self.limits {
            if let Some(figure) = metrics.get_mut(metric) {
                figure.value = at_limit_if_rounded(figure.value, limit);
            }
        }
        metrics
    }

    /// The limits that `metrics` exceed, each with its value.
    pub fn exceeded<'a>(&'a self, metrics: &'a Metrics) -> impl Iterator<Item = (Metric, f64, f64)> + 'a {
        let valued = |(&metric, &limit)| Some((metric, limit, metrics.get(&metric)?.value));
        self.limits.iter().filter_map(valued).filter(|(_, limit, value)| value > limit)
    }

    /// A policy's figures, or why it has none. Only a cancellation is passed on.
    pub fn figures(&self, outcome: Result<Outcome, Error>) -> Result<Figures, Error> {
        let (metrics, problem) = match outcome {
            Ok(outcome) => {
                let kind = |metric| {
                    if outcome.is_infinite(metric) { ProblemKind::Infinite } else { ProblemKind::NotFound }
                };
                let problem =
                    self.missing(&outcome).map(|metric| (kind(metric), why_missing(&outcome, metric)));
                (outcome.metrics, problem)
            }
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(Error::Unstable(reason)) => (Metrics::new(), Some((ProblemKind::Unstable, reason))),
            Err(error) => (Metrics::new(), Some((ProblemKind::NotFound, error.to_string()))),
        };
        let (problem_kind, problem) = problem.unzip();
        Ok(Figures {
            meets_limits: self.score_as_seen(&metrics).meets_limits(),
            cost_per_job: self.cost_per_job(&metrics),
            metrics,
            problem,
            problem_kind,
        })
    }

    /// A metric that a score needs and `outcome` lacks.
    pub fn missing(&self, outcome: &Outcome) -> Option<Metric> {
        self.metrics().into_iter().find(|&metric| outcome.get(metric).is_none())
    }
}

fn at_limit_if_rounded(value: f64, limit: f64) -> f64 {
    if value <= limit * ROUNDING { value.min(limit) } else { value }
}

/// The outcome's own reason for leaving `metric` out, if it gives one.
pub(crate) fn why_missing(outcome: &Outcome, metric: Metric) -> String {
    match outcome.omission(metric) {
        Some(&Omission::Needs(other)) if outcome.omission(other).is_some() => why_missing(outcome, other),
        Some(omission) => format!("`{metric}` is left out: {omission}"),
        None => format!("the {} method gives no `{metric}` for this scenario", outcome.method),
    }
}
