//! From how a server's time is spent to its power, speeds and levels.

use scenario::{Estimate, Metric, Omission, Outcome, Scheduler, SpeedRule, SpeedShare};

use super::Server;

/// Shares of one server's time.
pub(super) struct Usage {
    /// With no job.
    pub empty: f64,
    /// Serving, with 1, 2, … jobs present. The last may include larger counts that have the same speed and busy cores.
    pub serving: Vec<f64>,
    /// Not serving, with 1, 2, … jobs present.
    pub paused: Vec<f64>,
    /// On and not serving, nor setting up.
    pub standby: f64,
    pub setup: f64,
    /// Relative, in each share.
    pub error: f64,
}

impl Usage {
    /// For a server that serves whenever it has a job.
    pub fn busy(empty: f64, serving: Vec<f64>, error: f64) -> Self {
        Self { empty, serving, paused: Vec::new(), standby: empty, setup: 0.0, error }
    }

    pub fn estimate(&self, value: f64) -> Estimate {
        Estimate::new(value, value.abs() * self.error)
    }

    pub fn record(&self, server: &Server, outcome: &mut Outcome) {
        let power = server.scenario.power();
        let counts = self.serving.iter().zip(1..).filter(|(share, _)| **share > 0.0);
        let serving: f64 =
            counts.map(|(share, jobs)| share * server.scenario.power_at(server.rule.speed(jobs), jobs)).sum();
        outcome.set(
            Metric::Power,
            self.estimate(serving + self.standby * power.idle + self.setup * power.setup),
        );
        // A share that has underflowed is still known to be tiny.
        outcome
            .set(Metric::Idle, Estimate::new(self.empty, (self.empty * self.error).max(f64::MIN_POSITIVE)));
        if server.options.cost_only {
            return;
        }
        self.record_busy_period(server.arrival_rate, outcome);
        let speeds = self.speeds(server);
        let mean = match server.cores() {
            // A stable server does the work that arrives.
            1 => Estimate::new(server.load(), 4.0 * f64::EPSILON * server.load()),
            _ => self.estimate(speeds.iter().map(|each| each.share * each.speed).sum()),
        };
        let variance = speeds.iter().map(|each| each.share * (each.speed - mean.value).powi(2)).sum();
        outcome.set(Metric::Speed, mean);
        outcome.set(Metric::SpeedVariance, self.estimate(variance));
        outcome.speeds = speeds;
        outcome.speeds.retain(|each| each.speed == 0.0 || each.share > 1e-16);
        outcome.levels = self.levels(server);
        if counts_speed_changes(server) {
            let changes =
                self.serving.iter().zip(1..).filter(|(_, jobs)| arrival_changes_speed(server, *jobs));
            let share = changes.fold(0.0, |sum, (share, _)| sum + share);
            outcome.set(Metric::SpeedChanges, self.estimate(2.0 * server.arrival_rate * share));
        }
    }

    /// Busy periods alternate with empty ones, which last until the next arrival.
    fn record_busy_period(&self, arrival_rate: f64, outcome: &mut Outcome) {
        let length = self.serving.iter().chain(&self.paused).sum::<f64>() / (arrival_rate * self.empty);
        if length.is_finite() && self.empty.is_normal() {
            outcome.set(Metric::BusyPeriod, Estimate::new(length, 2.0 * self.error * length));
        } else {
            outcome.omit(Metric::BusyPeriod, Omission::SeldomEmpty);
        }
    }

    /// The share at each speed, rising from 0.
    fn speeds(&self, server: &Server) -> Vec<SpeedShare> {
        let resting = SpeedShare { speed: 0.0, share: self.empty + self.paused.iter().sum::<f64>() };
        let serving = self.serving.iter().zip(1..).filter(|(share, _)| **share > 0.0);
        let mut speeds = vec![resting];
        speeds.extend(serving.map(|(&share, jobs)| SpeedShare { speed: server.rule.speed(jobs), share }));
        speeds.sort_by(|a, b| a.speed.total_cmp(&b.speed));
        speeds.dedup_by(|next, kept| {
            let same = next.speed == kept.speed;
            if same {
                kept.share += next.share;
            }
            same
        });
        speeds
    }

    pub fn levels(&self, server: &Server) -> Vec<f64> {
        let SpeedRule::Levels(levels) = &server.scenario.speed().rule else { return Vec::new() };
        let mut shares = vec![0.0; levels.len()];
        shares[0] = self.empty;
        for (index, share) in self.serving.iter().enumerate().chain(self.paused.iter().enumerate()) {
            shares[index.min(levels.len() - 1)] += share;
        }
        shares
    }
}

/// Whether each change of speed at an arrival is undone by one change at a departure. Under LAS, jobs of equal size
/// leave together.
fn counts_speed_changes(server: &Server) -> bool {
    let leave_together =
        server.scheduler == Scheduler::Las && !server.tasks && server.sizes.atoms().is_some();
    server.scenario.has_one_speed() || !(leave_together || server.pauses())
}

pub(super) fn arrival_changes_speed(server: &Server, jobs: usize) -> bool {
    server.rule.speed(jobs + 1) != server.rule.speed(jobs)
}

pub(super) fn scaled(estimate: Estimate, factor: f64) -> Estimate {
    Estimate::new(estimate.value * factor, estimate.error * factor)
}
