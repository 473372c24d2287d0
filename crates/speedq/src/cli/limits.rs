//! From `--limit` and `--slo` to scenario keys.

use scenario::{Settings, Value, keys};

use crate::Error;

const CONFIDENCE: &str = "optimize.confidence";
/// What `--slo` stands for, unless the key is given.
const SLO_CONFIDENCE: f64 = 0.95;

/// Adds each METRIC=BOUND to `given`. Two limits on one metric must both hold, so the tighter is kept.
pub(super) fn add<'a>(given: &mut Settings, limits: impl Iterator<Item = &'a String>) -> Result<(), Error> {
    for limit in limits {
        let (key, bound) = keys::split_limit(limit)?;
        set_tighter(given, &key.name, bound)?;
    }
    Ok(())
}

/// Whether `key` is that of a limit.
pub(super) fn is_limit(key: &str) -> bool {
    key.starts_with("optimize.limit.")
}

/// Sets the limit `key`, unless it has a tighter bound already.
pub(super) fn set_tighter(given: &mut Settings, key: &str, bound: &str) -> Result<(), Error> {
    let mut later = Settings::new();
    later.set_text(key, bound)?;
    for (key, bound) in later.checked()?.iter() {
        let earlier = given.get(key).and_then(Value::as_f64);
        if earlier.zip(bound.as_f64()).is_none_or(|(earlier, bound)| bound < earlier) {
            given.set(key, bound.clone());
        }
    }
    Ok(())
}

/// Gives `settings` the confidence of `--slo`, unless it has its own.
pub(super) fn ask_for_confidence(settings: &mut Settings) {
    if !settings.has(CONFIDENCE) {
        settings.set(CONFIDENCE, SLO_CONFIDENCE);
    }
}
