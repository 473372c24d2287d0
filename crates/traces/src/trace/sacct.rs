//! What a row of Slurm's accounts stands for.

use crate::{
    Format,
    columns::Column,
    table::{Row, Table},
    text::is_any,
    values::{Kind, duration},
};

/// Where sacct's columns are.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sacct {
    id: usize,
    name: usize,
    partition: usize,
    start: usize,
    state: usize,
    elapsed: usize,
    /// Whether it was the cells that gave Slurm away, and not the header.
    pub is_guess: bool,
}

/// A place that no row has, and that so reads as empty.
const ABSENT: usize = usize::MAX;

impl Sacct {
    /// `None` if the table is not from sacct.
    pub fn find(table: &Table) -> Option<Self> {
        let first = |fits: &dyn Fn(&Column) -> bool| table.columns.iter().position(fits).unwrap_or(ABSENT);
        let named = |names: &[&str]| first(&|column| is_any(column.name.text.as_bytes(), names));
        let mut sacct = Self {
            id: named(&["JobID", "JobIDRaw", "job_id"]),
            name: named(&["JobName"]),
            partition: named(&["Partition", "User"]),
            start: named(&["Start", "time.start"]),
            state: named(&["State", "state.current"]),
            elapsed: named(&["Elapsed", "ElapsedRaw", "time.elapsed"]),
            is_guess: false,
        };
        match table.source.format {
            Format::Sacct => return Some(sacct),
            Format::Json if named(&["time.submission"]) != ABSENT && sacct.elapsed != ABSENT => {
                return Some(sacct);
            }
            Format::Delimited => sacct.is_guess = true,
            _ => return None,
        }
        // With --noheader, or with few fields, only the cells show what the file is.
        let cells = |column: &Column| {
            let index = column.index;
            table.sample.iter().map(move |row| row.cell(index))
        };
        let is_state = |cell: &[u8]| {
            [&b"COMPLETED"[..], b"CANCELLED", b"TIMEOUT", b"PENDING"]
                .iter()
                .any(|state| cell.starts_with(state))
        };
        let state = first(&|column| column.name.text.is_empty() && cells(column).any(is_state));
        let (is_dated, elapsed) = (
            first(&|column| column.kind == Kind::Instant) != ABSENT,
            first(&|column| column.kind == Kind::Clock),
        );
        let is_likely = state != ABSENT && is_dated && elapsed != ABSENT;
        let is_id = |column: &Column| {
            let may_be_numbered = is_dated && column.index == sacct.id || is_likely && column.index == 0;
            cells(column).zip(cells(column).skip(1)).any(|(job, next)| match next.strip_prefix(job) {
                Some(b".batch" | b".extern") => job.first().is_some_and(u8::is_ascii_digit),
                Some(b".0") => may_be_numbered,
                _ => false,
            })
        };
        sacct.id = first(&is_id);
        if is_likely {
            (sacct.state, sacct.elapsed) = (state, elapsed);
        }
        (sacct.id != ABSENT || is_likely).then_some(sacct)
    }

    pub fn columns(self) -> impl Iterator<Item = usize> {
        [self.id, self.name, self.partition, self.start, self.state, self.elapsed].into_iter()
    }

    pub fn hides_steps(&self) -> bool {
        self.id == ABSENT && self.partition == ABSENT && !self.is_guess
    }

    pub fn is_step(&self, row: &Row) -> bool {
        let id = row.cell(self.id);
        // A fixed width may have cut the step off the ID. Steps have no partition and no user of their own.
        let is_hidden = id.ends_with(b"+") || self.id == ABSENT;
        let is_bare = self.partition != ABSENT && row.cell(self.partition).is_empty();
        id.contains(&b'.') || is_hidden && (is_bare || is_any(row.cell(self.name), &["batch", "extern"]))
    }

    pub fn never_started(&self, row: &Row) -> bool {
        let state = row.cell(self.state);
        // A job cancelled in the queue may have the time of its cancelling as its start.
        self.start != ABSENT && is_any(row.cell(self.start), &["Unknown", "None", ""])
            || row.cell(self.start) == b"0" && self.took_no_time(row)
            || is_any(state, &["PENDING", "PD"])
            || (state.starts_with(b"CA") || is_any(state, &["DEADLINE", "REVOKED", "BOOT_FAIL"]))
                && self.took_no_time(row)
    }

    pub fn is_running(&self, row: &Row) -> bool {
        is_any(row.cell(self.state), &["RUNNING", "SUSPENDED"])
    }

    /// Whether the fields are too few, or too narrow, to show that this row is a job that ran.
    pub fn cannot_tell(&self, row: &Row) -> bool {
        row.cell(self.id).ends_with(b"+") && self.partition == ABSENT
            || self.start == ABSENT && self.state == ABSENT && self.took_no_time(row)
    }

    fn took_no_time(&self, row: &Row) -> bool {
        let elapsed = row.cell(self.elapsed);
        elapsed == b"0" || duration::parse(elapsed).is_some_and(|time| time.seconds().digits == 0)
    }
}
