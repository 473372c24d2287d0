//! Logs whose rows are not the requests of one server: several servers, or several rows for each request.

use std::collections::HashSet;

use super::formula::Formula;
use crate::{
    columns::{Column, Distinct},
    error::{Error, Result},
    options::TraceOptions,
    producers,
    table::{Row, Table},
    values::{Kind, is_missing},
    warning::{TraceConcern, Warning},
};

const SERVER: &str = "host hostname server node instance pod machine backend upstream replica computer";
/// Words that go with a server's name and leave its meaning alone.
const ADDRESS: &str = "name id addr address ip";
/// Words that make a host the client, or the site that it asked for.
const NOT_SERVER: &str = "request req remote client http url src source headers";
/// A column called just `host` with more values than this names clients.
const MOST_SERVERS: usize = 64;
/// Once this many rows have been seen and they show several servers, the rest need not be looked at.
const ENOUGH_ROWS: u64 = 2000;

/// Watches the column that names each request's server, if there is one.
pub(super) struct Servers {
    /// With its reference.
    column: Option<(Column, String)>,
    is_watching: bool,
    rows: u64,
    values: Distinct,
}

impl Servers {
    pub fn new(table: &Table, options: &TraceOptions) -> Self {
        let is_named = |column: &&Column| {
            let leaf = column.name.leaf();
            (leaf.is_only(&[SERVER, ADDRESS]) && leaf.has(SERVER)
                || column.name.is_only(&[SERVER, ADDRESS]) && column.name.has(SERVER))
                && !column.name.has(NOT_SERVER)
                && (column.kind == Kind::Text || column.kind == Kind::Number && column.mark.is_none())
        };
        let candidates: Vec<&Column> = match table.producer.server {
            Some(names) => names.iter().filter_map(|name| producers::column(&table.columns, name)).collect(),
            None => table.columns.iter().filter(is_named).collect(),
        };
        let is_settled = options.has_many_servers || candidates.iter().any(|column| table.selects_by(column));
        let varied = candidates.iter().find(|column| values_of(column, table).len() > 1);
        let column = varied.or(candidates.first()).filter(|_| !is_settled);
        let column = column.map(|&column| (column.clone(), column.reference(&table.columns)));
        Self { is_watching: column.is_some(), column, rows: 0, values: Distinct::default() }
    }

    pub fn column(&self) -> Option<usize> {
        self.column.as_ref().map(|(column, _)| column.index)
    }

    #[inline(always)]
    pub fn add(&mut self, row: &Row) {
        if self.is_watching {
            self.count(row);
        }
    }

    fn count(&mut self, row: &Row) {
        self.values.add(row.cell(self.column().unwrap_or_default()));
        self.rows += 1;
        self.is_watching =
            self.rows < ENOUGH_ROWS || self.values.len() <= MOST_SERVERS && !self.values.has_groups();
    }

    pub fn warning(&self) -> Option<Warning> {
        let (column, reference) = self.column.as_ref()?;
        let are_clients = self.values.len() > MOST_SERVERS && column.name.is_only(&["host"]);
        (self.values.has_groups() && !are_clients).then(|| {
            let (values, example) = (self.values.to_string(), self.values.example(reference));
            Warning::new(TraceConcern::SeveralServers { column: column.label(), values, example })
        })
    }
}

fn values_of(column: &Column, table: &Table) -> Distinct {
    let mut values = Distinct::default();
    table.sample.iter().for_each(|row| values.add(row.cell(column.index)));
    values
}

/// Refuses values of several metrics as sizes, and warns of other signs that a request has several rows.
pub(super) fn check_one_row_each(table: &Table, size: &Formula) -> Result<Option<Warning>> {
    let groups = |words: &str| {
        let is_named = |column: &&Column| {
            column.kind == Kind::Text && column.name.leaf().has(words) && !table.selects_by(column)
        };
        let mut named =
            table.columns.iter().filter(is_named).map(|column| (column, values_of(column, table)));
        named.find(|(_, values)| values.has_groups())
    };
    let concern = |(column, values): (&Column, Distinct), example: String| TraceConcern::SeveralRows {
        column: column.label(),
        values: values.to_string(),
        example,
    };
    let of_kinds = |found: (&Column, Distinct)| {
        let example = found.1.example(&found.0.reference(&table.columns));
        Warning::new(concern(found, example))
    };
    let is_bare_value =
        size.terms.iter().any(|term| table.columns[term.0].name.leaf().is_only(&["value val metric"]));
    match groups("metric measurement variable") {
        Some((column, values)) if is_bare_value => {
            return Err(Error::ambiguous(format!(
                "{} names several metrics ({values}), so not every row is a request: keep the one that has a row for \
                 each, as in --where {}",
                column.label(),
                values.example(&column.reference(&table.columns))
            )));
        }
        Some(found) => return Ok(Some(of_kinds(found))),
        None => {}
    }
    let Some(id) = table.columns.iter().find(|column| repeats_requests(column, table)) else {
        return Ok(None);
    };
    Ok(Some(match groups("event type kind phase stage name operation span msg message") {
        Some(found) => of_kinds(found),
        None => Warning::new(concern((id, values_of(id, table)), "COLUMN=VALUE".into())),
    }))
}

/// Whether a column identifies requests, yet has at least three rows for every two of its values.
fn repeats_requests(column: &Column, table: &Table) -> bool {
    let name = column.name.leaf();
    if !name.is_only(&["x request req trace correlation id requestid traceid"])
        || !name.has("id requestid traceid")
        || name.is_only(&["id"])
    {
        return false;
    }
    let ids: Vec<&[u8]> =
        table.sample.iter().map(|row| row.cell(column.index)).filter(|id| !is_missing(id)).collect();
    let distinct = ids.iter().collect::<HashSet<_>>().len();
    distinct > 1 && 2 * ids.len() >= 3 * distinct
}
