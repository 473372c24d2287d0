//! The recorder of a system with one server, whose count is the system's.

use super::{Activity, Meter, Recorder, Sum, Tally, add_at};
use crate::control::{Mode, SpeedTable};
use crate::job::JobLike;
use crate::schedule::Status;

/// How much must be noted at each event.
pub(crate) trait Detail: Clone + Send + 'static {
    /// The speeds, if the job count alone decides what the server does.
    fn speeds(&mut self) -> Option<&mut SpeedTable>;
}

/// Only the time at each count. Power, speed and levels follow from it when the tally is taken.
#[derive(Clone)]
pub(crate) struct ByCounts(pub SpeedTable);

impl Detail for ByCounts {
    #[inline(always)]
    fn speeds(&mut self) -> Option<&mut SpeedTable> {
        Some(&mut self.0)
    }
}

#[derive(Clone)]
pub(crate) struct InFull;

impl Detail for InFull {
    #[inline(always)]
    fn speeds(&mut self) -> Option<&mut SpeedTable> {
        None
    }
}

#[derive(Clone)]
pub(crate) struct OneServer<J, D> {
    pub meter: Meter<J>,
    detail: D,
}

impl<J, D: Detail> OneServer<J, D> {
    pub fn new(meter: Meter<J>, detail: D) -> Self {
        Self { meter, detail }
    }

    /// The time at each count that the meter has yet to be told of, with what the server did then.
    fn deferred<'a>(detail: &'a mut D, at_count: &'a [f64]) -> impl Iterator<Item = (Activity, f64)> {
        at_count.iter().enumerate().map_while(|(jobs, &time)| {
            let setting = detail.speeds()?.at(jobs);
            Some((Activity { setting, mode: Mode::On, busy: jobs > 0, jobs, status: Status::PLAIN }, time))
        })
    }

    /// The energy in the next tally.
    pub fn energy(&mut self) -> f64 {
        let deferred = Self::deferred(&mut self.detail, &self.meter.tally.at_count);
        self.meter.tally.sums[Sum::Energy]
            + deferred.map(|(activity, time)| time * self.meter.power(&activity)).sum::<f64>()
    }

    pub fn take_tally(&mut self) -> Tally {
        let at_count = self.meter.tally.at_count.clone();
        Self::deferred(&mut self.detail, &at_count)
            .for_each(|(activity, time)| self.meter.add_time(&activity, time));
        self.meter.take_tally()
    }
}

impl<J: JobLike, D: Detail> Recorder<J> for OneServer<J, D> {
    #[inline(always)]
    fn spend(&mut self, activity: &Activity, time: f64, work: f64) {
        add_at(&mut self.meter.tally.at_count, activity.jobs, time);
        self.meter.add_event(time, work);
        if self.detail.speeds().is_none() {
            self.meter.add_time(activity, time);
        }
    }

    #[inline(always)]
    fn choose_speed(&mut self, is_new: bool) {
        self.meter.choose_speed(is_new);
    }

    #[inline(always)]
    fn depart(&mut self, job: J, response: f64) {
        self.meter.depart(job, response);
    }

    #[inline(always)]
    fn end_busy_period(&mut self, jobs: u64, length: f64) {
        self.meter.end_busy_period(jobs, length);
    }
}
