//! The mean response time as a function of the size, in units of work.

use scenario::{Estimate, Scheduler};

use super::Queue;
use super::average::{Grid, TOLERANCE};
use crate::error::Error;
use crate::quadrature::Antiderivative;

type Residence<'a> = Box<dyn Fn(f64) -> Estimate + 'a>;

pub(super) struct Curve<'a> {
    queue: &'a Queue,
    shape: Shape<'a>,
}

enum Shape<'a> {
    /// PS, LCFS, FCFS and LRPT.
    Linear {
        wait: f64,
        stretch: f64,
    },
    Sjf,
    Las,
    /// With the time from a job's first service to its departure.
    Srpt(Residence<'a>),
}

impl<'a> Curve<'a> {
    pub(super) fn new(queue: &'a Queue, scheduler: Scheduler, grid: &Grid) -> Result<Self, Error> {
        let (work, stretch) = (queue.residual() / queue.spare, queue.spare.recip());
        let shape = match scheduler {
            Scheduler::Ps => Shape::Linear { wait: 0.0, stretch },
            // A job leaves when the busy period that it and the setup begin is over.
            Scheduler::Lcfs => Shape::Linear { wait: queue.setup * stretch, stretch },
            Scheduler::Fcfs => Shape::Linear { wait: work, stretch: 1.0 },
            // Every job leaves when the busy period ends.
            Scheduler::Lrpt => Shape::Linear { wait: work * stretch, stretch },
            Scheduler::Sjf => Shape::Sjf,
            Scheduler::Las => Shape::Las,
            Scheduler::Srpt => Shape::Srpt(residence(queue, grid)),
            other => {
                return Err(Error::not_covered(format!("no exact method covers the scheduler `{other}`")));
            }
        };
        Ok(Self { queue, shape })
    }

    /// The response time at size 0 and its slope, if the curve is a line.
    pub(super) fn linear(&self) -> Option<(f64, f64)> {
        if let Shape::Linear { wait, stretch } = self.shape { Some((wait, stretch)) } else { None }
    }

    /// The limit of response time over size, for large sizes.
    pub(super) fn final_slope(&self) -> f64 {
        match self.shape {
            Shape::Linear { stretch, .. } => stretch,
            Shape::Sjf => 1.0,
            Shape::Las | Shape::Srpt(_) => self.queue.spare.recip(),
        }
    }

    pub(super) fn at(&self, size: f64) -> Estimate {
        let Queue { rate, sizes, setup, .. } = self.queue;
        // A job waits for earlier jobs of its own size, but not for later ones.
        let delayed = || free_share(self.queue, size) * free_share(self.queue, size.next_down());
        let cut_residual =
            |tail: f64| rate * (sizes.moment_below(2, size) + size * (size * tail)) / 2.0 + setup;
        match &self.shape {
            Shape::Linear { wait, stretch } => Estimate::exact(wait + stretch * size),
            Shape::Sjf => Estimate::exact(self.queue.residual() / delayed() + size),
            Shape::Las => {
                let tail = sizes.tail(size);
                let free = (free_share(self.queue, size) - rate * size * tail).max(self.queue.spare);
                Estimate::exact(cut_residual(tail) / (free * free) + size / free)
            }
            Shape::Srpt(residence) => {
                let stay = residence(size);
                Estimate::new(cut_residual(sizes.tail(size)) / delayed() + stay.value, stay.error)
            }
        }
    }
}

/// 1 − ρ(x), the share of time left by jobs up to this size. As a sum it keeps its digits in heavy traffic.
fn free_share(queue: &Queue, size: f64) -> f64 {
    queue.spare + queue.rate * queue.sizes.moment_above(1, size)
}

/// The integral of 1/(1 − ρ(t)) from 0 to a size.
fn residence<'a>(queue: &'a Queue, grid: &Grid) -> Residence<'a> {
    if let Some(atoms) = queue.sizes.atoms() {
        // The integrand is constant from one atom to the next.
        let steps = atoms.iter().scan((0.0, 0.0), |(from, sum), &(size, _)| {
            *sum += (size - *from) / free_share(queue, *from);
            *from = size;
            Some((size, *sum))
        });
        let steps: Vec<_> = std::iter::once((0.0, 0.0)).chain(steps).collect();
        return Box::new(move |size| {
            let (from, sum) = steps[steps.partition_point(|step| step.0 <= size) - 1];
            Estimate::exact(sum + (size - from) / free_share(queue, from))
        });
    }
    let (unit, smallest, largest) = (grid.unit, grid.smallest, grid.largest);
    let integrand = move |log: f64| unit * log.exp() / free_share(queue, unit * log.exp());
    let middle = Antiderivative::new(integrand, &grid.breakpoints, TOLERANCE);
    Box::new(move |size| {
        let within = middle.at((size.min(largest) / unit).ln());
        let beyond = (size - largest).max(0.0);
        let (least, most) = (beyond / free_share(queue, largest), beyond / queue.spare);
        Estimate::new(size.min(smallest) + within.value + least, within.error + (most - least))
    })
}
