//! The threshold method.

mod chains;
mod effort;
mod floors;
mod honesty;
mod identities;
mod limits;
mod plans;

use queue_models::threshold::{Discipline, Solution};
use rand::Rng;
use scenario::{CountRule, Estimate, Law};

const BOTH: [Discipline; 2] = [Discipline::Srpt, Discipline::Las];

fn levels(speeds: &[f64]) -> CountRule {
    CountRule::levels(speeds).unwrap()
}

/// Speed jobs^(1/`alpha`).
fn coupled(alpha: f64) -> CountRule {
    CountRule::coupled(1.0, alpha).unwrap()
}

/// `count` levels evenly from 0.5 to 1.
fn ramp(count: u32) -> CountRule {
    levels(&(0..count).map(|level| 0.5 + 0.5 * f64::from(level) / f64::from(count - 1)).collect::<Vec<_>>())
}

fn exponential() -> Law {
    Law::exponential(1.0).unwrap()
}

fn jobs(solution: &Solution) -> Estimate {
    solution.mean_of(|jobs| jobs as f64)
}

/// The true value must lie within the reported error, and that must be at most `widest`, relative.
#[track_caller]
fn assert_covers(got: Estimate, truth: f64, widest: f64) {
    assert!((got.value - truth).abs() <= got.error, "{got:?} misses {truth}");
    assert!(got.error <= widest * truth, "{got:?} is wider than {widest:e}");
}

/// A law of any of ten kinds, with a mean of about `scale`.
fn random_law(random: &mut impl Rng, kind: usize, scale: f64) -> Law {
    let mut between = |low: f64, high: f64| random.random_range(low.ln()..high.ln()).exp();
    match kind % 10 {
        0 => Law::exponential(scale),
        1 => Law::pareto(between(1.3, 5.0), scale),
        2 => Law::weibull(between(0.4, 4.0), scale),
        3 => Law::gamma(between(0.2, 20.0), scale),
        4 => Law::lognormal(between(0.05, 10.0), scale),
        5 => Law::hyperexponential(between(1.2, 20.0), scale),
        6 => Law::uniform(between(0.01, 0.9) * scale, 1.5 * scale),
        7 => Law::bounded_pareto(between(0.6, 2.5), 0.3 * scale, between(1.0, 300.0) * scale),
        8 => Law::deterministic(scale),
        _ => Law::discrete(&[0.5, 1.0, between(1.5, 30.0)].map(|size| size * scale), &[0.6, 0.3, 0.1]),
    }
    .unwrap()
}

/// Up to seven levels in any order, of which the last is 1, or else a root of the count.
fn random_rule(random: &mut impl Rng) -> CountRule {
    match random.random_range(0..8) {
        0 => coupled(random.random_range(1.0..3.0)),
        count => levels(&(1..count).map(|_| random.random_range(0.4..1.4)).chain([1.0]).collect::<Vec<_>>()),
    }
}
