//! Which metrics a model's laws make infinite, or give an estimate of infinite variance.
//!
//! A job of size x adds about x^k to a metric's integral. The metric is finite if the k-th moment of the
//! sizes is, and its confidence interval is sound if the 2k-th is.

use super::Facts;
use crate::{Cause, Counted, Dispatch, Family, Feature, Metric, PowerCurve, Scheduler, SpeedRule};

/// What is infinite about a metric.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Divergence {
    /// The metric itself.
    Mean(Cause),
    /// The variance of its estimate, so that a simulation's interval may be far too narrow.
    Variance(Cause),
}

impl Facts<'_> {
    /// Why a metric is infinite in the steady state, if it is known to be.
    pub fn why_infinite(&self, metric: Metric) -> Option<Cause> {
        if let Divergence::Mean(cause) = self.divergence(metric)? { Some(cause) } else { None }
    }

    /// What is infinite about a metric, as far as is known. Nothing is for a trace.
    pub fn divergence(&self, metric: Metric) -> Option<Divergence> {
        let model = self.model()?;
        let near_zero = model.sizes.exponent_near_zero();
        let is_slowdown = metric == Metric::Slowdown;
        let tiny_jobs_wait = is_slowdown && self.tiny_jobs_wait();
        if let Family::Pareto { shape, .. } = model.sizes.family() {
            let order = self.deciding_moment(metric);
            if shape <= order && (self.counts_work(metric) || !self.serves_past_a_large_job()) {
                return Some(Divergence::Mean(Cause::ParetoSizes(shape)));
            }
            if shape <= 2.0 * order {
                return Some(Divergence::Variance(Cause::ParetoSizes(shape)));
            }
        }
        // Under LCFS a job of size x is preempted with a probability of about x, which is worth one order.
        let seldom_wait = is_slowdown && self.scheduler == Some(Scheduler::Lcfs);
        match model.gaps.family() {
            _ if tiny_jobs_wait && near_zero <= 1.0 => Some(Divergence::Mean(Cause::TinyJobsWait)),
            _ if (tiny_jobs_wait && near_zero <= 2.0) || (seldom_wait && near_zero <= 1.0) => {
                Some(Divergence::Variance(Cause::TinyJobsWait))
            }
            Family::Pareto { shape, .. } if shape <= 2.0 && is_time_average(metric) => {
                Some(Divergence::Variance(Cause::ParetoGaps(shape)))
            }
            _ => None,
        }
    }

    /// The order k of the moment of the sizes that decides whether a metric is finite.
    pub fn deciding_moment(&self, metric: Metric) -> f64 {
        let scenario = self.scenario;
        // A job that blocks the server for a time t gathers t jobs behind it, which may raise the speed.
        let (blocked_time, speed) = match self.rule.unwrap_or(&scenario.speed.rule) {
            &SpeedRule::Coupled { alpha, .. } if self.speed_under_pressure().is_infinite() => {
                (alpha / (alpha + 1.0), alpha.recip())
            }
            _ => (1.0, 0.0),
        };
        let blocks = self.large_jobs_block();
        let sets_speed = scenario.speed.shadow.map_or(blocks, |shadow| shadow.lets_large_jobs_block(false));
        let blocked_time = if sets_speed { blocked_time } else { 1.0 };
        let of_count =
            |power: f64, blocks| if blocks { ((1.0 + power) * blocked_time).max(1.0) } else { 1.0 };
        let exponent =
            if let PowerCurve::Formula { exponent, .. } = scenario.power.curve { exponent } else { 0.0 };
        match metric {
            _ if self.counts_work(metric) => 1.0 + blocked_time,
            Metric::Jobs | Metric::Orbit | Metric::Response | Metric::Slowdown => of_count(1.0, blocks),
            Metric::JobsVariance => of_count(2.0, blocks),
            Metric::Power | Metric::EnergyPerJob => of_count(speed * exponent, sets_speed),
            Metric::SpeedVariance => of_count(speed * 2.0, sets_speed),
            Metric::Cost if scenario.cost.holding == 0.0 => self.deciding_moment(Metric::Power),
            Metric::Cost => self.deciding_moment(Metric::Jobs).max(self.deciding_moment(Metric::Power)),
            _ => 1.0,
        }
    }

    /// Whether the metric counts a job by what is left of it, so that a large one weighs on it even when alone.
    fn counts_work(&self, metric: Metric) -> bool {
        let cost = self.scenario.cost;
        matches!(metric, Metric::Work | Metric::Tasks | Metric::LargestJobSize)
            || (metric == Metric::Cost && cost.holding > 0.0 && cost.count == Counted::Tasks)
    }

    fn large_jobs_block(&self) -> bool {
        let estimated = self.scenario.has(Feature::Estimates);
        self.scenario.has(Feature::Retrial)
            || self.scheduler.is_some_and(|scheduler| scheduler.lets_large_jobs_block(estimated))
    }

    fn tiny_jobs_wait(&self) -> bool {
        // Under FSP a job that is behind the virtual queue goes before every newcomer.
        let runs_late = self.scheduler == Some(Scheduler::Fsp) && !self.keeps_up_with_virtual_queue();
        self.large_jobs_block()
            || runs_late
            || self.scenario.has(Feature::Sleep)
            || (self.scenario.has(Feature::SwitchTime) && self.one_speed().is_none())
    }

    /// Whether other cores or servers can take the load while a large job holds one. The moments that are needed
    /// are then lower, and not known in general.
    fn serves_past_a_large_job(&self) -> bool {
        let servers = self.scenario.servers;
        let avoids_it =
            servers.count > 1 && !matches!(servers.dispatch, Dispatch::Random | Dispatch::RoundRobin);
        let others = self.capacity() * (1.0 - (servers.cores as f64).recip());
        avoids_it || (servers.cores > 1 && self.model().is_some_and(|model| model.load() <= others))
    }
}

fn is_time_average(metric: Metric) -> bool {
    metric.quantile().is_none() && !matches!(metric, Metric::Response | Metric::Slowdown | Metric::BusyPeriod)
}
