//! Lines that are no part of a table: comments, rules and footers.

use crate::text::{is_any, trim};

/// The trimmed lines of a text that are not blank.
pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| matches!(byte, b'\n' | b'\r')).map(trim).filter(|line| !line.is_empty())
}

/// A comment in any format. A semicolon starts one too, where it is not the separator.
#[inline]
pub(super) fn is_comment(line: &[u8]) -> bool {
    // A spreadsheet's error value is a damaged cell, and must not hide its row.
    const ERRORS: [&[u8]; 7] = [b"#N/A", b"#VALUE!", b"#REF!", b"#DIV/0!", b"#NUM!", b"#NAME?", b"#NULL!"];
    match line {
        [b'#', ..] => !ERRORS.iter().any(|error| line.starts_with(error)),
        [b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] | [b'-', b'-', b' ', b'A'..=b'z', ..] => true,
        _ => false,
    }
}

/// A comment's text, without its marker.
pub(super) fn uncommented(line: &[u8]) -> &[u8] {
    trim(&line[line.iter().take_while(|byte| b"#%/;-".contains(byte)).count()..])
}

/// A list of names without the word that introduces it, as `Fields:` does in the W3C extended log format.
pub(super) fn unlabelled(text: &[u8]) -> &[u8] {
    let labels = ["fields", "columns", "cols", "format", "header", "schema"];
    let is_label = |end: &usize| is_any(trim(&text[..*end]), &labels);
    // Zeek puts only white space after the word.
    let ends = [&b":="[..], b"\t "].map(|marks| text.iter().position(|byte| marks.contains(byte)));
    let end = ends.into_iter().flatten().find(is_label);
    end.map_or(text, |end| trim(&text[end + 1..]))
}

/// A line drawn under a header or around a table.
#[inline]
pub(super) fn is_rule(line: &[u8]) -> bool {
    line.iter().all(|byte| b"-=+|:,; \t".contains(byte))
        && line.windows(2).any(|pair| pair == b"--" || pair == b"==")
}

/// What database shells and data frames print under a result: `(3 rows)`, `3 rows in set`, `[3 rows x 2 columns]`.
#[inline]
pub(super) fn is_row_count(line: &[u8]) -> bool {
    let line = line.strip_prefix(b"(").or(line.strip_prefix(b"[")).unwrap_or(line);
    let digits = line.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let Some(rest) = line[digits..].strip_prefix(b" row").filter(|_| digits > 0) else { return false };
    let rest = rest.strip_prefix(b"s").unwrap_or(rest);
    [&b")"[..], b" affected", b" selected", b" in set", b" x "].iter().any(|ending| rest.starts_with(ending))
}

/// The label of a spreadsheet's last row.
#[inline]
pub(super) fn is_total(cell: &[u8]) -> bool {
    cell.first().is_some_and(u8::is_ascii_alphabetic)
        && is_any(
            cell.strip_suffix(b":").unwrap_or(cell),
            &["total", "totals", "grand total", "sum", "summe", "gesamt"],
        )
}
