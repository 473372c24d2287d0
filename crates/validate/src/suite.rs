use queue_models::Method::{self, Auto, Paper};
use scenario::Settings;

use crate::Case;

/// Enough to put most intervals within 0.5%.
pub(crate) const JOBS: u64 = 4_000_000;

/// The built-in cases: every exact solver, each scheduler that has one, each kind of size law, and several cores.
/// Their seeds count up from `seed`.
pub fn suite(seed: u64) -> Vec<Case> {
    let case = |(index, &(name, method, text)): (usize, &(&str, Method, &str))| {
        let keys = Settings::parse(&text.replace("; ", "\n"), name).expect("a built-in case is valid TOML");
        let keys = keys.with("run.jobs", JOBS).with("run.seed", seed.wrapping_add(index as u64));
        Case::new(name, keys.build().expect("a built-in case is a valid scenario")).method(method)
    };
    CASES.iter().enumerate().map(case).collect()
}

#[rustfmt::skip]
const CASES: &[(&str, Method, &str)] = &[
    ("srpt, one speed, exponential", Auto, "arrivals.load = 0.8; run.sizes = [0.5, 2]"),
    ("srpt, one speed, bounded Pareto", Auto, "arrivals.load = 0.7; sizes = { law = 'bounded-pareto', shape = 1.5, min = 0.5, max = 40 }"),
    ("fcfs, one speed, lognormal", Auto, "scheduler = 'fcfs'; arrivals.load = 0.6; sizes = { law = 'lognormal', scv = 1 }"),
    ("sjf, one speed, uniform", Auto, "scheduler = 'sjf'; arrivals.load = 0.7; sizes = { law = 'uniform', min = 0.5, max = 2 }; run.sizes = [1]"),
    ("lrpt, one speed, gamma", Auto, "scheduler = 'lrpt'; arrivals.load = 0.5; sizes = { law = 'gamma', shape = 3 }"),
    ("las, one speed, hyperexponential", Auto, "scheduler = 'las'; arrivals.load = 0.7; sizes = { law = 'hyperexponential', scv = 4 }; run.sizes = [1]"),
    ("ps, one speed, deterministic", Auto, "scheduler = 'ps'; arrivals.load = 1; speed.value = 1.5; sizes.law = 'deterministic'; power.idle_share = 1"),
    ("ps, coupled, Pareto", Auto, "scheduler = 'ps'; arrivals.load = 2; speed.rule = 'coupled'; sizes = { law = 'pareto', shape = 5 }; run.sizes = [2]"),
    ("fcfs, levels, exponential", Auto, "scheduler = 'fcfs'; arrivals.load = 0.9; speed.levels = [0.6, 1, 1.5]; power.idle = 0.1"),
    ("srpt, coupled, exponential", Auto, "arrivals.load = 1.2; speed.rule = 'coupled'; run.sizes = [0.5, 2]"),
    ("srpt, levels, Weibull", Auto, "arrivals.load = 0.7; speed.levels = [0.6, 0.9, 1.3]; sizes = { law = 'weibull', shape = 0.7 }; power.exponent = 3"),
    ("srpt, levels, two sizes", Auto, "arrivals.load = 1; speed.levels = [1.5, 0.8, 2]; sizes = { values = [0.2, 3.4], probabilities = [0.75, 0.25] }"),
    ("las, coupled, gamma", Auto, "scheduler = 'las'; arrivals.load = 1.5; speed.rule = 'coupled'; sizes = { law = 'gamma', shape = 2 }"),
    ("las, levels, three sizes", Auto, "scheduler = 'las'; arrivals.load = 0.7; speed.levels = [0.7, 1, 1.5]; sizes.values = [0.5, 1, 3]"),
    ("las, levels, tasks", Auto, "scheduler = 'las'; arrivals.load = 1; speed.levels = [1, 2]; sizes = { values = [1, 4], tasks = true }"),
    ("srpt, four levels, tasks", Auto, "arrivals.rate = 1; speed.levels = [2, 3, 4, 6]; sizes = { law = 'geometric', mean = 3, max = 20, tasks = true }; cost.count = 'tasks'"),
    ("srpt, two levels, tasks", Paper, "arrivals.rate = 1; speed.levels = [3, 7]; sizes = { law = 'geometric', mean = 4, max = 20, tasks = true }; power.idle_share = 1"),
    ("srpt, three levels, tasks", Paper, "arrivals.rate = 1; speed.levels = [3, 4, 5]; sizes = { values = [1, 6], probabilities = [0.6, 0.4], tasks = true }"),
    ("linear retrials", Auto, "arrivals.rate = 1; speed = { scale = 1.2, alpha = 1 }; retrial = { rate = 1, kind = 'linear' }; cost.count = 'orbit'"),
    ("constant retrials", Auto, "arrivals.rate = 1; speed = { scale = 1.2, alpha = 1 }; retrial = { rate = 2, kind = 'constant' }"),
    ("linear retrials, setup", Auto, "arrivals.rate = 1; speed = { scale = 1, alpha = 1 }; retrial.rate = 2; sleep.setup_rate = 1; power.setup_share = 1"),
    ("constant retrials, setup", Auto, "arrivals.rate = 1; speed = { scale = 1.5, alpha = 1 }; retrial = { rate = 2, kind = 'constant' }; sleep.setup_rate = 0.5"),
    ("linear retrials, deactivation", Auto, "arrivals.rate = 1; speed = { scale = 1.2, alpha = 1 }; retrial.rate = 1; sleep = { setup_rate = 0.5, deactivation_rate = 0.3 }; power.idle_share = 0.6"),
    ("constant retrials, deactivation", Auto, "arrivals.rate = 1; speed = { scale = 1.2, alpha = 1 }; retrial = { rate = 3, kind = 'constant' }; sleep = { setup_rate = 1, deactivation_rate = 1 }"),
    ("retrials, closed form", Paper, "arrivals.rate = 1; speed = { scale = 2, alpha = 1 }; retrial.rate = 0.5"),
    ("ps, levels, setup", Auto, "scheduler = 'ps'; arrivals.load = 0.6; speed.levels = [0.8, 1.5]; sleep = { setup_rate = 0.7, deactivation_rate = 2 }; power = { idle_share = 0.5, setup_share = 1 }"),
    ("srpt, one speed, setup", Auto, "arrivals.load = 0.5; sizes = { law = 'uniform', min = 0.2, max = 2 }; sleep.setup_rate = 1; power.setup = 0.8"),
    ("four servers, random dispatch", Auto, "arrivals.load = 3.2; speed.rule = 'coupled'; servers.count = 4; power.idle = 0.2"),
    ("lcfs, levels, gamma", Auto, "scheduler = 'lcfs'; arrivals.load = 0.8; speed.levels = [0.6, 1, 1.6]; sizes = { law = 'gamma', shape = 2 }; run.sizes = [2]"),
    ("lcfs, one speed, setup", Auto, "scheduler = 'lcfs'; arrivals.load = 0.5; sizes = { law = 'uniform', min = 0.2, max = 2 }; sleep.setup_rate = 1; run.sizes = [1]"),
    ("fcfs, 4 cores, one speed", Auto, "scheduler = 'fcfs'; arrivals.load = 3; servers.cores = 4; power.idle = 0.3; run.sizes = [2]"),
    ("fcfs, 8 cores, levels", Auto, "scheduler = 'fcfs'; arrivals.load = 4; servers.cores = 8; speed.levels = [0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.8, 0.8, 0.8, 1]; power.idle = 0.2"),
    ("ps, 4 cores, levels, lognormal", Auto, "scheduler = 'ps'; arrivals.load = 2.4; servers.cores = 4; speed.levels = [0.5, 0.5, 0.8, 0.8, 0.8, 1.2]; sizes = { law = 'lognormal', scv = 1 }; run.sizes = [2]"),
    ("ps, 3 servers of 2 cores, coupled", Auto, "scheduler = 'ps'; arrivals.load = 6; servers = { count = 3, cores = 2 }; speed.rule = 'coupled'; power.idle = 0.2"),
];
