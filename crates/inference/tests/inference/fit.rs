use inference::{Benchmark, Error, Warning, fit, simulate};
use scenario::{Monitor, ProfileRow, Settings};

use crate::naive::Server;
use crate::support::{a100, assert_near, batching, benchmark, fitted, requests, scenario, seeded};

fn run(server: &Server, count: usize, rate: f64) -> Benchmark {
    let random = &mut seeded(1);
    benchmark(server, &requests(random, count, rate, &[50..=2000, 10..=400]), 0.0, random).0
}

fn server() -> Server {
    Server::at(a100()[1])
}

#[test]
fn the_times_of_a_known_row_are_found() {
    let fit = fitted(&run(&server(), 600, 2.5), &Settings::new().with("power.idle", 60));
    for (found, true_) in fit.row.figures().into_iter().zip(a100()[1].figures()).take(6) {
        assert_near(found / true_, 1.0, 0.15);
    }
    assert_near(fit.row.step_ms, 25.92, 0.005);
    assert_near(fit.row.prompt_token_ms, 0.1326, 0.005);
    assert_eq!((fit.row.power_w, fit.row.prompt_power_w, fit.row.idle_w), (300.0, 300.0, 60.0));
    assert!(fit.check.held_out && fit.check.agrees && fit.check.jobs == 180);
}

#[test]
fn a_log_overrules_what_is_usual() {
    // A distant client, and a server that spends thirty prompt tokens' time on each decoded token.
    for (figures, unusual) in [([8.0, 0.02, 1.5e-4, 0.033, 300.0], 4), ([10.0, 1.0, 1e-5, 0.03, 10.0], 1)] {
        let [step, decode, context, prompt, overhead] = figures;
        let row = ProfileRow::new([1400.0, step, decode, context, prompt, overhead, 300.0, 300.0, 0.0]);
        let fit = fitted(&run(&Server::at(row), 400, 2.0), &Settings::new().with("power.idle", 0));
        assert_near(fit.coefficients[unusual].value, figures[unusual], 0.1);
        assert!(!fit.warnings.iter().any(|each| matches!(each, Warning::BetterLimit { .. })));
    }
}

#[test]
fn a_fixed_concurrency_and_times_in_milliseconds_are_named() {
    // Each of eight clients sends its next request as its last one ends.
    let mut sent = requests(&mut seeded(1), 120, 1e9, &[50..=2000, 10..=100]);
    for next in 8..sent.len() {
        let mut ends = server().serve_with(&sent[..next], || 1.0).last;
        ends.sort_by(f64::total_cmp);
        sent[next].0 = ends[next - 8] + server().rows[0].overhead_ms / 1e3;
    }
    let closed = fitted(&benchmark(&server(), &sent, 0.0, &mut seeded(1)).0, &Settings::new());
    assert!(closed.warnings.contains(&Warning::FixedConcurrency { requests: 8 }), "{:?}", closed.warnings);

    let mut log = run(&server(), 120, 2.0);
    let idle = Settings::new().with("power.idle", 60);
    assert_eq!(fitted(&log, &idle).warnings, []);
    log.ttfts.iter_mut().chain(&mut log.latencies).for_each(|time| *time *= 1e3);
    assert!(matches!(fitted(&log, &idle).warnings[0], Warning::SlowSteps { .. }));
}

#[test]
fn requests_without_times_still_load_the_server() {
    let mut log = run(&server(), 900, 3.0);
    log.ttfts.iter_mut().enumerate().filter(|(at, _)| at % 3 > 0).for_each(|(_, ttft)| *ttft = f64::NAN);
    let fit = fitted(&log, &Settings::new());
    assert_eq!(fit.timed_jobs, 300);
    assert_near(fit.row.step_ms, 25.92, 0.02);
}

#[test]
fn a_server_that_slows_down_disagrees_on_the_held_out_requests() {
    let mut log = run(&server(), 400, 1.0);
    log.latencies[280..].iter_mut().for_each(|latency| *latency *= 1.3);
    let fit = fitted(&log, &Settings::new());
    assert!(!fit.check.agrees && matches!(fit.warnings[0], Warning::Disagrees { worst: Some(_), .. }));
}

#[test]
fn a_limit_that_was_not_given_is_named() {
    let named = |server: Server, rate| {
        let warnings = fitted(&run(&server, 300, rate), &Settings::new()).warnings;
        warnings.into_iter().find_map(|each| match each {
            Warning::BetterLimit { key, value } => Some((key, value)),
            _ => None,
        })
    };
    assert_eq!(named(server(), 3.0), None);
    assert_eq!(named(Server { step_tokens: 256, ..server() }, 2.0), Some(("inference.step_tokens", 256)));
    assert_eq!(named(Server { max_requests: 16, ..server() }, 3.0), Some(("inference.max_requests", 16)));
    let (key, value) = named(Server { cache_tokens: 20_000, ..server() }, 3.0).unwrap();
    assert_eq!(key, "inference.cache_tokens");
    assert_near(value as f64, 20_000.0, 0.05);
}

#[test]
fn lengths_that_never_vary_leave_coefficients_open() {
    let random = &mut seeded(1);
    let (log, _) = benchmark(&server(), &requests(random, 200, 0.5, &[1000..=1000, 100..=100]), 0.02, random);
    let fit = fitted(&log, &Settings::new());
    let open: Vec<_> = fit.coefficients.iter().filter(|each| each.open).map(|each| each.name).collect();
    // Every request has about the same context, so its cost cannot be told from that of decoding at all.
    assert!(fit.check.agrees && open.starts_with(&["decode_token_ms", "context_token_ms"]), "{open:?}");
}

#[test]
fn a_burst_leaves_the_cost_of_a_batch_so_open_that_it_warns() {
    let random = &mut seeded(1);
    let (log, _) = benchmark(&server(), &requests(random, 400, 1e6, &[50..=2000, 10..=400]), 0.03, random);
    let warnings = fitted(&log, &Settings::new()).warnings;
    // Nearly every step is full.
    let names_it =
        |each: &Warning| matches!(each, Warning::LeftOpen(open) if open.contains(&"decode_token_ms"));
    assert!(warnings.iter().any(names_it), "{warnings:?}");
}

#[test]
fn a_row_warns_beyond_the_load_that_it_was_fitted_at() {
    let row = fitted(&run(&server(), 300, 1.0), &batching(&server())).row;
    for (rate, warns) in [(1.0, false), (2.5, true)] {
        let requests = requests(&mut seeded(2), 300, rate, &[50..=2000, 10..=400]);
        let warnings = simulate(&scenario(&Server::at(row), &requests)).unwrap().warnings;
        assert_eq!(matches!(warnings[..], [Warning::BeyondFit { .. }]), warns, "{warnings:?}");
    }
}

#[test]
fn a_log_that_cannot_be_fitted_is_refused() {
    let refusal = |log: &Benchmark, keys: Settings| fit(log, &keys, &Monitor::new()).unwrap_err();
    assert_eq!(refusal(&run(&server(), 4, 1.0), Settings::new()), Error::TooFewTimed { found: 4, needed: 5 });
    let mut log = run(&server(), 50, 1.0);
    assert!(matches!(refusal(&log, Settings::new().with("speed.value", 1)), Error::NotForFit { .. }));
    log.ttfts[6] = -0.1;
    assert!(matches!(refusal(&log, Settings::new()), Error::ImpossibleTimes { request: 7, .. }));
}
