use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use scenario::Settings;

use crate::Case;
use crate::suite::JOBS;

/// Scenarios drawn at random from those that have an exact answer. A longer list starts with the shorter one.
///
/// Loads and tails are moderate, so that the simulator's intervals can be trusted.
pub fn random_cases(count: usize, seed: u64) -> Vec<Case> {
    let mut generator = Generator(Xoshiro256PlusPlus::seed_from_u64(seed));
    let case = |number| {
        let (kind, keys) = generator.scenario();
        let keys =
            generator.costs(keys).with("run.jobs", JOBS / 2).with("run.seed", generator.0.random::<u32>());
        let scenario = keys.build().expect("every draw is a valid scenario");
        let law = scenario.settings().text("sizes.law").unwrap_or_default();
        Case::new(format!("{number}: {kind}, {}, {law}", scenario.speed().rule.name()), scenario)
    };
    (1..=count).map(case).collect()
}

struct Generator(Xoshiro256PlusPlus);

impl Generator {
    /// A number with two decimals, so that a failing case is easy to type.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        (self.0.random_range(low..high) * 100.0).round() / 100.0
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words.choose(&mut self.0).expect("there is a choice")
    }

    fn scenario(&mut self) -> (&'static str, Settings) {
        match self.0.random_range(0..12) {
            0..3 => {
                let scheduler = self.pick(&["srpt", "fcfs", "ps", "sjf", "lrpt", "las", "lcfs"]);
                let keys = self.sizes().with("arrivals.load", self.between(0.2, 0.7));
                (scheduler, keys.with("scheduler", scheduler).with("speed.value", self.between(1.0, 1.5)))
            }
            3..7 => {
                let (scheduler, sizes) = (self.pick(&["srpt", "ps", "las", "lcfs"]), self.sizes());
                (scheduler, self.scaling(sizes).with("scheduler", scheduler))
            }
            7 => ("fcfs", self.scaling(Settings::new()).with("scheduler", "fcfs")),
            8 => {
                let tasks = self.geometric().with("sizes.tasks", true).with("cost.count", "tasks");
                ("srpt over tasks", self.scaling(tasks))
            }
            9 => ("fcfs on cores", self.on_cores(Settings::new()).with("scheduler", "fcfs")),
            10 => {
                let sizes = self.sizes();
                ("ps on cores", self.on_cores(sizes).with("scheduler", "ps"))
            }
            _ => ("retrials", self.retrials()),
        }
    }

    fn scaling(&mut self, keys: Settings) -> Settings {
        let keys = keys.with("arrivals.load", self.between(0.3, 1.0));
        if self.0.random() {
            return keys
                .with("speed.alpha", self.between(1.0, 3.0))
                .with("speed.scale", self.between(1.0, 1.5));
        }
        let mut levels: Vec<_> = (0..self.0.random_range(1..5)).map(|_| self.between(0.8, 1.8)).collect();
        levels.push(self.between(1.5, 2.5));
        keys.with("speed.levels", levels)
    }

    /// The cores are few enough for the server to empty often, so that its busy periods can be measured.
    fn on_cores(&mut self, keys: Settings) -> Settings {
        let cores: u32 = self.0.random_range(2..7);
        let load = self.between(0.3 * f64::from(cores), 0.8 * f64::from(cores));
        self.scaling(keys).with("servers.cores", cores).with("arrivals.load", load)
    }

    fn sizes(&mut self) -> Settings {
        let law = |name: &str| Settings::new().with("sizes.law", name);
        let mean = self.between(0.5, 2.0);
        let with_mean = |name: &str| law(name).with("sizes.mean", mean);
        let ranging = |name: &str| law(name).with("sizes.min", mean / 2.0).with("sizes.max", mean * 8.0);
        match self.0.random_range(0..11) {
            0 => with_mean("exponential"),
            1 => with_mean("deterministic"),
            2 => with_mean("pareto").with("sizes.shape", self.between(7.0, 10.0)),
            3 => with_mean("weibull").with("sizes.shape", self.between(0.8, 3.0)),
            4 => with_mean("gamma").with("sizes.shape", self.between(0.6, 5.0)),
            5 => with_mean("lognormal").with("sizes.scv", self.between(0.2, 1.0)),
            6 => with_mean("hyperexponential").with("sizes.scv", self.between(1.2, 3.0)),
            7 => ranging("uniform"),
            8 => ranging("bounded-pareto").with("sizes.shape", self.between(0.5, 2.5)),
            9 => law("discrete").with("sizes.values", [mean, self.between(0.1, 1.0), self.between(2.0, 5.0)]),
            _ => self.geometric(),
        }
    }

    fn geometric(&mut self) -> Settings {
        let keys = Settings::new().with("sizes.law", "geometric").with("sizes.mean", self.between(1.5, 4.0));
        keys.with("sizes.max", self.0.random_range(3..20))
    }

    fn retrials(&mut self) -> Settings {
        let mut keys = Settings::new()
            .with("arrivals.rate", self.between(0.5, 1.5))
            .with("speed.alpha", 1)
            .with("speed.scale", self.between(1.0, 2.0))
            .with("retrial.rate", self.between(1.0, 4.0))
            .with("retrial.kind", self.pick(&["linear", "constant"]));
        for key in &["sleep.setup_rate", "sleep.deactivation_rate"][..self.0.random_range(0..3)] {
            keys.set(key, self.between(0.3, 2.0));
        }
        keys
    }

    fn costs(&mut self, keys: Settings) -> Settings {
        keys.with("power.exponent", self.between(1.5, 3.0))
            .with("power.idle_share", self.between(0.0, 1.0))
            .with("cost.energy", self.between(0.2, 2.0))
    }
}
