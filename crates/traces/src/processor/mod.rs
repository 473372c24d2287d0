//! From a table to a processor.

mod choose;
mod doubts;
mod labels;
mod measure;
mod numbers;
mod samples;
mod states;

use labels::Labels;
use measure::Measure;
pub(crate) use numbers::read_numbers;
pub use numbers::{NumberColumn, NumbersReading};
use samples::Utilisation;
pub(crate) use samples::read_log;
pub use samples::{PowerLog, PowerSample};
use scenario::Processor;
use states::{State, States};

use crate::{
    Source,
    columns::{Name, vocabulary::IDLE},
    error::{Error, ErrorKind, Origin, Result},
    limits,
    options::ProcessorOptions,
    table::{Row, Table},
    text::readable,
    trace::TimeColumn,
    values::{Kind, decimal::Decimal, units::Dimension},
    warning::{self, ProcessorConcern, Tally, Warning},
};

/// A processor table, and how it was read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ProcessorReading {
    /// The frequencies, and the power at each.
    pub processor: Processor,
    /// What sort of file it was.
    pub source: Source,
    /// The column of frequencies, in the form of `power.frequency_column`.
    pub frequency: String,
    /// The column of power, in the form of `power.power_column`.
    pub power: String,
    /// The speeds that can never pay, as indices into the processor's: a faster speed does a unit of work for
    /// less energy, counting the power above the table's idle power.
    pub never_pay: Vec<usize>,
    /// What the user should know, each naming the file.
    pub warnings: Vec<String>,
    /// The same warnings, each with what it is about.
    pub typed_warnings: Vec<Warning>,
    /// How many samples were averaged, if the table is a log of them.
    pub samples: Option<u64>,
}

struct Collector {
    frequency: Measure,
    power: Measure,
    idle: Option<Measure>,
    /// The throughput or the run time.
    work: Option<Measure>,
    utilisation: Option<Utilisation>,
    /// Whether the rows may be samples, because they have a time or a known producer.
    may_be_log: bool,
    labels: Labels,
    strict: bool,
    states: States,
    skipped: Tally,
    incomplete: Tally,
}

pub(crate) fn read(table: Table, options: &ProcessorOptions, origin: &Origin) -> Result<ProcessorReading> {
    let no_speeds = || Error::new(ErrorKind::Empty, "the processor table has no speeds");
    if table.sample.is_empty() {
        return Err(no_speeds());
    }
    let chosen = choose::columns(&table, options).map_err(|error| table.blame(error, "power"))?;
    let (frequency, power) =
        (chosen.frequency.reference(&table.columns), chosen.power.reference(&table.columns));
    let mut used = chosen.indices();
    let time = TimeColumn::find(&table, &options.file, |column| !used.contains(&column.index));
    used.extend(time.iter().flat_map(|time| time.columns.clone()));
    let mut rows = Collector::new(&table, &chosen, options, &used, time.is_some())?;
    let (source, all) = (table.source, (0..table.columns.len()).collect::<Vec<_>>());
    let mut warnings = doubts::about_columns(&table, &chosen, options);
    let (idle_note, work_label) =
        (doubts::about_idle_note(&table.notes), chosen.work.map(|work| work.label()));
    let unread_work = [&chosen.indices(), &used]
        .map(|used| doubts::unread_work(&table, used).filter(|_| chosen.work.is_none()));
    // Where the producer says which samples were idle, that holds for a log of any length.
    let is_known_log = table.producer.samples_power() && rows.utilisation.is_some();
    let most = if rows.may_be_log { limits::POWER_SAMPLES } else { limits::PROCESSOR_ROWS };
    warnings.extend(table.for_each(&all, most, |row| rows.add(row))?.warnings);
    rows.labels.check()?;
    warnings.extend(
        [&rows.frequency, &rows.power]
            .into_iter()
            .chain(&rows.idle)
            .chain(&rows.work)
            .filter_map(Measure::warning),
    );
    warnings.extend(rows.skipped.warning(ProcessorConcern::Skipped));
    warnings.extend(rows.incomplete.warning(ProcessorConcern::IncompleteSamples));

    let mut states = rows.states;
    if states.busy.is_empty() {
        return Err(no_speeds());
    }
    let samples = (states.sort() && rows.may_be_log || is_known_log).then_some(states.busy.len() as u64);
    if samples.is_some() {
        states.average(&mut warnings)?
    } else {
        states.merge_duplicates()?
    }
    if states.busy.len() as u64 > limits::PROCESSOR_ROWS {
        return Err(Error::too_large("the number of frequencies is above", limits::PROCESSOR_ROWS));
    }
    warnings.extend(unread_work[usize::from(samples.is_some())].clone());
    warnings.extend(idle_note.filter(|_| states.idle.is_empty()));
    let idle = states.idle_power(&mut warnings)?;
    let processor = assemble(&states, idle, work_label, options, &mut warnings)?;
    warnings.extend(doubts::about_states(&states, idle, rows.power.unit.is_some()));
    let (never_pay, (typed_warnings, warnings)) =
        (processor.never_pay(idle), warning::finished(warnings, origin));
    Ok(ProcessorReading { processor, source, frequency, power, never_pay, warnings, typed_warnings, samples })
}

/// `work` is the label of the column of throughputs or run times, if one was read.
fn assemble(
    states: &States,
    idle: f64,
    work: Option<String>,
    options: &ProcessorOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Processor> {
    let unit = states.unit.and_then(|unit| unit.symbol.parse().ok());
    let malformed = |error: scenario::Error| Error::malformed(error.to_string());
    let Some(column) = work else {
        let rows = states.busy.iter().map(|state| (state.frequency, state.watts));
        return Processor::new(rows.collect(), unit, idle).map_err(malformed);
    };
    let throughput = |state: &State| if options.runtime.is_some() { state.work.recip() } else { state.work };
    let rows = states.busy.iter().map(|state| (state.frequency, state.watts, throughput(state)));
    let (processor, dropped) = Processor::with_throughput(rows.collect(), unit, idle).map_err(malformed)?;
    if !dropped.is_empty() {
        warnings
            .push(Warning::new(ProcessorConcern::NoFaster { frequencies: states.shown(dropped), column }));
    }
    Ok(processor)
}

impl Collector {
    fn new(
        table: &Table,
        chosen: &choose::Chosen,
        options: &ProcessorOptions,
        used: &[usize],
        has_time: bool,
    ) -> Result<Self> {
        let habits = table.habits(&options.file, "--set power.decimal=");
        let frequency = Measure::new(chosen.frequency, Dimension::Frequency, options.frequency_unit, habits)?;
        let power = Measure::new(chosen.power, Dimension::Power, options.power_unit, habits)?;
        // An idle column without a unit shares that of the power beside it.
        let idle = chosen.idle.map(|idle| {
            Measure::new(
                idle,
                Dimension::Power,
                power.unit.filter(|_| choose::unit_of(idle).is_none()),
                habits,
            )
        });
        let work = chosen.work.map(|work| match options.runtime {
            Some(_) => Measure::new(work, Dimension::Time, None, habits),
            None => Ok(Measure::of_numbers(work, habits)),
        });
        let may_be_log = has_time || table.producer.samples_power();
        let utilisation =
            Utilisation::column(table).filter(|column| may_be_log && !used.contains(&column.index));
        let used: Vec<usize> = used.iter().copied().chain(utilisation.map(|column| column.index)).collect();
        Ok(Self {
            states: States { busy: Vec::new(), idle: Vec::new(), unit: frequency.unit },
            frequency,
            power,
            idle: idle.transpose()?,
            work: work.transpose()?,
            utilisation: utilisation.map(|column| Utilisation::new(column, table, habits)),
            may_be_log,
            labels: Labels::new(table, &used),
            strict: options.file.strict,
            skipped: Tally::default(),
            incomplete: Tally::default(),
        })
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        let is_idle = self.is_idle(row);
        let frequency = if is_idle { Some(Decimal::default()) } else { self.frequency.read(row)? };
        let exponent = self.frequency.unit.map_or(0, |unit| unit.size.exponent);
        let frequency = frequency.map(|hertz| hertz.times(Decimal::new(1, -exponent)).to_f64());
        let utilisation = self.utilisation.as_mut().map(|column| column.read(row)).transpose()?;
        let state = |watts: Decimal| State {
            line: row.line,
            frequency: frequency.unwrap_or(0.0),
            watts: watts.to_f64(),
            work: 0.0,
            utilisation: utilisation.flatten(),
        };
        let idle = self.idle.as_mut().map(|idle| idle.read(row)).transpose()?.flatten();
        self.states.idle.extend(idle.map(state));
        match (frequency, self.power.read(row)?) {
            (Some(0.0), Some(watts)) => self.states.idle.push(state(watts)),
            (_, Some(_))
                if self.may_be_log && (frequency.is_none() || utilisation == Some(None)) && !self.strict =>
            {
                self.incomplete.add(row.line);
            }
            (Some(_), Some(watts)) => {
                self.labels.add(row);
                let work = self.read_work(row, state(watts))?;
                self.states.busy.push(State { work, ..state(watts) });
            }
            (None, Some(_)) => {
                return Err(self.frequency.fault(row, "is not a frequency; write idle there for idle power"));
            }
            (None | Some(0.0), None) if idle.is_some() => {}
            (_, None) if self.strict => {
                return Err(self.power.fault(row, "is missing, and --strict skips no rows"));
            }
            (_, None) => self.skipped.add(row.line),
        }
        Ok(())
    }

    fn is_idle(&self, row: &Row) -> bool {
        // Making a name is dear, and a log has millions of cells.
        let name = |cell: &[u8]| {
            (cell.len() < 40 && cell.first().is_some_and(|first| !first.is_ascii_digit()))
                .then(|| Name::new(&readable(cell)))
        };
        let mentions = || row.iter().filter_map(name).filter(|name| name.has(IDLE));
        // Where no frequency is given, any mention will do, as in "idle (C1E)".
        mentions().any(|name| {
            name.is_only(&[IDLE, "power state c0 c1"])
                || !Kind::of(row.cell(self.frequency.column)).is_value()
        })
    }

    fn read_work(&mut self, row: &Row, state: State) -> Result<f64> {
        let Some(work) = self.work.as_mut().filter(|_| samples::is_busy(state.utilisation)) else {
            return Ok(0.0);
        };
        let value = work.read(row)?.map(Decimal::to_f64).filter(|&value| value > 0.0);
        value.ok_or_else(|| work.fault(row, "must be above 0, to give the speed at this frequency"))
    }
}
