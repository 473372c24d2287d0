//! The way in.

use std::any::Any;
use std::sync::Arc;

use scenario::{Metric, Monitor, Scenario, Stop};

use crate::control::of_rule;
use crate::observe::Observers;
use crate::path::{check_queue, max_queue};
use crate::run::Engine;
use crate::schedule::{Boxed, Custom};
use crate::source::Block;
use crate::system::{Parts, System};
use crate::{
    Error, Job, Observer, Plan, PowerModel, Random, Record, Replication, Scheduler, Simulation, SpeedRule,
    Workload, replay, steady,
};

/// The jobs that observers of a model see if the scenario does not fix their number.
const OBSERVED_JOBS: u64 = 100_000;

/// Replays a scenario's trace, or estimates the steady state of its model.
pub fn simulate(scenario: &Scenario) -> Result<Simulation, Error> {
    Simulator::new(scenario).run()
}

/// [`simulate`] with observers, progress, or parts of your own in place of the scenario's.
#[must_use]
pub struct Simulator<'a> {
    scenario: &'a Scenario,
    parts: Parts,
    monitor: Monitor,
    observers: Vec<&'a mut dyn Observer>,
    observed_jobs: u64,
    targets: Vec<Metric>,
}

impl<'a> Simulator<'a> {
    /// A simulator of the scenario as it is.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            parts: Parts::default(),
            monitor: Monitor::new(),
            observers: Vec::new(),
            targets: vec![Metric::Cost, Metric::Jobs, Metric::Response, Metric::Power, Metric::EnergyPerJob],
            observed_jobs: if let Stop::Jobs(jobs) = scenario.run().stop { jobs } else { OBSERVED_JOBS },
        }
    }

    /// Reports progress to `monitor`. If that is cancelled, a model gives the estimate so far.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// The metrics that must reach `run.precision`; by default cost, jobs, response, power and energy per job.
    pub fn precision_of(self, metrics: &[Metric]) -> Self {
        Self { targets: metrics.to_vec(), ..self }
    }

    /// Adds an observer. Observers never change the result.
    pub fn observer(mut self, observer: &'a mut dyn Observer) -> Self {
        self.observers.push(observer);
        self
    }

    /// How many jobs of a model the observers see; by default `run.jobs`, or else 100,000.
    pub fn observed_jobs(self, observed_jobs: u64) -> Self {
        Self { observed_jobs, ..self }
    }

    /// Uses your scheduler, on servers of one core.
    pub fn scheduler(mut self, scheduler: impl Scheduler) -> Self {
        self.parts.scheduler = Some(Arc::new(move || Boxed::new(Custom::new(scheduler.clone()))));
        self
    }

    /// Uses your speed rule. The scenario's shadow and switching time still apply; a period or a delay is
    /// refused.
    pub fn speed_rule(mut self, rule: impl SpeedRule) -> Self {
        self.parts.rule = Some(of_rule(rule, true));
        self
    }

    /// Uses your model of the power while serving. Idle and setup power stay the scenario's.
    pub fn power_model(mut self, model: impl PowerModel) -> Self {
        self.parts.power = Some(Arc::new(model));
        self
    }

    /// Uses your jobs in place of those of the scenario's model.
    pub fn workload(mut self, workload: impl Workload) -> Self {
        self.parts.workload = Some(Box::new(workload));
        self
    }

    /// Gives each job data of your own as it arrives, for [`Job::data`].
    pub fn job_data<T: Any + Send + Sync>(
        mut self,
        make: impl Fn(&Job, &mut Random) -> T + Send + Sync + 'static,
    ) -> Self {
        self.parts.labeller = Some(Arc::new(move |job, random| Arc::new(make(job, random))));
        self
    }

    fn system(&self) -> Result<System, Error> {
        System::new(self.scenario.clone(), self.parts.clone(), self.monitor.clone())
    }

    /// Runs the simulation, in parallel on rayon's current pool.
    pub fn run(mut self) -> Result<Simulation, Error> {
        let system = self.system()?;
        if self.scenario.trace().is_some() {
            self.show_observers(&system)?;
            return replay::replay(&system);
        }
        let plan = Plan::new(system.clone(), &self.targets)?;
        self.show_observers(&system)?;
        plan.run()
    }

    /// Plans the simulation of a model without running it. Observers play no part.
    pub fn plan(&self) -> Result<Plan, Error> {
        Plan::new(self.system()?, &self.targets)
    }

    /// Runs one replication of a plan that was made by a simulator like this one.
    pub fn replicate(&self, replication: &Replication) -> Result<Record, Error> {
        steady::replicate(replication, &self.system()?, &|_| {})
    }

    /// Runs only what the observers see, and computes no metrics. The model need not be stable.
    pub fn observe(mut self) -> Result<(), Error> {
        let system = self.system()?;
        self.show_observers(&system)
    }

    fn show_observers(&mut self, system: &System) -> Result<(), Error> {
        if self.observers.is_empty() {
            return Ok(());
        }
        let mut observers = Observers::new(&mut self.observers, self.scenario.trace())?;
        let (mut source, mut fleet) = (system.source.clone(), system.boxed_fleet(system.seed(), true)?);
        let mut block = Block::default();
        source.end_after(self.observed_jobs);
        let jobs = source.left();
        while source.left() > 0 {
            if self.monitor.is_cancelled() {
                return Err(Error::Cancelled);
            }
            source.fill(&mut block, Block::JOBS)?;
            fleet.run_observed(&block, &mut observers)?;
            check_queue(fleet.jobs(), max_queue(system))?;
            self.monitor.report("jobs logged", source.given(), Some(jobs));
        }
        Ok(())
    }
}
