//! Gathers the jobs, under every order of day and month that the dates so far allow.

use super::{
    field::{Field, OpenDate},
    job::{Arrival, Size},
    plan::Plan,
    requests::Requests,
    times::Times,
};
use crate::{
    error::{Error, Result, quoted},
    table::Row,
    values::{date::Order, decimal::Decimal},
    warning::{FileConcern, Tally, Warning},
};

/// The jobs under one order of day and month.
#[derive(Clone)]
pub(super) struct Jobs {
    order: Order,
    arrival: Arrival,
    size: Size,
    estimate: Option<Size>,
    strict: bool,
    pub times: Times,
    pub sizes: Vec<f64>,
    pub estimates: Option<Vec<f64>>,
    /// For an inference server, whose `sizes` are the output tokens.
    pub requests: Option<Requests>,
    pub skipped: Tally,
    pub early: Tally,
}

impl Jobs {
    pub fn fields(&mut self) -> impl Iterator<Item = &mut Field> {
        self.arrival
            .fields()
            .chain(self.size.fields())
            .chain(self.estimate.iter_mut().flat_map(Size::fields))
            .chain(self.requests.iter_mut().flat_map(Requests::fields))
    }

    fn in_order(mut self, order: Order) -> Self {
        self.fields().for_each(|field| field.order = order);
        Self { order, ..self }
    }

    /// Adds a row that raises no question, and says whether it was one.
    #[inline(always)]
    fn add_plain(&mut self, row: &Row) -> bool {
        if self.estimate.is_none()
            && self.requests.is_none()
            && let Some(time) = self.arrival.read_plain(row)
            && let Some(size) = self.size.read_plain(row)
        {
            self.push(time, size, row.line);
            return true;
        }
        false
    }

    #[inline(always)]
    fn push(&mut self, time: Decimal, size: f64, line: u64) {
        self.sizes.push(size);
        if self.times.push(time, line) {
            self.early.add(line);
        }
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        let (time, size) = (self.arrival.read(row)?, self.size.read(row)?);
        let Some(time) = time else {
            return if size.is_none() && !self.arrival.is_gap {
                self.skip(row)
            } else {
                Err(self.arrival.first().fault(row, "is not a time"))
            };
        };
        let Some(size) = size else { return self.skip(row) };
        if let Some(requests) = &mut self.requests
            && !requests.add(row, size)?
        {
            return self.skip(row);
        }
        if let Some((estimate, estimates)) = self.estimate.as_mut().zip(self.estimates.as_mut()) {
            let missing = || {
                Error::malformed("the job has a size, but its estimate is missing or negative").at(row.line)
            };
            estimates.push(estimate.read(row)?.ok_or_else(missing)?);
        }
        self.push(time, size, row.line);
        Ok(())
    }

    #[cold]
    fn skip(&mut self, row: &Row) -> Result<()> {
        if self.strict {
            let cells: Vec<String> = self.size.fields().map(|field| quoted(row.cell(field.column))).collect();
            let what = if self.requests.is_some() {
                "a count of tokens is 0, missing"
            } else {
                "the size is missing"
            };
            let cause = format!("{what} or negative ({}), and --strict skips no rows", cells.join(", "));
            return Err(Error::malformed(cause).at(row.line));
        }
        self.skipped.add(row.line);
        Ok(())
    }

    fn open_date(&mut self) -> Option<OpenDate> {
        self.fields().find_map(|field| field.open_date.clone())
    }

    fn equals(&self, other: &Self) -> bool {
        self.sizes == other.sizes
            && self.estimates == other.estimates
            && self.times.offsets().eq(other.times.offsets())
    }
}

/// The row that settles the order may be the last of millions, and a stream cannot be read twice.
pub(super) struct Readings {
    /// Never empty.
    alive: Vec<Jobs>,
    /// Whether the other orders have yet to branch off. They do at the first date that is open to them.
    may_branch: bool,
}

impl Readings {
    pub fn new(plan: &Plan, order: Option<Order>, strict: bool) -> Self {
        let jobs = Jobs {
            order: Order::Dmy,
            arrival: plan.arrival.clone(),
            size: plan.size.clone(),
            estimate: plan.estimate.clone(),
            strict,
            times: Times::default(),
            sizes: Vec::new(),
            estimates: plan.estimate.as_ref().map(|_| Vec::new()),
            requests: plan.requests.clone(),
            skipped: Tally::default(),
            early: Tally::default(),
        };
        let mut jobs = jobs.in_order(order.unwrap_or(Order::Dmy));
        let may_branch = order.is_none() && jobs.fields().any(|field| field.is_dated);
        Self { alive: vec![jobs], may_branch }
    }

    pub fn columns(&mut self) -> Vec<usize> {
        self.alive[0].fields().flat_map(|field| field.columns()).collect()
    }

    #[inline(always)]
    pub fn add(&mut self, row: &Row) -> Result<()> {
        if let [only] = &mut self.alive[..]
            && only.add_plain(row)
        {
            return Ok(());
        }
        self.add_to_each(row)
    }

    #[inline(never)]
    fn add_to_each(&mut self, row: &Row) -> Result<()> {
        if self.may_branch && self.alive[0].fields().any(|field| field.is_open(row)) {
            self.may_branch = false;
            let others = [Order::Mdy, Order::Ymd].map(|order| self.alive[0].clone().in_order(order));
            self.alive.extend(others);
        }
        if let [only] = &mut self.alive[..] {
            return only.add(row);
        }
        let mut fault = None;
        self.alive.retain_mut(|jobs| jobs.add(row).map_err(|error| fault.get_or_insert(error)).is_ok());
        fault.filter(|_| self.alive.is_empty()).map_or(Ok(()), Err)
    }

    /// The jobs, if every order that is left gives the same ones, or if custom speaks for one of them.
    pub fn settle(mut self, warnings: &mut Vec<Warning>) -> Result<Jobs> {
        let Some(date) = self.alive[0].open_date() else { return Ok(self.alive.swap_remove(0)) };
        let shortest = self.alive.iter().map(|jobs| jobs.times.span()).fold(f64::INFINITY, f64::min);
        // Read wrongly, a two-digit year turns days into years.
        self.alive.retain(|jobs| jobs.order != Order::Ymd || jobs.times.span() == shortest);
        let (first, others) = (&self.alive[0], &self.alive[1..]);
        let rivals: Vec<Order> =
            others.iter().filter(|jobs| !jobs.equals(first)).map(|jobs| jobs.order).collect();
        let cause =
            format!("no date shows which part of {} is the day and which the month", quoted(&date.cell));
        if rivals == [Order::Mdy] && date.dotted && !first.strict {
            warnings.push(Warning::at(date.line, FileConcern::DayFirst { cell: quoted(&date.cell) }));
        } else if !rivals.is_empty() {
            let flags: Vec<String> =
                self.alive.iter().map(|jobs| format!("--date-order {}", jobs.order.name())).collect();
            return Err(Error::ambiguous(format!("{cause}: use {}", flags.join(" or "))).at(date.line));
        }
        Ok(self.alive.swap_remove(0))
    }
}
