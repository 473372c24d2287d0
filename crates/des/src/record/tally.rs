//! What a run adds up, and the metrics that follow from it.

use std::ops::{Index, IndexMut};

use scenario::{Counted, Metric, Outcome, Scenario, SpeedShare};
use serde::{Deserialize, Serialize};

use super::{BusyTally, Departure};
use crate::rare::rarely;

/// Something that is added up. Most are integrals over time; those of one server are summed over servers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sum {
    Time,
    Jobs,
    JobsSquared,
    Orbit,
    Work,
    Energy,
    Speed,
    SpeedSquared,
    SpeedChanges,
    IdleTime,
    BusyTime,
    BusyPeriods,
    LargestJobTasks,
    LargestJobChanges,
    Departures,
    Response,
    /// Departures of a size above 0.
    SizedDepartures,
    Slowdown,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sums(pub [f64; SUMS]);

const SUMS: usize = Sum::Slowdown as usize + 1;

impl Index<Sum> for Sums {
    type Output = f64;

    fn index(&self, sum: Sum) -> &f64 {
        &self.0[sum as usize]
    }
}

impl IndexMut<Sum> for Sums {
    fn index_mut(&mut self, sum: Sum) -> &mut f64 {
        &mut self.0[sum as usize]
    }
}

impl Sums {
    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, term)| *sum += term);
    }

    /// Counts departures and their response times.
    pub fn add_responses(&mut self, departures: &[Departure]) {
        self[Sum::Departures] += departures.len() as f64;
        self[Sum::Response] += departures.iter().map(|job| job.response).sum::<f64>();
    }

    /// Counts their slowdowns too, and hands each response time to `record`, all in one pass.
    #[inline]
    pub fn add_departures(&mut self, departures: &[Departure], mut record: impl FnMut(f64)) {
        let (mut responses, mut slowdowns, mut sized) = (0.0, 0.0, departures.len());
        for job in departures {
            record(job.response);
            responses += job.response;
            if job.size > 0.0 {
                slowdowns += job.response / job.size;
            } else {
                std::hint::cold_path();
                sized -= 1;
            }
        }
        self[Sum::Departures] += departures.len() as f64;
        self[Sum::Response] += responses;
        self[Sum::SizedDepartures] += sized as f64;
        self[Sum::Slowdown] += slowdowns;
    }

    /// The value of any metric but a percentile. It is not a number if there was nothing to average.
    pub fn value(&self, metric: Metric, scenario: &Scenario) -> f64 {
        let mean = |sum| self[sum] / self[Sum::Time];
        let per_server = |sum| mean(sum) / scenario.servers().count as f64;
        // Differences of rounded sums can come out just below 0.
        let variance = |square: f64, mean: f64| if square < mean * mean { 0.0 } else { square - mean * mean };
        match metric {
            Metric::Cost => {
                let count = match scenario.cost().count {
                    Counted::Jobs => Metric::Jobs,
                    Counted::Tasks => Metric::Tasks,
                    Counted::Orbit => Metric::Orbit,
                    _ => return f64::NAN,
                };
                scenario.cost().of(self.value(count, scenario), mean(Sum::Energy))
            }
            Metric::Jobs => mean(Sum::Jobs),
            // What is left of a task is exponential with mean 1, so there are as many tasks as there is work.
            Metric::Tasks | Metric::Work => mean(Sum::Work),
            Metric::Orbit => mean(Sum::Orbit).max(0.0),
            Metric::Response => self[Sum::Response] / self[Sum::Departures],
            Metric::Slowdown => self[Sum::Slowdown] / self[Sum::SizedDepartures],
            Metric::Power => mean(Sum::Energy),
            Metric::EnergyPerJob => self[Sum::Energy] / self[Sum::Departures],
            Metric::Speed => per_server(Sum::Speed),
            Metric::Idle => per_server(Sum::IdleTime),
            Metric::BusyPeriod => self[Sum::BusyTime] / self[Sum::BusyPeriods],
            Metric::JobsVariance => variance(mean(Sum::JobsSquared), mean(Sum::Jobs)),
            Metric::SpeedVariance => variance(per_server(Sum::SpeedSquared), per_server(Sum::Speed)),
            Metric::LargestJobTime => self[Sum::BusyTime] / self[Sum::LargestJobChanges],
            Metric::LargestJobSize => per_server(Sum::LargestJobTasks),
            Metric::SpeedChanges => mean(Sum::SpeedChanges),
            _ => f64::NAN,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub sums: Sums,
    pub busy: BusyTally,
    pub events: u64,
    /// Counted as a whole number while the run goes on, which is cheaper, and then moved to the sums.
    #[serde(skip)]
    pub(super) speed_changes: u64,
    /// The time at each count of all jobs.
    pub at_count: Vec<f64>,
    /// The servers' time at each level.
    pub at_level: Vec<f64>,
    /// The servers' time at each speed, rising; empty once there are too many.
    at_speed: Vec<(f64, f64)>,
    too_many_speeds: bool,
}

/// A rule that draws or computes speeds without a table seldom repeats one. One that counts jobs adds each
/// new speed at an end of the list, and has no such limit.
const MOST_SPEEDS: usize = 256;

/// Adds to an entry of a list that grows as needed.
#[inline(always)]
pub(crate) fn add_at(list: &mut Vec<f64>, index: usize, time: f64) {
    match list.get_mut(index) {
        Some(entry) => *entry += time,
        None => rarely(move || {
            list.resize(index, 0.0);
            list.push(time);
        }),
    }
}

impl Tally {
    pub fn has_too_many_speeds(&self) -> bool {
        self.too_many_speeds
    }

    #[inline]
    pub fn add_at_speed(&mut self, speed: f64, time: f64) {
        if self.too_many_speeds || time == 0.0 {
            return;
        }
        match self.at_speed.binary_search_by(|(other, _)| other.total_cmp(&speed)) {
            Ok(found) => self.at_speed[found].1 += time,
            Err(place) if self.at_speed.len() - place < MOST_SPEEDS => {
                self.at_speed.insert(place, (speed, time))
            }
            Err(_) => (self.at_speed, self.too_many_speeds) = (Vec::new(), true),
        }
    }

    /// Fills in the sums that follow from the rest.
    pub(super) fn close(mut self) -> Self {
        while self.at_count.last() == Some(&0.0) {
            self.at_count.pop();
        }
        for (jobs, time) in self.at_count.iter().enumerate() {
            self.sums[Sum::Time] += time;
            self.sums[Sum::Jobs] += jobs as f64 * time;
            self.sums[Sum::JobsSquared] += (jobs as f64).powi(2) * time;
        }
        self.sums[Sum::Orbit] += self.sums[Sum::Jobs] - self.sums[Sum::BusyTime];
        self.sums[Sum::SpeedChanges] = std::mem::take(&mut self.speed_changes) as f64;
        self.sums[Sum::BusyPeriods] = self.busy.count as f64;
        self
    }

    pub fn add(&mut self, other: &Self) {
        self.sums.add(&other.sums);
        self.busy.add(&other.busy);
        self.events += other.events;
        for (mine, theirs) in [(&mut self.at_count, &other.at_count), (&mut self.at_level, &other.at_level)] {
            theirs.iter().enumerate().for_each(|(index, &time)| add_at(mine, index, time));
        }
        self.too_many_speeds |= other.too_many_speeds;
        self.at_speed.extend(&other.at_speed);
        self.at_speed.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.at_speed.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 += if same { later.1 } else { 0.0 };
            same
        });
    }

    /// Writes the shares of time at each count, level and speed. `levels` is how many the rule has.
    pub fn write_shares(&self, levels: usize, outcome: &mut Outcome) {
        let shares = |times: &[f64]| {
            let total: f64 = times.iter().sum();
            if total > 0.0 { times.iter().map(|time| time / total).collect() } else { Vec::new() }
        };
        outcome.occupancy = shares(&self.at_count);
        outcome.levels = shares(&self.at_level);
        if (1..levels).contains(&outcome.levels.len()) {
            outcome.levels.resize(levels, 0.0);
        }
        if !self.too_many_speeds {
            let (speeds, times): (Vec<f64>, Vec<f64>) = self.at_speed.iter().copied().unzip();
            let pairs = speeds.into_iter().zip(shares(&times));
            outcome.speeds = pairs.map(|(speed, share)| SpeedShare { speed, share }).collect();
        }
    }
}
