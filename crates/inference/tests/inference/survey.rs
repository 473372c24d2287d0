//! `fit` on logs of many servers, loads, budgets and noises, judged by how it predicts other traffic.

use inference::{Warning, simulate};
use rand::Rng;
use scenario::{Metric, ProfileRow};

use crate::naive::{Request, Server};
use crate::support::{Random, batching, benchmark, fitted, requests, scenario, seeded};

/// Shares of what the server can carry. The last is a burst, as from `vllm bench serve` without a rate.
const LOADS: [f64; 6] = [0.1, 0.3, 0.6, 0.9, 2.0, 1e4];

struct Trial {
    /// The larger error of the mean `ttft` and the mean latency: at the same load, and at half of capacity.
    errors: [f64; 2],
    /// How many of the five intervals hold the true value.
    covered: usize,
    warnings: Vec<Warning>,
}

fn log_uniform(random: &mut Random, low: f64, high: f64) -> f64 {
    random.random_range(low.ln()..high.ln()).exp()
}

fn trial(seed: u64, load: f64, noise: f64) -> Trial {
    let random = &mut seeded(seed);
    let step = log_uniform(random, 3.0, 80.0);
    let prompt = step * log_uniform(random, 0.001, 0.02);
    let [decode, context] = [prompt * log_uniform(random, 0.3, 6.0), step * log_uniform(random, 5e-7, 2e-5)];
    let overhead = log_uniform(random, 1.0, 100.0);
    let row = ProfileRow::new([1400.0, step, decode, context, prompt, overhead, 300.0, 300.0, 0.0]);
    let [prompts, outputs] = [log_uniform(random, 300.0, 6000.0), log_uniform(random, 50.0, 600.0)];
    let lengths = [20..=prompts as u32, 2..=outputs as u32];
    let server = Server {
        step_tokens: [256, 512, 2048, 8192][random.random_range(0..4)],
        max_requests: [16, 64, 256][random.random_range(0..3)],
        cache_tokens: if random.random_bool(0.3) { (12.0 * (prompts + outputs)) as u64 } else { u64::MAX },
        ..Server::at(row)
    };
    let means = |row: ProfileRow, requests: &[Request]| {
        let replay = simulate(&scenario(&Server { rows: vec![row], ..server.clone() }, requests)).unwrap();
        (
            [Metric::Ttft, Metric::Response].map(|metric| replay.outcome.value(metric).unwrap()),
            replay.run.time,
        )
    };
    let capacity = 3000.0 / means(row, &requests(random, 3000, 1e9, &lengths)).1;

    let seen = requests(random, 500, load * capacity, &lengths);
    let mut keys = batching(&server);
    // A default that is right must not be blamed.
    if server.step_tokens == 2048 {
        keys.remove("inference.step_tokens");
    }
    let fit = fitted(&benchmark(&server, &seen, noise, random).0, &keys);
    let errors = [load, 0.5].map(|load| {
        let unseen = requests(random, 1000, load * capacity, &lengths);
        let (true_, found) = (means(row, &unseen).0, means(fit.row, &unseen).0);
        (0..2).map(|at| (found[at] / true_[at] - 1.0).abs()).fold(0.0, f64::max)
    });
    let intervals = fit.coefficients.iter().zip(row.figures().into_iter().skip(1));
    let covered = intervals.filter(|(found, true_)| (found.value - true_).abs() <= found.error).count();
    Trial { errors, covered, warnings: fit.warnings }
}

#[test]
fn a_fit_predicts_other_traffic_at_every_load() {
    for (seed, load) in (0..).zip(LOADS) {
        for noise in [0.0, 0.03] {
            let Trial { errors, warnings, .. } = trial(seed, load, noise);
            // Near capacity, an error of 1% in a step is one of 1% / (1 - load) in the wait.
            assert!(
                errors[0] < f64::max(0.03, 0.01 / (1.0 - load)),
                "load {load}, noise {noise}: {errors:?}"
            );
            assert_eq!(warnings.iter().any(|each| matches!(each, Warning::Overload { .. })), load > 1.0);
        }
    }
}

/// Prints the table in docs/inference.md.
#[test]
#[ignore = "a measurement, not a check"]
fn survey() {
    const TRIALS: u64 = 20;
    println!(
        "| Load | Noise | Same load: median | Worst | Half of capacity: median | Worst | Intervals that held | Disagreed | Blamed a key | Open |"
    );
    for (noise, load) in [0.0, 0.03, 0.1].into_iter().flat_map(|noise| LOADS.map(|load| (noise, load))) {
        let trials: Vec<_> = (100..100 + TRIALS).map(|seed| trial(seed, load, noise)).collect();
        print!("| {load} | {noise} |");
        for at in 0..2 {
            let mut errors: Vec<_> = trials.iter().map(|trial| 100.0 * trial.errors[at]).collect();
            errors.sort_by(f64::total_cmp);
            print!(" {:.1}% | {:.1}% |", errors[errors.len() / 2], errors[errors.len() - 1]);
        }
        let covered = trials.iter().map(|trial| trial.covered).sum::<usize>() * 100 / (5 * trials.len());
        let count =
            |is: fn(&Warning) -> bool| trials.iter().filter(|trial| trial.warnings.iter().any(is)).count();
        let disagreed = count(|each| matches!(each, Warning::Disagrees { .. }));
        let blamed = count(|each| matches!(each, Warning::BetterLimit { .. }));
        println!(
            " {covered}% | {disagreed} | {blamed} | {} |",
            count(|each| matches!(each, Warning::LeftOpen(_)))
        );
    }
}
