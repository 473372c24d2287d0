//! Records pooled into a fixed number of independent groups, and the estimates that come from them.

use scenario::{Estimate, Metric, Scenario};

use super::histogram::{Histogram, resolution};
use super::replication::{Probes, Record};
use crate::interval::{Spread, jackknife, mean_interval};
use crate::record::{Sum, Sums, Tally};

/// Each round adds one replication to each group, so the groups stay alike and memory stays bounded.
#[derive(Clone, Debug, Default)]
pub(super) struct Pool {
    groups: Vec<Group>,
    pub tally: Tally,
    responses: Histogram,
    pub probes: Probes,
    pub replications: u64,
    pub warm_up: u64,
    pub effort: u64,
    stragglers: u64,
    pub cut_short: bool,
}

#[derive(Clone, Debug, Default)]
struct Group {
    sums: Sums,
    responses: Histogram,
    /// The sum of the probes' response times, and their number.
    probes: [f64; 2],
    growth: [f64; 2],
}

impl Pool {
    pub fn add(&mut self, group: usize, record: &Record) {
        if self.groups.len() <= group {
            self.groups.resize_with(group + 1, Group::default);
        }
        let group = &mut self.groups[group];
        group.sums.add(&record.tally.sums);
        group.responses.add(&record.responses);
        group.probes =
            [group.probes[0] + record.probes.response, group.probes[1] + record.probes.count as f64];
        group.growth = [0, 1].map(|index| group.growth[index] + record.growth[index]);
        self.tally.add(&record.tally);
        self.responses.add(&record.responses);
        self.probes.count += record.probes.count;
        self.probes.effort += record.probes.effort;
        self.probes.starved |= record.probes.starved;
        self.replications += u64::from(record.effort > 0);
        self.warm_up += record.warm_up;
        self.effort += record.effort;
        self.stragglers += record.stragglers;
        self.cut_short |= record.cut_short;
    }

    /// Cancelling can leave some groups empty.
    fn measured(&self) -> impl Iterator<Item = &Group> {
        self.groups.iter().filter(|group| group.sums[Sum::Time] > 0.0)
    }

    pub fn has_estimates(&self) -> bool {
        self.measured().count() >= 2
    }

    /// The spread of any metric but a percentile.
    pub fn spread(&self, metric: Metric, scenario: &Scenario) -> Spread {
        let groups: Vec<_> = self.measured().map(|group| group.sums.0).collect();
        jackknife(&groups, |sums| Sums(sums).value(metric, scenario))
    }

    pub fn estimate(&self, metric: Metric, scenario: &Scenario) -> Estimate {
        match metric.quantile() {
            Some(share) => self.percentile(share),
            None => self.spread(metric, scenario).estimate(),
        }
    }

    /// Woodruff's interval: that of the share of jobs below the estimate, read back off the histogram.
    fn percentile(&self, share: f64) -> Estimate {
        let value = self.responses.quantile(share);
        let counts = |group: &Group| [group.responses.count_up_to(value), group.responses.total()];
        let doubt = jackknife(&self.measured().map(counts).collect::<Vec<_>>(), ratio).error();
        let distances =
            [share - doubt, share + doubt].map(|share| (self.responses.quantile(share) - value).abs());
        Estimate::new(value, distances.into_iter().fold(resolution(value), f64::max))
    }

    /// How many groups saw a response time beyond the given share of all.
    pub fn groups_in_tail(&self, share: f64) -> usize {
        let value = self.responses.quantile(share);
        self.measured().filter(|group| group.responses.count_up_to(value) < group.responses.total()).count()
    }

    /// The mean response time of the probes.
    pub fn probed(&self) -> Estimate {
        jackknife(&self.groups.iter().map(|group| group.probes).collect::<Vec<_>>(), ratio).estimate()
    }

    /// Whether jobs that are about as old as their run hold enough work to matter. Then a longer run would hold
    /// older ones, though the work may rise too slowly for [`growing`](Self::growing) to see.
    pub fn is_starving(&self, scenario: &Scenario) -> bool {
        let work_of_a_job = self.tally.sums[Sum::Work] / self.tally.sums[Sum::Jobs];
        let held = self.stragglers as f64 / self.replications as f64 * work_of_a_job;
        held > self.spread(Metric::Work, scenario).standard_error
    }

    /// Whether the job count, and the work, rose by more than chance explains.
    pub fn growing(&self) -> [bool; 2] {
        [0, 1].map(|index| {
            let rise = mean_interval(&self.measured().map(|group| group.growth[index]).collect::<Vec<_>>());
            rise.mean > 2.0 * rise.error() && rise.mean > 0.0
        })
    }
}

fn ratio([sum, count]: [f64; 2]) -> f64 {
    sum / count
}
