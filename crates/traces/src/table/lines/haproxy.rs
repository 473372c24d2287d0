//! HAProxy's `option httplog` and `option tcplog`, with or without a syslog prefix:
//! `client [date] frontend backend/server timers status bytes ... "request"`. The timers are in milliseconds.

use memchr::memmem;

use super::{Grammar, Line, is_whole};
use crate::table::Row;

/// HAProxy calls its first timer TR, which only its case tells from Tr. It goes here by its older name, Tq.
pub(super) const HTTP: Grammar = Grammar {
    names: "client time frontend backend server Tq Tw Tc Tr Ta status bytes request",
    split: |line, row| split(line, row, true).unwrap_or(Line::Unknown),
    is_mixed: true,
};

pub(super) const TCP: Grammar = Grammar {
    names: "client time frontend backend server Tw Tc Tt bytes",
    split: |line, row| split(line, row, false).unwrap_or(Line::Unknown),
    is_mixed: true,
};

fn split(line: &[u8], row: &mut Row, is_http: bool) -> Option<Line> {
    // The date is as in [06/Feb/2009:12:14:14.655].
    let is_date =
        |open: &usize| matches!(line.get(open + 2..open + 27), Some([_, _, b'/', .., b'.', _, _, _, b']']));
    let open = memmem::find_iter(line, b" [").find(is_date)?;
    // After a quote or a comma, the entry is a cell of some other table.
    let client = line[..open]
        .rsplit(|&byte| byte == b' ')
        .next()
        .filter(|_| !line[..open].iter().any(|byte| b"\",".contains(byte)))?;
    let mut fields = line[open + 27..].split(|&byte| byte == b' ').filter(|field| !field.is_empty());
    let (frontend, route, timers) = (fields.next()?, fields.next()?, fields.next()?);
    let (backend, server) = route.split_at(route.iter().position(|&byte| byte == b'/')?);
    let is_served = server != b"/<NOSRV>";
    let server = if is_served { &server[1..] } else { b"-" };
    [client, &line[open + 2..open + 26], frontend, backend, server]
        .into_iter()
        .for_each(|cell| row.push(cell));
    let (first_timer, timer_count) = (row.width(), if is_http { 5 } else { 3 });
    // A request that reached no server, such as one whose client timed out, took none of a server's time.
    timers.split(|&byte| byte == b'/').for_each(|timer| row.push(if is_served { timer } else { b"-1" }));
    if row.width() != first_timer + timer_count {
        return None;
    }
    fields.take(1 + usize::from(is_http)).for_each(|field| row.push(field));
    // A timer is -1 if its step was never reached, and a figure has a + if it was logged before the end.
    let is_figure = |cell: &[u8]| cell == b"-1" || is_whole(cell.strip_prefix(b"+").unwrap_or(cell));
    let is_entry = (first_timer..=first_timer + timer_count + usize::from(is_http))
        .all(|column| is_figure(row.cell(column)));
    if is_http {
        let request = memmem::rfind(line, b" \"").map_or(&[][..], |at| &line[at + 2..]);
        row.push(request.strip_suffix(b"\"").unwrap_or(request));
    }
    is_entry.then_some(Line::Entry)
}
