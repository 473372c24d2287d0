//! A sheet of an Excel workbook as comma-separated text, so that the rules for titles, headers and units apply to it
//! too. Each row of the sheet is one line.

use std::io::{self, Cursor, Read, Seek, Write};

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Xls, Xlsx};

use crate::{
    error::{Error, Result, quoted},
    limits,
    options::FileOptions,
    text::{Content, read_all},
    warning::{FileConcern, Warning},
};

pub(super) fn as_text(content: Content, options: &FileOptions) -> Result<(Vec<u8>, Vec<Warning>)> {
    let bytes = read_all(content, "the workbook", limits::WORKBOOK_BYTES)?;
    if !bytes.starts_with(b"PK") {
        return chosen_sheet(Xls::new(Cursor::new(bytes)).map_err(damaged)?, options, |book, name, text| {
            let range = book.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().try_for_each(|(row, column, value)| {
                text.put((top + row as u32, left + column as u32), value)
            })
        });
    }
    check_archive(&bytes)?;
    // Cell by cell, since one stray cell far from the others would make a range too large to hold.
    chosen_sheet(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, options, |book, name, text| {
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            text.put(cell.get_position(), &cell.get_value().clone().into())?;
        }
        Ok(())
    })
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::malformed(format!(
        "this looks like an Excel workbook, but cannot be read as one ({error}): save the sheet as CSV"
    ))
}

/// Refuses other zip archives, and measures the parts by unpacking them, since the sizes in the index may be false.
fn check_archive(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.index_for_name("xl/workbook.xml").is_none() {
        return Err(Error::malformed(
            "this is a zip archive, or a workbook other than .xlsx: unpack it, or save the sheet as .xlsx or CSV",
        ));
    }
    let mut left = limits::WORKBOOK_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let length = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(length).ok_or_else(too_large)?;
    }
    Ok(())
}

fn too_large() -> Error {
    Error::too_long("the workbook, unpacked,", limits::WORKBOOK_BYTES)
}

/// The sheet that is asked for, or else the first visible one that holds numbers.
fn chosen_sheet<R: Read + Seek, B: Reader<R>>(
    mut book: B,
    options: &FileOptions,
    read: impl Fn(&mut B, &str, &mut Text) -> Result<()>,
) -> Result<(Vec<u8>, Vec<Warning>)> {
    let (section, sheets) = (options.section.name(), book.sheets_metadata().to_vec());
    let list = |names: &[&str]| names.iter().map(quoted).collect::<Vec<_>>().join(", ");
    let mut text_of = |name: &str| {
        let mut text = Text::default();
        read(&mut book, name, &mut text).map(|()| text)
    };
    let sheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    if let Some(wanted) = &options.sheet {
        let names: Vec<&str> = sheets.map(|sheet| sheet.name.as_str()).collect();
        let numbered = || names.get(wanted.parse::<usize>().ok()?.wrapping_sub(1));
        let absent = || {
            Error::setting(format!(
                "`{section}.sheet` asks for {}, but the sheets are {}",
                quoted(wanted),
                list(&names)
            ))
        };
        let name = names
            .iter()
            .find(|name| name.eq_ignore_ascii_case(wanted))
            .or_else(numbered)
            .ok_or_else(absent)?;
        return Ok((text_of(name)?.finish(), Vec::new()));
    }
    let (mut first, mut filled) = (None, Vec::new());
    for sheet in sheets.filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let text = text_of(&sheet.name)?;
        if text.has_numbers {
            first.get_or_insert(text.finish());
            filled.push(sheet.name.as_str());
        }
    }
    let others = (filled.len() > 1).then(|| FileConcern::OtherSheets {
        read: quoted(filled[0]),
        others: list(&filled[1..]),
        section,
    });
    Ok((first.unwrap_or_default(), others.map(Warning::new).into_iter().collect()))
}

#[derive(Default)]
struct Text {
    bytes: Vec<u8>,
    /// The row and the column of the last cell.
    place: (u32, u32),
    /// The columns that the rows so far have filled. Later rows are padded to that, as a spreadsheet pads its CSV.
    width: u32,
    has_numbers: bool,
}

impl Text {
    /// Cells must come row by row.
    fn put(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        if *value == Data::Empty {
            return Ok(());
        } else if (row, column) < self.place {
            return Err(damaged("its cells are out of order"));
        } else if self.bytes.len() + (row - self.place.0) as usize + column as usize > limits::WORKBOOK_BYTES
        {
            return Err(too_large());
        }
        if row > self.place.0 {
            self.pad_to(self.width);
            self.bytes.extend((self.place.0..row).map(|_| b'\n'));
            self.place = (row, 0);
        }
        self.pad_to(column);
        self.width = self.width.max(column);
        let start = self.bytes.len();
        let out = &mut self.bytes;
        let written = match value {
            Data::String(text) => write!(out, "\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " ")),
            Data::DateTime(time) => spell_time(time, out),
            other => write!(out, "{other}"),
        };
        self.has_numbers |= crate::values::Kind::of(super::logfmt::unquoted(&self.bytes[start..])).is_value();
        written.map_err(Error::io)
    }

    fn pad_to(&mut self, column: u32) {
        self.bytes.extend((self.place.1..column).map(|_| b','));
        self.place.1 = column;
    }

    fn finish(mut self) -> Vec<u8> {
        self.pad_to(self.width);
        self.bytes
    }
}

/// A cell counts days. Below one it is a time of day or a duration, and Excel shows either to the millisecond.
fn spell_time(time: &ExcelDateTime, out: &mut Vec<u8>) -> io::Result<()> {
    if time.is_duration() || time.as_f64() < 1.0 {
        let (sign, total) =
            (if time.as_f64() < 0.0 { "-" } else { "" }, (time.as_f64().abs() * 86_400e3).round() as u64);
        let (seconds, milliseconds) = (total / 1000, total % 1000);
        return write!(
            out,
            "{sign}{:02}:{:02}:{:02}.{milliseconds:03}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        );
    }
    let (year, month, day, hour, minute, second, milliseconds) = time.to_ymd_hms_milli();
    write!(out, "{year:04}-{month:02}-{day:02}")?;
    // Whole days are written as dates, so that a column of times beside them is added on.
    if time.as_f64().fract() == 0.0 {
        Ok(())
    } else {
        write!(out, " {hour:02}:{minute:02}:{second:02}.{milliseconds:03}")
    }
}
