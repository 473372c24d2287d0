//! Logs with a row for each sample of power, such as those of nvidia-smi.

use super::{choose, labels::Labels, measure::Measure};
use crate::{
    Source,
    columns::Column,
    error::{Error, ErrorKind, Origin, Result},
    limits,
    options::ProcessorOptions,
    producers,
    table::{Row, Table},
    trace::TimeColumn,
    values::{Kind, decimal::Decimal, marks::Habits, number, units::Dimension},
    warning::{self, ProcessorConcern, Tally, Warning},
};

/// The least utilisation, in per cent, at which a sample shows the power at work.
const BUSY: f64 = 90.0;

/// One sample of a power log.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PowerSample {
    /// When it was taken, on the log's own clock. For dates that is seconds since 1970, with UTC if no zone is given.
    pub time: Option<f64>,
    /// In MHz. A frequency without a unit is taken to be in that.
    pub frequency: Option<f64>,
    /// The power.
    pub watts: f64,
    /// In per cent.
    pub utilisation: Option<f64>,
}

impl PowerSample {
    /// Whether it shows the power at work: its utilisation is 90% or more, or was not logged.
    pub fn is_busy(&self) -> bool {
        is_busy(self.utilisation)
    }

    /// Whether its utilisation is 0%.
    pub fn is_idle(&self) -> bool {
        self.utilisation == Some(0.0)
    }
}

pub(super) fn is_busy(utilisation: Option<f64>) -> bool {
    utilisation.is_none_or(|share| share >= BUSY)
}

/// The samples of one card or processor, and how they were read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PowerLog {
    /// In the order of the file. Never empty.
    pub samples: Vec<PowerSample>,
    /// What sort of file it was.
    pub source: Source,
    /// What the user should know, each naming the file.
    pub warnings: Vec<String>,
    /// The same warnings, each with what it is about.
    pub typed_warnings: Vec<Warning>,
}

/// Reads a column of utilisation.
pub(super) struct Utilisation {
    measure: Measure,
    /// 100 if the column holds fractions.
    scale: f64,
}

impl Utilisation {
    pub fn column<'a>(table: &'a Table) -> Option<&'a Column> {
        let is_percentage = |column: &Column| column.name.is_percentage() || column.example.ends_with(b"%");
        let is_named = |column: &&Column| {
            let name = &column.name;
            let is_use = name.has("util utilization utilisation usage load")
                || (name.has("busy") || name.is_only(&["cpu gpu percent pct"])) && is_percentage(column);
            (is_use || name.text.is_empty() && is_percentage(column) && column.index > 0)
                && !name.has("mem memory vram ram enc encoder dec decoder jpeg ofa disk power")
                && name.unit.is_none()
                && (column.kind == Kind::Number || is_percentage(column))
        };
        match table.producer.utilisation {
            [] => table.columns.iter().find(is_named),
            known => known.iter().find_map(|name| producers::column(&table.columns, name)),
        }
    }

    pub fn new(column: &Column, table: &Table, habits: Habits) -> Self {
        let values = || {
            table
                .sample
                .iter()
                .filter_map(|row| number::parse(row.cell(column.index)))
                .map(|number| number.value.to_f64())
        };
        let is_fraction = !column.name.is_percentage()
            && table.producer.utilisation.is_empty()
            && column.kind == Kind::Number
            && values().all(|value| value <= 1.0);
        Self { measure: Measure::of_numbers(column, habits), scale: if is_fraction { 100.0 } else { 1.0 } }
    }

    /// In per cent.
    pub fn read(&mut self, row: &Row) -> Result<Option<f64>> {
        Ok(self.measure.read(row)?.map(|share| share.times(Decimal::new(self.scale as i128, 0)).to_f64()))
    }
}

pub(crate) fn read_log(table: Table, options: &ProcessorOptions, origin: &Origin) -> Result<PowerLog> {
    let no_samples = || Error::new(ErrorKind::Empty, "the power log has no samples");
    if table.sample.is_empty() {
        return Err(no_samples());
    }
    let (frequency, power) =
        choose::for_samples(&table, options).map_err(|error| table.blame(error, "power"))?;
    let (habits, utilisation) =
        (table.habits(&options.file, "--set power.decimal="), Utilisation::column(&table));
    let mut used: Vec<usize> =
        [Some(power), frequency, utilisation].into_iter().flatten().map(|column| column.index).collect();
    let mut time = TimeColumn::find(&table, &options.file, |column| !used.contains(&column.index));
    used.extend(time.iter().flat_map(|time| time.columns.clone()));
    let mut labels = Labels::new(&table, &used);
    let mut power = Measure::new(power, Dimension::Power, options.power_unit, habits)?;
    let frequency =
        frequency.map(|column| Measure::new(column, Dimension::Frequency, options.frequency_unit, habits));
    let mut frequency = frequency.transpose()?;
    let megahertz =
        Decimal::new(1, if frequency.as_ref().is_some_and(|column| column.unit.is_some()) { -6 } else { 0 });
    let mut utilisation = utilisation.map(|column| Utilisation::new(column, &table, habits));

    let (source, all) = (table.source, (0..table.columns.len()).collect::<Vec<_>>());
    let (mut samples, mut skipped) = (Vec::new(), Tally::default());
    let summary = table.for_each(&all, limits::POWER_SAMPLES, |row| {
        labels.add(row);
        let Some(watts) = power.read(row)? else {
            skipped.add(row.line);
            return Ok(());
        };
        let hertz = frequency.as_mut().map(|column| column.read(row)).transpose()?.flatten();
        samples.push(PowerSample {
            time: time.as_mut().map(|column| column.read(row)).transpose()?.flatten(),
            frequency: hertz.map(|hertz| hertz.times(megahertz).to_f64()),
            watts: watts.to_f64(),
            utilisation: utilisation.as_mut().map(|column| column.read(row)).transpose()?.flatten(),
        });
        Ok(())
    })?;
    labels.check()?;
    if samples.is_empty() {
        return Err(no_samples());
    }
    let mut warnings = summary.warnings;
    warnings.extend(power.warning().into_iter().chain(skipped.warning(ProcessorConcern::Skipped)));
    warnings.extend(come_in_rounds(&samples).then(|| Warning::new(ProcessorConcern::SeveralCards)));
    let (typed_warnings, warnings) = warning::finished(warnings, origin);
    Ok(PowerLog { samples, source, warnings, typed_warnings })
}

/// Whether the samples come several at once, as when every card is asked in turn. Whole seconds cannot show that.
fn come_in_rounds(samples: &[PowerSample]) -> bool {
    let times: Vec<f64> = samples.iter().filter_map(|sample| sample.time).collect();
    let [first, .., last] = times[..] else { return false };
    let mean_gap = (last - first) / times.len() as f64;
    let mut gaps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_by(f64::total_cmp);
    // With two cards, half of the gaps are within a round. The rare long ones are pauses between runs.
    let (within, between) = (gaps[gaps.len() * 2 / 5], gaps[gaps.len() * 9 / 10].min(mean_gap));
    gaps.len() >= 20 && within < between / 5.0 && times.iter().any(|time| time.fract() != 0.0)
}
