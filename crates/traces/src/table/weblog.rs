//! Access logs in the common and combined formats of Apache and nginx:
//! `host ident user [time] "request" status bytes "referer" "agent"`, and whatever the site has added after that.

use memchr::{memchr_iter, memchr2, memmem};

use super::{
    keys::Keys,
    logfmt::{pair, unquoted, words},
    noise,
    row::{Row, Rows},
};
use crate::{
    error::{Error, Result, quoted},
    text::Input,
    values::{date, number},
};

const NAMES: [&str; 9] = ["host", "ident", "user", "time", "request", "status", "bytes", "referer", "agent"];
const FIXED: usize = 7;

pub(super) struct WebLog<'a> {
    input: Input<'a>,
    keys: Keys,
    needs_extras: bool,
}

impl<'a> WebLog<'a> {
    pub fn new(input: Input<'a>) -> Self {
        let mut keys = Keys::default();
        NAMES.iter().for_each(|name| keys.put(&mut Row::default(), name.as_bytes(), b"", 0));
        Self { input, keys, needs_extras: true }
    }
}

pub(super) fn fits(line: &[u8]) -> bool {
    // nginx's $msec may stand in place of the date.
    let is_time =
        |cell: &[u8]| date::parse(cell).is_some() || cell.len() >= 10 && number::plain(cell).is_some();
    !line.starts_with(b"{") && fields(line).is_some_and(|(fields, _)| is_time(fields[3]))
}

/// The fields of the common format, and the rest of the line.
fn fields(line: &[u8]) -> Option<([&[u8]; FIXED], &[u8])> {
    let after = |close: usize| line[close + 1..].trim_ascii_start().strip_prefix(b"\"");
    let (close, request) = memchr_iter(b']', line).find_map(|close| Some((close, after(close)?)))?;
    let open = memchr::memrchr(b'[', &line[..close])?;
    // A virtual host or a list of proxies may come first, and some servers write the host alone.
    let mut before = line[..open].trim_ascii().rsplitn(3, u8::is_ascii_whitespace);
    let [host, ident, user] =
        match [before.next()?, before.next().unwrap_or_default(), before.next().unwrap_or_default()] {
            [[], ..] => return None,
            [host, [], []] => [host, &[], &[]],
            [user, ident, host] => [host, ident, user],
        };
    // Old servers did not escape quotes in the request, so its end is the quote that a status follows.
    memchr_iter(b'"', request).find_map(|end| {
        let backslashes = request[..end].iter().rev().take(64).take_while(|&&byte| byte == b'\\').count();
        let (status, rest) = next_word(&request[end + 1..]).filter(|_| backslashes % 2 == 0)?;
        let is_status = status == b"-" || status.len() == 3 && status.iter().all(u8::is_ascii_digit);
        let (bytes, rest) = is_status.then(|| next_word(rest))??;
        let bytes = if bytes == b"-" { b"0" } else { bytes };
        Some(([host, ident, user, &line[open + 1..close], &request[..end], status, bytes], rest))
    })
}

/// The word after the spaces that `text` must start with, and what follows it.
fn next_word(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let text = text.first().filter(|byte| byte.is_ascii_whitespace()).map(|_| text.trim_ascii_start())?;
    Some(text.split_at(memchr2(b' ', b'\t', text).unwrap_or(text.len()))).filter(|(word, _)| !word.is_empty())
}

impl Rows for WebLog<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        // tail and logrotate leave lines of their own between files.
        let is_banner = |line: &[u8]| {
            line.starts_with(b"==> ")
                || line.ends_with(b"logfile turned over") && memmem::find(line, b"newsyslog").is_some()
        };
        let Some((line, text)) =
            self.input.next_filled_line(|_, line| noise::is_comment(line) || is_banner(line))?
        else {
            return Ok(false);
        };
        let Some((fields, rest)) = fields(text) else {
            let shape = "host ident user [time] \"request\" status bytes";
            return Err(
                Error::malformed(format!("{} is not a web log entry ({shape})", quoted(text))).at(line)
            );
        };
        row.reset(line);
        fields.iter().for_each(|field| row.push(field));
        for (index, word) in (FIXED..).zip(words(rest).take(if self.needs_extras { 100 } else { 0 })) {
            match (pair(word), NAMES.get(index).filter(|_| word.starts_with(b"\""))) {
                (Some((key, value)), _) => self.keys.put(row, key, value, line),
                (None, Some(name)) => self.keys.put(row, name.as_bytes(), unquoted(word), line),
                (None, None) => {
                    self.keys.put(row, format!("field{}", index + 1).as_bytes(), unquoted(word), line)
                }
            }
        }
        Ok(true)
    }

    fn names(&self) -> Vec<Vec<u8>> {
        self.keys.names()
    }

    fn narrow(&mut self, used: &[usize]) {
        self.keys.narrow(used);
        self.needs_extras = used.iter().any(|&column| column >= FIXED);
    }
}
