use serde_json::Value;

use crate::check::{self, Purpose};
use crate::{
    Cost, CountRule, Error, Inference, Model, Power, Processor, Profile, Retrial, Run, Scheduler, Search,
    Servers, Settings, Sleep, Speed, SpeedRule, Trace, Warning, Workload,
};

/// The contents of the files that a scenario names. This crate reads no files; `speedq-traces` does.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Inputs {
    /// The jobs of `trace.file`, unscaled.
    pub trace: Option<Trace>,
    /// The table of `power.table`.
    pub processor: Option<Processor>,
    /// The profile of `inference.profile`.
    pub profile: Option<Profile>,
}

impl Inputs {
    /// A trace and a table, either of which may be `None`.
    pub fn new(trace: impl Into<Option<Trace>>, processor: impl Into<Option<Processor>>) -> Self {
        Self { trace: trace.into(), processor: processor.into(), profile: None }
    }

    /// With a profile, which makes each server an inference server. The trace must then have tokens.
    #[must_use]
    pub fn with_profile(self, profile: impl Into<Option<Profile>>) -> Self {
        Self { profile: profile.into(), ..self }
    }
}

named_enum! {
    /// A part of a scenario beyond one server with Poisson arrivals of known work. A solver names those it
    /// covers and refuses the rest, so that a new one is never ignored.
    Feature, "a feature" {
        /// The jobs are a trace.
        Trace = "a trace",
        /// The gaps between arrivals are not exponential.
        Gaps = "arrivals that are not Poisson",
        /// Jobs arrive in batches.
        Batches = "batch arrivals",
        /// Jobs are made of exponential tasks.
        Tasks = "jobs made of tasks",
        /// Schedulers are told only estimates of the sizes.
        Estimates = "estimated sizes",
        /// The speed depends on more than the job count.
        StatefulSpeed = "a speed that depends on more than the job count",
        /// The speed rule counts the jobs of a shadow queue.
        Shadow = "a shadow scheduler",
        /// A change of speed takes time.
        SwitchTime = "a pause at each change of speed",
        /// An empty server turns off.
        Sleep = "setup times",
        /// Blocked jobs retry.
        Retrial = "retrials",
        /// There is more than one server.
        Servers = "several servers",
        /// A server has more than one core.
        Cores = "several cores",
        /// The speed rule looks only once a period, or acts after a delay.
        Lag = "a speed rule with a period or a delay",
        /// Each server runs many requests at once, in steps.
        Inference = "an inference server",
    }
}

/// A queue, its speed rule, its costs and what is asked about it, all checked to fit together.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) given: Settings,
    pub(crate) filled: Settings,
    pub(crate) inputs: Inputs,
    pub(crate) purpose: Purpose,
    pub(crate) warnings: Vec<Warning>,
    /// The warnings as text.
    pub(crate) messages: Vec<String>,
    pub(crate) scheduler: Scheduler,
    pub(crate) workload: Workload,
    pub(crate) estimate_sigma: f64,
    pub(crate) speed: Speed,
    pub(crate) power: Power,
    pub(crate) sleep: Option<Sleep>,
    pub(crate) retrial: Option<Retrial>,
    pub(crate) servers: Servers,
    pub(crate) inference: Option<Inference>,
    pub(crate) cost: Cost,
    pub(crate) run: Run,
    pub(crate) search: Search,
}

impl Scenario {
    /// Checks `settings` and fills in the defaults.
    pub fn new(settings: &Settings, inputs: Inputs) -> Result<Self, Error> {
        check::scenario(settings, inputs, Purpose::Evaluate)
    }

    /// Like [`new`](Self::new), with the optimiser's defaults: the rule is `levels`, and its levels may be
    /// left out, in which case they all start at speed 1.
    pub fn for_search(settings: &Settings, inputs: Inputs) -> Result<Self, Error> {
        check::scenario(settings, inputs, Purpose::Search)
    }

    /// The scenario that the text of a scenario file describes, if it names no other files.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Settings::parse(text, "scenario")?.build()
    }

    /// This scenario with one key changed.
    pub fn with(&self, key: &str, value: impl Into<Value>) -> Result<Self, Error> {
        self.with_settings(&Settings::new().with(key, value))
    }

    /// This scenario with some keys changed, as by [`Settings::overlaid`]. No file is read again.
    pub fn with_settings(&self, changes: &Settings) -> Result<Self, Error> {
        let settings = self.given.clone().overlaid_for(self.purpose, changes);
        check::scenario(&settings, self.inputs.clone(), self.purpose)
    }

    /// This scenario under another speed rule, with nothing left to search for.
    ///
    /// A rule that counts jobs keeps the shadow, the period and the delay; any other drops them.
    /// `scheduler = "all"` becomes the default. The workload is shared, not made again.
    pub fn with_speed_rule(&self, rule: &SpeedRule) -> Result<Self, Error> {
        check::with_speed_rule(self, rule)
    }

    /// This scenario without `speed.prompt`, so that its rule alone sets the speed.
    #[must_use]
    pub fn without_prompt_speed(&self) -> Self {
        let mut scenario = self.clone();
        scenario.inference.iter_mut().for_each(|inference| inference.prompt_speed = None);
        [&mut scenario.given, &mut scenario.filled].into_iter().for_each(|keys| keys.remove("speed.prompt"));
        scenario
    }

    /// This trace scenario on other jobs, such as a [part](Trace::part) of its own. They are not scaled again.
    pub fn with_trace(&self, trace: Trace) -> Result<Self, Error> {
        let mut settings = self.given.clone();
        settings.remove("trace.load");
        check::scenario(&settings, Inputs { trace: Some(trace), ..self.inputs.clone() }, self.purpose)
    }

    /// This scenario at `factor` times its load: a model gets more arrivals, and a trace larger sizes, as
    /// with `trace.load`. An inference server's requests come faster.
    pub fn with_load_factor(&self, factor: f64) -> Result<Self, Error> {
        match &self.workload {
            Workload::Trace(trace) => {
                self.with_trace(match trace.tokens().filter(|_| self.inference.is_some()) {
                    Some(tokens) => crate::inference::at_rate(trace, tokens, factor)?,
                    None => trace.scaled(factor)?,
                })
            }
            Workload::Model(model) => self.with_settings(&check::at_rate(model, &self.filled, factor)),
        }
    }

    /// Every key with its default filled in. Building these gives the same scenario.
    pub fn settings(&self) -> &Settings {
        &self.filled
    }

    /// The trace and table that it was made from.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Keys that may not mean what was intended, such as those that have no effect.
    pub fn warnings(&self) -> &[String] {
        &self.messages
    }

    /// The [warnings](Self::warnings) as values.
    pub fn typed_warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Who is served. It has no effect with retrials.
    pub fn scheduler(&self) -> Scheduler {
        self.scheduler
    }

    /// Where jobs come from.
    pub fn workload(&self) -> &Workload {
        &self.workload
    }

    /// The workload, if it is a model.
    pub fn model(&self) -> Option<&Model> {
        if let Workload::Model(model) = &self.workload { Some(model) } else { None }
    }

    /// The workload, if it is a trace. Its sizes are scaled to `trace.load`.
    pub fn trace(&self) -> Option<&Trace> {
        if let Workload::Trace(trace) = &self.workload { Some(trace) } else { None }
    }

    /// Work arriving per unit time, over all servers. `None` for a trace whose jobs all arrive at once.
    pub fn load(&self) -> Option<f64> {
        match &self.workload {
            Workload::Model(model) => Some(model.load()),
            Workload::Trace(trace) => trace.load(),
        }
    }

    /// The σ of the lognormal error in the sizes that schedulers are told; 0 for none.
    pub fn estimate_sigma(&self) -> f64 {
        self.estimate_sigma
    }

    /// The speed rule, what it counts, and how soon it takes effect.
    pub fn speed(&self) -> &Speed {
        &self.speed
    }

    /// The speed that the rule asks for at each job count, if it depends on nothing else. With [`Feature::Lag`] the
    /// server follows it late.
    pub fn count_rule(&self) -> Option<CountRule> {
        self.speed.rule.count_rule(&self.power.curve)
    }

    /// The power of one server.
    pub fn power(&self) -> &Power {
        &self.power
    }

    /// The processor table, if power comes from one.
    pub fn processor(&self) -> Option<&Processor> {
        self.power.curve.table()
    }

    /// How an empty server turns off, if it does.
    pub fn sleep(&self) -> Option<Sleep> {
        self.sleep
    }

    /// How blocked jobs retry, if they do.
    pub fn retrial(&self) -> Option<Retrial> {
        self.retrial
    }

    /// The servers and their dispatcher.
    pub fn servers(&self) -> Servers {
        self.servers
    }

    /// What makes each server an inference server, if the scenario has a profile.
    pub fn inference(&self) -> Option<&Inference> {
        self.inference.as_ref()
    }

    /// The weights of the cost.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// How long to simulate, and the sizes whose response time is wanted.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// What the optimiser may change, and what it aims for.
    pub fn search(&self) -> &Search {
        &self.search
    }

    /// Every part of this scenario beyond one server with Poisson arrivals of known work.
    pub fn features(&self) -> Vec<Feature> {
        Feature::ALL.iter().copied().filter(|&feature| self.has(feature)).collect()
    }

    /// Whether the scenario has this part.
    pub fn has(&self, feature: Feature) -> bool {
        let model = |test: fn(&Model) -> bool| self.model().is_some_and(test);
        match feature {
            Feature::Trace => self.trace().is_some(),
            Feature::Gaps => model(|model| !model.gaps.is_memoryless()),
            Feature::Batches => model(|model| model.batch.is_some()),
            Feature::Tasks => model(|model| model.tasks),
            Feature::Estimates => {
                self.estimate_sigma > 0.0 || self.trace().is_some_and(|trace| trace.estimates().is_some())
            }
            Feature::StatefulSpeed => self.count_rule().is_none(),
            Feature::Shadow => self.speed.shadow.is_some(),
            Feature::SwitchTime => self.speed.switch_time > 0.0,
            Feature::Sleep => self.sleep.is_some(),
            Feature::Retrial => self.retrial.is_some(),
            Feature::Servers => self.servers.count > 1,
            Feature::Cores => self.servers.cores > 1,
            Feature::Lag => self.speed.period > 0.0 || self.speed.delay > 0.0,
            Feature::Inference => self.inference.is_some(),
        }
    }
}
