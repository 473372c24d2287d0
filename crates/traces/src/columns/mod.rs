//! Columns: what each is called and holds, and which one a user means.

mod distinct;
mod name;
mod units;
pub(crate) mod vocabulary;

pub(crate) use distinct::{Distinct, argument};
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, IBM866, KOI8_R, MACINTOSH, SHIFT_JIS};
pub(crate) use name::Name;
pub(crate) use units::{link_units, unit_in};

use crate::{
    error::{Error, Result, quoted},
    table::Row,
    text::readable,
    values::{
        Kind,
        number::{self, Evidence, Mark},
        units::Unit,
    },
};

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub index: usize,
    pub name: Name,
    /// The name as it stands in the file, if that is not UTF-8.
    legacy_name: Option<Vec<u8>>,
    /// What most of the first rows hold.
    pub kind: Kind,
    /// Whether none of them holds text.
    pub all_values: bool,
    /// The decimal mark of the first number to show one.
    pub mark: Option<Mark>,
    /// Whether it mixes numbers like `900` and `1.200`, as no program does that writes fractions.
    pub seems_grouped: bool,
    /// The first cell of the column's kind.
    pub example: Vec<u8>,
    /// Whether its numbers differ, but are all close to one date of this century in some unit since 1970.
    pub holds_epochs: bool,
    /// The name that its producer gives it, where the file gives none.
    pub alias: Option<&'static str>,
    /// Whether the unit comes from the producer or from another column, and not from the name.
    pub has_implied_unit: bool,
    /// The column that gives each row's unit.
    pub unit_column: Option<usize>,
}

impl Column {
    pub fn new(index: usize, name: &[u8], sample: &[Row]) -> Self {
        const KINDS: [Kind; 6] =
            [Kind::Text, Kind::Day, Kind::Instant, Kind::Clock, Kind::Quantity, Kind::Number];
        let cells = || sample.iter().map(|row| row.cell(index));
        let kinds: Vec<Kind> = cells().map(Kind::of).collect();
        let count = |kind: &Kind| kinds.iter().filter(|each| *each == kind).count();
        let kind =
            KINDS.into_iter().filter(|kind| count(kind) > 0).max_by_key(count).unwrap_or(Kind::Missing);
        let shown = |(cell, _): (&[u8], _)| match number::parse(cell)
            .or_else(|| Some(number::with_unit(cell)?.0))?
            .evidence
        {
            Evidence::Shows(mark) => Some(mark),
            _ => None,
        };
        let evidence = |cell: &[u8]| Some(number::plain(cell)?.evidence);
        let seems_grouped = cells().any(|cell| evidence(cell) == Some(Evidence::None) && cell != b"0")
            && cells()
                .any(|cell| evidence(cell) == Some(Evidence::Either(Mark::Point)) && cell.ends_with(b"0"));
        Self {
            index,
            seems_grouped,
            holds_epochs: kind == Kind::Number && are_epochs(cells()),
            alias: None,
            has_implied_unit: false,
            unit_column: None,
            name: Name::new(&readable(&name[..name.len().min(1000)])),
            legacy_name: std::str::from_utf8(name).is_err().then(|| name.to_vec()),
            kind,
            all_values: count(&Kind::Text) == 0,
            mark: cells().zip(&kinds).filter(|(_, kind)| kind.is_value()).find_map(shown),
            example: cells()
                .zip(&kinds)
                .find(|(_, each)| **each == kind)
                .map_or(Vec::new(), |(cell, _)| cell.to_vec()),
        }
    }

    /// Gives bare numbers a unit, unless the name has one.
    pub fn imply(&mut self, unit: Option<Unit>) {
        if self.name.unit.is_none() && (self.kind == Kind::Number || !self.kind.is_value()) {
            (self.name.unit, self.has_implied_unit) = (unit, true);
        }
    }

    /// The column as messages call it.
    pub fn label(&self) -> String {
        if self.name.text.is_empty() {
            format!("column {}", self.index + 1)
        } else {
            format!("column {}", quoted(&self.name.text))
        }
    }

    /// What to write in a setting to mean this column: its name if that does, and otherwise its number.
    pub fn reference(&self, columns: &[Self]) -> String {
        let by_name = matches!(named(columns, &self.name.text)[..], [only] if only.index == self.index);
        if by_name && self.name.text.parse::<f64>().is_err() {
            self.name.text.clone()
        } else {
            (self.index + 1).to_string()
        }
    }

    /// Whether the name reads as `wanted` in some code page. A file does not say which one it is in.
    fn has_legacy_name(&self, wanted: &str) -> bool {
        let Some(bytes) = &self.legacy_name else { return false };
        let windows =
            (1250..=1258).filter_map(|page| Encoding::for_label(format!("windows-{page}").as_bytes()));
        let mut pages = windows.chain([SHIFT_JIS, GBK, EUC_KR, BIG5, MACINTOSH, KOI8_R, IBM866]);
        // In any other page of Latin letters, the unaccented ones must tell.
        let agrees = |(byte, letter): (&u8, char)| {
            if byte.is_ascii() { char::from(byte.to_ascii_lowercase()) == letter } else { !letter.is_ascii() }
        };
        pages.any(|page| page.decode_without_bom_handling(bytes).0.to_lowercase() == wanted)
            || bytes.len() == wanted.chars().count()
                && 2 * bytes.iter().filter(|byte| byte.is_ascii_alphabetic()).count() >= bytes.len()
                && bytes.iter().zip(wanted.chars()).all(agrees)
    }
}

fn are_epochs<'a>(cells: impl Iterator<Item = &'a [u8]>) -> bool {
    // 0 and -1 stand for a time that is missing.
    let values =
        cells.filter_map(|cell| Some(number::plain(cell)?.value.to_f64())).filter(|&value| value > 0.0);
    let (least, most) =
        values.fold((f64::INFINITY, 0.0_f64), |(least, most), value| (least.min(value), most.max(value)));
    // Two per cent of the time since 1970 is about a year.
    least < most
        && most < 1.02 * least
        && [1.0, 1e3, 1e6, 1e9].iter().any(|unit| EPOCHS.contains(&(least / unit)))
}

/// The years 2000 to 2100, in seconds since 1970.
pub(crate) const EPOCHS: std::ops::Range<f64> = 9.4e8..4.2e9;

/// The columns that a name means, by the strictest rule that finds any.
pub(crate) fn named<'a>(columns: &'a [Column], text: &str) -> Vec<&'a Column> {
    let (name, lower) = (Name::new(text), text.trim().to_lowercase());
    let is_plain = !text.contains(['+', '*', '/', '$'])
        && !text.contains(" -")
        && !text.starts_with('-')
        && text.matches('(').count() == text.matches(')').count();
    let nested = format!(".{lower}");
    let rules: [&dyn Fn(&Column) -> bool; 6] = [
        &|column| column.name.text == name.text,
        &|column| column.name.text.to_lowercase() == lower,
        &|column| column.alias.is_some_and(|alias| alias.eq_ignore_ascii_case(&lower)),
        &|column| column.has_legacy_name(&lower),
        &|column| is_plain && column.name.resembles(&name),
        &|column| column.name.text.to_lowercase().ends_with(&nested),
    ];
    let found =
        |rule: &&dyn Fn(&Column) -> bool| columns.iter().filter(|column| rule(column)).collect::<Vec<_>>();
    rules.iter().map(found).find(|found| !found.is_empty() && !lower.is_empty()).unwrap_or_default()
}

/// The column with this name, or with this number from 1. `flag` is where the user wrote it.
pub(crate) fn find<'a>(columns: &'a [Column], text: &str, flag: &str) -> Result<&'a Column> {
    let shown = quoted(text);
    if let Ok(number) = text.trim().parse::<usize>() {
        let count = columns.len();
        let beyond = || {
            Error::setting(format!(
                "{flag} asks for column {number}, but the columns are numbered 1 to {count}"
            ))
        };
        // A web log has columns for the referer and the agent even if its lines go on with fields of their own.
        let added = || columns.iter().find(|column| column.name.text == format!("field{number}"));
        let column = columns.get(number.wrapping_sub(1)).ok_or_else(beyond)?;
        return Ok(if column.kind == Kind::Missing { added().unwrap_or(column) } else { column });
    }
    match named(columns, text)[..] {
        [only] => Ok(only),
        [] if columns.iter().all(|column| column.name.text.is_empty()) => Err(Error::setting(format!(
            "{flag} asks for {shown}, but there is no header: give one of the columns' numbers, {}",
            list(columns, columns)
        ))),
        [] => {
            let likeness = |column: &&Column| {
                strsim::jaro_winkler(&column.name.text.to_lowercase(), &text.to_lowercase())
            };
            let nearest = columns
                .iter()
                .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
                .filter(|best| likeness(best) > 0.85);
            let hint = nearest
                .map_or(String::new(), |column| format!(" (did you mean {}?)", quoted(&column.name.text)));
            let all = list(columns, columns);
            Err(Error::setting(format!(
                "{flag} asks for {shown}, but there is no such column{hint}; the columns are {all}"
            )))
        }
        ref several => Err(Error::ambiguous(format!(
            "{flag} asks for {shown}, which could be any of {}: give the full name, or the number",
            list(several.iter().copied(), columns)
        ))),
    }
}

/// The candidates for a message, and after them the other columns of values, since the right one may be among those.
pub(crate) fn choices(candidates: &[&Column], columns: &[Column]) -> String {
    let is_other =
        |column: &&Column| column.kind.is_value() && candidates.iter().all(|each| each.index != column.index);
    let others = list(columns.iter().filter(is_other), columns);
    let first = list(candidates.iter().copied(), columns);
    if others.is_empty() { first } else { format!("{first}; or from the others, {others}") }
}

/// Some columns for a message, each as a setting would name it and with a value from it.
pub(crate) fn list<'a>(some: impl IntoIterator<Item = &'a Column>, columns: &[Column]) -> String {
    const MOST: usize = 30;
    let entry = |column: &Column| {
        let reference = quoted(column.reference(columns));
        let reference = if reference.contains(' ') { &reference } else { reference.trim_matches('"') };
        if column.example.is_empty() {
            reference.into()
        } else {
            format!("{reference} (such as {})", quoted(&column.example))
        }
    };
    let mut some = some.into_iter();
    let entries: Vec<String> = some.by_ref().take(MOST).map(entry).collect();
    entries.join(", ")
        + &match some.count() {
            0 => String::new(),
            more => format!(" and {more} more"),
        }
}
