//! Keys and values as a user wrote them.

mod file;
mod overlay;

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use crate::keys::{self, Kind};
use crate::{Error, Inputs, Scenario};

/// Dotted keys and their values, not yet checked. [`keys::all`] lists the keys.
///
/// They serialise as nested tables, the form of a scenario file.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    values: BTreeMap<String, Value>,
    /// The file and line of each key that came from a file.
    places: BTreeMap<String, String>,
}

impl Settings {
    /// No keys.
    pub fn new() -> Self {
        Self::default()
    }

    /// These settings with `key` set. A table sets each key inside it that is not null.
    #[must_use]
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.set(key, value);
        self
    }

    /// Sets `key`. A table sets each key inside it that is not null.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        match (key, value.into()) {
            ("$schema", _) => {}
            // NaN and infinity also become null, and must not pass for an absent key.
            (_, Value::Null) => self.insert(key, Value::Null),
            (_, Value::Object(table)) => {
                table.into_iter().filter(|entry| !entry.1.is_null()).for_each(|(name, value)| {
                    self.set(&if key.is_empty() { name } else { format!("{key}.{name}") }, value);
                })
            }
            ("arrivals.gaps", law @ Value::String(_)) => self.insert("arrivals.gaps.law", law),
            ("arrivals.batch", jobs @ Value::Number(_)) => {
                self.insert("arrivals.batch.law", "deterministic".into());
                self.insert("arrivals.batch.mean", jobs);
            }
            (_, value) => self.insert(key, value),
        }
    }

    fn insert(&mut self, key: &str, value: Value) {
        let key = keys::proper_key(key).into_owned();
        let proper = value.as_str().and_then(|typed| keys::proper_word(&key, typed));
        self.places.remove(&key);
        self.values.insert(key, proper.map_or(value, Value::from));
    }

    /// Sets `key` from text typed on a command line, where quotes and a list's brackets may be left off.
    pub fn set_text(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let value = match key {
            _ if text.trim_start().starts_with('{') => file::inline_table(key, text)?,
            "arrivals.gaps" => Kind::Text.parse(text),
            "arrivals.batch" => Kind::Positive.parse(text),
            _ => keys::find(key)?.kind.parse(text),
        };
        self.set(key, value);
        Ok(())
    }

    /// Removes `key`, or every key of a section.
    pub fn remove(&mut self, key: &str) {
        self.retain(|name| name != key && !keys::is_within(name, key));
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.values.retain(|name, _| keep(name));
    }

    /// The value of `key`, if it is set.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.values.get(key)
    }

    /// The value of `key` if it is text, or the digits if it is a number.
    pub fn text(&self, key: &str) -> Option<String> {
        match self.get(key)? {
            Value::String(text) => Some(text.clone()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }

    /// Whether `key`, or any key of a section of that name, is set.
    pub fn has(&self, key: &str) -> bool {
        self.values.keys().any(|name| name == key || keys::is_within(name, key))
    }

    /// The keys and values, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.values.iter().map(|(key, value)| (key.as_str(), value))
    }

    /// Makes each relative path relative to `folder` instead. `-`, standard input, stays as it is.
    pub fn resolve_paths(&mut self, folder: &Path) {
        for key in keys::for_reading().iter().filter(|key| key.kind == Kind::Path) {
            if let Some(Value::String(path)) = self.values.get_mut(&key.name)
                && !["-", ""].contains(&path.as_str())
            {
                *path = folder.join(&*path).to_string_lossy().into_owned();
            }
        }
    }

    /// These settings with each value in canonical form, once every key is known and holds what it may.
    /// Whether the keys fit together is left to [`build`](Self::build).
    pub fn checked(&self) -> Result<Self, Error> {
        let check =
            |(key, value): (&String, &Value)| Ok((key.clone(), keys::find(key)?.kind.check(key, value)?));
        let values =
            self.values.iter().map(check).collect::<Result<_, _>>().map_err(|error| self.locate(error))?;
        Ok(Self { values, places: self.places.clone() })
    }

    /// The scenario that these keys describe. For one with a trace or a table, see [`Scenario::new`].
    pub fn build(&self) -> Result<Scenario, Error> {
        Scenario::new(self, Inputs::default())
    }

    /// Adds the file and line of the error's key.
    pub(crate) fn locate(&self, error: Error) -> Error {
        let place = error.key().and_then(|key| self.places.get(key)).cloned();
        error.at(place)
    }

    /// The keys as nested tables, in the order of the reference.
    pub fn to_json(&self) -> Value {
        let rank = |name: &str| keys::all().iter().position(|key| key.name == name);
        let mut entries: Vec<_> = self.iter().collect();
        entries.sort_by_cached_key(|entry| rank(entry.0));
        let mut root = Value::Object(Map::new());
        for (key, value) in entries {
            // An unknown key stays dotted, since it may clash with a section.
            let path = key.splitn(if rank(key).is_some() { usize::MAX } else { 1 }, '.');
            *path.fold(&mut root, |node, part| {
                if !node.is_object() {
                    *node = Value::Object(Map::new());
                }
                &mut node[part]
            }) = value.clone();
        }
        root
    }
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::new().with("", Map::deserialize(deserializer)?))
    }
}
