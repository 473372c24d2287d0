//! The names and units that a line gives, if it is a header.

use super::{
    Row, noise,
    split::{Delimiter, Splitter},
};
use crate::{
    columns::Name,
    text::{Input, is_any, readable},
    values::{Kind, units::Unit},
};

pub(super) fn is_known(name: &[u8], wanted: &[String]) -> bool {
    if name.len() > 100 || Kind::of(name) != Kind::Text {
        return false;
    }
    let name = readable(name);
    let lower = name.to_lowercase();
    Name::new(&name).is_known()
        || wanted.iter().any(|text| *text == lower || lower.len() > 2 && text.contains(&lower))
}

/// The header that pandas writes for columns without names: `,0,1`.
pub(super) fn is_numbering(row: &Row) -> bool {
    let numbered = |(index, cell): (usize, &[u8])| cell == index.to_string().as_bytes();
    row.line == 1 && row.width() > 2 && row.cell(0).is_empty() && row.iter().skip(1).enumerate().all(numbered)
}

pub(super) fn names_in(row: &Row, splitter: &Splitter) -> Vec<Vec<u8>> {
    let mut names: Vec<Vec<u8>> = Vec::new();
    for (cell, place) in row.iter().zip(&row.cells).take(row.filled_width()) {
        let bracketed = cell.starts_with(b"(") || row.bytes[..place.start as usize].ends_with(b"[");
        match names.last_mut() {
            Some(name) if bracketed && splitter.delimiter.is_spaces() => {
                name.extend(format!(" ({})", readable(cell).trim_matches(['(', ')'])).bytes());
            }
            _ => names.push(cell.to_vec()),
        }
    }
    names
}

/// The ways to read a comment as a header. NumPy writes `# a b` whatever separates the rows.
pub(super) fn comment_names(comment: &[u8], splitter: &Splitter) -> Vec<Vec<Vec<u8>>> {
    let split = |text: &[u8], splitter: &Splitter| {
        let mut row = Row { bytes: text.to_vec(), ..Row::default() };
        splitter.split(&mut row, &mut Input::of(Vec::new(), 1)).ok()?;
        Some(names_in(&row, splitter)).filter(|_| !row.iter().any(|cell| Kind::of(cell).is_value()))
    };
    let splitters = [splitter, &Splitter::new(Delimiter::Byte(b',')), &Splitter::new(Delimiter::Spaces)];
    // A first word such as `format` may introduce the names, or be one.
    let texts = [noise::unlabelled(noise::uncommented(comment)), noise::uncommented(comment)];
    texts
        .into_iter()
        .flat_map(|text| splitters.into_iter().filter_map(move |splitter| split(text, splitter)))
        .collect()
}

/// Whether a comment under a commented header gives the columns' units or types, as those of nvidia-smi's `dmon` do.
pub(super) fn describes_columns(cells: &[Vec<u8>]) -> bool {
    const WORDS: [&str; 22] = [
        "%", "-", "C", "MB", "MB/s", "errs", "Idx", "YYYYMMDD", "HH:MM:SS", "string", "str", "int",
        "integer", "int64", "float", "float64", "double", "real", "bool", "count", "datetime", "number",
    ];
    let is_description =
        |cell: &&Vec<u8>| is_any(cell, &WORDS) || bare_unit(cell).is_some() || cell.ends_with(b":%");
    2 * cells.iter().filter(is_description).count() > cells.len()
}

/// The unit that a cell holds, with or without brackets.
pub(super) fn bare_unit(cell: &[u8]) -> Option<String> {
    let text = readable(cell).trim_matches(['(', ')', '[', ']']).to_owned();
    (text == "%" || Unit::named(&text).is_some()).then_some(text)
}

/// The cells of a row that holds units and nothing else.
pub(super) fn units_in(row: &Row) -> Option<Vec<String>> {
    let bare = |cell: &[u8]| readable(cell).trim_matches(['(', ')', '[', ']', '-']).to_owned();
    let cells: Vec<String> = row.iter().map(bare).collect();
    let units = cells.iter().filter(|cell| Unit::named(cell).is_some()).count();
    let is_plain = |cell: &String| {
        cell.is_empty() || Unit::named(cell).is_some() || ["bytes", "tokens", "%"].contains(&cell.as_str())
    };
    let has_no_units = row.width() > 1 && row.iter().any(|cell| cell == b"-");
    ((units > 0 || has_no_units) && cells.iter().all(is_plain)).then_some(cells)
}

/// Whether a date and its time of day, which a trial joins, have a name each.
pub(super) fn parts_dates(names: &[Vec<u8>]) -> bool {
    names.windows(2).any(|pair| is_any(&pair[0], &["date"]) && is_any(&pair[1], &["time"]))
}

/// `Frequency MHz Power W` as two names.
pub(super) fn with_bare_units(words: &[Vec<u8>]) -> Option<Vec<Vec<u8>>> {
    let mut names: Vec<Vec<u8>> = Vec::new();
    for word in words {
        match Unit::named(&readable(word)) {
            Some(_) => names.last_mut()?.extend([b" (", &word[..], b")"].concat()),
            None => names.push(word.clone()),
        }
    }
    Some(names)
}
