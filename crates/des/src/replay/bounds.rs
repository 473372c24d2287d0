//! Proof, partway through a replay, that a metric will end above a bound.

use scenario::Metric;

use super::Departed;
use crate::path::Path;
use crate::percentile::rank;
use crate::record::Sum;
use crate::system::System;

/// A floor must clear a bound by more than rounding.
const MARGIN: f64 = 1.0 + 1e-9;

pub(super) struct Bounds<'a> {
    bounds: &'a [(Metric, f64)],
    /// For each bound on a percentile, the jobs that have been slower.
    slower: Vec<usize>,
    jobs: f64,
    /// The work that has yet to arrive.
    work_to_come: f64,
    top_speed: f64,
    /// The least power at any time, and the least energy beyond that per unit of work.
    floor_power: f64,
    floor_energy: f64,
    /// The arrival times, if the engine's energy is up to date at each.
    arrivals: Option<&'a [f64]>,
}

impl<'a> Bounds<'a> {
    pub fn new(bounds: &'a [(Metric, f64)], system: &'a System, work: f64) -> Self {
        let (scenario, cores) = (&system.scenario, system.scenario.servers().cores);
        let speeds = match (scenario.speed().rule.levels(), scenario.processor()) {
            ([], Some(table)) => table.speeds(),
            (levels, _) => levels,
        };
        let power = |&speed: &f64| system.curve.power.power(speed);
        let least = |values: &mut dyn Iterator<Item = f64>| values.reduce(f64::min).unwrap_or(0.0);
        let floor_power = match scenario.sleep() {
            Some(_) => 0.0,
            None => least(&mut speeds.iter().map(power)).min(scenario.power().idle),
        };
        let single = scenario.servers().count == 1;
        Self {
            bounds,
            slower: vec![0; bounds.len()],
            jobs: system.source.left() as f64,
            work_to_come: work,
            top_speed: system.facts().top_speed(),
            floor_power,
            floor_energy: least(
                &mut speeds.iter().map(|speed| (power(speed) - floor_power) / scenario.rate(*speed, cores)),
            ),
            arrivals: scenario.trace().filter(|_| single).map(|trace| trace.arrivals()),
        }
    }

    /// Takes in the block that the path has just run. Returns a metric that is sure to exceed its bound.
    pub fn broken(&mut self, path: &mut Path, departed: &Departed) -> Option<Metric> {
        self.work_to_come -= path.block.sizes().iter().sum::<f64>();
        for (place, &(metric, bound)) in self.bounds.iter().enumerate() {
            let broken = match (metric, metric.quantile()) {
                (_, Some(share)) => {
                    self.slower[place] += path.departures().iter().filter(|job| job.response > bound).count();
                    self.slower[place] > self.jobs as usize - rank(share, self.jobs as usize)
                }
                (Metric::Response, _) => {
                    let floor = departed.sums[Sum::Response] + self.work_to_come / self.top_speed;
                    floor > bound * self.jobs * MARGIN
                }
                (Metric::EnergyPerJob, _) => self.least_energy(path) > bound * self.jobs * MARGIN,
                _ => false,
            };
            if broken {
                return Some(metric);
            }
        }
        None
    }

    fn least_energy(&self, path: &mut Path) -> f64 {
        let to_come = self.arrivals.and_then(|arrivals| {
            let time_left = arrivals.last()? - arrivals.get(path.source.given() as usize)?;
            Some(time_left * self.floor_power + path.engine.work() * self.floor_energy)
        });
        path.engine.energy() + self.work_to_come * self.floor_energy + to_come.unwrap_or(0.0)
    }
}
