//! Finds how text in columns is laid out, from its first lines.

use super::{
    Format, Row,
    header::{self, Header},
    noise,
    spaces::rejoin,
    split::{self, Delimiter, Splitter},
    swf,
};
use crate::{
    error::{Error, ErrorKind, Result},
    options::FileOptions,
    text::{Input, is_any, trim},
    values::Kind,
};

/// How many rows are examined.
const ROWS: usize = 300;

pub(super) struct Layout {
    pub format: Format,
    pub splitter: Splitter,
    pub header: Header,
    /// Whether lines that start like comments are comments.
    pub comments: bool,
}

impl Layout {
    #[inline]
    pub fn is_comment(&self, line: &[u8]) -> bool {
        self.comments
            && (noise::is_comment(line)
                || line[0] == b';' && self.splitter.delimiter != Delimiter::Byte(b';'))
    }
}

/// The first lines, as one way of splitting them has it.
#[derive(Default)]
pub(super) struct Trial {
    pub rows: Vec<(Row, Vec<Kind>)>,
    /// Each with its line number.
    pub comments: Vec<(u64, Vec<u8>)>,
    /// The first limit that a line passed.
    excess: Option<Error>,
}

pub(super) fn find(head: &[u8], options: &FileOptions) -> Result<Layout> {
    let declared = noise::lines(head).next().and_then(declared_separator);
    let given = options.delimiter.clone().or(declared);
    let is_open = given.is_none();
    let is_bare_swf = is_open && swf::is_declared(head) && noise::lines(head).all(|line| line[0] == b';');
    let is_extended_swf = is_open && options.format.is_none() && swf::is_extended(head);
    let delimiters = match given {
        _ if is_bare_swf || is_extended_swf || options.format == Some(Format::Swf) => vec![Delimiter::Spaces],
        Some(delimiter) => vec![delimiter],
        None => {
            let marks = [b'\t', b';', b'|', b',', 0x1f, 0x01].into_iter().filter(|mark| head.contains(mark));
            let spaces = [Delimiter::Spaces, Delimiter::WideSpaces];
            ruled_columns(head).into_iter().chain(marks.map(Delimiter::Byte)).chain(spaces).collect()
        }
    };
    // Where every line starts with a marker, as under a column of "#123", those lines are the rows.
    let marked = || noise::lines(head).filter(|line| noise::is_comment(line));
    let numbered = |line: &[u8]| line.get(1).is_some_and(u8::is_ascii_digit);
    let comments =
        noise::lines(head).count() > marked().count() + 1 || marked().count() < 2 || !marked().all(numbered);
    let remarks = noise::lines(head).any(|line| !noise::is_comment(line) && split::remark(line).is_some());
    let is_padded = noise::lines(head).take(ROWS).all(|line| line.ends_with(b";"));
    let attempt = |delimiter: Delimiter| {
        let mut splitter = Splitter::new(delimiter);
        (splitter.wrapped, splitter.remarks) = (is_wrapped(head, &splitter.delimiter), remarks);
        splitter.padded = is_padded && splitter.delimiter != Delimiter::Byte(b';');
        let barred = |line: &&[u8]| line.len() > 1 && line.starts_with(b"|") && line.ends_with(b"|");
        splitter.framed =
            noise::lines(head).filter(|line| line.contains(&b'|')).take(ROWS).all(|line| barred(&line))
                && splitter.delimiter == Delimiter::Byte(b'|');
        // sacct quotes nothing, and a job's name may start with a quote.
        splitter.quotes = !noise::lines(head).take(5).any(|line| is_sacct(line.split(|&byte| byte == b'|')));
        let mut layout = Layout { format: Format::Delimited, splitter, header: Header::default(), comments };
        let trial = Trial::new(head, &layout);
        layout.header = header::find(&trial, &layout.splitter, &options.wanted);
        (trial.score(&layout), layout, trial)
    };
    // These marks are common inside cells, so only a header of known names can vouch for them.
    let rare = b":~^"
        .iter()
        .filter(|mark| is_open && !is_extended_swf && head.contains(mark))
        .map(|&mark| attempt(Delimiter::Byte(mark)));
    let rare = rare.filter(|(_, layout, _)| layout.header.known > 1);
    let mut attempts = delimiters.into_iter().map(attempt).chain(rare);
    let first = attempts.next().unwrap_or_else(|| attempt(Delimiter::Spaces));
    let excess = first.2.excess.clone();
    let (score, mut layout, trial) =
        attempts.fold(first, |best, next| if next.0 > best.0 { next } else { best });
    if let Some(excess) = excess.filter(|_| score == 0) {
        return Err(excess);
    }
    layout.format = match options.format {
        Some(format) => format,
        None if is_extended_swf || swf::fits(head, &layout, &trial) => Format::Swf,
        None if is_sacct(layout.header.names.iter().map(Vec::as_slice)) => Format::Sacct,
        None => Format::Delimited,
    };
    if layout.format == Format::Swf {
        (layout.splitter, layout.header) = (Splitter::new(Delimiter::Spaces), swf::header(&layout.header));
    }
    Ok(layout)
}

/// Whether every line is one quoted cell that holds the separator, under a header that does too.
fn is_wrapped(head: &[u8], delimiter: &Delimiter) -> bool {
    let Delimiter::Byte(separator) = delimiter else { return false };
    let is_one_cell = |line: &[u8]| matches!(line, [b'"', inner @ .., b'"'] if inner.contains(separator) && !inner.contains(&b'"'));
    noise::lines(head).next().is_some_and(|first| first.iter().any(u8::is_ascii_alphabetic))
        && noise::lines(head).take(ROWS).all(is_one_cell)
}

/// Whether these are sacct's names, which it always spells the same way.
fn is_sacct<'a>(names: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    let has = |any: &[&str]| names.clone().any(|name| is_any(trim(name), any));
    let has_exactly = |any: [&str; 2]| names.clone().any(|name| any.map(str::as_bytes).contains(&trim(name)));
    let (id, elapsed) = (has_exactly(["JobID", "JobIDRaw"]), has_exactly(["Elapsed", "ElapsedRaw"]));
    if has(&["Submit"]) {
        id || elapsed || has(&["Elapsed", "ElapsedRaw"]) && has(&["JobID", "JobIDRaw", "State", "Start"])
    } else {
        id && has(&["State"]) && (elapsed || has(&["ExitCode"])) && !has(&["Arrival", "Time", "Timestamp"])
    }
}

/// The separator that Excel's `sep=;` line names.
fn declared_separator(line: &[u8]) -> Option<Delimiter> {
    let (start, rest) = line.strip_prefix(b"\"").unwrap_or(line).split_at_checked(4)?;
    let separator = is_any(start, &["sep="]).then(|| rest.first().map_or('\t', |&byte| byte as char))?;
    Delimiter::named(&separator.to_string())
}

/// The columns that a rule such as `----- ---` under the header marks out.
fn ruled_columns(head: &[u8]) -> Option<Delimiter> {
    let is_ruled = |line: &&[u8]| line.iter().all(|byte| b"- ".contains(byte)) && trim(line).contains(&b' ');
    let rule = head.split(|byte| matches!(byte, b'\n' | b'\r')).take(40).find(is_ruled)?;
    let starts =
        (1..rule.len()).filter(|&at| rule[at] == b'-' && rule[at - 1] == b' ' && rule[..at].contains(&b'-'));
    Some(Delimiter::Fixed([0].into_iter().chain(starts.take(crate::limits::COLUMNS)).collect()))
}

impl Trial {
    fn new(head: &[u8], layout: &Layout) -> Self {
        let (mut input, mut trial, mut cells) = (Input::of(head.to_vec(), 1), Self::default(), 0);
        while trial.rows.len() < ROWS && cells < 100_000 {
            let ignore = |number: u64, line: &[u8]| {
                let is_comment = layout.is_comment(line) && !noise::is_rule(line);
                if is_comment {
                    trial.comments.push((number, line.to_vec()));
                }
                is_comment
                    || noise::is_rule(line)
                    || noise::is_row_count(line)
                    || declared_separator(line).is_some()
            };
            let Ok(Some((line, text))) = input.next_filled_line(ignore) else { break };
            let mut row = Row { line, bytes: text.to_vec(), cells: Vec::new() };
            let rest = head.len() - input.buffered().len();
            if let Err(error) = layout.splitter.split(&mut row, &mut input) {
                // What cannot be split is reported when the rows are read. It may be a title with a stray quote.
                input = Input::of(head[rest..].to_vec(), line + 1);
                trial.excess =
                    trial.excess.or(Some(error).filter(|error| error.kind() == ErrorKind::TooLarge));
                row.cells.clear();
                row.push(b"?");
            }
            if layout.splitter.delimiter == Delimiter::Spaces {
                rejoin(&mut row);
            }
            cells += row.width();
            if row.filled_width() > 0 {
                let kinds = row.iter().map(Kind::of).collect();
                trial.rows.push((row, kinds));
            }
        }
        trial
    }

    /// How much the lines look like a table of values when they are split this way.
    fn score(&self, layout: &Layout) -> usize {
        let header = &layout.header;
        // Numbers that another separator would have parted.
        let is_jumble = |cell: &[u8]| {
            cell.iter().all(|byte| b"0123456789.,;| \t-".contains(byte))
                && cell.iter().any(|byte| b",;| \t".contains(byte))
                && cell.iter().any(u8::is_ascii_digit)
        };
        let points = |(row, kinds): &(Row, Vec<Kind>)| {
            let values = kinds.iter().filter(|kind| kind.is_value()).count();
            let mut texts = row.iter().zip(kinds).filter(|(_, kind)| **kind == Kind::Text);
            let jumbled = texts.any(|(cell, _)| is_jumble(cell));
            let fits = row.width() == header.width || row.filled_width() == header.width;
            let filled = values + kinds.iter().filter(|kind| **kind == Kind::Missing).count();
            usize::from(values > 0 && row.width() > 1)
                * (1 + usize::from(filled > 1) + usize::from(fits && !jumbled))
        };
        let body = self.rows.iter().filter(|(row, _)| row.line >= header.first_line);
        // A header that splits into known names outweighs rows that split by chance.
        let total: usize = body.clone().map(points).sum();
        let count = body.count().max(1);
        let weight = if header.known > 1 && total >= 2 * count { self.rows.len() } else { count };
        total + usize::from(header.names.len() > 1) * (1 + header.known.min(2) * weight)
    }
}
