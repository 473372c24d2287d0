//! One server's part of a scenario, once everything that no method covers has been refused.

use scenario::{
    CountRule, Dispatch, Estimate, Feature, Law, Metric, Model, Omission, Outcome, Scenario, Scheduler,
    Workload,
};

use crate::error::{Error, stable};
use crate::options::Options;

pub(super) struct Server<'a> {
    pub scenario: &'a Scenario,
    pub options: &'a Options,
    pub scheduler: Scheduler,
    pub arrival_rate: f64,
    pub sizes: Law,
    pub tasks: bool,
    pub rule: CountRule,
}

impl<'a> Server<'a> {
    pub fn new(scenario: &'a Scenario, options: &'a Options) -> Result<Self, Error> {
        let uncovered = |feature: Feature| Error::not_covered(format!("no exact method covers {feature}"));
        let (rate, sizes, tasks) = match scenario.workload() {
            Workload::Model(model) => (model.rate, model.sizes.clone(), model.tasks),
            Workload::Trace(trace) => {
                let rate =
                    trace.rate().ok_or_else(|| Error::not_covered("the trace's jobs all arrive at once"))?;
                let sizes =
                    Law::empirical(trace.sizes()).map_err(|_| Error::not_covered("the trace has no work"))?;
                (rate, sizes, false)
            }
        };
        // Before any other refusal: simulation would be no help with an overload.
        stable(rate * sizes.mean(), scenario.capacity())?;
        let rule = scenario.count_rule().or_else(|| CountRule::levels(&[scenario.one_speed()?]));
        let rule = rule.ok_or_else(|| uncovered(Feature::StatefulSpeed))?;
        let servers = scenario.servers().count as f64;
        let scheduler = scenario.scheduler();
        let server = Self { scenario, options, scheduler, arrival_rate: rate / servers, sizes, tasks, rule };
        match scenario.features().into_iter().find(|&feature| !server.allows(feature)) {
            Some(Feature::Servers) => Err(Error::not_covered(format!(
                "no exact method covers `{}` dispatch over several servers, only `random`",
                scenario.servers().dispatch
            ))),
            Some(Feature::Cores) => Err(Error::not_covered(
                "no exact method covers several cores, except under `ps`, and under `fcfs` with exponential sizes",
            )),
            Some(feature) => Err(uncovered(feature)),
            None => Ok(server),
        }
    }

    /// Whether some method allows for the feature, or it makes no difference here.
    fn allows(&self, feature: Feature) -> bool {
        let never_changes = self.scenario.has_one_speed();
        match feature {
            Feature::Trace | Feature::Tasks | Feature::Sleep | Feature::Retrial => true,
            // A Poisson stream that is split at random gives independent Poisson streams.
            Feature::Servers => self.scenario.servers().dispatch == Dispatch::Random,
            Feature::Estimates => !self.scheduler.uses_sizes() || self.scenario.retrial().is_some(),
            Feature::Shadow => {
                never_changes || (self.scenario.speed().shadow == Some(self.scheduler) && !self.pauses())
            }
            Feature::SwitchTime | Feature::Lag | Feature::StatefulSpeed => never_changes,
            Feature::Cores => self.is_birth_death(),
            _ => false,
        }
    }

    pub fn load(&self) -> f64 {
        self.arrival_rate * self.sizes.mean()
    }

    pub fn cores(&self) -> usize {
        self.scenario.servers().cores
    }

    /// Whether jobs can be present while the server does not serve.
    pub fn pauses(&self) -> bool {
        self.scenario.retrial().is_some() || self.scenario.sleep().is_some()
    }

    /// Refuses retrials and setup times on behalf of a method.
    pub fn refuse_pauses(&self, method: &str) -> Result<(), Error> {
        let feature = if self.scenario.retrial().is_some() { Feature::Retrial } else { Feature::Sleep };
        if self.pauses() {
            Err(Error::not_covered(format!("{method} does not cover {feature}")))
        } else {
            Ok(())
        }
    }

    /// Whether a job's work is exponential, under whatever name.
    pub fn is_memoryless(&self) -> bool {
        self.scenario.model().is_some_and(Model::is_memoryless)
    }

    pub fn is_birth_death(&self) -> bool {
        self.scheduler.gives_birth_death(self.is_memoryless())
    }

    /// Records a figure that may be infinite, and if it is, the scenario's reason.
    pub fn record(&self, outcome: &mut Outcome, metric: Metric, estimate: Estimate) {
        if estimate.is_finite() { outcome.set(metric, estimate) } else { self.omit_infinite(outcome, metric) }
    }

    pub fn omit_infinite(&self, outcome: &mut Outcome, metric: Metric) {
        let cause = self.scenario.facts().why_infinite(metric);
        outcome.omit(metric, cause.map_or(Omission::NotFinite, Omission::Infinite));
    }

    /// The sizes whose response time is wanted.
    pub fn wanted_sizes(&self) -> &[f64] {
        if self.options.cost_only { &[] } else { &self.scenario.run().sizes }
    }
}
