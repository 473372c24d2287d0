//! A file that is one JSON object: an API's answer with the records somewhere inside, or a data frame by columns.

use super::{
    Records,
    columns::{by_columns, report_rows},
    holds_records,
    scan::Scanner,
    scanned,
};
use crate::{
    columns::Name,
    error::{Error, Result, quoted},
    limits,
    table::{Note, row::Rows},
    text::{Input, is_any, readable},
    values::Kind,
};

/// What the list of records is usually called, for when there are several lists.
const USUAL: [&str; 12] = [
    "data", "rows", "records", "jobs", "requests", "events", "items", "values", "results", "hits", "entries",
    "trace",
];
const HEADERS: [&str; 4] = ["columns", "fields", "header", "meta"];

pub(super) type Members<'a> = Vec<(&'a [u8], Scanner<'a>)>;

/// The rows in the document, or `None` if the first object is itself a record.
/// The values beside the rows become `notes`.
pub(super) fn open(input: &mut Input, notes: &mut Vec<Note>) -> Result<Option<Box<dyn Rows>>> {
    let alone = |scanner: &mut Scanner| scanner.skip().map(|()| scanner.peek().is_none());
    let (is_alone, length, _) = scanned(input, limits::JSON_DOCUMENT_BYTES, alone)?;
    if !is_alone {
        return Ok(None);
    }
    let line = input.line();
    let text = &input.peek(length)?[..length];
    let top = members(Scanner::new(text, line))?;
    let is_indexed =
        |(key, value): &(&[u8], Scanner)| key.iter().all(u8::is_ascii_digit) && starts_with(value, b'{');
    if !top.is_empty() && top.iter().all(is_indexed) && !members(top[0].1)?.iter().any(|(key, _)| key == b"0")
    {
        return Ok(Some(Box::new(Records::new(Input::of(as_array(text, line)?, line), Vec::new()))));
    }
    let mut lists = Vec::new();
    find_lists(&top, &mut lists)?;
    let mut known = 0;
    for &(key, mut value) in top.iter().take(100) {
        if !value.is_at_container() {
            let cell = value.cell()?;
            known += usize::from(Kind::of(&cell).is_value() && Name::new(&readable(key)).is_known());
            notes.push(Note::new(value.line, &[key, b": ", &cell].concat()));
        }
    }
    let has_known_list =
        top.iter().any(|(key, value)| starts_with(value, b'[') && Name::new(&readable(key)).is_known());
    if lists.iter().any(|list| is_any(list.key, &USUAL)) {
        lists.retain(|list| is_any(list.key, &USUAL));
    } else if report_rows(&top).is_some() {
        lists.clear();
    } else if known > 1 && !has_known_list && lists.iter().all(|list| !holds_known_names(list)) {
        notes.clear();
        return Ok(None);
    }
    match &mut lists[..] {
        [] => by_columns(&top),
        [list] => {
            let mut end = list.start;
            end.skip()?;
            let records = Input::of(text[list.start.at..end.at].to_vec(), list.start.line);
            Ok(Some(Box::new(Records::new(records, std::mem::take(&mut list.header)))))
        }
        [first, second, ..] => Err(Error::ambiguous(format!(
            "both {} and {} hold records: keep the one that you mean, as with jq",
            quoted(first.key),
            quoted(second.key)
        ))
        .at(second.start.line)),
    }
}

fn holds_known_names(list: &List) -> bool {
    let mut first = list.start;
    first.at += 1;
    first.peek() == Some(b'[')
        || first.peek() == Some(b'{')
            && members(first)
                .is_ok_and(|record| record.iter().any(|(key, _)| Name::new(&readable(key)).is_known()))
}

/// `{"0": {...}, "1": {...}}`, as pandas writes rows, rewritten as an array with every record on its line.
fn as_array(text: &[u8], line: u64) -> Result<Vec<u8>> {
    let (mut array, mut object) = (text.to_vec(), Scanner::new(text, line));
    object.peek();
    let mut end = object.at + 1;
    array[object.at] = b'[';
    object.each(|scanner, _| {
        array[end..scanner.at]
            .iter_mut()
            .filter(|byte| !b"\r\n".contains(byte))
            .for_each(|byte| *byte = b' ');
        scanner.skip().map(|()| end = scanner.at)
    })?;
    array[object.at - 1] = b']';
    Ok(array)
}

/// The keys of an object or the entries of an array, each with the place of its value.
fn members(mut container: Scanner) -> Result<Members> {
    let mut members = Vec::new();
    container.each(|scanner, key| {
        scanner.peek();
        if members.len() <= limits::COLUMNS {
            members.push((key.unwrap_or_default(), *scanner));
        }
        scanner.skip()
    })?;
    Ok(members)
}

pub(super) fn starts_with(value: &Scanner, byte: u8) -> bool {
    value.text.get(value.at) == Some(&byte)
}

struct List<'a> {
    key: &'a [u8],
    start: Scanner<'a>,
    header: Vec<Vec<u8>>,
}

fn find_lists<'a>(object: &Members<'a>, lists: &mut Vec<List<'a>>) -> Result<()> {
    for &(key, start) in object.iter().filter(|(key, _)| !is_any(key, &HEADERS)) {
        if starts_with(&start, b'{') {
            find_lists(&members(start)?, lists)?;
        } else if starts_with(&start, b'[') && holds_records(start) {
            let (entries, before) = (members(start)?, lists.len());
            // Prometheus and Azure put the records inside a list of series or tables.
            if let Some((_, first)) = entries.first().filter(|(_, first)| starts_with(first, b'{')) {
                let is_table = |(key, value): &(&[u8], Scanner)| {
                    is_any(key, &["values", "rows"]) && starts_with(value, b'[') && holds_records(*value)
                };
                if members(*first)?.iter().any(is_table) {
                    for (_, entry) in entries.iter().take(2).filter(|(_, entry)| starts_with(entry, b'{')) {
                        find_lists(&members(*entry)?, lists)?;
                    }
                }
            }
            if lists.len() == before && (!entries.is_empty() || is_any(key, &USUAL)) && lists.len() < 100 {
                lists.push(List { key, start, header: header(object)? });
            }
        }
    }
    Ok(())
}

/// The names beside a list of arrays: `"columns": ["a", "b"]` or `[{"name": "a"}, {"name": "b"}]`.
fn header(object: &Members) -> Result<Vec<Vec<u8>>> {
    let Some((_, list)) =
        object.iter().find(|(key, value)| is_any(key, &HEADERS) && starts_with(value, b'['))
    else {
        return Ok(Vec::new());
    };
    let name = |(_, mut entry): (&[u8], Scanner)| {
        if starts_with(&entry, b'{') {
            entry = members(entry)?
                .iter()
                .find(|(key, _)| is_any(key, &["name"]))
                .map_or(entry, |member| member.1);
        }
        Ok(entry.cell()?.into_owned())
    };
    members(*list)?.into_iter().map(name).collect()
}
