//! Walks JSON text without building it.
//!
//! `serde_json` would round nanosecond times that have a fraction, refuse the `NaN` that Python writes, and lose
//! the line of each value.

use std::borrow::Cow;

use memchr::memchr2;

use crate::{
    error::{Error, Result, quoted},
    limits,
};

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub text: &'a [u8],
    pub at: usize,
    pub line: u64,
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8], line: u64) -> Self {
        Self { text, at: 0, line, depth: 0 }
    }

    /// Passes over white space and comments, and returns the byte after them.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            let rest = &self.text[self.at..];
            self.at += match rest {
                [b'\n', ..] => {
                    self.line += 1;
                    1
                }
                [b'\r', ..] => {
                    self.line += u64::from(!rest.starts_with(b"\r\n") && !rest.starts_with(b"\r\r\n"));
                    1
                }
                [..=b' ', ..] => 1,
                [0xef, 0xbb, 0xbf, ..] => 3,
                [b'#', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => {
                    memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
                }
                _ => return rest.first().copied(),
            };
        }
    }

    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let rest = &self.text[self.at..];
        let found = match memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()).min(200) {
            _ if rest.is_empty() => "the end of the file".into(),
            0 => "the end of the line".into(),
            length => quoted(&rest[..length]),
        };
        Error::malformed(format!("this is not valid JSON: expected {what}, found {found}")).at(self.line)
    }

    /// A string's text with its escapes, or a number or a word as it is written.
    #[inline]
    pub fn scalar(&mut self) -> Result<&'a [u8]> {
        if self.eat(b'"') {
            return self.rest_of_string();
        }
        let rest = &self.text[self.at..];
        let word = &rest
            [..rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count()];
        if word.is_empty() {
            return Err(self.expected("a value"));
        }
        self.at += word.len();
        Ok(word)
    }

    #[inline]
    fn rest_of_string(&mut self) -> Result<&'a [u8]> {
        let start = self.at;
        loop {
            let rest = &self.text[self.at..];
            self.at += memchr::memchr3(b'"', b'\\', b'\n', rest).unwrap_or(rest.len());
            match self.text.get(self.at) {
                Some(b'"') => break,
                Some(b'\\') => self.at = self.text.len().min(self.at + 2),
                _ => return Err(self.expected("a closing quote")),
            }
        }
        self.at += 1;
        Ok(&self.text[start..self.at - 1])
    }

    /// Calls `visit` at each value of the object or array that starts here, with its key if it has one.
    #[inline]
    pub fn each(&mut self, mut visit: impl FnMut(&mut Self, Option<&'a [u8]>) -> Result<()>) -> Result<()> {
        let (first_line, is_object) = (self.line, self.peek() == Some(b'{'));
        let closer = if is_object { b'}' } else { b']' };
        (self.at, self.depth) = (self.at + 1, self.depth + 1);
        if self.depth > limits::NESTING {
            return Err(Error::too_large("the JSON is nested deeper than", limits::NESTING).at(self.line));
        }
        while !self.eat(closer) {
            let mut key = None;
            if is_object {
                if !self.eat(b'"') {
                    return Err(self.expected("a key in double quotes"));
                }
                key = Some(self.rest_of_string()?);
                if !self.eat(b':') {
                    return Err(self.expected("a colon"));
                }
            }
            visit(self, key)?;
            if !self.eat(b',') && self.peek() != Some(closer) {
                return Err(self.expected(&format!("a comma or the {} of line {first_line}", closer as char)));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    pub fn is_at_container(&mut self) -> bool {
        matches!(self.peek(), Some(b'{' | b'['))
    }

    /// Passes over one value.
    pub fn skip(&mut self) -> Result<()> {
        if self.is_at_container() { self.each(|scanner, _| scanner.skip()) } else { self.scalar().map(drop) }
    }

    /// One value as a cell. A list of words gives its first, and any other container its first bytes, for messages.
    pub fn cell(&mut self) -> Result<Cow<'a, [u8]>> {
        if !self.is_at_container() {
            return self.scalar().map(unescaped);
        }
        let start = self.at;
        // Slurm writes a job's state as a list, with the state first and its flags after it.
        let mut inside = Self { at: start + 1, ..*self };
        self.skip()?;
        if self.text[start] == b'['
            && inside.peek() == Some(b'"')
            && let Some(word) =
                inside.scalar().ok().filter(|word| word.first().is_some_and(u8::is_ascii_alphabetic))
        {
            return Ok(unescaped(word));
        }
        Ok(self.text[start..self.at.min(start + 40)].into())
    }
}

#[inline]
pub(super) fn unescaped(text: &[u8]) -> Cow<'_, [u8]> {
    if text.len() > 1000 || !text.contains(&b'\\') {
        return text.into();
    }
    let parsed = serde_json::from_slice::<String>(&[b"\"", text, b"\""].concat());
    parsed.map_or(text.into(), |text| text.into_bytes().into())
}
