use report::{Unit, number};
use scenario::{Estimate, FrequencyUnit, Metric, Processor, Scenario};

/// A model's time and power are pure numbers. A trace is in seconds, and a table in watts and so in seconds too.
#[derive(Clone, Copy)]
pub(super) struct Units<'a> {
    seconds: bool,
    table: Option<&'a Processor>,
}

impl<'a> Units<'a> {
    pub(super) fn of(scenario: &'a Scenario) -> Self {
        Self {
            seconds: scenario.trace().is_some() || scenario.processor().is_some(),
            table: scenario.processor(),
        }
    }

    pub(super) fn time(self, values: impl IntoIterator<Item = f64>) -> Unit {
        if self.seconds { Unit::time(values) } else { Unit::NONE }
    }

    /// One unit for all these values of a metric.
    pub(super) fn metric(self, metric: Metric, values: impl IntoIterator<Item = f64>) -> Unit {
        match metric {
            _ if metric.is_time() => self.time(values),
            Metric::Power if self.table.is_some() => Unit::power(values),
            Metric::EnergyPerJob | Metric::EnergyPerToken if self.table.is_some() => Unit::energy(values),
            _ => Unit::NONE,
        }
    }

    pub(super) fn estimate(self, metric: Metric, estimate: Estimate) -> String {
        self.metric(metric, [estimate.value]).format_with_error(estimate.value, estimate.error)
    }

    /// A value that the user gave, whose digits claim no accuracy.
    pub(super) fn given(self, metric: Metric, value: f64) -> String {
        let unit = self.metric(metric, [value]);
        format!("{} {}", number::compact(unit.convert(value), 6), unit.symbol()).trim_end().to_owned()
    }

    /// The label of an axis of speeds.
    pub(super) fn speed_axis(self) -> String {
        let Some(table) = self.table else { return "Speed".into() };
        let (_, unit) = readable(table, table.top_frequency());
        unit.map_or("Frequency".into(), |unit| format!("Frequency ({unit})"))
    }

    /// Where a speed lies on that axis. Measured speeds are not in proportion to their frequencies.
    pub(super) fn on_speed_axis(self, speed: f64) -> f64 {
        self.table.filter(|_| speed > 0.0).map_or(speed, |table| readable(table, table.frequency_at(speed)).0)
    }

    /// A speed, as a frequency if there is a table.
    pub(super) fn speed(self, speed: f64) -> String {
        match self.table {
            Some(table) if speed > 0.0 => frequency(table, table.index_at_or_above(speed)),
            _ => number::compact(speed, 5),
        }
    }
}

pub(crate) fn frequency(table: &Processor, index: usize) -> String {
    let (value, unit) = readable(table, table.frequencies()[index]);
    format!("{value}{}", unit.map(|unit| format!(" {unit}")).unwrap_or_default())
}

/// One of a table's frequencies in a unit that people read: the table's own, unless that takes millions.
fn readable(table: &Processor, frequency: f64) -> (f64, Option<FrequencyUnit>) {
    let megahertz = FrequencyUnit::Megahertz;
    match table.unit().map(|unit| megahertz.hertz() / unit.hertz()) {
        Some(ratio) if ratio > 1.0 && table.top_frequency() >= ratio => (frequency / ratio, Some(megahertz)),
        _ => (frequency, table.unit()),
    }
}

/// What to call a metric in a heading.
pub(super) fn title(metric: Metric) -> &'static str {
    match metric {
        Metric::Cost => "Cost",
        Metric::Jobs => "Mean jobs present",
        Metric::Tasks => "Mean tasks present",
        Metric::Orbit => "Mean jobs in orbit",
        Metric::Work => "Mean work present",
        Metric::Response => "Mean response",
        Metric::Slowdown => "Mean slowdown",
        Metric::P50 => "Median response",
        Metric::P90 => "p90 response",
        Metric::P95 => "p95 response",
        Metric::P99 => "p99 response",
        Metric::P999 => "p99.9 response",
        Metric::Power => "Mean power",
        Metric::EnergyPerJob => "Energy per job",
        Metric::Speed => "Mean speed",
        Metric::Idle => "Idle share",
        Metric::BusyPeriod => "Mean busy period",
        Metric::JobsVariance => "Variance of jobs present",
        Metric::SpeedVariance => "Variance of speed",
        Metric::LargestJobTime => "Time as the largest job (T1)",
        Metric::LargestJobSize => "Mean size of the largest job",
        Metric::SpeedChanges => "Rate of speed changes",
        Metric::Ttft => "Mean TTFT",
        Metric::TtftP50 => "Median TTFT",
        Metric::TtftP90 => "p90 TTFT",
        Metric::TtftP95 => "p95 TTFT",
        Metric::TtftP99 => "p99 TTFT",
        Metric::Tpot => "Mean TPOT",
        Metric::TpotP50 => "Median TPOT",
        Metric::TpotP90 => "p90 TPOT",
        Metric::TpotP95 => "p95 TPOT",
        Metric::TpotP99 => "p99 TPOT",
        Metric::EnergyPerToken => "Energy per output token",
        _ => metric.name(),
    }
}
