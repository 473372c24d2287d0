//! The rows of batch systems' accounts that are not jobs that ran.

use super::sacct::Sacct;
use crate::{
    Format,
    table::{Row, Table},
    warning::{Tally, TraceConcern, Warning},
};

/// Fields of the Standard Workload Format, counted from 0.
const SWF_JOB: usize = 0;
const SWF_SUBMIT: usize = 1;
const SWF_STATUS: usize = 10;

#[derive(Default)]
pub(super) struct Filter {
    is_swf: bool,
    /// The number of the last SWF job that had a line for the whole of it.
    last_whole: Vec<u8>,
    sacct: Option<Sacct>,
    steps: Tally,
    unstarted: Tally,
    unsure: Tally,
    running: Tally,
    repeated: Tally,
    partial: Tally,
    undated: Tally,
}

impl Filter {
    pub fn new(table: &Table) -> Self {
        Self { is_swf: table.source.format == Format::Swf, sacct: Sacct::find(table), ..Self::default() }
    }

    #[inline]
    pub fn keeps(&mut self, row: &Row) -> bool {
        match self.sacct {
            Some(sacct) => self.keeps_of_sacct(sacct, row),
            None => !self.is_swf || self.keeps_of_swf(row),
        }
    }

    /// The columns that [`Self::keeps`] looks at.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.sacct.into_iter().flat_map(Sacct::columns)
    }

    fn keeps_of_sacct(&mut self, sacct: Sacct, row: &Row) -> bool {
        let (tally, keeps) = if sacct.is_step(row) {
            (&mut self.steps, false)
        } else if sacct.never_started(row) {
            (&mut self.unstarted, false)
        } else if sacct.is_running(row) {
            (&mut self.running, true)
        } else if sacct.cannot_tell(row) {
            (&mut self.unsure, true)
        } else {
            return true;
        };
        tally.add(row.line);
        keeps
    }

    fn keeps_of_swf(&mut self, row: &Row) -> bool {
        let is_part = matches!(row.cell(SWF_STATUS), b"2" | b"3" | b"4");
        if !is_part {
            row.cell(SWF_JOB).clone_into(&mut self.last_whole);
        }
        // A job that was checkpointed has a line for each part, with or without a line for the whole.
        let (tally, keeps) = match (is_part, row.cell(SWF_SUBMIT)) {
            (true, _) if row.cell(SWF_JOB) == self.last_whole => (&mut self.repeated, false),
            (_, b"-1") => (&mut self.undated, false),
            (true, _) => (&mut self.partial, true),
            (false, _) => return true,
        };
        tally.add(row.line);
        keeps
    }

    pub fn left_out(&self) -> u64 {
        self.steps.count + self.unstarted.count + self.repeated.count + self.undated.count
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        let blind = self.sacct.filter(Sacct::hides_steps).map(|_| Warning::new(TraceConcern::StepsHidden));
        let guessed = self
            .sacct
            .filter(|sacct| sacct.is_guess && self.left_out() > 0)
            .map(|_| Warning::new(TraceConcern::SeemsSlurm { count: self.left_out() }));
        let tallies = [
            self.running.warning(TraceConcern::StillRunning),
            self.unsure.warning(TraceConcern::MayBeSteps),
            self.repeated.warning(TraceConcern::PartsLeftOut),
            self.partial.warning(TraceConcern::PartsCounted),
            self.undated.warning(TraceConcern::NoSubmitTime),
        ];
        blind.into_iter().chain(guessed).chain(tallies.into_iter().flatten())
    }
}
