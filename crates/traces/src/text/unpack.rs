//! Undoes gzip and zstd, tells the containers that are not text, and names those that are not read.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;

use crate::error::{Error, Result};

pub(crate) type Source<'a> = Box<dyn Read + 'a>;

const GZIP: &[u8] = b"\x1f\x8b";
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";

const FOREIGN: [(&[u8], &str); 7] = [
    (GZIP, "gzipped twice: unpack it once"),
    (ZSTD, "packed twice, with zstd inside: unpack it once"),
    (b"ARROW1\0", "an Arrow file: export it as Parquet or CSV"),
    (b"SQLite format 3\0", "an SQLite database: export the table as CSV"),
    (b"\x93NUMPY", "a NumPy array: write it with numpy.savetxt"),
    (b"\xfd7zXZ\0", "compressed with xz: unpack it, or pipe it through xzcat"),
    (b"BZh91AY", "compressed with bzip2: unpack it, or pipe it through bzcat"),
];

/// How a file was compressed.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    pub gzip: bool,
    pub zstd: bool,
}

/// A file of rows that is not text.
#[derive(Clone, Copy)]
pub(crate) enum Container {
    /// Or some other zip archive or compound file.
    Workbook,
    Parquet,
}

/// The first bytes of a source, and the source as if they had not been read.
pub(super) fn look_ahead<'a>(mut source: Source<'a>) -> Result<(Vec<u8>, Source<'a>)> {
    let mut start = Vec::new();
    source.by_ref().take(1024).read_to_end(&mut start).map_err(Error::io)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

/// The source's content, how it was compressed, and what it is if it is not text.
pub(crate) fn unpack(source: Source<'_>) -> Result<(Source<'_>, Packing, Option<Container>)> {
    let (mut start, mut source) = look_ahead(source)?;
    // pzstd starts with a frame that holds no data.
    let is_zstd = start.starts_with(ZSTD) || matches!(start[..], [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..]);
    let packing = Packing { gzip: start.starts_with(GZIP), zstd: is_zstd };
    if packing.gzip {
        let members = Gzip(Some(GzDecoder::new(BufReader::with_capacity(1 << 15, source))));
        (start, source) = look_ahead(Box::new(Packed(members, "gzip")))?;
    } else if packing.zstd {
        (start, source) =
            look_ahead(Box::new(Packed(zstd::Decoder::new(source).map_err(Error::io)?, "zstd")))?;
    }
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(Error::malformed(format!("this is {what}")));
    }
    if start.get(257..262) == Some(b"ustar") && start.contains(&0) {
        return Err(Error::malformed("this is a tar archive: unpack it first"));
    }
    let container = match start[..] {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => Some(Container::Workbook),
        [b'P', b'A', b'R', b'1', 0x15, ..] => Some(Container::Parquet),
        _ => None,
    };
    Ok((source, packing, container))
}

/// All of a file whose index is at its end. `what` is what a message calls it.
pub(crate) fn read_all(source: Source, what: &str, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(Error::io)?;
    if bytes.len() > limit { Err(Error::too_long(what, limit)) } else { Ok(bytes) }
}

/// A decoder with the name of its format, for messages.
struct Packed<R>(R, &'static str);

impl<R: Read> Read for Packed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            io::Error::new(error.kind(), format!("the {} data is damaged or cut short ({error})", self.1))
        })
    }
}

/// Gzip members one after another. Tapes and block devices pad them with zeros, which gzip itself passes over.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Says whether anything follows the zeros.
fn skip_zeros(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        let (zeros, length) = (bytes.iter().take_while(|&&byte| byte == 0).count(), bytes.len());
        source.consume(zeros);
        if zeros < length || length == 0 {
            return Ok(length > 0);
        }
    }
}
