//! From a file's bytes to lines of text.
//!
//! Text stays in bytes for as long as it can. Separators, digits and dates are ASCII in UTF-8 and in the legacy
//! code pages alike, so only UTF-16 and a named encoding are converted on the way in.

mod encoding;
mod input;
mod unpack;

use std::{borrow::Cow, fs::File, io::Read, path::Path};

pub(crate) use input::Input;
pub(crate) use unpack::{Container, Source as Content, read_all, unpack};

use crate::{
    error::{Error, ErrorKind, Origin, Result},
    limits,
};

/// Reads a small text file, such as a scenario. See [`decode_text`].
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    decode_text(open(path)?, &path.display().to_string())
}

/// Decodes a small text: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
///
/// Every line of the result ends in `\n` alone. `name` is what messages call the source, which may be a `&[u8]`.
/// More than [`limits::SMALL_TEXT_BYTES`] is refused.
pub fn decode_text(source: impl Read, name: &str) -> Result<String> {
    let decode = || {
        let (content, _, None) = unpack(Box::new(source))? else {
            return Err(Error::malformed("this is a workbook or a Parquet file, not text"));
        };
        let mut input = Input::decoded(content, None)?;
        if input.peek(limits::SMALL_TEXT_BYTES + 1)?.len() > limits::SMALL_TEXT_BYTES {
            return Err(Error::too_long("the file", limits::SMALL_TEXT_BYTES));
        }
        let mut text = String::new();
        while let Some((_, line)) = input.next_line()? {
            text.extend([&readable(line), "\n"]);
        }
        Ok(text)
    };
    decode().map_err(|error| error.within(&Origin::file(name)))
}

pub(crate) fn open(path: &Path) -> Result<File> {
    let opened = if path.is_dir() {
        Err(Error::new(ErrorKind::Io, "is a folder, not a file"))
    } else {
        File::open(path).map_err(Error::io)
    };
    opened.map_err(|error| error.within(&Origin::file(path.display())))
}

/// The bytes as UTF-8 if they are that, and otherwise as Windows-1252.
pub(crate) fn readable(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Strips spaces of every width, control characters and byte-order marks from both ends.
#[inline(always)]
pub(crate) fn trim(bytes: &[u8]) -> &[u8] {
    match bytes {
        [first, ..] if first.is_ascii_graphic() && bytes[bytes.len() - 1].is_ascii_graphic() => bytes,
        _ => trim_padded(bytes),
    }
}

fn trim_padded(mut bytes: &[u8]) -> &[u8] {
    if !bytes.is_ascii()
        && let Ok(text) = std::str::from_utf8(bytes)
    {
        let invisible = |c: char| matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}');
        return text.trim_matches(|c: char| c <= ' ' || c.is_whitespace() || invisible(c)).as_bytes();
    }
    while let [..=b' ' | 0xa0, rest @ ..] | [rest @ .., ..=b' ' | 0xa0] = bytes {
        bytes = rest;
    }
    bytes
}

/// Whether `bytes` is one of `words`, in any case.
pub(crate) fn is_any(bytes: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| bytes.eq_ignore_ascii_case(word.as_bytes()))
}
