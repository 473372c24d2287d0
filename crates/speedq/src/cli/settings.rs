//! From a file and flags to scenario keys.

use std::path::{Path, PathBuf};

use scenario::{Settings, Value};

use super::args::Common;
use super::limits;
use crate::{Error, read_scenario};

impl Common {
    /// The file's keys, with those of the flags over them.
    pub(super) fn settings(&self) -> Result<Settings, Error> {
        let flags = &self.keys;
        let mut settings = self.scenario.as_deref().map(read_scenario).transpose()?.unwrap_or_default();
        let mut given = Settings::new();
        for (key, path) in [
            ("trace.file", &flags.trace),
            ("power.table", &flags.processor),
            ("inference.profile", &flags.profile),
        ] {
            if let Some(path) = path {
                given.set(key, unicode(path)?);
            }
        }
        let texts = [
            ("trace.time", &flags.time),
            ("trace.size", &flags.size),
            ("trace.latency", &flags.latency),
            ("trace.prompt", &flags.prompt),
            ("trace.output", &flags.output),
            ("trace.ttft", &flags.ttft),
            ("trace.stamp", &flags.stamp),
            ("trace.time_unit", &flags.time_unit),
            ("trace.date_order", &flags.date_order),
            ("trace.decimal", &flags.decimal),
            ("speed.value", &flags.speed),
            ("speed.levels", &flags.speeds),
            ("servers.count", &flags.servers),
            ("servers.cores", &flags.cores),
            ("scheduler", &flags.scheduler),
            ("run.seed", &flags.seed),
        ];
        for (key, text) in texts {
            text.as_ref().map(|text| given.set_text(key, text)).transpose()?;
        }
        if flags.strict {
            given.set("trace.strict", true);
        }
        limits::add(&mut given, flags.limit.iter().chain(&flags.slo))?;
        let sets_trace = flags
            .set
            .iter()
            .any(|text| text.split('=').next().is_some_and(|key| key_for(key.trim(), true) == "trace.file"));
        let traced = sets_trace || given.has("trace.file") || settings.has("trace.file");
        for assignment in &flags.set {
            let (key, value) = pair(assignment, "--set needs KEY=VALUE, such as arrivals.rate=0.8")?;
            let key = key_for(key, traced);
            if limits::is_limit(key) {
                limits::set_tighter(&mut given, key, value)?;
                continue;
            }
            let earlier = given.get(key).filter(|_| key.ends_with(".where")).cloned();
            given.set_text(key, value)?;
            earlier.into_iter().for_each(|conditions| append(&mut given, key, conditions));
        }
        if !flags.conditions.is_empty() {
            // With no trace in sight, --where can only be meant for the table.
            let is_given = |key| given.has(key) || settings.has(key);
            let key = if (is_given("power.table") || is_given("inference.profile")) && !is_given("trace.file")
            {
                "power.where"
            } else {
                "trace.where"
            };
            append(&mut given, key, flags.conditions.clone().into());
        }
        for (name, text) in [("load", &flags.load), ("rate", &flags.rate)] {
            text.as_ref().map(|text| given.set_text(key_for(name, traced), text)).transpose()?;
        }
        settings = settings.overlaid(&given);
        if !flags.slo.is_empty() {
            limits::ask_for_confidence(&mut settings);
        }

        let paths = ["trace.file", "power.table", "inference.profile"]
            .map(|key| settings.text(key).map(PathBuf::from));
        if paths.iter().chain([&self.scenario]).flatten().filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(Error::bad_input("only one input can be `-`, standard input"));
        }
        Ok(settings)
    }
}

/// The key that a flag's name stands for, so that `--vary load=…` means what `--load` does. Any other name is a key
/// already.
pub(super) fn key_for(name: &str, traced: bool) -> &str {
    match (name, traced) {
        ("load", true) => "trace.load",
        ("load", false) => "arrivals.load",
        ("rate", true) => "trace.rate",
        ("rate", false) => "arrivals.rate",
        ("speed", _) => "speed.value",
        ("speeds", _) => "speed.levels",
        ("servers", _) => "servers.count",
        ("cores", _) => "servers.cores",
        ("seed", _) => "run.seed",
        ("trace", _) => "trace.file",
        ("processor", _) => "power.table",
        _ => name,
    }
}

/// Conditions add up, where any other key that is given twice keeps its last value.
fn append(settings: &mut Settings, key: &str, conditions: Value) {
    let lists = [settings.get(key), Some(&conditions)].into_iter().flatten().filter_map(Value::as_array);
    let all: Value = lists.flatten().cloned().collect();
    settings.set(key, all);
}

fn pair<'a>(text: &'a str, usage: &str) -> Result<(&'a str, &'a str), Error> {
    let (key, value) =
        text.split_once('=').ok_or_else(|| Error::bad_input(format!("{usage}, not {text:?}")))?;
    Ok((key.trim(), value))
}

fn unicode(path: &Path) -> Result<&str, Error> {
    path.to_str().ok_or_else(|| {
        Error::bad_input(format!(
            "the path {} is not Unicode: rename the file, or pipe it to `-`",
            path.display()
        ))
    })
}
