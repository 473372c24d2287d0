//! The programs that write logs, and what is known about their files. [`table::PRODUCERS`] has an entry for each.

mod table;

use crate::{
    Format,
    columns::{self, Column},
    options::Stamp,
    table::{Row, Table},
    values::{is_missing, number, units::Unit},
};

/// Whether a cell has some shape.
type Shape = fn(&[u8]) -> bool;

/// What gives a producer away.
#[derive(Debug)]
enum Sign {
    /// The file has this format.
    Format(Format),
    /// It has all these columns.
    Columns(&'static [&'static str]),
    /// It has all these columns, and in just this case, because the words alone are common ones.
    Spelled(&'static [&'static str]),
    /// In some row, this column starts with this text.
    Holds(&'static str, &'static str),
    /// A comment above the rows holds this text.
    Comment(&'static str),
    /// A web log has an added field of this shape, which gets this name. Of several, the largest is the whole time.
    Added(&'static str, Shape),
    /// The same for the last added number, if it is the only one or follows two more, as it does the bytes in and
    /// out. This is weak evidence, so its use gets a warning.
    LastAdded(&'static str, Shape),
    /// It has no header, and its first fields have these shapes and get these names.
    Fields(&'static [(&'static str, Shape)]),
}

/// One producer. Of each list of columns or sums, the first that the file has is used.
#[derive(Debug)]
pub(crate) struct Producer {
    pub name: &'static str,
    /// Any one of them will do.
    signs: &'static [Sign],
    /// The columns and values of the rows that are requests, if not all are.
    pub rows: &'static [(&'static str, &'static str)],
    /// Columns whose unit the file leaves unsaid, under each unit.
    units: &'static [(&'static str, &'static [&'static str])],
    pub time: &'static [&'static str],
    /// What its times mark, unless their column is named as a start.
    pub stamp: Stamp,
    /// The size when none is given. Failing that, it is the latency.
    pub size: &'static [&'static str],
    /// Times that include the wait; the whole latency comes first.
    pub latency: &'static [&'static str],
    /// The columns that name the server or the card. `None` leaves that to the usual names.
    pub server: Option<&'static [&'static str]>,
    /// For an inference server: the arrival on the clock of the token times, if that is another than `time`.
    pub queued: &'static [&'static str],
    pub ttft: &'static [&'static str],
    /// For a power log.
    pub frequency: &'static [&'static str],
    pub power: &'static [&'static str],
    pub utilisation: &'static [&'static str],
}

/// The entry for a file that is not recognised, from which the others take what they leave unsaid.
pub(crate) const UNKNOWN: Producer = Producer {
    name: "",
    signs: &[],
    rows: &[],
    units: &[],
    time: &[],
    stamp: Stamp::Start,
    size: &[],
    latency: &[],
    server: None,
    queued: &[],
    ttft: &[],
    frequency: &[],
    power: &[],
    utilisation: &[],
};

pub(crate) fn recognise(table: &Table) -> &'static Producer {
    let shows = |sign: &Sign| match sign {
        Sign::Format(format) => table.source.format == *format,
        Sign::Columns(names) => names.iter().all(|name| column(&table.columns, name).is_some()),
        Sign::Spelled(names) => {
            names.iter().all(|name| table.columns.iter().any(|column| column.name.text == *name))
        }
        Sign::Holds(name, text) => column(&table.columns, name).is_some_and(|column| {
            table.sample.iter().any(|row| row.cell(column.index).starts_with(text.as_bytes()))
        }),
        Sign::Comment(text) => table.notes.iter().any(|note| note.text.contains(text)),
        _ => !sign.names(table).is_empty(),
    };
    table::PRODUCERS.iter().find(|producer| producer.signs.iter().any(shows)).unwrap_or(&UNKNOWN)
}

/// The column that has just this name, in any case and with or without a unit in brackets.
pub(crate) fn column<'a>(columns: &'a [Column], name: &str) -> Option<&'a Column> {
    let is_called = |column: &&Column| {
        let text = &column.name.text;
        let bare = text.split_once(" [").or(text.split_once(" (")).map_or(&text[..], |parts| parts.0);
        bare.eq_ignore_ascii_case(name) || column.alias == Some(name)
    };
    columns.iter().find(is_called)
}

/// The columns that one of an entry's sums is made of, if the file has them all.
pub(crate) fn parts<'a>(columns: &'a [Column], sum: &str) -> Option<Vec<&'a Column>> {
    sum.split(' ').step_by(2).map(|name| column(columns, name)).collect()
}

/// The first of an entry's columns or sums that the file has, as a setting would give it.
pub(crate) fn first_of(columns: &[Column], sums: &[&str]) -> Option<String> {
    sums.iter().find_map(|sum| match parts(columns, sum)?[..] {
        [only] if only.alias.is_none() || columns::named(columns, sum).len() != 1 => {
            Some(only.reference(columns))
        }
        _ => Some((*sum).into()),
    })
}

impl Sign {
    /// The names that this sign gives to columns which have none of their own.
    fn names(&self, table: &Table) -> Vec<(usize, &'static str)> {
        let cells = |index: usize| {
            table.sample.iter().map(move |row: &Row| row.cell(index)).filter(|cell| !is_missing(cell))
        };
        let fits = |index: usize, shape: Shape| cells(index).next().is_some() && cells(index).all(shape);
        let mostly_fits = |index: usize, shape: Shape| {
            10 * cells(index).filter(|cell| shape(cell)).count() > 9 * cells(index).count()
        };
        let sum = |index: usize| {
            cells(index).filter_map(number::parse).map(|each| each.value.to_f64()).sum::<f64>()
        };
        let is_added =
            |column: &&Column| table.source.format == Format::WebLog && column.name.text.starts_with("field");
        let added = table.columns.iter().filter(is_added).map(|column| column.index);
        match *self {
            Self::Added(name, shape) => {
                let fitting = added.filter(|&index| fits(index, shape));
                let largest = fitting.min_by(|&a, &b| sum(b).total_cmp(&sum(a)));
                largest.map(|at| (at, name)).into_iter().collect()
            }
            Self::LastAdded(name, shape) => {
                let numeric: Vec<usize> =
                    added.filter(|&index| table.columns[index].kind.is_value()).collect();
                match numeric[..] {
                    [last] | [_, _, last] if mostly_fits(last, shape) => vec![(last, name)],
                    _ => Vec::new(),
                }
            }
            Self::Fields(fields)
                if table.columns.iter().all(|column| column.name.text.is_empty())
                    && fields.iter().enumerate().all(|(index, field)| fits(index, field.1)) =>
            {
                fields.iter().map(|field| field.0).enumerate().collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Producer {
    pub fn known_name(&self) -> Option<&'static str> {
        Some(self.name).filter(|name| !name.is_empty())
    }

    /// Whether it writes a row for each sample of power.
    pub fn samples_power(&self) -> bool {
        !self.power.is_empty()
    }

    /// Whether the selected rows are of the sort that this entry describes. k6 has other times beside
    /// `http_req_duration`, in the same unit, but also counts of bytes.
    pub fn fits_rows(&self, table: &Table) -> bool {
        let is_alike = |cell: &[u8], value: &str| match value.rsplit_once('_') {
            Some((family, last)) => {
                cell.starts_with(format!("{family}_").as_bytes())
                    || cell.ends_with(format!("_{last}").as_bytes())
            }
            None => cell == value.as_bytes(),
        };
        self.rows.iter().all(|(name, value)| {
            column(&table.columns, name)
                .is_some_and(|column| table.sample.iter().all(|row| is_alike(row.cell(column.index), value)))
        })
    }

    /// Whether a column was named on weak evidence.
    pub fn guessed(&self, column: &Column) -> bool {
        self.signs.iter().any(|sign| matches!(sign, Sign::LastAdded(name, _) if column.alias == Some(name)))
    }

    /// Gives the table's columns the names and units that the file leaves unsaid.
    pub fn describe(&self, table: &mut Table) {
        for (index, name) in self.signs.iter().flat_map(|sign| sign.names(table)).collect::<Vec<_>>() {
            if column(&table.columns, name).is_none() {
                table.columns[index].alias = Some(name);
            }
        }
        for (unit, name) in
            self.units.iter().flat_map(|(unit, names)| names.iter().map(move |name| (unit, name)))
        {
            if let Some(index) = column(&table.columns, name).map(|column| column.index) {
                table.columns[index].imply(Unit::named(unit));
            }
        }
    }
}
