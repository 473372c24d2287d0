//! Gatling's `simulation.log` in its text form. The fields before a request's name differ between versions, but
//! all go on with the name, the times and the status.

use super::{Grammar, Line, is_whole};
use crate::{table::Row, text::trim};

pub(super) const REQUESTS: Grammar =
    Grammar { names: "record group name start end status", split, is_mixed: false };

fn split(line: &[u8], row: &mut Row) -> Line {
    const OTHERS: [&[u8]; 5] = [b"RUN", b"USER", b"GROUP", b"ERROR", b"ASSERTION"];
    let fields: Vec<&[u8]> = line.split(|&byte| byte == b'\t').map(trim).collect();
    // Version 2.1 puts the scenario and the user before the kind of record.
    let is_kind = |kind: &[u8]| fields[0] == kind || fields.get(2) == Some(&kind);
    if !is_kind(b"REQUEST") {
        return if OTHERS.into_iter().any(is_kind) { Line::OtherRecord } else { Line::Unknown };
    }
    let is_time = |field: &[u8]| field.len() == 13 && is_whole(field);
    let ends = |at: &usize| is_time(fields[at - 1]) && (fields[*at] == b"OK" || fields[*at] == b"KO");
    let Some(status) = (4..fields.len()).find(ends) else { return Line::Unknown };
    // That version also has four times, from the first byte sent to the last received.
    let start = if status >= 6 && fields[status - 4..status].iter().all(|field| is_time(field)) {
        status - 4
    } else {
        status - 2
    };
    if !is_time(fields[start]) {
        return Line::Unknown;
    }
    let cells =
        [b"REQUEST", fields[start - 2], fields[start - 1], fields[start], fields[status - 1], fields[status]];
    cells.into_iter().for_each(|cell| row.push(cell));
    Line::Entry
}
