use serde_json::Value;

use crate::keys::is_within;
use crate::{Error, Settings, Warning};

/// Hands out checked values and records each, given or default. What it records is the scenario with its
/// defaults filled in, and a given key that nothing asked for is an error.
pub(super) struct Reader<'a> {
    given: &'a Settings,
    filled: Settings,
    ignored: Vec<&'static str>,
    warnings: Vec<Warning>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(given: &'a Settings) -> Self {
        Self { given, filled: Settings::new(), ignored: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn given(&self) -> &'a Settings {
        self.given
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.given.has(key)
    }

    /// A reader of the same keys that records nothing here.
    pub(super) fn scratch(&self) -> Self {
        Self::new(self.given)
    }

    /// Records every given key of a section as it is.
    pub(super) fn carry(&mut self, section: &str) {
        for (key, value) in self.given.iter().filter(|entry| is_within(entry.0, section)) {
            self.fill(key, value.clone());
        }
    }

    pub(super) fn fill(&mut self, key: &str, value: impl Into<Value>) {
        self.filled.set(key, value);
    }

    pub(super) fn take(&mut self, key: &str) -> Option<&'a Value> {
        self.given.get(key).inspect(|&value| self.fill(key, value.clone()))
    }

    fn take_or<T: Clone + Into<Value>>(
        &mut self,
        key: &str,
        default: T,
        read: fn(&'a Value) -> Option<T>,
    ) -> T {
        let value = self.given.get(key).and_then(read).unwrap_or(default);
        self.fill(key, value.clone());
        value
    }

    pub(super) fn number(&mut self, key: &str) -> Option<f64> {
        self.take(key)?.as_f64()
    }

    pub(super) fn whole(&mut self, key: &str) -> Option<u64> {
        self.take(key)?.as_u64()
    }

    pub(super) fn word(&mut self, key: &str) -> Option<&'a str> {
        self.take(key)?.as_str()
    }

    pub(super) fn numbers(&mut self, key: &str) -> Option<Vec<f64>> {
        self.take(key)?.as_array()?.iter().map(Value::as_f64).collect()
    }

    pub(super) fn counts(&mut self, key: &str) -> Option<Vec<usize>> {
        Some(self.numbers(key)?.into_iter().map(|count| count as usize).collect())
    }

    pub(super) fn number_or(&mut self, key: &str, default: f64) -> f64 {
        self.take_or(key, default, Value::as_f64)
    }

    pub(super) fn whole_or(&mut self, key: &str, default: u64) -> u64 {
        self.take_or(key, default, Value::as_u64)
    }

    pub(super) fn flag_or(&mut self, key: &str, default: bool) -> bool {
        self.take_or(key, default, Value::as_bool)
    }

    pub(super) fn word_or(&mut self, key: &str, default: &'static str) -> String {
        self.take_or(key, default, Value::as_str).to_owned()
    }

    pub(super) fn required(&mut self, key: &str, needed_for: &str) -> Result<f64, Error> {
        self.number(key).ok_or_else(|| missing(key, needed_for))
    }

    pub(super) fn one_of(&self, key: &str, rival: &str) -> Result<(), Error> {
        if self.has(key) && self.has(rival) {
            return Err(Error::about(key, format!("and `{rival}` are alternatives: give only one")));
        }
        Ok(())
    }

    /// Lets a harmless key through, with a warning.
    pub(super) fn ignore(&mut self, key: &'static str, reason: &str) {
        if self.has(key) {
            self.ignored.push(key);
            self.warn(Warning::NoEffect { key, reason: reason.to_owned() });
        }
    }

    pub(super) fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    pub(super) fn finish(&mut self) -> Result<(Settings, Vec<Warning>), Error> {
        let unused = |key: &&str| self.filled.get(key).is_none() && !self.ignored.contains(key);
        match self.given.iter().map(|entry| entry.0).find(unused) {
            Some(key) => Err(Error::about(key, self.why_unused(key))),
            None => Ok((std::mem::take(&mut self.filled), std::mem::take(&mut self.warnings))),
        }
    }

    fn why_unused(&self, key: &str) -> String {
        let section = key.rsplit_once('.').map_or(key, |parts| parts.0);
        for selector in ["law", "rule"] {
            if let Some(chosen) = self.filled.text(&format!("{section}.{selector}")) {
                return format!(
                    "does not apply to the {chosen} {selector}: remove it, or change `{section}.{selector}`"
                );
            }
        }
        match section {
            "trace" => "needs a trace: give `trace.file` (--trace)",
            "power" => "needs a processor table: give `power.table` (--processor)",
            _ => "cannot go with a trace, which gives the arrivals and sizes",
        }
        .to_owned()
    }
}

pub(super) fn missing(key: &str, needed_for: &str) -> Error {
    Error::about(key, format!("must be given for {needed_for}"))
}
