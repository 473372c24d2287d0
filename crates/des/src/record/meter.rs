//! Adds up what any number of servers do.

use std::mem;

use scenario::{Power, Scenario};

use super::{Activity, Departure, Recorder, Sum, Tally, add_at};
use crate::control::{Mode, Setting};
use crate::job::{JobLike, Usage};
use crate::rare::{Append, rarely};

#[derive(Clone)]
pub(crate) struct Meter<J> {
    /// The jobs that have left since the list was last cleared.
    pub departures: Vec<Departure>,
    /// In an observed run, the same jobs whole, until the observers have seen them.
    pub observed: Option<Vec<J>>,
    pub tally: Tally,
    levels: Vec<AtLevel>,
    /// Whether the levels are the rule's own, so that the time at each is reported.
    reports_levels: bool,
    cores: usize,
    power: Power,
}

/// The time at one level that is not yet in the tally. A level that changes its speed is emptied first, so an event
/// usually costs one addition, and never a search.
#[derive(Clone, Copy, Default)]
struct AtLevel {
    speed: f64,
    working: f64,
    not_working: f64,
}

impl<J> Meter<J> {
    pub fn new(scenario: &Scenario, reports_levels: bool, observed: bool) -> Self {
        Self {
            departures: Vec::new(),
            observed: observed.then(Vec::new),
            tally: Tally::default(),
            levels: Vec::new(),
            reports_levels,
            cores: scenario.servers().cores,
            power: scenario.power().clone(),
        }
    }

    #[inline(always)]
    pub fn power(&self, activity: &Activity) -> f64 {
        match activity.mode {
            Mode::Off => 0.0,
            Mode::Setup => self.power.setup,
            Mode::On if !activity.busy => self.power.idle,
            _ if self.cores == 1 => activity.setting.power,
            // A pause draws the new speed's power even on an empty server.
            _ => self.power.share_of(activity.setting.power, activity.jobs.max(1), self.cores),
        }
    }

    /// Adds what every event must: the sums that do not follow from the time at each count.
    #[inline(always)]
    pub(super) fn add_event(&mut self, time: f64, work: f64) {
        self.tally.sums[Sum::Work] += time * work;
        self.tally.events += 1;
    }

    /// Adds all that follows from the time that is spent in an activity.
    #[inline(always)]
    pub(super) fn add_time(&mut self, activity: &Activity, time: f64) {
        self.tally.sums[Sum::Energy] += time * self.power(activity);
        if let Some(largest) = activity.status.largest_job {
            self.tally.sums[Sum::LargestJobTasks] += time * largest.tasks;
            self.tally.sums[Sum::LargestJobChanges] += largest.changes;
        }
        if !activity.is_working() {
            self.tally.sums[if activity.jobs == 0 { Sum::IdleTime } else { Sum::BusyTime }] += time;
            // Those in the orbit are all the jobs, less one whenever the server is taken.
            self.tally.sums[Sum::Orbit] += if activity.status.vacant { time } else { 0.0 };
        }
        let Setting { speed, level, .. } = activity.setting;
        if level == 0 && self.tally.has_too_many_speeds() {
            return self.add_work(speed, if activity.is_working() { time } else { 0.0 });
        }
        if self.levels.get(level).is_none_or(|at| at.speed.to_bits() != speed.to_bits()) {
            let meter = &mut *self;
            rarely(move || meter.restart_level(level, speed));
        }
        let at = &mut self.levels[level];
        *(if activity.is_working() { &mut at.working } else { &mut at.not_working }) += time;
    }

    #[inline(always)]
    fn add_work(&mut self, speed: f64, time: f64) {
        self.tally.sums[Sum::BusyTime] += time;
        self.tally.sums[Sum::Speed] += time * speed;
        self.tally.sums[Sum::SpeedSquared] += time * speed * speed;
    }

    fn restart_level(&mut self, level: usize, speed: f64) {
        if level >= self.levels.len() {
            self.levels.resize(level + 1, AtLevel::default());
        }
        let at = mem::replace(&mut self.levels[level], AtLevel { speed, ..AtLevel::default() });
        self.add_work(at.speed, at.working);
        self.tally.add_at_speed(0.0, at.not_working);
        self.tally.add_at_speed(at.speed, at.working);
        if self.reports_levels && level > 0 && at.working + at.not_working > 0.0 {
            add_at(&mut self.tally.at_level, level - 1, at.working + at.not_working);
        }
    }

    /// What has happened since the last tally, except for the figures of departed jobs.
    pub fn take_tally(&mut self) -> Tally {
        (0..self.levels.len()).for_each(|level| self.restart_level(level, self.levels[level].speed));
        mem::take(&mut self.tally).close()
    }
}

impl<J: JobLike> Recorder<J> for Meter<J> {
    #[inline(always)]
    fn spend(&mut self, activity: &Activity, time: f64, work: f64) {
        self.add_event(time, work);
        self.add_time(activity, time);
    }

    #[inline(always)]
    fn choose_speed(&mut self, is_new: bool) {
        self.tally.speed_changes += u64::from(is_new);
    }

    #[inline(always)]
    fn usage(&self, activity: &Activity, time: f64) -> Option<Usage> {
        (J::IS_WHOLE && self.observed.is_some() && activity.is_working())
            .then(|| Usage::new(time, time * self.power(activity) / activity.status.busy_cores))
    }

    #[inline(always)]
    fn depart(&mut self, job: J, response: f64) {
        self.departures.append_one(Departure { id: job.number(), response, size: job.info().size });
        if let Some(observed) = self.observed.as_mut().filter(|_| J::IS_WHOLE) {
            observed.push(job);
        }
    }

    #[inline(always)]
    fn end_busy_period(&mut self, jobs: u64, length: f64) {
        self.tally.busy.record(jobs, length);
    }
}
