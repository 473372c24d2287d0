//! A row's arrival time and size, from its fields.

use super::field::Field;
use crate::{error::Result, table::Row, values::decimal::Decimal};

/// Far above any real size, and low enough that sums of squares stay finite.
const LARGEST_SIZE: f64 = 1e100;

#[derive(Debug, Clone)]
pub(super) struct Arrival {
    /// Never empty. Each with whether it is subtracted.
    parts: Vec<(Field, bool)>,
    pub is_gap: bool,
    is_time_of_day: bool,
    previous: Decimal,
}

impl Arrival {
    pub fn new(parts: Vec<(Field, bool)>, is_gap: bool, is_time_of_day: bool) -> Self {
        Self { parts, is_gap, is_time_of_day: is_time_of_day && !is_gap, previous: Decimal::default() }
    }

    pub fn fields(&mut self) -> impl Iterator<Item = &mut Field> {
        self.parts.iter_mut().map(|(field, _)| field)
    }

    pub fn first(&self) -> &Field {
        &self.parts[0].0
    }

    /// A short cut to [`Self::read`] for the usual row; `None` for any other.
    #[inline(always)]
    pub fn read_plain(&mut self, row: &Row) -> Option<Decimal> {
        match &mut self.parts[..] {
            [(field, _)] if !self.is_gap && !self.is_time_of_day => field.plain_time(row),
            _ => None,
        }
    }

    pub fn read(&mut self, row: &Row) -> Result<Option<Decimal>> {
        let Some(mut time) = self.parts[0].0.time(row)? else { return Ok(None) };
        let too_large = |field: &Field| field.fault(row, "is too large for a time");
        for (field, subtracted) in &mut self.parts[1..] {
            let Some(part) = field.time(row)? else { return Ok(None) };
            time = time
                .plus(if *subtracted { part.negated() } else { part })
                .as_time()
                .ok_or_else(|| too_large(field))?;
        }
        if self.is_gap {
            if time.digits < 0 {
                return Err(self.first().fault(row, "is a negative gap"));
            }
            time = self.previous.plus(time).as_time().ok_or_else(|| too_large(self.first()))?;
        } else if self.is_time_of_day {
            self.check_wrap(row, time.to_f64())?;
        }
        self.previous = time;
        Ok(Some(time))
    }

    /// Refuses a clock that has gone round, which sorting would turn into a plausible trace.
    fn check_wrap(&self, row: &Row, time: f64) -> Result<()> {
        let previous = self.previous.to_f64();
        let has_wrapped = |period: f64| previous < period && previous - time > period / 2.0;
        let lacks_hours = || row.cell(self.first().column).iter().filter(|&&byte| byte == b':').count() == 1;
        let problem = if has_wrapped(86_400.0) {
            "seems to be past midnight, but has no date: add one, as in --time \"date + time\""
        } else if has_wrapped(3600.0) && lacks_hours() {
            "seems to be in the next hour, but has no hours: a spreadsheet hides them in its mm:ss.0 format"
        } else {
            return Ok(());
        };
        Err(self.first().fault(row, problem))
    }
}

#[derive(Debug, Clone)]
pub(super) struct Size {
    pub constant: f64,
    pub terms: Vec<(f64, Field)>,
    /// A coefficient, an end and a start.
    pub differences: Vec<(f64, Field, Field)>,
}

impl Size {
    pub fn fields(&mut self) -> impl Iterator<Item = &mut Field> {
        let ends = self.differences.iter_mut().flat_map(|(_, end, start)| [end, start]);
        self.terms.iter_mut().map(|(_, field)| field).chain(ends)
    }

    /// Whether the file says that this is a length of time.
    pub fn has_unit(&self) -> bool {
        self.terms.len() + self.differences.len() > 0 && self.terms.iter().all(|(_, field)| field.has_unit())
    }

    /// A short cut to [`Self::read`] for the usual row; `None` for any other.
    #[inline(always)]
    pub fn read_plain(&self, row: &Row) -> Option<f64> {
        let mut sum = 0.0;
        for (factor, field) in &self.terms {
            sum += factor * field.plain_amount(row)?.to_f64();
        }
        sum += self.constant;
        (self.differences.is_empty() && (0.0..LARGEST_SIZE / 2.0).contains(&sum)).then_some(sum)
    }

    /// `None` if the size is missing.
    pub fn read(&mut self, row: &Row) -> Result<Option<f64>> {
        Ok(self.sum(row, false)?.filter(|&sum| sum >= 0.0))
    }

    /// The same, but a negative number is a value and not a missing one.
    pub fn read_signed(&mut self, row: &Row) -> Result<Option<f64>> {
        self.sum(row, true)
    }

    fn sum(&mut self, row: &Row, is_signed: bool) -> Result<Option<f64>> {
        let (mut sum, mut is_missing) = (0.0, false);
        for (factor, field) in &mut self.terms {
            match field.amount(row)? {
                Some(amount) if is_signed || amount.digits >= 0 => {
                    sum += *factor * amount.to_f64();
                    if sum.is_nan() || sum.abs() > LARGEST_SIZE / 2.0 {
                        return Err(field.fault(row, "is too large for a size"));
                    }
                }
                _ => is_missing = true,
            }
        }
        for (factor, end, start) in &mut self.differences {
            match (end.time(row)?, start.time(row)?) {
                _ if end.clashes_with(start) => {
                    return Err(end.fault(
                        row,
                        "cannot be compared with its start: give both a UTC offset, or neither",
                    ));
                }
                (Some(end), Some(start)) => sum += *factor * end.plus(start.negated()).to_f64(),
                _ => is_missing = true,
            }
        }
        sum += self.constant;
        Ok((!is_missing).then_some(sum))
    }
}
