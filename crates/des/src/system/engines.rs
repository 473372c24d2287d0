//! Puts a scheduler, a controller and a recorder together, once for each run.
//!
//! The kernel is compiled for the common combinations. Any other takes the same steps through boxed parts.

use scenario::{Feature, Model, Scheduler as Name};

use super::{Speeds, System};
use crate::Error;
use crate::control::{ByCount, Controller, General, Rule, Thresholds};
use crate::job::{JobInfo, JobLike, Untied};
use crate::kernel::Server;
use crate::random::{Seed, Use};
use crate::record::Meter;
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
        let (first, dispatcher) =
            (seed.branch(Use::Server, 0), Dispatcher::new(self.scenario.servers(), seed.0)?);
        match if ALWAYS_BOXED { None } else { self.compiled(first, &dispatcher) } {
            Some(engine) => Ok(engine),
            None if self.has(Feature::Servers) => Ok(Box::new(self.boxed_fleet(seed, false)?)),
            None => Ok(OneServerWith(self, self.general(first)).engine(self.boxed(first, false)?)),
        }
    }

    /// Any servers. If `observed`, they can report to observers.
    pub fn boxed_fleet(&self, seed: Seed, observed: bool) -> Result<Fleet<Boxed, General>, Error> {
        let server = |index| {
            let seed = seed.branch(Use::Server, index as u64);
            Ok(Server::new(self.boxed(seed, observed)?, self.general(seed)))
        };
        let servers = (0..self.scenario.servers().count).map(server).collect::<Result<Vec<_>, Error>>()?;
        let dispatcher = Dispatcher::new(self.scenario.servers(), seed.0)?;
        Ok(Fleet::new(servers.into_iter(), dispatcher, self.meter(observed, false), self.monitor.quiet()))
    }

    /// The compiled kernel with the smallest job that will do, if there is one. `seed` is that of the first server.
    pub(super) fn compiled(&self, seed: Seed, dispatcher: &Dispatcher) -> Option<Box<dyn Engine>> {
        let untied = match (self.is_free_of_ties(), self.options(false).true_sizes) {
            (true, true) => self.common_in_models(seed).or_else(|| self.common::<Untied>(seed, dispatcher)),
            (true, false) => self.by_count::<Untied<1>, true, 32>(),
            (false, _) => None,
        };
        untied.or_else(|| self.common::<JobInfo>(seed, dispatcher))
    }

    /// The combinations that are compiled both with ties and without.
    fn common<J: JobLike>(&self, seed: Seed, dispatcher: &Dispatcher) -> Option<Box<dyn Engine>> {
        let (name, None) = self.compiled_scheduler()? else { return None };
        match self.speeds_by_count() {
            Some(speeds) if self.has(Feature::Servers) => {
                let builder = FleetWith(self, ByCount::new(speeds.clone()), dispatcher.clone());
                schedule::common::<J, _>(name, self.options(false), builder)
            }
            _ if self.has(Feature::Servers) => None,
            Some(_) => self.by_count::<J, true, 32>(),
            None => {
                let builder = OneServerWith(self, self.general(seed));
                schedule::common::<J, _>(name, self.options(false), builder)
            }
        }
    }

    /// One server under any scheduler, whose speed follows its count at once.
    fn by_count<J: JobLike, const VARIES: bool, const SLOTS: usize>(&self) -> Option<Box<dyn Engine>> {
        let (name, None) = self.compiled_scheduler()? else { return None };
        let speeds = self.speeds_by_count().filter(|_| !self.has(Feature::Servers))?;
        let controller = || ByCount::<VARIES>::new(speeds.clone());
        let builder = OneServerWith(self, controller());
        schedule::named::<J, _, _>(
            name,
            self.options(false),
            || VirtualServer::<J, _, SLOTS>::new(controller()),
            builder,
        )
    }

    /// One speed, retrials, a PS shadow, and `schedutil` with its many samples.
    fn common_in_models(&self, seed: Seed) -> Option<Box<dyn Engine>> {
        if self.has(Feature::Servers) {
            return None;
        }
        if let Some(retrial) = self.scenario.retrial() {
            let orbit = Orbit::<Untied>::new(retrial, seed.stream(Use::Scheduler));
            return Some(match self.speeds_by_count() {
                Some(speeds) if self.facts().one_speed().is_some() => {
                    OneServerWith(self, ByCount::<false>::new(speeds.clone())).engine(orbit)
                }
                Some(speeds) => OneServerWith(self, <ByCount>::new(speeds.clone())).engine(orbit),
                None => OneServerWith(self, self.general(seed)).engine(orbit),
            });
        }
        let (options, always_works) =
            (self.options(false), !self.has(Feature::Sleep) && !self.has(Feature::SwitchTime));
        match (self.compiled_scheduler()?, &self.speeds) {
            ((name, Some(Name::Ps)), _) => {
                let speeds = self.speeds_by_count()?;
                let builder = OneServerWith(self, <ByCount>::new(speeds.clone()));
                schedule::on_ps_shadow::<Untied, _>(name, builder)
            }
            ((_, None), _) if self.facts().one_speed().is_some() => self.by_count::<Untied, false, 64>(),
            ((name, None), Speeds::Schedutil(governor)) if always_works => {
                schedule::common::<Untied, _>(name, options, OneServerWith(self, governor.clone()))
            }
            _ => None,
        }
    }

    /// Whether two events coincide with probability 0: single Poisson arrivals, of sizes that have a density.
    fn is_free_of_ties(&self) -> bool {
        let has_density =
            |model: &Model| model.is_poisson() && model.batch.is_none() && model.sizes.atoms().is_none();
        !self.has(Feature::Tasks) && self.facts().model().is_some_and(has_density)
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
        Some((
            if name == Name::Psbs && facts.keeps_up_with_virtual_queue() { Name::Fsp } else { name },
            shadow,
        ))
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
            Speeds::Schedutil(governor) => Rule::Other(Box::new(governor.clone())),
            Speeds::Rule(make) => Rule::Other(make(&self.curve, seed.stream(Use::Speed))),
        };
        General::new(rule, &self.scenario, seed.stream(Use::Sleep))
    }

    fn meter<J>(&self, observed: bool, follows_count: bool) -> Meter<J> {
        let speeds = self.speeds_by_count().filter(|_| follows_count).cloned();
        Meter::new(&self.scenario, speeds, self.parts.rule.is_some() || self.levels() > 0, observed)
    }
}

/// All of one server but its scheduler.
struct OneServerWith<'a, C>(&'a System, C);

impl<C: Controller + Clone> OneServerWith<'_, C> {
    fn engine(self, scheduler: impl Discipline + Clone) -> Box<dyn Engine> {
        let Self(system, controller) = self;
        let meter = system.meter(false, controller.follows_count());
        Box::new(Single::new(Server::new(scheduler, controller), meter, system.monitor.quiet()))
    }
}

impl<J, C: Controller + Clone> Builder<J> for OneServerWith<'_, C> {
    type Output = Box<dyn Engine>;

    fn build(self, scheduler: impl Discipline<Job = J> + Clone) -> Box<dyn Engine> {
        self.engine(scheduler)
    }
}

/// All of several servers but their scheduler.
struct FleetWith<'a>(&'a System, ByCount, Dispatcher);

impl<J> Builder<J> for FleetWith<'_> {
    type Output = Box<dyn Engine>;

    fn build(self, scheduler: impl Discipline<Job = J> + Clone) -> Box<dyn Engine> {
        let Self(system, controller, dispatcher) = self;
        let servers =
            std::iter::repeat_n(Server::new(scheduler, controller), system.scenario.servers().count);
        Box::new(Fleet::new(servers, dispatcher, system.meter(false, true), system.monitor.quiet()))
    }
}
