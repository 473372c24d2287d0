//! The name and the unit of each axis in a sweep's plots.

use scenario::Metric;
use scenario::keys::{self, Kind};

use crate::SweepTable;
use crate::view::units::title;

/// What a sweep's times, powers and energies are in.
pub(super) struct Labels {
    time: &'static str,
    power: &'static str,
    energy: &'static str,
}

impl Labels {
    pub(super) fn of(table: &SweepTable) -> Self {
        // Merged rows do not say whether there was a processor table, but only a trace is replayed.
        let is_replay = || table.rows().any(|row| row.get("method").is_some_and(|method| method == "replay"));
        let seconds = table.units.map_or_else(is_replay, |units| units.seconds);
        let (power, energy) = match table.units.map(|units| units.watts) {
            Some(true) => ("W", "J"),
            Some(false) => ("power units", "energy units"),
            None => ("W, if from a table", "J, if from a table"),
        };
        Self { time: if seconds { "s" } else { "time units" }, power, energy }
    }

    fn per_time(&self) -> &'static str {
        if self.time == "s" { "per s" } else { "per unit time" }
    }

    /// For a key that was varied, or chosen by the optimiser.
    pub(super) fn key(&self, key: &str) -> String {
        if let Some(metric) = key.strip_prefix("optimize.limit.").and_then(|name| name.parse().ok()) {
            return with_unit(&format!("Limit on {metric}"), self.metric_unit(metric));
        }
        if let Some(level) = key.strip_prefix("speed.levels.") {
            return format!("Speed at level {level} ({SPEED})");
        }
        let name = match key {
            "arrivals.load" | "trace.load" => return "Load (cores kept busy at speed 1)".into(),
            "arrivals.rate" | "trace.rate" => return format!("Arrival rate (jobs {})", self.per_time()),
            "speed.value" => return format!("Speed ({SPEED})"),
            "speed.scale" => return format!("Speed with one job ({SPEED})"),
            _ if key.ends_with("rate") => return format!("{key} ({})", self.per_time()),
            "scheduler" => "Scheduler",
            "sizes.mean" => "Mean size",
            "sizes.scv" => "Variance of the sizes over their squared mean",
            "speed.rule" => "Speed rule",
            "speed.levels" => "Speed levels",
            "speed.period" => "Period of the speed rule",
            "speed.delay" => "Delay of a change of speed",
            "speed.switch_time" => "Pause at a change of speed",
            "power.idle" => "Idle power",
            "power.exponent" => "Exponent of the power",
            "servers.count" => "Servers",
            "servers.cores" => "Cores in a server",
            "servers.dispatch" => "Dispatcher",
            "cost.holding" => "Cost of holding a job",
            "cost.energy" => "Cost of a unit of energy",
            "run.seed" => "Seed",
            other => other,
        };
        let unit = keys::find(key).ok().and_then(|key| match key.kind {
            Kind::Duration | Kind::PositiveDuration => Some(self.time),
            Kind::Power => Some(self.power),
            _ => None,
        });
        with_unit(name, unit)
    }

    /// For a column of results.
    pub(super) fn figure(&self, column: &str) -> String {
        match (column.parse::<Metric>(), column.strip_prefix("best.")) {
            (Ok(metric), _) => with_unit(title(metric), self.metric_unit(metric)),
            (_, Some(key)) => self.key(key),
            _ if column.starts_with("response_at_") => self.figure(Metric::Response.name()),
            _ if column == "largest_gap" => "Largest gap (standard errors)".into(),
            _ => column.into(),
        }
    }

    /// `None` for a count or a ratio.
    fn metric_unit(&self, metric: Metric) -> Option<&'static str> {
        match metric {
            _ if metric.is_time() => Some(self.time),
            Metric::Power => Some(self.power),
            Metric::EnergyPerJob => Some(self.energy),
            Metric::Cost | Metric::SpeedChanges => Some(self.per_time()),
            Metric::Speed => Some(SPEED),
            _ => None,
        }
    }
}

const SPEED: &str = "work per unit time";

fn with_unit(name: &str, unit: Option<&str>) -> String {
    unit.map_or_else(|| name.to_owned(), |unit| format!("{name} ({unit})"))
}
