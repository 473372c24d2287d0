//! Speed rules as the numbers that a search moves.

use scenario::{Scenario, SpeedRule};

use crate::Error;
use crate::search::Score;

/// A rule that a search chose.
#[derive(Clone, Debug)]
pub(crate) struct Pick {
    pub rule: SpeedRule,
    pub score: Score,
    pub method: &'static str,
    pub proof: Option<&'static str>,
}

/// The scenario's rule, if it has speeds to choose.
pub(crate) fn template(scenario: &Scenario) -> Result<SpeedRule, Error> {
    match &scenario.speed().rule {
        SpeedRule::CoupledToTable => Ok(SpeedRule::Coupled { scale: 1.0, alpha: 2.0 }),
        rule if !speeds(rule).is_empty() => Ok(rule.clone()),
        rule => Err(Error::InvalidInput(format!(
            "`speed.rule` must be levels, hysteresis, constant or coupled to be optimised, not {}; \
             with a processor table, the governors are among the baselines",
            rule.name()
        ))),
    }
}

/// The numbers of `rule` that a search may move.
pub(crate) fn speeds(rule: &SpeedRule) -> &[f64] {
    match rule {
        SpeedRule::Levels(levels) | SpeedRule::Hysteresis { levels, .. } => levels,
        SpeedRule::Constant(speed) | SpeedRule::Coupled { scale: speed, .. } => std::slice::from_ref(speed),
        _ => &[],
    }
}

/// The speed of `rule` with very many jobs. A coupled rule has no top of its own.
pub(crate) fn top(rule: &SpeedRule) -> f64 {
    match (rule, speeds(rule).last()) {
        (SpeedRule::Coupled { .. }, _) | (_, None) => f64::INFINITY,
        (_, Some(&last)) => last,
    }
}

/// `rule` without the speeds that begin above `most_jobs`.
pub(crate) fn as_reached(rule: &SpeedRule, most_jobs: usize) -> SpeedRule {
    match rule {
        SpeedRule::Levels(levels) => SpeedRule::Levels(levels[..most_jobs.clamp(1, levels.len())].to_vec()),
        SpeedRule::Hysteresis { levels, up, down } => {
            let steps = up.partition_point(|&count| count <= most_jobs);
            let (up, down) = (up[..steps].to_vec(), down[..steps].to_vec());
            SpeedRule::Hysteresis { levels: levels[..=steps].to_vec(), up, down }
        }
        _ => rule.clone(),
    }
}

/// `rule` with other [`speeds`].
pub(crate) fn with_speeds(rule: &SpeedRule, speeds: &[f64]) -> SpeedRule {
    match rule {
        SpeedRule::Constant(_) => SpeedRule::Constant(speeds[0]),
        &SpeedRule::Coupled { alpha, .. } => SpeedRule::Coupled { scale: speeds[0], alpha },
        SpeedRule::Hysteresis { up, down, .. } => {
            SpeedRule::Hysteresis { levels: speeds.to_vec(), up: up.clone(), down: down.clone() }
        }
        _ => SpeedRule::Levels(speeds.to_vec()),
    }
}

/// `levels` without the repeats at its end, which say nothing.
pub(crate) fn trimmed(mut levels: Vec<f64>) -> Vec<f64> {
    while levels.len() > 1 && levels[levels.len() - 2] == levels[levels.len() - 1] {
        levels.pop();
    }
    levels
}

/// A rule as whole numbers, by which to look it up. A run of equal speeds takes two.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RuleKey {
    name: &'static str,
    speeds: Vec<(u64, usize)>,
    rest: Vec<u64>,
}

impl RuleKey {
    /// The key of a rule that has [`speeds`].
    pub fn of(rule: &SpeedRule) -> Self {
        let runs = speeds(rule).chunk_by(|a, b| a == b);
        let rest = match rule {
            SpeedRule::Hysteresis { up, down, .. } => {
                up.iter().chain(down).map(|&count| count as u64).collect()
            }
            SpeedRule::Coupled { alpha, .. } => vec![alpha.to_bits()],
            _ => Vec::new(),
        };
        Self { name: rule.name(), speeds: runs.map(|run| (run[0].to_bits(), run.len())).collect(), rest }
    }
}
