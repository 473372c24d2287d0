//! From a table's rows to one state for each frequency.

use super::samples::is_busy;
use crate::{
    error::{Error, ErrorKind, Result},
    values::units::Unit,
    warning::{ProcessorConcern, Warning},
};

/// A row of the table, or the mean of several.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub line: u64,
    /// In the unit of the table.
    pub frequency: f64,
    pub watts: f64,
    /// The measured throughput or run time, or 0 if there is no such column.
    pub work: f64,
    /// In per cent.
    pub utilisation: Option<f64>,
}

pub(super) struct States {
    pub busy: Vec<State>,
    /// Idle power from a column, beside each frequency, or from a row, at frequency 0.
    pub idle: Vec<State>,
    pub unit: Option<Unit>,
}

impl States {
    pub fn shown(&self, frequencies: impl IntoIterator<Item = f64>) -> String {
        let numbers: Vec<String> = frequencies.into_iter().map(|frequency| frequency.to_string()).collect();
        let list = if numbers.len() > 12 {
            format!("{}, ... {}", numbers[..10].join(", "), numbers[numbers.len() - 1])
        } else {
            numbers.join(", ")
        };
        self.unit.map_or(list.clone(), |unit| format!("{list} {}", unit.symbol))
    }

    /// Sorts the rows, and says whether any frequency has several.
    pub fn sort(&mut self) -> bool {
        self.busy.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        self.busy.windows(2).any(|pair| pair[0].frequency == pair[1].frequency)
    }

    /// Replaces sorted samples by the mean of the busy ones at each frequency, and of the idle ones at any.
    pub fn average(&mut self, warnings: &mut Vec<Warning>) -> Result<()> {
        let idle = mean(self.busy.iter().filter(|sample| sample.utilisation == Some(0.0)));
        self.idle = idle
            .or(mean(self.idle.iter()))
            .map(|idle| State { frequency: 0.0, ..idle })
            .into_iter()
            .collect();
        let (mut means, mut never_busy) = (Vec::new(), Vec::new());
        for samples in self.busy.chunk_by(|a, b| a.frequency == b.frequency) {
            match mean(samples.iter().filter(|sample| is_busy(sample.utilisation))) {
                Some(state) => means.push(state),
                // A card that is idle drops to a clock at which it never works, and that needs no remark.
                None if samples.iter().all(|sample| sample.utilisation == Some(0.0)) => {}
                None => never_busy.push(samples[0].frequency),
            }
        }
        if means.is_empty() {
            return Err(Error::new(
                ErrorKind::Empty,
                "no sample has a utilisation of 90% or more, so the power at work is not known: log it under full load",
            ));
        } else if !never_busy.is_empty() {
            warnings.push(Warning::new(ProcessorConcern::NeverBusy { frequencies: self.shown(never_busy) }));
        } else if means[0].utilisation.is_none() {
            warnings.push(Warning::new(ProcessorConcern::NoUtilisation));
        }
        self.busy = means;
        Ok(())
    }

    /// Drops the sorted rows that only repeat another.
    pub fn merge_duplicates(&mut self) -> Result<()> {
        self.busy.dedup_by_key(|state| (state.frequency, state.watts, state.work));
        let Some([first, second]) = self.busy.windows(2).find(|pair| pair[0].frequency == pair[1].frequency)
        else {
            return Ok(());
        };
        let frequency = self.shown([first.frequency]);
        Err(Error::ambiguous(format!(
            "frequency {frequency} comes twice, with {} W here and {} W on line {}: keep one row for each frequency, or \
             choose rows with --set power.where=COLUMN=VALUE",
            second.watts, first.watts, first.line
        ))
        .at(second.line))
    }

    pub fn idle_power(&mut self, warnings: &mut Vec<Warning>) -> Result<f64> {
        self.idle.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        let Some(lowest) = self.idle.first() else { return Ok(0.0) };
        if let Some(other) = self.idle.iter().find(|other| other.watts != lowest.watts) {
            let (watts, taken, line) = (other.watts, lowest.watts, lowest.line);
            if other.frequency == lowest.frequency {
                let cause = format!("idle power is {watts} W here, but {taken} W on line {line}: keep one");
                return Err(Error::ambiguous(cause).at(other.line));
            }
            warnings.push(Warning::at(other.line, ProcessorConcern::IdleDiffers { watts, taken, line }));
        }
        Ok(lowest.watts)
    }
}

fn mean<'a>(samples: impl Iterator<Item = &'a State> + Clone) -> Option<State> {
    let (first, count) = (*samples.clone().next()?, samples.clone().count() as f64);
    let mean_of = |figure: fn(&State) -> f64| samples.clone().map(figure).sum::<f64>() / count;
    Some(State { watts: mean_of(|sample| sample.watts), work: mean_of(|sample| sample.work), ..first })
}
