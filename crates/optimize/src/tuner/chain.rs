//! The provably best speeds for a queue whose job count is a birth-and-death chain.
//!
//! State n has weight w(n) = Π load/rate(k) over k up to n, and the cost is the weighted mean of the states'
//! costs c(n). Some policy costs at most g exactly if the least Σ w(n)·(c(n) − g) is at most 0. That sum nests as
//! load/rate(1)·(c(1) − g + load/rate(2)·(c(2) − g + …)), and every factor is positive, so it can be minimised
//! from the inside out, one level at a time. Bisection on g does the rest.

use scenario::keys::MAX_LEVELS;
use scenario::{Counted, PowerCurve, Scenario, Value};

use crate::search::Space;
use crate::{allowed, policy};

/// Where any count may have its own speed, this many beyond the cores are tried first.
const FIRST_QUEUE: usize = 32;
/// Counts with a smaller share of the time have no effect on the cost that rounding would let through.
const NEGLIGIBLE: f64 = 1e-10;
/// With hundreds of cores the sum outgrows a float, so it is scaled down by this power of two, which is exact.
const HUGE: f64 = f64::from_bits((1023 + 400) << 52);

/// One server under processor sharing, with a scenario's load and costs.
#[derive(Clone, Copy)]
pub(super) struct Chain<'a> {
    space: &'a Space,
    setup: &'a Scenario,
    cores: usize,
    /// The speed at which all cores just keep up.
    load: f64,
    /// Idle power is the first plus the second times the power with one job.
    idle: (f64, f64),
    /// The cost of holding a job, and of a unit of energy.
    holding: f64,
    energy: f64,
}

impl<'a> Chain<'a> {
    pub fn new(setup: &'a Scenario, space: &'a Space) -> Self {
        let (cost, cores) = (setup.cost(), setup.servers().cores);
        // Under PS each job present has the tasks of a residual size, whatever the speeds.
        let counted = match setup.model() {
            Some(model) if cost.count == Counted::Tasks => {
                f64::midpoint(model.sizes.moment(2) / model.sizes.mean(), 1.0)
            }
            _ => 1.0,
        };
        let share = setup.settings().get("power.idle_share").and_then(Value::as_f64).filter(|_| cores == 1);
        Self {
            space,
            setup,
            cores,
            load: allowed::load(setup),
            idle: share.map_or((setup.power().idle, 0.0), |share| (0.0, share)),
            holding: cost.holding * counted,
            energy: cost.energy,
        }
    }

    /// The same chain with the cost of holding a job at `price` units of energy.
    pub fn at_price(&self, price: f64) -> Self {
        Self { holding: price, energy: 1.0, ..*self }
    }

    /// The speeds of least cost. Continuous ones are sought in any order; if they come out in order, they are
    /// the best in order too. `None` if no policy is stable, or continuous costs are not strictly convex.
    pub fn cheapest(&self) -> Option<Vec<f64>> {
        let best_at = |cost: f64| match self.setup.power().curve {
            _ if self.space.is_discrete() => Some(self.among_choices(cost)),
            PowerCurve::Formula { coefficient, exponent }
                if exponent > 1.0 && self.space.levels() >= self.cores =>
            {
                let weight = self.energy * coefficient;
                (weight > 0.0 && self.holding > 0.0).then(|| self.within_bounds(cost, weight, exponent))
            }
            _ => None,
        };
        let (mut low, mut high) = (1e-300_f64, 1e300_f64);
        let mut speeds = None;
        while high > low * (1.0 + 1e-15) {
            let middle = low.sqrt() * high.sqrt();
            if middle <= low || middle >= high {
                break;
            }
            match best_at(middle)? {
                (sum, found) if sum <= 0.0 => (high, speeds) = (middle, Some(found)),
                _ => low = middle,
            }
        }
        speeds.map(|speeds| self.with_even_start(speeds))
    }

    /// The speeds of least cost with as many levels as matter, and whether there could be that many.
    pub fn cheapest_at_any_count(&self) -> Option<(Vec<f64>, bool)> {
        let with = |levels: usize| Chain { space: &self.space.with_levels(levels), ..*self }.cheapest();
        let mut levels = (self.cores + FIRST_QUEUE).min(MAX_LEVELS);
        loop {
            let mut speeds = with(levels)?;
            let shares = self.shares(&speeds);
            let (reaches_top, is_enough) =
                (speeds[levels - 2] == self.space.top(), shares[levels] < NEGLIGIBLE);
            if is_enough && self.space.is_discrete() {
                speeds[levels - 1] = self.space.top();
            } else if is_enough {
                let needed = shares.iter().rposition(|&share| share >= NEGLIGIBLE).unwrap_or(0);
                speeds = with((needed + 1).max(self.cores).min(levels))?;
            }
            if reaches_top || is_enough || levels == MAX_LEVELS {
                return Some((policy::trimmed(speeds), reaches_top || is_enough));
            }
            levels = (2 * levels - self.cores).min(MAX_LEVELS);
        }
    }

    /// How much likelier `jobs` are than one fewer.
    fn ratio(&self, speed: f64, jobs: usize) -> f64 {
        self.load * self.cores as f64 / self.setup.rate(speed, jobs)
    }

    /// The share of time with 0, 1, … jobs. The last is for as many jobs as there are levels, or more.
    /// There must be a level for every core.
    fn shares(&self, speeds: &[f64]) -> Vec<f64> {
        let mut logs = vec![0.0];
        for (level, &speed) in speeds.iter().enumerate() {
            logs.push(logs[level] + libm::log(self.ratio(speed, level + 1)));
        }
        logs[speeds.len()] -= libm::log1p(-self.load / speeds[speeds.len() - 1]);
        let most = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let total: f64 = logs.iter().map(|log| libm::exp(log - most)).sum();
        logs.iter().map(|log| libm::exp(log - most) / total).collect()
    }

    /// With many cores the server is all but never near empty, and rounding sets the continuous speeds there.
    /// They take that of the first count that matters.
    fn with_even_start(&self, mut speeds: Vec<f64>) -> Vec<f64> {
        if self.cores > 1 && !self.space.is_discrete() {
            let first = self.shares(&speeds).iter().position(|&share| share >= NEGLIGIBLE).unwrap_or(0);
            let first = first.min(speeds.len() - 1);
            for level in 0..first {
                speeds[level] = speeds[first].clamp(self.space.lower[level], self.space.upper[level]);
            }
        }
        speeds
    }

    /// The part of the nested sum from `level` on, given the part after it, both multiplied by `scale`.
    fn nested(&self, level: usize, speed: f64, cost: f64, after: f64, scale: f64) -> f64 {
        let power = self.setup.power();
        let full = power.curve.at(speed);
        let excess = |jobs: usize| {
            let drawn = power.share_of(full, jobs.min(self.cores), self.cores);
            scale * (self.holding * jobs as f64 + self.energy * drawn - cost)
        };
        let with = |after: f64, jobs: usize| self.ratio(speed, jobs) * (excess(jobs) + after);
        let sum = if level + 1 < self.space.levels() {
            with(after, level + 1)
        } else if speed > self.load {
            // The last level serves every larger count too: a geometric series, once all cores are busy.
            let (all_busy, states) = (self.cores.max(level + 1), self.load / (speed - self.load));
            let series = states * (excess(all_busy) + scale * self.holding * states);
            (level + 1..all_busy).rev().fold(series, with)
        } else {
            f64::INFINITY
        };
        let idle = self.idle.0 + self.idle.1 * full;
        if level == 0 { sum + scale * self.energy * idle - scale * cost } else { sum }
    }

    /// A number with the sign of the least sum over discrete speeds in order, and those speeds.
    fn among_choices(&self, cost: f64) -> (f64, Vec<f64>) {
        // For each level and each of its speeds, the least sum and its speed among that one and the faster.
        let mut best: Vec<Vec<(f64, f64)>> = vec![Vec::new(); self.space.levels()];
        let from = |best: &[Vec<(f64, f64)>], level: usize, floor: f64| {
            best[level][self.space.choices_at(level).partition_point(|&speed| speed < floor)]
        };
        let mut scale = 1.0;
        for level in (0..best.len()).rev() {
            let mut least = (f64::INFINITY, self.space.upper[level]);
            let mut column = Vec::new();
            for &speed in self.space.choices_at(level).iter().rev() {
                let after = if level + 1 < best.len() { from(&best, level + 1, speed).0 } else { 0.0 };
                let sum = self.nested(level, speed, cost, after, scale);
                if sum < least.0 {
                    least = (sum, speed);
                }
                column.push(least);
            }
            if least.0 < -HUGE {
                column.iter_mut().for_each(|entry| entry.0 /= HUGE);
                scale /= HUGE;
            }
            column.reverse();
            best[level] = column;
        }
        let speeds = (0..best.len()).scan(0.0, |floor, level| {
            *floor = from(&best, level, *floor).1;
            Some(*floor)
        });
        (from(&best, 0, 0.0).0, speeds.collect())
    }

    /// The least sum over speeds within their bounds, when the energy of all cores costs `weight` · speed^`exponent`.
    fn within_bounds(&self, cost: f64, weight: f64, exponent: f64) -> (f64, Vec<f64>) {
        let mut speeds = vec![0.0; self.space.levels()];
        let mut after = 0.0;
        for level in (0..speeds.len()).rev() {
            let (lower, upper) = (self.space.lower[level], self.space.upper[level]);
            let busy = (level + 1).min(self.cores) as f64 / self.cores as f64;
            let (weight, idle_cores) = (busy * weight, (1.0 - busy) * self.energy * self.idle.0);
            let fixed = self.holding * (level + 1) as f64 + idle_cores - cost + after;
            let is_last = level + 1 == speeds.len();
            let share = if level == 0 { self.idle.1 } else { 0.0 };
            speeds[level] = if is_last || share > 0.0 {
                let pole = if is_last { self.load } else { 0.0 };
                // The slope of the sum times (speed − pole)²/load, which rises with the speed.
                let is_rising = |speed: f64| {
                    let (margin, energy) = (speed - pole, weight * libm::pow(speed, exponent));
                    let marginal = exponent * energy / speed * margin * (1.0 + share * margin / self.load);
                    margin > 0.0 && marginal > fixed + energy + 2.0 * self.holding * pole / margin
                };
                first_where(lower, upper, is_rising)
            } else {
                libm::pow(fixed.max(0.0) / (weight * (exponent - 1.0)), exponent.recip()).clamp(lower, upper)
            };
            after = self.nested(level, speeds[level], cost, after, 1.0);
        }
        (after, speeds)
    }
}

/// The least number from `low` (above 0) to `high` from which `holds` is true, or `high` if there is none.
fn first_where(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    if holds(low) {
        return low;
    }
    for _ in 0..64 {
        let middle = (low.sqrt() * high.sqrt()).clamp(low, high);
        *(if holds(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}
