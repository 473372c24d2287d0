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
        for (key, path) in [("trace.file", &flags.trace), ("power.table", &flags.processor)] {
            if let Some(path) = path {
                given.set(key, unicode(path)?);
            }
        }
        let texts = [
            ("trace.time", &flags.time),
            ("trace.size", &flags.size),
            ("trace.latency", &flags.latency),
            ("trace.stamp", &flags.stamp),
            ("trace.time_unit", &flags.time_unit),
            ("trace.date_order", &flags.date_order),
            ("trace.decimal", &flags.decimal),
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
        for assignment in &flags.set {
            let (key, value) = pair(assignment, "--set needs KEY=VALUE, such as arrivals.rate=0.8")?;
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
            let key = if is_given("power.table") && !is_given("trace.file") {
                "power.where"
            } else {
                "trace.where"
            };
            append(&mut given, key, flags.conditions.clone().into());
        }
        if let Some(load) = &flags.load {
            let traced = given.has("trace.file") || settings.has("trace.file");
            given.set_text(if traced { "trace.load" } else { "arrivals.load" }, load)?;
        }
        settings = settings.overlaid(&given);
        if !flags.slo.is_empty() {
            limits::ask_for_confidence(&mut settings);
        }

        let paths =
            [settings.text("trace.file"), settings.text("power.table")].map(|path| path.map(PathBuf::from));
        if paths.iter().chain([&self.scenario]).flatten().filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(Error::bad_input("only one input can be `-`, standard input"));
        }
        Ok(settings)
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
