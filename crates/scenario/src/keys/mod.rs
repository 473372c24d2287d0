//! Every scenario key, with what it may hold. Checks, error messages, the JSON Schema and the reference page
//! all come from this one table.

mod guesses;
mod kind;
mod reading;
mod schema;
mod table;
mod units;

use std::sync::LazyLock;

pub(crate) use guesses::{proper_key, proper_word};
pub use kind::Kind;
pub use schema::json_schema;
pub(crate) use units::{hertz, percentage};

use crate::check::Purpose;
use crate::{Error, Settings};

/// The most levels that a speed rule may have.
pub const MAX_LEVELS: usize = 10_000;

/// The most cores that a server may have.
pub const MAX_CORES: usize = 4096;

/// One scenario key.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Key {
    /// The dotted name.
    pub name: String,
    /// What it may hold.
    pub kind: Kind,
    /// What it means, and its default.
    pub meaning: String,
}

fn key(name: &str, kind: Kind, meaning: &str) -> Key {
    Key { name: name.to_owned(), kind, meaning: meaning.to_owned() }
}

/// Every key, in the order of the reference.
pub fn all() -> &'static [Key] {
    static ALL: LazyLock<Vec<Key>> = LazyLock::new(table::all);
    &ALL
}

/// The key of this name, or an error that names the nearest.
pub fn find(name: &str) -> Result<&'static Key, Error> {
    let proper = proper_key(name);
    all().iter().find(|key| key.name == proper).ok_or_else(|| unknown(name))
}

/// The key and the bound of a limit that is typed as `p99=0.5`, `p99<500ms` or `mean<=2`.
pub fn split_limit(text: &str) -> Result<(&'static Key, &str), Error> {
    let parts = text.split_once(['=', '<', '≤', ':']).filter(|_| !text.contains(['>', '≥']));
    let (metric, bound) = parts.ok_or_else(|| {
        Error::new(format!("a limit is an upper bound, written METRIC=BOUND as in p99=0.5, not {text:?}"))
    })?;
    Ok((find(&format!("{}{}", guesses::LIMITS, metric.trim()))?, bound.trim_start_matches('=')))
}

/// Keys that steer the reading of files. A scenario only carries them along.
pub fn for_reading() -> &'static [Key] {
    static READING: LazyLock<Vec<Key>> = LazyLock::new(reading::keys);
    &READING
}

fn unknown(name: &str) -> Error {
    let names = || all().iter().map(|key| key.name.as_str());
    let members: Vec<_> = names().filter(|each| is_within(each, name)).collect();
    if !members.is_empty() {
        return Error::about(name, format!("is a section, not a key; its keys are {}", members.join(", ")));
    }
    let typed: String = name.to_lowercase().chars().take(80).collect();
    if let Some(metric) = typed.strip_prefix(guesses::LIMITS) {
        let metrics: Vec<_> = names().filter_map(|each| each.strip_prefix(guesses::LIMITS)).collect();
        let message = format!(
            "unknown metric `{}` in a limit; did you mean `response` for the mean latency, or a percentile such \
             as `p99`? The metrics are {}",
            metric.escape_debug(),
            metrics.join(", ")
        );
        return Error::new(message).for_key(name);
    }
    // A key in the wrong section, or in none, is as likely a slip as a misspelling.
    let distance = |each: &&str| {
        let whole = strsim::damerau_levenshtein(&typed, each);
        (whole.min(strsim::damerau_levenshtein(leaf(&typed), leaf(each)) + 2), whole)
    };
    let nearest = format!("`{}`", names().min_by_key(distance).unwrap_or_default());
    let meant = guesses::meant_key(&typed).unwrap_or(&nearest);
    Error::new(format!("unknown key `{}`; did you mean {meant}?", name.escape_debug())).for_key(name)
}

fn leaf(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// Whether `name` lies inside `section`, at any depth.
pub(crate) fn is_within(name: &str, section: &str) -> bool {
    name.strip_prefix(section).is_some_and(|rest| rest.starts_with('.'))
}

/// Each law with its parameters.
pub(crate) const LAWS: &[(&str, &[&str])] = &[
    ("exponential", &["mean"]),
    ("deterministic", &["mean"]),
    ("pareto", &["mean", "shape"]),
    ("weibull", &["mean", "shape"]),
    ("gamma", &["mean", "shape"]),
    ("lognormal", &["mean", "scv"]),
    ("hyperexponential", &["mean", "scv"]),
    ("uniform", &["min", "max"]),
    ("bounded-pareto", &["shape", "min", "max"]),
    ("discrete", &["values", "probabilities"]),
    ("geometric", &["mean", "max"]),
];

/// Each speed rule with its parameters.
pub(crate) const RULES: &[(&str, &[&str])] = &[
    ("constant", &["value", "period", "delay"]),
    ("levels", &["levels", "period", "delay"]),
    ("coupled", &["scale", "alpha", "period", "delay"]),
    ("random", &["min", "max"]),
    ("hysteresis", &["levels", "up", "down", "period", "delay"]),
    ("ondemand", &["period", "up_threshold", "min", "max"]),
    ("schedutil", &["period", "headroom", "half_life", "min", "max"]),
];

/// The rule that settings without `speed.rule` stand for: the first that takes every parameter given.
pub(crate) fn implied_rule(settings: &Settings, purpose: Purpose) -> &'static str {
    let is_parameter = |name: &&str| RULES.iter().any(|rule| rule.1.contains(name));
    let names = settings.iter().filter_map(|entry| entry.0.strip_prefix("speed."));
    let given: Vec<_> = names.filter(is_parameter).collect();
    match (&given[..], purpose) {
        ([] | ["delay" | "period"] | ["delay", "period"], Purpose::Search) => "levels",
        // Stored scenarios rely on this. A period would do nothing for the constant speed that is the default.
        (["period"], Purpose::Evaluate) => "ondemand",
        _ => {
            let takes_all = |rule: &&(_, &[&str])| given.iter().all(|name| rule.1.contains(name));
            RULES.iter().find(takes_all).map_or("constant", |rule| rule.0)
        }
    }
}

pub(crate) fn parameters(
    choices: &[(&str, &'static [&'static str])],
    chosen: &str,
) -> &'static [&'static str] {
    choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(chosen)).map_or(&[], |choice| choice.1)
}
