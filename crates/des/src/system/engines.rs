//! Puts a scheduler, a controller and a recorder together, once for each run.
//!
//! The kernel is compiled for the common combinations. Any other takes the same steps through boxed parts.

use scenario::{Feature, Model, Scheduler as Name};

use super::{Speeds, System};
use crate::Error;
use crate::control::{
    ByCount, ByRule, Controller, Curve, General, Rule, Schedutil, SpeedRule, SpeedTable, Thresholds,
};
use crate::job::{JobInfo, JobLike, Untied};
use crate::kernel::Server;
use crate::random::{Seed, Use};
use crate::record::{ByCounts, Detail, InFull, Meter, OneServer};
use crate::run::dispatch::Dispatcher;
use crate::run::{Engine, Fleet, Single, VirtualServer};
use crate::schedule::{
    self, Boxed, Boxing, Builder, Discipline, LrptOnTasks, Options, Orbit, Shadowed, SrptOnTasks,
};

/// The compiled kernels take most of this crate's time to build, and gain little in a debug build.
const ALWAYS_BOXED: bool = cfg!(debug_assertions);

impl System {
    /// Empty servers at time 0. `seed` is for their own randomness, not for the jobs.
    pub fn engine(&self, seed: Seed) -> Result<Box<dyn Engine>, Error> {
        if self.has(Feature::Servers) {
            return match self.compiled_fleet(seed)? {
                Some(fleet) => Ok(fleet),
                None => Ok(Box::new(self.boxed_fleet(seed, false)?)),
            };
        }
        let seed = seed.branch(Use::Server, 0);
        self.compiled_single(seed).map_or_else(
            || Ok(OneServerWith(self, self.general(seed), InFull).engine(self.boxed(seed, false)?)),
            Ok,
        )
    }

    /// Any servers. If `observed`, they can report to observers.
    pub fn boxed_fleet(&self, seed: Seed, observed: bool) -> Result<Fleet<Boxed, General>, Error> {
        let server = |index| {
            let seed = seed.branch(Use::Server, index as u64);
            Ok(Server::new(self.boxed(seed, observed)?, self.general(seed)))
        };
        let servers = (0..self.scenario.servers().count).map(server).collect::<Result<Vec<_>, Error>>()?;
        let dispatcher = Dispatcher::new(self.scenario.servers(), seed.0)?;
        Ok(Fleet::new(servers.into_iter(), dispatcher, self.meter(observed), self.monitor.quiet()))
    }

    fn compiled_fleet(&self, seed: Seed) -> Result<Option<Box<dyn Engine>>, Error> {
        if ALWAYS_BOXED {
            return Ok(None);
        }
        let (Some((name, None)), Some(speeds)) = (self.compiled_scheduler(), self.speeds_by_count()) else {
            return Ok(None);
        };
        let dispatcher = Dispatcher::new(self.scenario.servers(), seed.0)?;
        Ok(schedule::common(
            name,
            self.options(false),
            FleetWith(self, ByCount::new(speeds.clone()), dispatcher),
        ))
    }

    fn compiled_single(&self, seed: Seed) -> Option<Box<dyn Engine>> {
        if ALWAYS_BOXED {
            return None;
        }
        let (options, general) = (self.options(false), || OneServerWith(self, self.general(seed), InFull));
        if let Some(retrial) = self.scenario.retrial() {
            return Some(general().engine(Orbit::<JobInfo>::new(retrial, seed.stream(Use::Scheduler))));
        }
        let (name, shadow) = self.compiled_scheduler()?;
        let Some(speeds) = self.speeds_by_count() else {
            return match self.plain_schedutil() {
                _ if shadow.is_some() => None,
                Some(rule) => schedule::common::<JobInfo, _>(
                    name,
                    options,
                    OneServerWith(self, self.by_rule(rule, seed), InFull),
                ),
                None => schedule::common::<JobInfo, _>(name, options, general()),
            };
        };
        match (shadow, self.is_free_of_ties()) {
            (None, true) => self.by_count::<Untied>(name, speeds),
            (None, false) => self.by_count::<JobInfo>(name, speeds),
            (Some(Name::Ps), true) => {
                let builder = OneServerWith(self, ByCount::new(speeds.clone()), InFull);
                schedule::on_ps_shadow::<Untied, _>(name, options, builder)
            }
            (Some(_), _) => None,
        }
    }

    fn by_count<J: JobLike>(&self, name: Name, speeds: &SpeedTable) -> Option<Box<dyn Engine>> {
        let controller = || ByCount::new(speeds.clone());
        let builder = OneServerWith(self, controller(), ByCounts(speeds.clone()));
        schedule::named::<J, _, _>(
            name,
            self.options(false),
            || VirtualServer::<J, _>::new(controller()),
            builder,
        )
    }

    /// Whether two events coincide with probability 0: single Poisson arrivals, of true sizes that have a density.
    fn is_free_of_ties(&self) -> bool {
        let has_density =
            |model: &Model| model.is_poisson() && model.batch.is_none() && model.sizes.atoms().is_none();
        self.options(false).true_sizes && self.facts().model().is_some_and(has_density)
    }

    /// The simplest scheduler and shadow that act as the scenario's do, unless they need whole jobs.
    fn compiled_scheduler(&self) -> Option<(Name, Option<Name>)> {
        let (facts, shadow) = (self.facts(), self.scenario.speed().shadow);
        let name = facts.scheduler()?;
        if self.counts_tasks(name) || shadow.is_some_and(|shadow| self.counts_tasks(shadow)) {
            return None;
        }
        // A shadow changes nothing at one speed, or if it is the scheduler itself.
        let shadow = shadow.filter(|&shadow| facts.one_speed().is_none() && shadow != name);
        Some((if name == Name::Psbs && facts.keeps_up_with_twin() { Name::Fsp } else { name }, shadow))
    }

    fn counts_tasks(&self, name: Name) -> bool {
        self.has(Feature::Tasks) && matches!(name, Name::Srpt | Name::Lrpt)
    }

    fn options(&self, observed: bool) -> Options {
        let true_sizes =
            self.parts.workload.is_none() && !self.has(Feature::Estimates) && !self.has(Feature::Tasks);
        Options { cores: self.scenario.servers().cores, true_sizes, observed }
    }

    /// Any scheduler, with its shadow.
    fn boxed(&self, seed: Seed, observed: bool) -> Result<Boxed, Error> {
        let random = || seed.stream(Use::Scheduler);
        let named = |name, observed| match name {
            Name::Srpt if self.counts_tasks(name) => {
                Ok(Boxed::new(SrptOnTasks::new(self.has(Feature::Estimates), random())))
            }
            Name::Lrpt if self.counts_tasks(name) => Ok(Boxed::new(LrptOnTasks::new(random()))),
            _ => schedule::named(
                name,
                self.options(observed),
                || VirtualServer::<JobInfo, _>::new(self.general(seed)),
                Boxing,
            )
            .ok_or_else(|| {
                Error::unsupported(format!("this simulator has no scheduler {name} for these cores"))
            }),
        };
        let real = match (&self.parts.scheduler, self.scenario.retrial()) {
            (Some(make), _) => make(),
            (None, Some(retrial)) => Boxed::new(Orbit::new(retrial, random())),
            (None, None) => named(self.scenario.scheduler(), observed)?,
        };
        Ok(match self.scenario.speed().shadow {
            Some(shadow) => Boxed::new(Shadowed::new(real, named(shadow, false)?)),
            None => real,
        })
    }

    /// Any rule, with its pauses and sleep.
    fn general(&self, seed: Seed) -> General {
        let rule = match &self.speeds {
            Speeds::Table(speeds) => Rule::Thresholds(Thresholds::new(speeds.clone(), self.scenario.speed())),
            Speeds::Rule(rule) => Rule::Other(Box::new(self.by_rule(rule.clone(), seed))),
        };
        General::new(rule, &self.scenario, seed.stream(Use::Sleep))
    }

    /// `schedutil` takes several samples for each job, so it is worth a kernel of its own.
    fn plain_schedutil(&self) -> Option<Schedutil> {
        let is_plain =
            self.parts.rule.is_none() && !self.has(Feature::Sleep) && !self.has(Feature::SwitchTime);
        Schedutil::of(&self.scenario.speed().rule, self.scenario.processor()).filter(|_| is_plain)
    }

    fn by_rule<R: SpeedRule>(&self, rule: R, seed: Seed) -> ByRule<R> {
        let curve = Curve { table: self.scenario.processor().cloned(), power: self.power.clone() };
        ByRule::new(rule, curve, seed.stream(Use::Speed))
    }

    fn meter<J>(&self, observed: bool) -> Meter<J> {
        Meter::new(&self.scenario, self.parts.rule.is_some() || self.levels() > 0, observed)
    }
}

/// All of one server but its scheduler.
struct OneServerWith<'a, C, D>(&'a System, C, D);

impl<C: Controller, D: Detail> OneServerWith<'_, C, D> {
    fn engine(self, scheduler: impl Discipline + Clone) -> Box<dyn Engine> {
        let Self(system, controller, detail) = self;
        let recorder = OneServer::new(system.meter(false), detail);
        Box::new(Single::new(Server::new(scheduler, controller), recorder, system.monitor.quiet()))
    }
}

impl<J, C: Controller, D: Detail> Builder<J> for OneServerWith<'_, C, D> {
    type Output = Box<dyn Engine>;

    fn build(self, scheduler: impl Discipline<Job = J> + Clone) -> Box<dyn Engine> {
        self.engine(scheduler)
    }
}

/// All of several servers but their scheduler.
struct FleetWith<'a>(&'a System, ByCount, Dispatcher);

impl Builder<JobInfo> for FleetWith<'_> {
    type Output = Box<dyn Engine>;

    fn build(self, scheduler: impl Discipline<Job = JobInfo> + Clone) -> Box<dyn Engine> {
        let Self(system, controller, dispatcher) = self;
        let servers =
            std::iter::repeat_n(Server::new(scheduler, controller), system.scenario.servers().count);
        Box::new(Fleet::new(servers, dispatcher, system.meter(false), system.monitor.quiet()))
    }
}
