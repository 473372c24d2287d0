//! The metrics of a replay.

use scenario::{Metric, Scenario, SpeedShare};

use crate::engine::{Record, Setup};

/// The mean of some values, or the percentile that `metric` is. It reorders them, and is NaN if there are none.
pub(crate) fn summary(metric: Metric, values: &mut [f64]) -> f64 {
    match metric.quantile() {
        Some(share) => percentile(values, share),
        None => values.iter().sum::<f64>() / values.len() as f64,
    }
}

/// NaN if there are no values.
pub(crate) fn percentile(values: &mut [f64], share: f64) -> f64 {
    des::parts::percentile(values, share).unwrap_or(f64::NAN)
}

/// A finished replay, from which any metric can be had.
#[derive(Clone, Copy)]
pub(crate) struct Figures<'a> {
    pub scenario: &'a Scenario,
    pub setup: &'a Setup<'a>,
    pub record: &'a Record,
}

impl<'a> Figures<'a> {
    /// The seconds that every request spends outside the server.
    pub fn overhead(self) -> f64 {
        self.setup.rows.last().map_or(0.0, |top| 1e-3 * top.overhead_ms)
    }

    /// Each request's `response`, `ttft` or `tpot`, in the order of arrival. A request of one token has no `tpot`: NaN.
    pub fn per_request(self, metric: Metric) -> impl Iterator<Item = f64> + 'a {
        let overhead = self.overhead();
        let requests = self.record.requests.iter().zip(self.setup.arrivals).zip(self.setup.tokens);
        requests.map(move |((served, arrival), tokens)| match metric {
            Metric::Ttft => served.first_token - arrival + overhead,
            Metric::Tpot => (served.departure - served.first_token) / f64::from(tokens.output - 1),
            _ => served.departure - arrival + overhead,
        })
    }

    /// A metric that applies, or NaN if no request has it. `scratch` only lends its memory.
    pub fn value(self, metric: Metric, scratch: &mut Vec<f64>) -> f64 {
        if let Some(of) = metric.per_job() {
            scratch.clear();
            scratch.extend(self.per_request(of).filter(|value| !value.is_nan()));
            return summary(metric, scratch);
        }
        let end = self.record.end;
        match metric {
            Metric::Cost => self.scenario.cost().of(self.present(), self.energy() / end),
            Metric::Jobs => self.present(),
            Metric::Power => self.energy() / end,
            Metric::EnergyPerJob => self.energy() / self.setup.arrivals.len() as f64,
            Metric::EnergyPerToken => {
                self.energy() / self.setup.tokens.iter().map(|tokens| f64::from(tokens.output)).sum::<f64>()
            }
            Metric::Speed => self.speeds().map(|each| each.speed * each.share).sum(),
            Metric::Idle => self.idle_time() / self.server_time(),
            Metric::SpeedChanges => self.record.clock_changes as f64 / end,
            _ => f64::NAN,
        }
    }

    /// The share of a server's time at each speed, from 0.
    pub fn speeds(self) -> impl Iterator<Item = SpeedShare> + 'a {
        let speeds = self.scenario.processor().into_iter().flat_map(|table| table.speeds());
        let busy = speeds.zip(&self.record.busy).map(|(&speed, busy)| (speed, busy[0] + busy[1]));
        let times = [(0.0, self.idle_time())].into_iter().chain(busy).filter(|each| each.1 > 0.0);
        times.map(move |(speed, time)| SpeedShare { speed, share: time / self.server_time() })
    }

    /// The mean number of requests in the servers.
    fn present(self) -> f64 {
        let stays =
            self.record.requests.iter().zip(self.setup.arrivals).map(|(served, at)| served.departure - at);
        stays.sum::<f64>() / self.record.end
    }

    fn server_time(self) -> f64 {
        self.record.end * self.setup.servers as f64
    }

    fn idle_time(self) -> f64 {
        let idle = self.server_time() - self.record.busy.iter().flatten().sum::<f64>();
        // What is left of a server that never rests is rounding.
        if idle > 1e-12 * self.server_time() { idle } else { 0.0 }
    }

    fn energy(self) -> f64 {
        let steps = self.setup.rows.iter().zip(&self.record.busy);
        let working: f64 =
            steps.map(|(row, busy)| row.power_w * busy[0] + row.prompt_power_w * busy[1]).sum();
        working + self.scenario.power().idle * self.idle_time()
    }
}
