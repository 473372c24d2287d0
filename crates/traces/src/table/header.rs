//! Tells the header from titles above it, and from the first row of data.

use super::{
    Row,
    layout::Trial,
    names::{
        bare_unit, comment_names, describes_columns, is_known, is_numbering, names_in, parts_dates, units_in,
        with_bare_units,
    },
    split::{Delimiter, Splitter},
};
use crate::{text::readable, values::Kind};

#[derive(Debug, Default)]
pub(super) struct Header {
    /// Empty if the file has no header.
    pub names: Vec<Vec<u8>>,
    /// How many of the names mean something.
    pub known: usize,
    /// The cells that a row should have.
    pub width: usize,
    /// Lines above this one are not data.
    pub first_line: u64,
    /// The header's own lines, which come again where files were joined.
    pub lines: Vec<Vec<u8>>,
    /// A line above the data that holds a number, and so might have been meant as data.
    pub doubtful_title: Option<u64>,
}

pub(super) fn find(trial: &Trial, splitter: &Splitter, wanted: &[String]) -> Header {
    let known = |names: &[Vec<u8>]| names.iter().filter(|name| is_known(name, wanted)).count();
    let is_evident = |(row, kinds): &(Row, Vec<Kind>)| {
        !kinds.iter().any(|kind| kind.is_value()) && known(&names_in(row, splitter)) > 1
    };
    let rows = without_preface(&trial.rows, is_evident);
    let valued = value_columns(rows);
    let count = |kinds: &[Kind], wanted: fn(Kind) -> bool| {
        valued.iter().filter(|&&column| kinds.get(column).is_some_and(|&kind| wanted(kind))).count()
    };
    let is_data = |(row, kinds): &(Row, Vec<Kind>)| {
        count(kinds, Kind::is_value) > 0
            && count(kinds, |kind| kind == Kind::Text) == 0
            && (row.width() > 1 || valued.len() == 1)
            && !is_numbering(row)
    };
    let first_data = rows.iter().position(is_data).unwrap_or(rows.len());
    // Lines such as "2025-05-03,12:00" above a header look like data; only known names outweigh them.
    let late = rows.iter().take(first_data + 4).rposition(is_evident);
    // Where files were joined, the first header is the one that counts.
    let is_repeated = |late: usize| {
        rows[..first_data]
            .iter()
            .any(|row| row.0.filled_width() == rows[late].0.filled_width() && is_evident(row))
    };
    let late = late.filter(|&late| !is_repeated(late));
    let reach = late.filter(|_| first_data < 10).map_or(first_data, |late| first_data.max(late + 1));
    let could_be_header = |&index: &usize| {
        let (row, kinds) = &rows[index];
        let texts = count(kinds, |kind| kind == Kind::Text);
        let names_row = known(&names_in(row, splitter)) > 0 && count(kinds, Kind::is_value) == 0;
        is_numbering(row)
            || valued.is_empty()
            || 2 * texts > valued.len()
            || names_row && row.filled_width() > 1
    };
    let width = most_common(rows[first_data..].iter().map(|(row, _)| row.width()));
    let merit = |&index: &usize| {
        let names = names_in(&rows[index].0, splitter);
        let is_units =
            index > 0 && units_in(&rows[index].0).is_some() && rows[index - 1].0.filled_width() > 1;
        // With no data in sight, what follows the header is damaged data and not a better header.
        let nearness = if first_data < rows.len() { index } else { rows.len() - index };
        (!is_units, names.len() > 1, known(&names).min(2), nearness)
    };
    let mut header = Header { width, ..Header::default() };
    let chosen = (0..reach).filter(could_be_header).max_by_key(merit);
    let above_data =
        |(line, _): &&(u64, Vec<u8>)| rows.get(first_data).is_none_or(|(row, _)| *line < row.line);
    let comments: Vec<&[u8]> = trial.comments.iter().filter(above_data).map(|(_, text)| &text[..]).collect();
    let commented = commented_names(&comments, splitter, width, known);
    // Without known names, a line of another width than the rows is a title.
    let chosen = chosen.filter(|&index| {
        let names = names_in(&rows[index].0, splitter);
        let fits = names.len().abs_diff(width) <= 1 && (names.len() > 1 || width == 1);
        (fits || !splitter.delimiter.is_spaces() && names.len() > 1 || known(&names) > 1 || width == 0)
            && commented.as_ref().is_none_or(|commented| known(&names) >= known(commented))
    });
    if let Some(index) = chosen {
        let row = &rows[index].0;
        (header.names, header.first_line, header.lines) =
            (names_in(row, splitter), row.last_line() + 1, vec![row.bytes.clone()]);
        if splitter.delimiter == Delimiter::Spaces && header.names.len() > width {
            header.names =
                with_bare_units(&header.names).filter(|names| names.len() == width).unwrap_or(header.names);
        }
        if let Some((below, units)) =
            rows.get(index + 1).and_then(|(below, _)| Some((below, units_in(below)?)))
        {
            let named = header.names.iter_mut().zip(units).filter(|(_, unit)| !unit.is_empty());
            named.for_each(|(name, unit)| name.extend(format!(" ({unit})").bytes()));
            header.first_line = below.line + 1;
            header.lines.push(below.bytes.clone());
        }
        if has_row_names(&rows[reach..], header.names.len(), splitter) {
            header.names.insert(0, Vec::new());
        }
        header.width = header.names.len();
        header.doubtful_title = rows[..index]
            .iter()
            .find(|row| is_data(row) && row.0.filled_width() == width)
            .map(|(row, _)| row.line);
    } else {
        // A damaged first row is data, to be refused, and not a title to be passed over.
        let is_row =
            |(row, kinds): &&(Row, Vec<Kind>)| row.width() >= width && count(kinds, Kind::is_value) > 0;
        header.first_line =
            rows.iter().find(|row| is_row(row) || is_data(row)).map_or(0, |(row, _)| row.line);
        let starts_with_value =
            |(row, kinds): &&(Row, Vec<Kind>)| row.line < header.first_line && kinds[0].is_value();
        header.doubtful_title = rows.iter().find(starts_with_value).map(|(row, _)| row.line);
        header.names = commented.unwrap_or_default();
        header.width = width.max(header.names.len());
    }
    header.known = known(&header.names);
    header
}

/// The names in the nearest comment that has one for each column, with the units that the comment under it gives.
fn commented_names(
    comments: &[&[u8]],
    splitter: &Splitter,
    width: usize,
    known: impl Fn(&[Vec<u8>]) -> usize,
) -> Option<Vec<Vec<u8>>> {
    let readings =
        |index: usize| comments.get(index).map(|text| comment_names(text, splitter)).unwrap_or_default();
    let fits = |names: &[Vec<u8>]| names.len() == width || names.len() == width + 1 && parts_dates(names);
    let candidates = (0..comments.len()).rev().take(20);
    let (index, mut names) = candidates
        .flat_map(|index| readings(index).into_iter().map(move |names| (index, names)))
        .filter(|(_, names)| fits(names) && known(names) > 0)
        .min_by_key(|(_, names)| (describes_columns(names), 2 - known(names).min(2)))?;
    let below =
        readings(index + 1).into_iter().find(|cells| cells.len() == names.len() && describes_columns(cells));
    for (name, cell) in names.iter_mut().zip(below.unwrap_or_default()) {
        name.extend(bare_unit(&cell).map(|unit| format!(" ({unit})")).unwrap_or_default().bytes());
    }
    Some(names)
}

/// Drops the settings that instruments list above an evident header, which can outnumber the rows.
fn without_preface(
    rows: &[(Row, Vec<Kind>)],
    is_evident: impl Fn(&(Row, Vec<Kind>)) -> bool,
) -> &[(Row, Vec<Kind>)] {
    let values = |kinds: &[Kind]| kinds.iter().filter(|kind| kind.is_value()).count();
    let preface = &rows[..rows.iter().position(|(_, kinds)| values(kinds) > 1).unwrap_or(0)];
    match preface.iter().position(is_evident) {
        // A row whose size is missing has one value too, but seldom starts with a text.
        Some(header) if preface[..header].iter().all(|(_, kinds)| kinds[0] == Kind::Text) => &rows[header..],
        _ => rows,
    }
}

/// The columns that mostly hold values, in the lines that hold any.
fn value_columns(rows: &[(Row, Vec<Kind>)]) -> Vec<usize> {
    let mut balance: Vec<isize> = Vec::new();
    for (_, kinds) in rows.iter().filter(|(_, kinds)| kinds.iter().any(|kind| kind.is_value())) {
        balance.resize(balance.len().max(kinds.len()), 0);
        for (sum, kind) in balance.iter_mut().zip(kinds) {
            *sum += 3 * isize::from(kind.is_value()) - 2 * isize::from(*kind == Kind::Text);
        }
    }
    (0..balance.len()).filter(|&column| balance[column] > 0).collect()
}

fn most_common(widths: impl Iterator<Item = usize> + Clone) -> usize {
    let count = |width: usize| widths.clone().filter(|&other| other == width).count();
    widths.clone().max_by_key(|&width| (count(width), std::cmp::Reverse(width))).unwrap_or(0)
}

/// R and pandas print a label before each row, and no name above the labels.
fn has_row_names(rows: &[(Row, Vec<Kind>)], names: usize, splitter: &Splitter) -> bool {
    let label = |row: &Row| readable(row.cell(0)).parse::<u64>().ok();
    let counts_up = rows
        .windows(2)
        .all(|pair| label(&pair[0].0).is_some_and(|first| label(&pair[1].0) == first.checked_add(1)));
    let quoted = rows.iter().all(|(row, _)| row.bytes.starts_with(b"\"") && !row.bytes.ends_with(b"\""));
    let starts = rows.first().is_some_and(|(row, _)| label(row).is_some_and(|first| first <= 1));
    // Between commas, "0,2,5" under two names is more likely a decimal comma.
    let plain = splitter.delimiter.usual_mark().is_none() && counts_up && starts;
    !rows.is_empty() && rows.iter().all(|(row, _)| row.filled_width() == names + 1) && (quoted || plain)
}
