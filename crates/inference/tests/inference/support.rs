use std::ops::RangeInclusive;

use inference::{Benchmark, Fit, Power};
use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use scenario::{Inputs, Monitor, Profile, ProfileRow, Scenario, Settings, Tokens, Trace};

use crate::naive::{Request, Run, Server};

pub type Random = Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// The bundled profile.
pub fn a100() -> Vec<ProfileRow> {
    let rows = [
        [800.0, 28.74, 0.1653, 0.000141, 0.1653, 22.3, 133.2, 154.8, 60.0],
        [1000.0, 25.92, 0.1326, 0.000123, 0.1326, 22.3, 149.1, 173.4, 60.0],
        [1200.0, 25.28, 0.1046, 0.000100, 0.1046, 22.3, 171.5, 230.8, 60.0],
        [1400.0, 24.83, 0.1041, 0.000082, 0.1041, 22.3, 233.9, 259.3, 60.0],
    ];
    rows.map(ProfileRow::new).to_vec()
}

/// Poisson arrivals from time 0, with uniform lengths.
pub fn requests(
    random: &mut Random,
    count: usize,
    rate: f64,
    lengths: &[RangeInclusive<u32>; 2],
) -> Vec<Request> {
    let mut now = 0.0;
    let request = |_| {
        let [prompt, output] = lengths.clone().map(|range| random.random_range(range));
        let arrival = now;
        now += random.sample::<f64, _>(Exp1) / rate;
        (arrival, Tokens { prompt, output })
    };
    (0..count).map(request).collect()
}

pub fn trace(requests: &[Request]) -> Trace {
    let (arrivals, tokens) = requests.iter().copied().unzip();
    Trace::of_requests(arrivals, tokens).unwrap()
}

pub fn batching(server: &Server) -> Settings {
    let keys = Settings::new()
        .with("inference.step_tokens", server.step_tokens)
        .with("inference.max_requests", server.max_requests);
    if server.cache_tokens < u64::MAX {
        keys.with("inference.cache_tokens", server.cache_tokens)
    } else {
        keys
    }
}

/// The scenario of a naive server.
pub fn scenario(server: &Server, requests: &[Request]) -> Scenario {
    let clock = |&row: &usize| format!("{} MHz", server.rows[row].frequency_mhz);
    let mut keys = batching(server)
        .with("speed.levels", server.levels.iter().map(clock).collect::<Vec<_>>())
        .with("speed.period", server.period)
        .with("speed.delay", server.delay);
    server.prompt_clock.inspect(|row| keys.set("speed.prompt", clock(row)));
    let profile = Profile::new(server.rows.clone()).unwrap();
    Scenario::new(&keys, Inputs::new(trace(requests), None).with_profile(profile)).unwrap()
}

/// What a benchmark would log. With `noise`, each step's length has a lognormal error of that σ, each overhead one
/// of five times that, and one request in a hundred stalls for up to ten times that many seconds.
pub fn benchmark(server: &Server, requests: &[Request], noise: f64, random: &mut Random) -> (Benchmark, Run) {
    let lognormal = |random: &mut Random, sigma: f64| {
        (sigma * random.sample::<f64, _>(StandardNormal) - sigma * sigma / 2.0).exp()
    };
    let run = server.serve_with(requests, || lognormal(random, noise));
    let (mut ttfts, mut latencies) = (Vec::new(), Vec::new());
    for (index, request) in requests.iter().enumerate() {
        let stall = if noise > 0.0 && random.random_bool(0.01) {
            random.random_range(0.0..10.0 * noise)
        } else {
            0.0
        };
        let outside = server.rows[0].overhead_ms / 1e3 * lognormal(random, 5.0 * noise) + stall;
        ttfts.push(run.first[index] - request.0 + outside);
        latencies.push(run.last[index] - request.0 + outside);
    }
    let (requests, frequency_mhz) = (trace(requests), server.rows[0].frequency_mhz);
    (Benchmark { requests, ttfts, latencies, frequency_mhz, power: Power::Watts(300.0) }, run)
}

pub fn fitted(benchmark: &Benchmark, keys: &Settings) -> Fit {
    inference::fit(benchmark, keys, &Monitor::new()).unwrap()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs().max(1e-3), "{found} is not {expected}");
}
