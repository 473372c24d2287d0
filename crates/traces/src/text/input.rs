//! A buffered text that counts its physical lines, and can be looked into before it is read.

use std::io::{self, Read};

use encoding_rs::Encoding;
use memchr::{memchr2, memchr2_iter, memrchr2};

use super::{encoding::decode, trim, unpack::Source};
use crate::{
    error::{Error, Result},
    limits,
};

const CHUNK: usize = 1 << 16;
/// How much of a file is examined to find its format.
const HEAD: usize = 1 << 20;

pub(crate) struct Input<'a> {
    /// `None` once it has ended.
    source: Option<Source<'a>>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    total: u64,
    /// The line on which the next byte stands.
    line: u64,
    empty_lines: u64,
    pub encoding: Option<&'static Encoding>,
}

impl<'a> Input<'a> {
    /// The text of a source that has been unpacked.
    pub fn decoded(source: Source<'a>, encoding: Option<&'static Encoding>) -> Result<Self> {
        let (source, encoding) = decode(source, encoding)?;
        Ok(Self { source: Some(source), encoding, ..Self::of(Vec::new(), 1) })
    }

    /// Decoded text that starts on the given line.
    pub fn of(buffer: Vec<u8>, line: u64) -> Self {
        let end = buffer.len();
        Self { source: None, buffer, start: 0, end, total: 0, line, empty_lines: 0, encoding: None }
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    /// The unread bytes in the buffer: at least `wanted`, unless the text ends first.
    #[inline]
    pub fn peek(&mut self, wanted: usize) -> Result<&[u8]> {
        if self.end - self.start < wanted && self.source.is_some() {
            self.fill(wanted)?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// The unread bytes that are in the buffer already.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Whether the buffer holds all the rest of the text.
    pub fn is_complete(&self) -> bool {
        self.source.is_none()
    }

    #[cold]
    fn fill(&mut self, wanted: usize) -> Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        while self.end < wanted {
            let Some(source) = &mut self.source else { break };
            if self.buffer.len() < self.end + CHUNK {
                self.buffer.resize(self.end + CHUNK, 0);
            }
            match source.read(&mut self.buffer[self.end..self.end + CHUNK]) {
                Ok(0) => self.source = None,
                Ok(count) => (self.end, self.total) = (self.end + count, self.total + count as u64),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::io(error)),
            }
        }
        if self.total > limits::TEXT_BYTES {
            return Err(Error::too_large(
                "the text is longer than",
                format!("{} GiB", limits::TEXT_BYTES >> 30),
            ));
        }
        Ok(())
    }

    /// The first whole lines of the unread text. Their number does not depend on how the source delivers them.
    pub fn head(&mut self) -> Result<&[u8]> {
        let mut wanted = HEAD;
        while wanted < limits::LINE_BYTES {
            let bytes = self.peek(wanted)?;
            if bytes.len() < wanted || memchr2_iter(b'\n', b'\r', &bytes[..wanted]).nth(8).is_some() {
                break;
            }
            wanted *= 2;
        }
        let bytes = self.peek(wanted)?;
        Ok(match bytes.get(..wanted) {
            Some(head) => &head[..memrchr2(b'\n', b'\r', head).unwrap_or(wanted)],
            None => bytes,
        })
    }

    /// Passes over bytes that were peeked at, and that hold `lines` line ends.
    #[inline]
    pub fn consume(&mut self, bytes: usize, lines: u64) {
        self.empty_lines = 0;
        self.pass(bytes, lines);
    }

    #[inline]
    fn pass(&mut self, bytes: usize, lines: u64) {
        self.start += bytes;
        self.line += lines;
    }

    /// The next line and its number, without the line end.
    #[inline]
    pub fn next_line(&mut self) -> Result<Option<(u64, &[u8])>> {
        Ok(self.advance()?.map(|(start, end)| (self.line - 1, &self.buffer[start..end])))
    }

    /// The next line that is neither blank nor, by `ignore`, of no interest.
    #[inline]
    pub fn next_filled_line(
        &mut self,
        mut ignore: impl FnMut(u64, &[u8]) -> bool,
    ) -> Result<Option<(u64, &[u8])>> {
        while let Some((start, end)) = self.advance()? {
            let text = trim(&self.buffer[start..end]);
            if !text.is_empty() && !ignore(self.line - 1, text) {
                self.empty_lines = 0;
                return Ok(Some((self.line - 1, &self.buffer[start..end])));
            }
            self.empty_lines += 1;
            if self.empty_lines > limits::EMPTY_LINES {
                return Err(
                    Error::too_large("the lines without data pass", limits::EMPTY_LINES).at(self.line - 1)
                );
            }
        }
        Ok(None)
    }

    #[inline]
    fn advance(&mut self) -> Result<Option<(usize, usize)>> {
        let mut searched = 0;
        let length = loop {
            let bytes = self.peek(searched + 1)?;
            let found = memchr2(b'\n', b'\r', &bytes[searched..]);
            let length = found.map_or(bytes.len(), |at| searched + at);
            if bytes.is_empty() {
                return Ok(None);
            } else if length > limits::LINE_BYTES {
                return Err(Error::too_long("the line", limits::LINE_BYTES).at(self.line));
            } else if found.is_some() || length == searched {
                break length;
            }
            searched = length;
        };
        let ending = line_end(&self.peek(length + 3)?[length..]);
        let start = self.start;
        self.pass(length + ending, 1);
        Ok(Some((start, start + length)))
    }
}

/// The length of the line end at the start of `bytes`. Text-mode writers on Windows turn `\r\n` into `\r\r\n`.
#[inline]
fn line_end(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\n', ..] => 2,
        [b'\r', b'\r', b'\n', ..] => 3,
        [] => 0,
        _ => 1,
    }
}
