//! What is odd about a processor table that could be read.

use super::{
    choose::{Chosen, measures, unit_of},
    states::States,
};
use crate::{
    columns::{
        Column, Name, argument,
        vocabulary::{FREQUENCY, IDLE, POWER},
    },
    error::quoted,
    options::ProcessorOptions,
    table::{Note, Table},
    values::{Kind, units::Dimension},
    warning::{ProcessorConcern, Warning},
};

/// Columns that were chosen for want of others, or that hold a part of the power and were not read.
pub(super) fn about_columns(table: &Table, chosen: &Chosen, options: &ProcessorOptions) -> Vec<Warning> {
    let choices = [
        (chosen.frequency, &options.frequency, Dimension::Frequency, FREQUENCY, "frequency"),
        (chosen.power, &options.power, Dimension::Power, POWER, "power"),
    ];
    let guesses = choices.into_iter().filter(|&(column, given, dimension, words, _)| {
        given.is_none()
            && !table.producer.samples_power()
            && !column.name.text.is_empty()
            && !measures(column, dimension, words)
    });
    let guesses =
        guesses.map(|(column, .., role)| ProcessorConcern::GuessedColumn { column: column.label(), role });
    let is_static = |column: &&Column| {
        column.name.has("static leakage")
            && measures(column, Dimension::Power, POWER)
            && !chosen.power.name.has("total static leakage")
            && chosen.idle.is_none_or(|idle| idle.index != column.index)
    };
    let unread = table.columns.iter().find(is_static);
    let unread = unread.map(|unread| ProcessorConcern::StaticPowerUnread {
        unread: unread.label(),
        column: chosen.power.label(),
    });
    let may_be_idle = |column: &&Column| {
        chosen.idle.is_none() && column.name.has(IDLE) && column.kind.is_value() && column.name.unit.is_none()
    };
    let idle = table
        .columns
        .iter()
        .find(may_be_idle)
        .map(|column| ProcessorConcern::IdleUnread { column: column.label() });
    guesses.chain(unread).chain(idle).map(Warning::new).collect()
}

/// A column that seems to measure the work at each frequency. `used` are the columns that mean something else.
pub(super) fn unread_work(table: &Table, used: &[usize]) -> Option<Warning> {
    const THROUGHPUT: &str = "throughput score perf performance flops gflops tflops mflops mips dmips ops fps qps rps tps \
        coremark coremarks speedup bandwidth";
    const RUNTIME: &str = "runtime time duration elapsed latency seconds";
    // The time that a change of frequency takes, or that was spent at one, says nothing about the work.
    const OTHER: &str =
        "transition switch switching exit entry wake wakeup residency state idle stamp ramp watt joule";
    let role = |column: &Column| {
        let (name, unit) = (&column.name, unit_of(column).map(|unit| unit.dimension));
        let is_rate =
            name.text.ends_with("/s") && !name.has(RUNTIME) || name.has("per") && name.has("s sec second");
        if name.has(OTHER) || name.is_ratio || name.has("per") && !is_rate {
            None
        } else if (name.has(THROUGHPUT) || is_rate) && unit.is_none() {
            Some("throughput")
        } else {
            (name.has(RUNTIME) || unit == Some(Dimension::Time)).then_some("runtime")
        }
    };
    let varies = |column: &Column| table.sample.iter().any(|row| row.cell(column.index) != column.example);
    let is_free = |column: &&Column| {
        !used.contains(&column.index)
            && matches!(column.kind, Kind::Number | Kind::Quantity)
            && !column.holds_epochs
            && varies(column)
    };
    let (column, role) =
        table.columns.iter().filter(is_free).find_map(|column| Some((column, role(column)?)))?;
    let argument = argument(&column.reference(&table.columns));
    (!table.producer.samples_power())
        .then(|| Warning::new(ProcessorConcern::WorkUnread { column: column.label(), role, argument }))
}

/// Idle power that is given above the table, where its unit and meaning are anyone's guess.
pub(super) fn about_idle_note(notes: &[Note]) -> Option<Warning> {
    let note = notes
        .iter()
        .find(|note| Name::new(&note.text).has(IDLE) && note.text.contains(|c: char| c.is_ascii_digit()))?;
    Some(Warning::at(note.line, ProcessorConcern::IdleInNote { note: quoted(&note.text) }))
}

pub(super) fn about_states(states: &States, idle: f64, has_power_unit: bool) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let most = states.busy.iter().map(|state| state.watts).fold(0.0, f64::max);
    if !has_power_unit && most >= 1000.0 {
        warnings.push(Warning::new(ProcessorConcern::LargePower { watts: most }));
    }
    let free = || states.busy.iter().filter(|state| state.watts == 0.0);
    if let Some(first) = free().next() {
        let frequencies = states.shown(free().map(|state| state.frequency));
        warnings.push(Warning::at(first.line, ProcessorConcern::ZeroPower { frequencies }));
    }
    if let Some(state) = states.busy.iter().find(|state| state.watts < idle) {
        warnings.push(Warning::at(state.line, ProcessorConcern::BelowIdle { watts: state.watts, idle }));
    }
    if let [slowest, .., fastest] = states.busy[..]
        && slowest.frequency * 200.0 < fastest.frequency
    {
        let range = states.shown([slowest.frequency, fastest.frequency]).replace(", ", " to ");
        warnings.push(Warning::at(slowest.line, ProcessorConcern::WideRange { range }));
    }
    warnings
}
