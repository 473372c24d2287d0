//! Settles whether `1.234` and `1,234` are fractions or thousands, a column at a time.

use super::{
    decimal::Decimal,
    number::{Evidence, Mark, Number},
};
use crate::{
    columns::Column,
    error::{Error, Result, quoted},
    warning::{FileConcern, Warning},
};

/// What is known about a file's numbers apart from the column at hand.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Habits {
    /// The mark that the user named.
    pub given: Option<Mark>,
    /// The mark that the file's other columns agree on.
    pub elsewhere: Option<Mark>,
    /// The mark that goes with the separator: a point with commas, a comma with semicolons.
    pub usual: Option<Mark>,
    /// Whether a likely reading is refused, instead of taken with a warning.
    pub strict: bool,
    /// The flag that names the mark, up to its value.
    pub flag: &'static str,
}

#[derive(Debug, Clone)]
pub(crate) struct Marks {
    habits: Habits,
    /// The column's mark: given, or shown by one of its numbers.
    known: Option<Mark>,
    /// The mark under which numbers were read before any showed it.
    assumed: Option<Mark>,
    pub warning: Option<Warning>,
}

impl Marks {
    pub fn new(mut habits: Habits, column: &Column) -> Self {
        if column.seems_grouped {
            habits.usual.get_or_insert(Mark::Comma);
        }
        Self { habits, known: habits.given.or(column.mark), assumed: None, warning: None }
    }

    /// Whether a number can be taken as it stands, with nothing to be learnt from it.
    #[inline]
    pub fn is_settled(&self, evidence: Evidence) -> bool {
        match evidence {
            Evidence::None => true,
            Evidence::Shows(mark) | Evidence::Either(mark) => self.known == Some(mark),
        }
    }

    pub fn value(&mut self, number: Number, cell: &[u8], line: u64) -> Result<Decimal> {
        match number.evidence {
            Evidence::None => Ok(number.value),
            evidence if self.is_settled(evidence) => Ok(number.value),
            Evidence::Shows(mark) => {
                self.agree(mark, cell, line)?;
                self.known = Some(mark);
                Ok(number.value)
            }
            Evidence::Either(seen) => {
                let mark = self.choose(seen, cell, line)?;
                Ok(if mark == seen { number.value } else { Decimal::new(number.value.digits, 0) })
            }
        }
    }

    fn agree(&self, mark: Mark, cell: &[u8], line: u64) -> Result<()> {
        if self.known.or(self.assumed).is_none_or(|earlier| earlier == mark) {
            return Ok(());
        }
        let (cell, flag, this, other) = (quoted(cell), self.habits.flag, mark.name(), mark.other().name());
        let error = match (self.habits.given, self.known) {
            (Some(_), _) => Error::malformed(format!("{cell} is not a number under {flag}{other}")),
            (None, Some(_)) => Error::malformed(format!(
                "{cell} needs a decimal {this}, but other numbers in its column have a decimal {other}: \
                 write them all one way"
            )),
            (None, None) => Error::ambiguous(format!(
                "{cell} needs a decimal {this}, but earlier numbers were read with a decimal {other}: \
                 use {flag}{this} if that holds throughout"
            )),
        };
        Err(error.at(line))
    }

    fn choose(&mut self, seen: Mark, cell: &[u8], line: u64) -> Result<Mark> {
        let Habits { given, elsewhere, usual, strict, flag } = self.habits;
        let expected = usual.unwrap_or(Mark::Point);
        let (mark, sure) = match (given, self.known.or(elsewhere), usual, seen) {
            (Some(mark), ..) => (Some(mark), true),
            // One stray number must not turn a column of fractions into thousands unremarked.
            (None, Some(mark), ..) => (Some(mark), mark == seen || mark == expected),
            (None, None, Some(Mark::Point) | None, Mark::Point) => (Some(Mark::Point), true),
            (None, None, _, Mark::Comma) => (usual, false),
            (None, None, Some(Mark::Comma), Mark::Point) => (None, false),
        };
        let Some(mark) = mark.filter(|_| sure || !strict) else {
            return Err(Error::ambiguous(format!(
                "the {} in {} could be a decimal mark or a thousands mark: use {flag}point or {flag}comma",
                seen.name(),
                quoted(cell),
            ))
            .at(line));
        };
        self.agree(mark, cell, line)?;
        self.assumed = Some(mark);
        if !sure && self.warning.is_none() {
            let role = if mark == seen { "decimal" } else { "thousands" };
            let flag = format!("{flag}{}", mark.other().name());
            let concern = FileConcern::DecimalMark { mark: seen.name(), cell: quoted(cell), role, flag };
            self.warning = Some(Warning::at(line, concern));
        }
        Ok(mark)
    }
}
