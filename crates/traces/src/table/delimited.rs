//! The rows of text in columns.

use super::{
    Format,
    layout::Layout,
    noise, plain,
    row::{Row, Rows},
    spaces::rejoin,
    split::Delimiter,
    swf,
};
use crate::{
    error::{Error, Result, quoted},
    limits,
    text::{Input, trim},
    warning::{FileConcern, Tally, Warning},
};

pub(super) struct Delimited<'a> {
    input: Input<'a>,
    layout: Layout,
    header_lines: Vec<Vec<u8>>,
    /// The separator, if lines can be split on it and nothing more.
    plain_separator: Option<u8>,
    /// The names in a W3C log's `#Fields:` line.
    fields: Option<Vec<u8>>,
    short: Tally,
    commented: Tally,
    totals: Tally,
}

impl<'a> Delimited<'a> {
    pub fn new(input: Input<'a>, layout: Layout) -> Self {
        let header_lines = layout.header.lines.iter().map(|line| trim(line).to_vec()).collect();
        let none = Tally::default();
        let plain_separator = layout.splitter.plain_separator().filter(|_| layout.header.width > 1);
        Self {
            input,
            layout,
            header_lines,
            plain_separator,
            fields: None,
            short: none,
            commented: none,
            totals: none,
        }
    }

    /// Whether nothing but blank lines and comments is left.
    fn is_at_end(&mut self) -> Result<bool> {
        const NEAR: usize = 4096;
        let rest = self.input.peek(NEAR)?;
        let is_empty =
            |line: &[u8]| noise::is_comment(line) || line.iter().all(|byte| !byte.is_ascii_alphanumeric());
        Ok(rest.len() < NEAR && noise::lines(rest).all(is_empty))
    }

    #[cold]
    fn check_width(&mut self, row: &mut Row) -> Result<()> {
        let Layout { splitter, header, format, .. } = &self.layout;
        // The fields that a site adds to the standard's may hold spaces, or be absent.
        if *format == Format::Swf && header.width > swf::WIDTH && row.width() >= swf::WIDTH {
            return Ok(());
        }
        if splitter.delimiter == Delimiter::Spaces && row.width() > header.width {
            rejoin(row);
        }
        let (found, expected) = (row.filled_width(), header.width);
        // Between spaces nothing shows which cell is absent, unless only the first is there.
        let unplaced = splitter.delimiter.is_spaces() && found < expected && expected > 2;
        if found > expected || unplaced {
            let standard = match format {
                Format::Swf => "the Standard Workload Format has",
                _ if header.names.is_empty() => "the other rows have",
                _ => "the header has",
            };
            let hint = match splitter.delimiter {
                Delimiter::Byte(b',') if found > expected => {
                    ": a comma inside a number or a text needs quotes"
                }
                _ => "",
            };
            let text = quoted(trim(&row.bytes));
            return Err(Error::malformed(format!(
                "{text} has {found} fields, but {standard} {expected}{hint}"
            ))
            .at(row.line));
        }
        if row.width() < expected {
            self.short.add(row.line);
        }
        Ok(())
    }
}

impl Delimited<'_> {
    /// Reads the next line if it is a whole row that nothing in [`Self::next_of_any_shape`] would stop at.
    #[inline]
    fn next_plain(&mut self, row: &mut Row) -> Option<()> {
        let (separator, text) = (self.plain_separator?, self.input.buffered());
        let first = *text.first().filter(|first| first.is_ascii_alphanumeric())?;
        row.reset(self.input.line());
        let length = plain::split(text, separator, row)?;
        let is_row = row.width() == self.layout.header.width
            && row.line > self.layout.header.first_line
            && (first.is_ascii_digit() || !noise::is_total(row.cell(0)))
            && !self
                .header_lines
                .iter()
                .any(|header| header.first() == Some(&first) && header == trim(&row.bytes));
        is_row.then(|| self.input.consume(length, 1))
    }

    #[inline(never)]
    fn next_of_any_shape(&mut self, row: &mut Row) -> Result<bool> {
        for _ in 0..limits::EMPTY_LINES {
            let Self { input, layout, header_lines, commented, fields, .. } = self;
            let mut has_new_fields = false;
            let ignore = |number: u64, line: &[u8]| {
                if let Some(names) = line.strip_prefix(b"#Fields:") {
                    has_new_fields = fields.get_or_insert_with(|| names.to_vec()) != names;
                    return !has_new_fields;
                }
                if number < layout.header.first_line {
                    return true;
                }
                if layout.is_comment(line) {
                    if looks_like_a_row(line, layout) {
                        commented.add(number);
                    }
                    return true;
                }
                noise::is_rule(line)
                    || noise::is_row_count(line)
                    || header_lines.iter().any(|header| header == line)
            };
            let Some((line, text)) = input.next_filled_line(ignore)? else { return Ok(false) };
            if has_new_fields {
                return Err(
                    Error::malformed("the log's fields change here: split the file at this line").at(line)
                );
            }
            row.reset(line);
            row.bytes.extend_from_slice(text);
            layout.splitter.split(row, input)?;
            let Some(first) = row.iter().find(|cell| !cell.is_empty()) else { continue };
            if noise::is_total(first) && self.is_at_end()? {
                self.totals.add(line);
                continue;
            }
            if row.width() != self.layout.header.width {
                self.check_width(row)?;
            }
            return Ok(true);
        }
        Err(Error::too_large("the lines without data pass", limits::EMPTY_LINES).at(row.line))
    }
}

impl Rows for Delimited<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        if self.next_plain(row).is_some() { Ok(true) } else { self.next_of_any_shape(row) }
    }

    fn names(&self) -> Vec<Vec<u8>> {
        self.layout.header.names.clone()
    }

    fn warnings(&self) -> Vec<Warning> {
        let title = self.layout.header.doubtful_title;
        let title = title.map(|line| Warning::at(line, FileConcern::TitleWithValue));
        let tallies = [
            self.short.warning(FileConcern::ShortRows),
            self.commented.warning(FileConcern::CommentedRows),
            self.totals.warning(FileConcern::Totals),
        ];
        title.into_iter().chain(tallies.into_iter().flatten()).collect()
    }
}

/// A comment such as `#12,0.5,3` may be a row whose first cell happens to start with the marker.
fn looks_like_a_row(comment: &[u8], layout: &Layout) -> bool {
    let Delimiter::Byte(separator) = layout.splitter.delimiter else { return false };
    let cells = comment.split(|&byte| byte == separator);
    layout.header.width > 1
        && cells.clone().count() == layout.header.width
        && cells.skip(1).any(|cell| crate::values::Kind::of(trim(cell)).is_value())
}
