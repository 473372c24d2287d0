//! What follows from a scenario without solving it. The solvers, the simulator and the optimiser all ask here.

mod tails;

pub use tails::Divergence;

use crate::{Dispatch, Feature, Metric, Model, RetrialKind, Scenario, Scheduler, Servers, SpeedRule};

/// What follows from a scenario without solving it.
///
/// [`Scenario`] has the common questions as methods of its own. This type is for a simulator in which a user's own
/// scheduler, rule or workload replaces the scenario's: nothing is then concluded from the part that was replaced.
#[derive(Clone, Copy, Debug)]
pub struct Facts<'a> {
    scenario: &'a Scenario,
    scheduler: Option<Scheduler>,
    rule: Option<&'a SpeedRule>,
    knows_workload: bool,
}

impl<'a> Facts<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let scheduler = scenario.retrial.is_none().then_some(scenario.scheduler);
        Self { scenario, scheduler, rule: Some(&scenario.speed.rule), knows_workload: true }
    }

    /// The facts that hold whatever the scheduler, if `replaced`.
    #[must_use]
    pub fn scheduler_replaced(self, replaced: bool) -> Self {
        Self { scheduler: self.scheduler.filter(|_| !replaced), ..self }
    }

    /// The facts that hold whatever the speed rule, if `replaced`.
    #[must_use]
    pub fn rule_replaced(self, replaced: bool) -> Self {
        Self { rule: self.rule.filter(|_| !replaced), ..self }
    }

    /// The facts that hold whatever the jobs, if `replaced`.
    #[must_use]
    pub fn workload_replaced(self, replaced: bool) -> Self {
        Self { knows_workload: self.knows_workload && !replaced, ..self }
    }

    /// The scheduler, unless it was replaced or there are retrials, to which none applies.
    pub fn scheduler(&self) -> Option<Scheduler> {
        self.scheduler
    }

    /// The laws that jobs are drawn from, unless they were replaced or the jobs are a trace.
    pub fn model(&self) -> Option<&'a Model> {
        self.scenario.model().filter(|_| self.knows_workload)
    }

    /// Whether a metric means anything here.
    pub fn applies(&self, metric: Metric) -> bool {
        let has = |feature| self.scenario.has(feature);
        match metric {
            _ if has(Feature::Inference) => metric.applies_to_inference(),
            _ if metric.needs_tokens() => false,
            Metric::Tasks => has(Feature::Tasks),
            Metric::Slowdown => !has(Feature::Tasks),
            Metric::Orbit => has(Feature::Retrial),
            Metric::LargestJobTime | Metric::LargestJobSize => {
                has(Feature::Tasks) && !has(Feature::Estimates) && self.scheduler == Some(Scheduler::Srpt)
            }
            _ => true,
        }
    }

    /// The speed, if it never changes, however the rule spells that.
    pub fn one_speed(&self) -> Option<f64> {
        let for_prompts = self.scenario.inference.as_ref().and_then(|inference| inference.prompt_speed);
        self.rule?
            .one_speed(&self.scenario.power.curve)
            .filter(|&speed| for_prompts.is_none_or(|other| other == speed))
    }

    /// A speed that no core exceeds; infinite if there is none.
    pub fn top_speed(&self) -> f64 {
        let curve = &self.scenario.power.curve;
        self.rule.map_or(curve.available(f64::INFINITY), |rule| rule.top_speed(curve))
    }

    /// A bound on the mean speed of a core while the queue is very long; infinite if there is none.
    pub fn speed_under_pressure(&self) -> f64 {
        self.rule.map_or(self.top_speed(), |rule| rule.speed_under_pressure(&self.scenario.power.curve))
    }

    /// The load, over all servers, at and above which the queue is sure to be unstable; infinite if there is none.
    pub fn capacity(&self) -> f64 {
        self.capacity_at(self.speed_under_pressure())
    }

    /// The [capacity](Self::capacity) under any rule that serves a very long queue at `speed`.
    pub fn capacity_at(&self, speed: f64) -> f64 {
        if self.scenario.has(Feature::Inference) {
            // What such a server can carry depends on how full its batches are, which only a replay shows.
            return f64::INFINITY;
        }
        let servers = self.scenario.servers;
        let count = servers.count as f64;
        let splits_at_random = servers.count == 1 || servers.dispatch == Dispatch::Random;
        let serving = match (self.scenario.retrial, self.model()) {
            // After each job the server waits for an arrival or a retrial, and only the second shortens the orbit.
            (Some(retrial), Some(model))
                if retrial.kind == RetrialKind::Constant && model.is_poisson() && splits_at_random =>
            {
                retrial.rate / (retrial.rate + model.rate / count)
            }
            _ => 1.0,
        };
        count * self.scenario.rate(speed, servers.cores) * serving
    }

    /// Whether FSP does the same work as its virtual PS queue, so that no job can be late.
    pub fn keeps_up_with_virtual_queue(&self) -> bool {
        let has = |feature| self.scenario.has(feature);
        let true_sizes = self.knows_workload && !has(Feature::Estimates) && !has(Feature::Tasks);
        true_sizes && (self.one_speed().is_some() || self.scenario.speed.shadow == Some(Scheduler::Ps))
    }
}

impl Scenario {
    /// What follows from this scenario without solving it.
    pub fn facts(&self) -> Facts<'_> {
        Facts::new(self)
    }

    /// The work that one server does per unit time at `speed`, with `jobs` in service or waiting.
    pub fn rate(&self, speed: f64, jobs: usize) -> f64 {
        Servers::rate(speed, jobs, self.servers.cores)
    }

    /// The power that one server draws at `speed`, while it is on and serves as many of `jobs` as it can.
    pub fn power_at(&self, speed: f64, jobs: usize) -> f64 {
        self.power.drawn(speed, self.servers.busy_cores(jobs), self.servers.cores)
    }

    /// The load, over all servers, at and above which the queue is sure to be unstable; infinite if there is none.
    pub fn capacity(&self) -> f64 {
        self.facts().capacity()
    }

    /// The [capacity](Self::capacity) under any rule that serves a very long queue at `speed`.
    pub fn capacity_at(&self, speed: f64) -> f64 {
        self.facts().capacity_at(speed)
    }

    /// A speed that no core exceeds; infinite if there is none.
    pub fn top_speed(&self) -> f64 {
        self.facts().top_speed()
    }

    /// The speed, if it never changes, however the rule spells that.
    pub fn one_speed(&self) -> Option<f64> {
        self.facts().one_speed()
    }

    /// Whether the speed never changes.
    pub fn has_one_speed(&self) -> bool {
        self.one_speed().is_some()
    }

    /// Whether a metric means anything here.
    pub fn applies(&self, metric: Metric) -> bool {
        self.facts().applies(metric)
    }

    /// Whether the job count at each server is a birth-and-death process under every rule that depends on that
    /// count alone and acts at once. It then has rate [`rate`](Self::rate) over the mean size of falling by one.
    pub fn is_birth_death(&self) -> bool {
        let Some(model) = self.model() else { return false };
        let separate = self.servers.count == 1 || self.servers.dispatch == Dispatch::Random;
        let pauses = self.sleep.is_some() || self.retrial.is_some();
        model.is_poisson() && separate && !pauses && self.scheduler.gives_birth_death(model.is_memoryless())
    }
}
