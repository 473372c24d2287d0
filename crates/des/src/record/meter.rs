//! Adds up what any number of servers do.

use std::mem;

use scenario::{Power, Scenario};

use super::{Activity, Departure, Recorder, Sum, Tally, add_at};
use crate::control::{Mode, Setting, SpeedTable};
use crate::job::{JobLike, Usage};
use crate::rare::{Append, rarely};
use crate::schedule::Status;

#[derive(Clone)]
pub(crate) struct Meter<J> {
    /// The jobs that have left since the list was last cleared.
    pub departures: Vec<Departure>,
    /// In an observed run, the same jobs whole, until the observers have seen them.
    pub observed: Option<Vec<J>>,
    /// Its counts are those of each server.
    pub tally: Tally,
    /// Where the speed follows a count, the time at each count is all that an event adds to. These turn it into
    /// power, speed and levels when the tally is taken: the speeds, and the time at each count that was spent
    /// serving by a shadow's count, or waiting for a retrial.
    speeds: Option<SpeedTable>,
    by_shadow: Vec<f64>,
    vacant: Vec<f64>,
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
    pub fn new(
        scenario: &Scenario,
        speeds: Option<SpeedTable>,
        reports_levels: bool,
        observed: bool,
    ) -> Self {
        Self {
            departures: Vec::new(),
            observed: observed.then(Vec::new),
            tally: Tally::default(),
            speeds,
            by_shadow: Vec::new(),
            vacant: Vec::new(),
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

    /// Adds all that follows from the time that is spent in an activity.
    #[inline(always)]
    fn add_time(&mut self, activity: &Activity, time: f64) {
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

    /// The time that has been added only to a count, with what the server did then.
    fn by_count(&mut self) -> Vec<(Activity, f64)> {
        let Some(speeds) = &mut self.speeds else { return Vec::new() };
        let (idle, busy) = self.tally.at_count.split_at(self.tally.at_count.len().min(1));
        let busy = self.by_shadow.get(1..).unwrap_or(busy);
        let mut found = Vec::new();
        for (jobs, &time) in idle.iter().chain(busy).enumerate() {
            let (setting, status, vacant) =
                (speeds.at(jobs), Status::PLAIN, self.vacant.get(jobs).unwrap_or(&0.0));
            let serving =
                Activity { setting, follows_count: true, mode: Mode::On, busy: jobs > 0, jobs, status };
            let waiting = Activity { busy: false, status: Status { vacant: true, ..status }, ..serving };
            found.extend(
                [(serving, time - vacant), (waiting, *vacant)].into_iter().filter(|part| part.1 > 0.0),
            );
        }
        found
    }

    /// The energy in the next tally.
    pub fn energy(&mut self) -> f64 {
        let by_count = self.by_count().into_iter().map(|(activity, time)| time * self.power(&activity));
        self.tally.sums[Sum::Energy] + by_count.sum::<f64>()
    }

    /// What has happened since the last tally, except for the figures of departed jobs. With several servers,
    /// `at_total` is the time at each count of all their jobs.
    pub fn take_tally(&mut self, at_total: Option<Vec<f64>>) -> Tally {
        self.by_count().into_iter().for_each(|(activity, time)| self.add_time(&activity, time));
        (0..self.levels.len()).for_each(|level| self.restart_level(level, self.levels[level].speed));
        let mut tally = mem::take(&mut self.tally);
        (tally.at_count, self.by_shadow, self.vacant) =
            (at_total.unwrap_or(tally.at_count), Vec::new(), Vec::new());
        tally.close()
    }
}

impl<J: JobLike> Recorder<J> for Meter<J> {
    #[inline(always)]
    fn spend(&mut self, activity: &Activity, time: f64, work: f64) {
        add_at(&mut self.tally.at_count, activity.jobs, time);
        self.tally.sums[Sum::Work] += time * work;
        self.tally.events += 1;
        if !activity.follows_count {
            self.add_time(activity, time);
        } else if activity.status.vacant {
            add_at(&mut self.vacant, activity.jobs, time);
        } else if let Some(jobs) = activity.status.shadow_jobs.filter(|_| activity.busy) {
            add_at(&mut self.by_shadow, jobs.max(1), time);
        }
    }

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
