//! Policies side by side.

use optimize::{AtLoad, Baseline, Contender, Figures, Optimum, ProblemKind};
use report::{Table, number};
use scenario::{Metric, Metrics};

use super::wording::{View, share};
use crate::view::inference::clocks;
use crate::view::units::title;

/// One row of a comparison.
pub(super) struct Line<'a> {
    label: String,
    metrics: &'a Metrics,
    cost_per_job: Option<f64>,
    meets_limits: bool,
    assured: Option<bool>,
    problem: Option<ProblemKind>,
}

impl<'a> Line<'a> {
    pub fn new(label: impl Into<String>, figures: &'a Figures) -> Self {
        let &Figures { ref metrics, cost_per_job, meets_limits, problem_kind, .. } = figures;
        Self {
            label: label.into(),
            metrics,
            cost_per_job,
            meets_limits,
            assured: None,
            problem: problem_kind,
        }
    }

    pub fn best(label: &str, optimum: &'a Optimum) -> Self {
        let (metrics, cost_per_job) = (&optimum.outcome.metrics, optimum.cost_per_job);
        Self { label: label.into(), metrics, cost_per_job, meets_limits: true, assured: None, problem: None }
    }

    /// A metric's value; for the cost of a trace, that per job.
    fn value(&self, metric: Metric) -> Option<f64> {
        let per_job = self.cost_per_job.filter(|_| metric == Metric::Cost);
        per_job.or_else(|| self.metrics.get(&metric).map(|estimate| estimate.value))
    }

    /// A word for a figure that is missing. The JSON has the whole reason.
    fn lack(&self) -> &'static str {
        match self.problem {
            Some(ProblemKind::Unstable) => "unstable",
            Some(ProblemKind::Infinite) => "infinite",
            _ => "not found",
        }
    }

    fn standing(&self) -> &'static str {
        match (self.meets_limits, self.assured) {
            (false, _) => "MISSED",
            (true, None) => "met",
            (true, Some(true)) => "assured",
            (true, Some(false)) => "not assured",
        }
    }
}

impl View<'_> {
    /// The best policy above each baseline, on the searched or the held-out jobs.
    pub(super) fn against_baselines<'a>(
        &'a self,
        best: Line<'a>,
        figures: impl Fn(&'a Baseline) -> Option<&'a Figures>,
    ) -> Table {
        let baselines =
            self.optimum.baselines.iter().filter_map(|each| Some(Line::new(self.name(each), figures(each)?)));
        let mut lines: Vec<_> = [best].into_iter().chain(baselines).collect();
        // Under FCFS, the two baselines at top speed are one.
        lines.dedup_by(|a, b| a.label == b.label);
        self.comparison("Policy", &lines, lines.len() > 1)
    }

    pub(super) fn ranking(&self) -> Table {
        let ranking = &self.optimum.ranking;
        let several = ranking.iter().any(|contender| contender.servers > 1);
        let is_inference = self.asked.inference().is_some();
        let line = |contender: &Contender| match contender.servers {
            _ if is_inference => clocks::choice(self.asked, contender),
            _ if !several => contender.scheduler.to_string(),
            1 => format!("{}, 1 server", contender.scheduler),
            servers => format!("{}, {servers} servers", contender.scheduler),
        };
        let lines: Vec<_> = ranking
            .iter()
            .map(|contender| Line {
                assured: contender.assured,
                ..Line::new(line(contender), &contender.figures)
            })
            .collect();
        self.comparison(if several || is_inference { "Choice" } else { "Scheduler" }, &lines, false)
    }

    pub(super) fn other_loads(&self) -> Table {
        let (less, more): (Vec<_>, Vec<_>) =
            self.optimum.robustness.iter().partition(|at| at.load_factor < 1.0);
        let percent = |at: &AtLoad| (at.load_factor - 1.0).abs() * 100.0;
        let less = less.into_iter().map(|at| Line::new(format!("{:.0}% less", percent(at)), &at.figures));
        let more = more.into_iter().map(|at| Line::new(format!("{:.0}% more", percent(at)), &at.figures));
        let lines: Vec<_> = less.chain([Line::best("as given", self.optimum)]).chain(more).collect();
        self.comparison("Load", &lines, false)
    }

    /// With `savings`, the first line is the best policy, and each other says what that saves over it.
    fn comparison(&self, subject: &str, lines: &[Line<'_>], savings: bool) -> Table {
        let (objective, limited) = (self.optimum.objective, !self.optimum.limits.is_empty());
        let metrics = self.columns();
        let heading = |&metric: &Metric| match metric {
            Metric::SpeedChanges if self.units.time([1.0]).symbol().is_empty() => "Switch rate",
            Metric::SpeedChanges => "Switches/s",
            Metric::Cost if self.optimum.cost_per_job.is_some() => "Cost per job",
            _ => title(metric),
        };
        let extra = [savings.then_some("Saving"), limited.then_some("Limits")].into_iter().flatten();
        let mut table = Table::new([subject].into_iter().chain(metrics.iter().map(heading)).chain(extra));
        for (index, line) in lines.iter().enumerate() {
            let cell = |&metric: &Metric| match line.metrics.get(&metric) {
                Some(_)
                    if metric == Metric::Cost
                        && let Some(cost) = line.cost_per_job =>
                {
                    number::significant(cost, 4)
                }
                Some(estimate) => {
                    let unit = self.units.metric(metric, lines.iter().filter_map(|line| line.value(metric)));
                    // A solver's error is far below the digits shown.
                    let error = if estimate.error > 1e-5 * estimate.value { estimate.error } else { 0.0 };
                    unit.format_with_error(estimate.value, error)
                }
                None if metric == objective => line.lack().to_owned(),
                None => String::new(),
            };
            let pair =
                lines[0].value(objective).zip(line.value(objective)).filter(|pair| index > 0 && pair.1 > 0.0);
            let saving = pair.map(|(best, other)| share(1.0 - best / other));
            let extra =
                [savings.then(|| saving.unwrap_or_default()), limited.then(|| line.standing().to_owned())];
            table.row(
                [line.label.clone()]
                    .into_iter()
                    .chain(metrics.iter().map(cell))
                    .chain(extra.into_iter().flatten()),
            );
            if savings && index == 0 {
                table.highlight();
            }
        }
        table
    }

    /// The objective, then the usual and the limited figures, as far as the best policy has them.
    fn columns(&self) -> Vec<Metric> {
        let optimum = self.optimum;
        let times = match optimum.scenario.inference() {
            Some(_) => [Metric::TtftP99, Metric::TpotP99],
            None => [Metric::Response, Metric::P99],
        };
        let usual = [optimum.objective, Metric::EnergyPerJob, times[0], times[1]];
        let switches = (optimum.scenario.speed().switch_time > 0.0).then_some(Metric::SpeedChanges);
        let mut metrics = Vec::new();
        for metric in usual.into_iter().chain(optimum.limits.keys().copied()).chain(switches) {
            if !metrics.contains(&metric) && optimum.outcome.get(metric).is_some() {
                metrics.push(metric);
            }
        }
        metrics
    }
}
