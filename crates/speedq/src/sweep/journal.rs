use std::fs::{File, TryLockError};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::table::whole_lines;
use super::{Row, Shard, Sweep, SweepTable};
use crate::Error;
use crate::output::{OutputFile, check_distinct};

/// A sweep's CSV file, written a row at a time so that a killed sweep can be resumed from it.
#[derive(Debug)]
pub struct Journal {
    file: Locked,
    path: PathBuf,
    table: SweepTable,
    points: Vec<usize>,
}

/// Closing is not enough to free the lock: workers forked in the meantime hold the file open too.
#[derive(Debug)]
struct Locked(File);

impl Drop for Locked {
    fn drop(&mut self) {
        _ = self.0.unlock();
    }
}

impl Journal {
    /// Starts the file, or takes over the rows already in it. A file from anything else is refused, untouched.
    pub fn open(path: &Path, sweep: &Sweep, shard: Option<Shard>) -> Result<Self, Error> {
        let refusal = |why: &str| {
            Error::bad_input(format!("{} {why}; choose another file, or remove it", path.display()))
        };
        check_distinct(&[path], &sweep.input_paths())?;
        if path.exists() && !path.is_file() {
            return Err(Error::bad_input(format!(
                "{} is not a file, so a sweep could not resume from it",
                path.display()
            )));
        }
        let unusable = |cause| Error::cannot("write", path, &cause);
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(unusable)?;
        // Some cluster file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::bad_input(format!("{} is being written by another sweep", path.display())));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(unusable)?;

        let mut table = SweepTable::new(sweep, shard);
        let header = table.header_line();
        if header.as_bytes().starts_with(&bytes) {
            file.write_all(&header.as_bytes()[bytes.len()..])?;
        } else {
            let mut kept = whole_lines(&bytes);
            let earlier = SweepTable::parse(kept, path)
                .map_err(|error| Error::bad_input(format!("{error}; it is left as it is")))?;
            match earlier.id() {
                Some(id) if id == sweep.id() && earlier.shard == shard => {
                    let is_unfinished = earlier.rows.len() < sweep.points_of(shard).len();
                    let mixes_governors =
                        is_unfinished && earlier.is_from_first_release() && names_governor(sweep);
                    table = SweepTable { units: table.units, mixes_governors, ..earlier };
                }
                Some(id) if id == sweep.id() => return Err(refusal("holds a different shard of this sweep")),
                // There is no row to lose. An earlier release's header has fewer figures, but the same keys.
                None if has_only_fewer_figures(&earlier, &table) => {
                    file.rewind()?;
                    file.write_all(header.as_bytes())?;
                    kept = header.as_bytes();
                }
                _ => return Err(refusal("is from another sweep: its keys, grid or input files differ")),
            }
            file.set_len(kept.len() as u64)?;
            file.seek(std::io::SeekFrom::End(0))?;
        }
        Ok(Self { file: Locked(file), path: path.to_owned(), table, points: sweep.points_of(shard) })
    }

    /// The points that have no row yet.
    pub fn missing(&self) -> Vec<usize> {
        self.points.iter().copied().filter(|&point| self.table.row(point).is_none()).collect()
    }

    /// Appends a row, unless its point already has one.
    pub fn add(&mut self, row: Row) -> Result<(), Error> {
        if self.table.row(row.point).is_none() {
            self.file.0.write_all(self.table.line(&row).as_bytes())?;
            self.table.insert(row);
        }
        Ok(())
    }

    /// Puts the file's rows in order, so that it is the same however the work was split or interrupted.
    pub fn finish(self) -> Result<SweepTable, Error> {
        let sorted = OutputFile::create(&self.path)?;
        drop(self.file);
        sorted.commit_text(&self.table.to_csv())?;
        Ok(self.table)
    }
}

fn has_only_fewer_figures(earlier: &SweepTable, table: &SweepTable) -> bool {
    let keys =
        |table: &SweepTable| table.columns.split(|column| column == "status").next().map(<[_]>::to_vec);
    keys(earlier) == keys(table) && earlier.columns.iter().all(|column| table.columns.contains(column))
}

/// Whether a sweep of the first release ran a governor. Only governors had a period there.
fn names_governor(sweep: &Sweep) -> bool {
    let given = sweep.problems.values().flat_map(|problem| problem.settings().iter());
    let varied = sweep.axes.iter().flat_map(|axis| axis.values.iter().map(|value| (axis.key(), value)));
    given.chain(varied).any(|(key, value)| match key {
        "speed.rule" => ["ondemand", "schedutil"]
            .iter()
            .any(|name| value.as_str().is_some_and(|rule| rule.eq_ignore_ascii_case(name))),
        _ => ["speed.period", "speed.up_threshold", "speed.headroom", "speed.half_life"].contains(&key),
    })
}
