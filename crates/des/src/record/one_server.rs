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

/// Only the time at each count, and at each of a shadow's. Power, speed and levels follow from it when the tally is taken.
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
    /// If there is a shadow and the meter is told nothing of speeds, the time spent serving at each of its counts.
    at_shadow_count: Vec<f64>,
}

impl<J, D: Detail> OneServer<J, D> {
    pub fn new(meter: Meter<J>, detail: D) -> Self {
        Self { meter, detail, at_shadow_count: Vec::new() }
    }

    /// The time that the meter has yet to be told of, with what the server did then.
    fn deferred(&mut self) -> Vec<(Activity, f64)> {
        let (at_count, mode, status) = (&self.meter.tally.at_count, Mode::On, Status::PLAIN);
        let Some(speeds) = self.detail.speeds() else { return Vec::new() };
        let serving = if self.at_shadow_count.is_empty() { at_count } else { &self.at_shadow_count };
        let times = at_count.iter().take(1).chain(serving.iter().skip(1)).enumerate();
        times
            .map(|(jobs, &time)| {
                (Activity { setting: speeds.at(jobs), mode, busy: jobs > 0, jobs, status }, time)
            })
            .collect()
    }

    /// The energy in the next tally.
    pub fn energy(&mut self) -> f64 {
        let deferred = self.deferred().into_iter().map(|(activity, time)| time * self.meter.power(&activity));
        self.meter.tally.sums[Sum::Energy] + deferred.sum::<f64>()
    }

    pub fn take_tally(&mut self) -> Tally {
        self.deferred().into_iter().for_each(|(activity, time)| self.meter.add_time(&activity, time));
        self.at_shadow_count.clear();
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
        } else if let Some(jobs) = activity.status.shadow_jobs.filter(|_| activity.busy) {
            add_at(&mut self.at_shadow_count, jobs.max(1), time);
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
