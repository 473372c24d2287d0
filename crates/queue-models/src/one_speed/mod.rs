//! The M/G/1 queue at one speed, under SRPT, LAS, PS, FCFS, SJF, LRPT and preemptive LCFS.
//!
//! SRPT follows Schrage and Miller, as (1) of Lin, Wierman and Zwart, "The average response time in a heavy-traffic
//! SRPT queue". Equal jobs go in order of arrival, except under LAS and LRPT, where they share the server.
//!
//! ```
//! use queue_models::one_speed::Queue;
//! use scenario::{Law, Scheduler};
//!
//! let queue = Queue::new(0.9, &Law::exponential(1.0)?, 1.0)?;
//! assert!((queue.mean_response(Scheduler::Srpt)?.value - 3.552125).abs() < 1e-6);
//! assert!((queue.mean_response(Scheduler::Fcfs)?.value - 10.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod average;
mod curve;
mod fcfs;

use scenario::{Estimate, Law, Scheduler};

use crate::error::{Error, positive, stable};
use average::Grid;
use curve::Curve;

/// One server at one speed, with Poisson arrivals.
///
/// A figure that is infinite, such as the mean response time under FCFS when the sizes have no variance, is
/// returned as such.
#[derive(Debug, Clone)]
pub struct Queue {
    /// Jobs that arrive while one unit of work is done (λ over the speed).
    rate: f64,
    sizes: Law,
    speed: f64,
    /// 1 − ρ.
    spare: f64,
    /// The second and third moments of a job's work.
    moments: [f64; 2],
    /// The work that could be done in the setup time that an arrival has to wait for, on average.
    setup: f64,
}

impl Queue {
    /// The queue with these rates and sizes.
    ///
    /// # Errors
    /// If the arrival rate or the speed is not positive, or the queue is unstable.
    pub fn new(arrival_rate: f64, sizes: &Law, speed: f64) -> Result<Self, Error> {
        let load = positive("arrival rate", arrival_rate)? * sizes.mean();
        stable(load, positive("speed", speed)?)?;
        Ok(Self {
            rate: arrival_rate / speed,
            sizes: sizes.clone(),
            speed,
            spare: (speed - load) / speed,
            moments: [sizes.moment(2), sizes.moment(3)],
            setup: 0.0,
        })
    }

    /// Lets a size count exponential tasks. Only the mean and by-size figures of FCFS, SJF, PS and LCFS allow for that.
    pub(crate) fn of_tasks(self) -> Self {
        let (mean, [second, third]) = (self.sizes.mean(), self.moments);
        Self { moments: [second + mean, third + 3.0 * second + 2.0 * mean], ..self }
    }

    /// Lets an arrival wait this long for a setup, on average. The setup delays jobs as the rest of an urgent job
    /// would, under every scheduler but PS. The variance and the percentiles do not allow for it.
    pub(crate) fn with_setup_delay(self, delay: f64) -> Self {
        Self { setup: delay * self.speed, ..self }
    }

    /// The mean unfinished work, which no scheduler changes (Pollaczek and Khinchine).
    pub fn work(&self) -> Estimate {
        self.rounded(Estimate::exact(self.residual() / self.spare - self.setup))
    }

    /// The mean response time of a job of this size.
    ///
    /// # Errors
    /// If the size is not positive, or there is no formula for the scheduler.
    pub fn response(&self, scheduler: Scheduler, size: f64) -> Result<Estimate, Error> {
        Ok(self.responses(scheduler, &[size])?[0])
    }

    /// The mean response time at each of these sizes. This is much faster than asking for one after another.
    ///
    /// # Errors
    /// As for [`Self::response`].
    pub fn responses(&self, scheduler: Scheduler, sizes: &[f64]) -> Result<Vec<Estimate>, Error> {
        let grid = Grid::new(self);
        let curve = Curve::new(self, scheduler, &grid)?;
        sizes.iter().map(|&size| Ok(self.in_time(curve.at(positive("size", size)?)))).collect()
    }

    /// The mean response time over all jobs.
    ///
    /// # Errors
    /// If there is no formula for the scheduler.
    pub fn mean_response(&self, scheduler: Scheduler) -> Result<Estimate, Error> {
        let grid = Grid::new(self);
        let curve = Curve::new(self, scheduler, &grid)?;
        let mean = match curve.linear() {
            Some((wait, stretch)) => Estimate::exact(wait + stretch * self.sizes.mean()),
            None => grid.mean(&curve),
        };
        Ok(self.in_time(mean))
    }

    /// The mean of response time over size, among jobs whose size is above 0.
    ///
    /// # Errors
    /// If there is no formula for the scheduler.
    pub fn slowdown(&self, scheduler: Scheduler) -> Result<Estimate, Error> {
        let grid = Grid::new(self);
        Ok(self.in_time(grid.slowdown(&Curve::new(self, scheduler, &grid)?)))
    }

    /// The mean work left in the job in service, λ·E[X²]/2, and in the setup.
    fn residual(&self) -> f64 {
        self.rate * self.moments[0] / 2.0 + self.setup
    }

    /// From work done to time passed.
    fn in_time(&self, work: Estimate) -> Estimate {
        self.rounded(Estimate::new(work.value / self.speed, work.error / self.speed))
    }

    /// Adds the error of the law's special functions, and of 1 − ρ, which magnifies that of the load.
    fn rounded(&self, estimate: Estimate) -> Estimate {
        if !estimate.value.is_finite() {
            return Estimate::exact(f64::INFINITY);
        }
        Estimate::new(
            estimate.value,
            estimate.error + estimate.value * (1e-13 + 8.0 * f64::EPSILON / self.spare),
        )
    }
}
