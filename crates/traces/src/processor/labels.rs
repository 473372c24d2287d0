//! Columns that tell clusters, cards or programs apart. Rows that differ by one are never averaged or merged.

use crate::{
    columns::{Column, Distinct},
    error::{Error, Result},
    producers,
    table::{Row, Table},
    values::Kind,
};

/// Words that make whole numbers a label.
const NUMBERED: &str = "cluster card gpu cpu cpus core cores threads device dev socket package pkg policy node \
    domain die chip board model sku id index idx";
/// Words for text that describes a row, or the state that the processor was in.
const DESCRIBING: &str = "state pstate cstate perf note notes comment comments remark remarks source description \
    throttle reason reasons turbo boost status phase unit units valid";

/// The values so far of each column that may be a label.
pub(super) struct Labels(Vec<Label>);

struct Label {
    column: Column,
    reference: String,
    /// Whether the producer says that it names the card, so that one row for each is enough.
    is_card: bool,
    values: Distinct,
}

impl Labels {
    /// `used` are the columns that are read for something else.
    pub fn new(table: &Table, used: &[usize]) -> Self {
        let cards = table.producer.server.unwrap_or_default();
        let is_card = |column: &Column| {
            cards.iter().any(|name| {
                producers::column(&table.columns, name).is_some_and(|card| card.index == column.index)
            })
        };
        let may_label = |column: &&Column| {
            let cells = || table.sample.iter().map(|row| row.cell(column.index));
            let name = &column.name;
            let is_numbered =
                name.is_only(&[NUMBERED, "no nr number num"]) && name.has(NUMBERED) || name.has("id");
            match column.kind {
                _ if is_card(column) => true,
                _ if name.has(DESCRIBING) && !name.has("cluster domain") || name.text.contains('%') => false,
                Kind::Number => is_numbered && name.unit.is_none() && column.mark.is_none(),
                Kind::Text => !cells()
                    .all(|cell| is_power_state(cell) || is_reading(cell) || Kind::of(cell) == Kind::Missing),
                _ => false,
            }
        };
        let free = table.columns.iter().filter(|column| !used.contains(&column.index));
        let mut labels: Vec<Label> = free
            .filter(may_label)
            .map(|column| Label {
                column: column.clone(),
                reference: column.reference(&table.columns),
                is_card: is_card(column),
                values: Distinct::default(),
            })
            .collect();
        labels.sort_by_key(|label| !label.is_card);
        Self(labels)
    }

    pub fn add(&mut self, row: &Row) {
        self.0.iter_mut().for_each(|label| label.values.add(row.cell(label.column.index)));
    }

    /// Refuses rows that differ by a label.
    pub fn check(&self) -> Result<()> {
        let differs = |label: &&Label| label.values.has_groups() || label.is_card && label.values.len() > 1;
        let Some(Label { column, reference, values, .. }) = self.0.iter().find(differs) else {
            return Ok(());
        };
        Err(Error::ambiguous(format!(
            "{} tells several clusters, cards or programs apart ({values}), and their rows are not those of one \
             processor: choose one with --set power.where={}",
            column.label(),
            values.example(reference)
        )))
    }
}

/// P0, C1E, and the words for busy and idle.
fn is_power_state(cell: &[u8]) -> bool {
    matches!(cell, [b'P' | b'p' | b'C', b'0'..=b'9', ..] if cell.len() <= 3)
        || crate::text::is_any(cell, &["idle", "active", "busy", "not active", "load"])
}

/// A number with a unit that is not a known one, such as `35 %` or `512 MiB`.
fn is_reading(cell: &[u8]) -> bool {
    let units = [&b"%"[..], b" MiB", b" GiB", b" MB", b" C"];
    units.iter().any(|unit| {
        cell.strip_suffix(*unit).is_some_and(|number| Kind::of(number.trim_ascii()) == Kind::Number)
    })
}
