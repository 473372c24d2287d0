//! The profile of an inference server as a file: reading it, and adding a row to it.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use report::{Cell, csv_line};
use scenario::{Profile, ProfileRow};
use serde::{Deserialize, Serialize};
use traces::{Format, NumberColumn, NumbersReading, Reader};

use crate::Error;
use crate::output::OutputFile;

/// A profile, and how it was read. It may be spelled in any way that a processor table may.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProfileReading {
    /// The rows.
    pub profile: Profile,
    /// What sort of file it was.
    pub source: String,
    /// What the user should know, each naming the file.
    pub warnings: Vec<String>,
}

impl ProfileReading {
    /// Reads the profile in a file.
    pub fn open(reader: &Reader, path: &Path) -> Result<Self, Error> {
        Self::new(&reader.numbers(path, &columns())?, &path.display().to_string())
    }

    /// Reads a profile from a stream. `name` is what messages call it.
    pub fn from_stream(reader: &Reader, source: impl Read, name: &str) -> Result<Self, Error> {
        Self::new(&reader.numbers_from(source, name, &columns())?, name)
    }

    fn new(table: &NumbersReading, name: &str) -> Result<Self, Error> {
        let profile =
            Profile::new(rows(table, name)?).map_err(|cause| Error::bad_input(format!("{name}: {cause}")))?;
        Ok(Self { profile, source: table.source.to_string(), warnings: table.warnings.clone() })
    }
}

fn columns() -> Vec<NumberColumn> {
    let mut columns = ProfileRow::COLUMNS.map(NumberColumn::new).to_vec();
    columns[0] = columns[0].clone().or(&["freq_mhz", "clock_mhz"]);
    columns.push(NumberColumn::new(ProfileRow::LOAD_COLUMN).optional());
    columns
}

/// The rows in the order of the file.
fn rows(table: &NumbersReading, name: &str) -> Result<Vec<ProfileRow>, Error> {
    let mut rows: Vec<ProfileRow> = Vec::new();
    for (at, line) in table.lines.iter().enumerate() {
        let cell = |column: usize| table.columns[column].as_ref().map_or(f64::NAN, |cells| cells[at]);
        let fault = |cause: String| Error::bad_input(format!("{name}, line {line}: {cause}"));
        let mut row = ProfileRow::new(std::array::from_fn(cell));
        row.fitted_tokens_per_s = Some(cell(ProfileRow::COLUMNS.len())).filter(|load| !load.is_nan());
        row.check().map_err(|cause| fault(cause.to_string()))?;
        if let Some(earlier) = rows.iter().position(|other| other.frequency_mhz == row.frequency_mhz) {
            return Err(fault(format!(
                "{} MHz is also on line {}: keep one row for each frequency, or choose among them with `power.where`",
                row.frequency_mhz, table.lines[earlier]
            )));
        }
        rows.push(row);
    }
    Ok(rows)
}

/// A profile that is about to get a row. Its other rows, its other columns and its comments are kept.
pub(crate) struct ProfileFile {
    path: PathBuf,
    comments: Vec<String>,
    other_columns: Vec<String>,
    /// Each row with its cells in the other columns.
    rows: Vec<(ProfileRow, Vec<String>)>,
}

impl ProfileFile {
    /// Refuses a file that is there and is no profile, so that it is not overwritten.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut file =
            Self { path: path.into(), comments: Vec::new(), other_columns: Vec::new(), rows: Vec::new() };
        if path == Path::new("-") || !fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() > 0)
        {
            return Ok(file);
        }
        let name = path.display().to_string();
        let kept = |cause: String| {
            Error::bad_input(format!("{cause}. --out adds a row to a profile, so {name} was left as it is"))
        };
        let table = Reader::default().numbers(path, &columns()).map_err(|cause| kept(cause.to_string()))?;
        let text = fs::read_to_string(path).ok().filter(|_| table.source.format == Format::Delimited);
        let text = text.ok_or_else(|| kept(format!("{name} is not a plain CSV file in UTF-8")))?;

        let cells = |at: usize| table.others.iter().map(|(_, cells)| cells[at].clone()).collect();
        let rows = rows(&table, &name).map_err(|cause| kept(cause.to_string()))?;
        file.rows = rows.into_iter().enumerate().map(|(at, row)| (row, cells(at))).collect();
        file.other_columns = table.others.iter().map(|(name, _)| name.clone()).collect();
        file.comments = comments(text.trim_start_matches('\u{feff}'), &table.lines);
        Ok(file)
    }

    /// Writes the file with `row`, in place of any at its frequency, and says whether there was one.
    pub fn write_with(mut self, row: ProfileRow) -> Result<bool, Error> {
        let same = self.rows.iter().position(|(other, _)| other.frequency_mhz == row.frequency_mhz);
        match same {
            Some(at) => self.rows[at].0 = row,
            None => self.rows.push((row, vec![String::new(); self.other_columns.len()])),
        }
        self.rows.sort_by(|a, b| a.0.frequency_mhz.total_cmp(&b.0.frequency_mhz));

        let mut text: String = self.comments.iter().map(|comment| format!("{comment}\n")).collect();
        let names = ProfileRow::COLUMNS.into_iter().chain([ProfileRow::LOAD_COLUMN]);
        text += &csv_line(names.chain(self.other_columns.iter().map(String::as_str)).map(Cell::from));
        for (row, others) in &self.rows {
            let load = row.fitted_tokens_per_s.map_or(Cell::from(""), Cell::from);
            let figures = row.figures().into_iter().map(Cell::from).chain([load]);
            text += &csv_line(figures.chain(others.iter().map(Cell::from)));
        }
        OutputFile::create(&self.path)?.commit_text(&text)?;
        Ok(same.is_some())
    }
}

/// Every line that is neither the header nor one of the `rows`, as a comment.
fn comments(text: &str, rows: &[u64]) -> Vec<String> {
    let lines =
        || (1..).zip(text.lines()).filter(|(number, line)| !rows.contains(number) && !line.trim().is_empty());
    let is_header = |(number, line): &(u64, &str)| *number < rows[0] && line.to_lowercase().contains("step");
    let header = lines().filter(is_header).max_by_key(|(_, line)| !line.starts_with('#'));
    let comment =
        |(_, line): (u64, &str)| if line.starts_with('#') { line.to_owned() } else { format!("# {line}") };
    lines().filter(|line| Some(*line) != header).map(comment).collect()
}
