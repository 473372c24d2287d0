//! Picks a processor table's columns.

use crate::{
    columns::{
        self, Column,
        vocabulary::{FREQUENCY, IDLE, LABEL, POWER},
    },
    error::{Error, Result},
    options::ProcessorOptions,
    producers,
    table::Table,
    values::{
        Kind, number,
        units::{Dimension, Unit},
    },
};

/// Words that make a frequency or a power something other than the one at work.
const SIDE: &str = "peak max maximum min minimum limit cap tdp static leakage std stddev stdev sd err error \
    mem memory dram uncore sleep off per";

pub(super) struct Chosen<'a> {
    pub frequency: &'a Column,
    pub power: &'a Column,
    pub idle: Option<&'a Column>,
    /// The throughput or the run time.
    pub work: Option<&'a Column>,
}

impl Chosen<'_> {
    pub fn indices(&self) -> Vec<usize> {
        [self.frequency, self.power]
            .into_iter()
            .chain(self.idle)
            .chain(self.work)
            .map(|column| column.index)
            .collect()
    }
}

/// The columns that could be each figure.
struct Candidates<'a> {
    frequencies: Vec<&'a Column>,
    powers: Vec<&'a Column>,
    idle: Vec<&'a Column>,
    work: Option<&'a Column>,
}

/// The unit in a column's name, or else in its cells.
pub(super) fn unit_of(column: &Column) -> Option<Unit> {
    column.name.unit.or_else(|| Some(number::with_unit(&column.example)?.1))
}

pub(super) fn measures(column: &Column, dimension: Dimension, words: &str) -> bool {
    unit_of(column).map_or_else(
        || {
            column.name.has(words)
                && !column.name.has("state")
                && !column.name.is_ratio
                && !is_percentage(column, dimension)
        },
        |unit| unit.dimension == dimension,
    )
}

/// `Busy%` is a utilisation, and no power.
fn is_percentage(column: &Column, dimension: Dimension) -> bool {
    dimension == Dimension::Power && column.name.is_percentage()
}

fn is_current(column: &Column) -> bool {
    unit_of(column).map_or_else(
        || column.name.is_only(&["current strom a idle active cpu"]) && column.name.has("current strom"),
        |unit| unit.dimension == Dimension::Current,
    )
}

pub(super) fn columns<'a>(table: &'a Table, options: &ProcessorOptions) -> Result<Chosen<'a>> {
    let Candidates { frequencies, powers, idle, work } = candidates(table, options, true)?;
    if frequencies.is_empty() && table.producer.samples_power() {
        return Err(Error::malformed(
            "this power log has no frequency: log the clock too (clocks.sm with --query-gpu, or -s puc with dmon), or \
             name its column with --set power.frequency_column=NAME",
        ));
    }
    let idle = (!idle.is_empty()).then(|| only(&idle, "idle", table)).transpose()?;
    Ok(Chosen {
        frequency: only(&frequencies, "frequency", table)?,
        power: only(&powers, "power", table)?,
        idle,
        work,
    })
}

/// The frequency, if a log of samples has one, and the power.
pub(super) fn for_samples<'a>(
    table: &'a Table,
    options: &ProcessorOptions,
) -> Result<(Option<&'a Column>, &'a Column)> {
    let Candidates { frequencies, powers, .. } = candidates(table, options, false)?;
    let frequency = (!frequencies.is_empty()).then(|| only(&frequencies, "frequency", table)).transpose()?;
    Ok((frequency, only(&powers, "power", table)?))
}

fn only<'a>(found: &[&'a Column], what: &str, table: &Table) -> Result<&'a Column> {
    let some = match found {
        [only] => return Ok(only),
        [] => columns::list(&table.columns, &table.columns),
        _ => columns::choices(found, &table.columns),
    };
    Err(Error::ambiguous(format!(
        "cannot tell which column is the {what}: choose with --set power.{what}_column=NAME from {some}"
    )))
}

/// If `is_pair`, a table of just two columns of numbers is taken to be frequencies and power.
fn candidates<'a>(table: &'a Table, options: &ProcessorOptions, is_pair: bool) -> Result<Candidates<'a>> {
    let (columns, producer) = (&table.columns[..], table.producer);
    let given = |text: &Option<String>, key: &str| {
        text.as_ref().map(|text| columns::find(columns, text, key)).transpose()
    };
    let known = |names: &[&str]| {
        let mut found = names.iter().filter_map(|name| producers::column(columns, name));
        found.clone().find(|column| column.kind.is_value()).or(found.next())
    };
    let frequency =
        given(&options.frequency, "power.frequency_column")?.or_else(|| known(producer.frequency));
    let power = given(&options.power, "power.power_column")?.or_else(|| known(producer.power));
    let work = given(&options.throughput, "power.throughput_column")?
        .or(given(&options.runtime, "power.runtime_column")?);
    let is_free = |column: &&Column| work.is_none_or(|work| work.index != column.index);
    let those = |wanted: &dyn Fn(&Column) -> bool| {
        let mut found: Vec<&Column> =
            columns.iter().filter(is_free).filter(|column| wanted(column)).collect();
        let preferences: [fn(&Column) -> bool; 2] =
            [|column| column.kind.is_value(), |column| !column.name.has(SIDE)];
        for is_better in preferences {
            if found.iter().any(|column| is_better(column)) {
                found.retain(|column| is_better(column));
            }
        }
        found
    };
    let is_power = |column: &Column| measures(column, Dimension::Power, POWER);
    let mut frequencies = frequency.map_or_else(
        // A producer's other clocks, such as that of the memory, must not stand in for one that was not logged.
        || {
            those(&|column| {
                measures(column, Dimension::Frequency, FREQUENCY)
                    && !(producer.samples_power() && column.name.has("mem memory mclk video max fan"))
            })
        },
        |given| vec![given],
    );
    // A relative speed beside the frequency says the same thing again.
    if frequencies.iter().any(|column| unit_of(column).is_some()) {
        frequencies.retain(|column| unit_of(column).is_some());
    }
    let mut powers = power
        .map_or_else(|| those(&|column| is_power(column) && !column.name.has(IDLE)), |given| vec![given]);
    let current = if powers.is_empty() {
        columns.iter().find(|column| is_current(column))
    } else {
        powers.iter().copied().find(|column| is_current(column))
    };
    if let Some(current) = current {
        return Err(Error::malformed(format!(
            "{} gives current, not power: multiply it by the supply voltage at each frequency, and give that in watts",
            current.label()
        )));
    }
    powers.retain(|column| power.is_some() || !column.name.has("dbm per"));
    // Of two columns of numbers, one is the frequency and the other the power, in that order unless one is named.
    let is_plain = |column: &&Column| {
        column.kind.is_value() && !column.kind.is_date() && !column.name.has(LABEL) && !column.name.has(IDLE)
    };
    if let [first, second] = columns.iter().filter(is_free).filter(is_plain).collect::<Vec<_>>()[..]
        && is_pair
        && !producer.samples_power()
    {
        let other = |taken: &[&Column], usual: &'a Column| -> Vec<&'a Column> {
            let free = |column: &&Column| taken.iter().all(|taken| taken.index != column.index);
            let is_unclaimed = |column: &&Column| {
                unit_of(column).is_none()
                    && !column.name.is_ratio
                    && !column.name.has("voltage volt energy state time timestamp temperature temp per dbm util utilization utilisation")
            };
            [usual, first, second].into_iter().find(free).filter(is_unclaimed).into_iter().collect()
        };
        if frequencies.is_empty() {
            frequencies = other(&powers, first);
        }
        if powers.is_empty() {
            powers = other(&frequencies, second);
        }
    }
    let idle = match given(&options.idle, "power.idle_column")? {
        Some(given) => vec![given],
        None => those(&|column| {
            column.name.has(IDLE)
                && column.kind != Kind::Missing
                && (is_power(column)
                    || is_current(column)
                    || column.name.is_only(&[IDLE])
                        && !column.name.text.contains('%')
                        && unit_of(column).is_none())
        }),
    };
    Ok(Candidates { frequencies, powers, idle, work })
}
