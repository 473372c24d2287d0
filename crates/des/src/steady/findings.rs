//! From pooled records to an outcome: every metric that can be trusted, and a warning for each that cannot.

use scenario::{Cause, Divergence, Metric, Omission, Outcome};

use super::pilot::Start;
use super::pool::Pool;
use super::stability;
use crate::record::Sum;
use crate::system::System;
use crate::warning::Warning;

/// Fewer busy periods than this say little about their length.
const FEW_BUSY_PERIODS: u64 = 100;
/// A percentile needs slower jobs from so many independent groups, and so many of them in all.
const FEW_GROUPS: usize = 4;
const FEW_SLOWER_JOBS: f64 = 20.0;
/// Of 64 groups, one that is as far out as all the others together gives about this skewness.
const WILD_SKEWNESS: f64 = 4.0;

pub(super) fn outcome(system: &System, start: &Start, pool: &Pool) -> Outcome {
    let mut outcome = Outcome::new("simulation");
    let mut unsound = Vec::<(Cause, Vec<Metric>)>::new();
    for &metric in Metric::ALL.iter().filter(|&&metric| system.facts().applies(metric)) {
        match system.facts().divergence(metric) {
            Some(Divergence::Mean(cause)) => {
                outcome.omit(metric, Omission::Infinite(cause));
                continue;
            }
            Some(Divergence::Variance(cause)) => {
                match unsound.iter_mut().find(|(other, _)| *other == cause) {
                    Some((_, metrics)) => metrics.push(metric),
                    None => unsound.push((cause, vec![metric])),
                }
            }
            None => {}
        }
        match scarcity(pool, metric) {
            Some(reason) => outcome.omit(metric, reason),
            None => outcome.set(metric, pool.estimate(metric, &system.scenario)),
        }
    }
    for (cause, metrics) in &unsound {
        outcome.warn(Warning::InfiniteVariance(metrics.clone(), *cause));
    }
    let warned = |metric| unsound.iter().any(|(_, metrics)| metrics.contains(&metric));
    rare_events(system, pool, &outcome, warned).into_iter().for_each(|warning| outcome.warn(warning));
    check_settling(system, start, pool, &mut outcome);
    pool.tally.write_shares(system.levels(), &mut outcome);
    outcome
}

/// Why the run has too few of the events that a metric rests on, if it has.
fn scarcity(pool: &Pool, metric: Metric) -> Option<Omission> {
    let (periods, jobs) = (pool.tally.busy.count, pool.tally.sums[Sum::Departures]);
    if let Some(share) = metric.quantile() {
        let few = jobs * (1.0 - share) < FEW_SLOWER_JOBS || pool.groups_in_tail(share) < FEW_GROUPS;
        return few.then_some(Omission::FewSlowJobs);
    }
    let needs_emptying = matches!(metric, Metric::Idle | Metric::BusyPeriod);
    (needs_emptying && periods < FEW_BUSY_PERIODS).then_some(Omission::FewBusyPeriods(periods))
}

/// Heavy tails can spoil an interval although every moment is finite.
fn rare_events(
    system: &System,
    pool: &Pool,
    outcome: &Outcome,
    warned: impl Fn(Metric) -> bool,
) -> Option<Warning> {
    let jobs = pool.tally.sums[Sum::Departures];
    let is_doubtful = |&metric: &Metric| {
        let Some(estimate) = outcome.get(metric).filter(|_| !warned(metric)) else { return false };
        let doubt = estimate.error / estimate.value;
        doubt > 1e-9
            && (pool.spread(metric, &system.scenario).skewness > WILD_SKEWNESS
                || stability::unseen_share(system, metric, jobs) > doubt / 4.0)
    };
    let means = [
        Metric::Cost,
        Metric::Jobs,
        Metric::Tasks,
        Metric::Orbit,
        Metric::Work,
        Metric::Response,
        Metric::Power,
    ];
    let doubtful: Vec<_> = means.into_iter().filter(is_doubtful).collect();
    (!doubtful.is_empty()).then_some(Warning::RareEvents(doubtful))
}

fn leave_out_unsettled(outcome: &mut Outcome, metrics: &[Metric]) {
    for &metric in metrics {
        if outcome.get(metric).is_some() {
            outcome.omit(metric, Omission::NotConverged);
        }
    }
}

fn check_settling(system: &System, start: &Start, pool: &Pool, outcome: &mut Outcome) {
    use Metric::*;
    let [jobs_growing, work_growing] = pool.growing();
    let work_growing = work_growing || pool.is_starving(&system.scenario);
    if work_growing {
        leave_out_unsettled(outcome, &[Work, Tasks, LargestJobSize, LargestJobTime]);
    }
    let (jobs, periods) = (pool.tally.sums[Sum::Departures], pool.tally.busy.count);
    let can_be_unstable =
        system.facts().speed_under_pressure().is_finite() || system.scenario.speed().switch_time > 0.0;
    let warning = if jobs_growing && !start.settled && can_be_unstable {
        let of_backlog = [Cost, Jobs, JobsVariance, Orbit, Response, Slowdown, P50, P90, P95, P99, P999];
        leave_out_unsettled(outcome, &of_backlog);
        Warning::MayBeUnstable
    } else if jobs_growing || work_growing {
        Warning::BacklogGrowing
    } else if !start.settled {
        Warning::ShortWarmUp
    } else if pool.cut_short {
        Warning::BusyPeriodCutShort
    } else if start.empties && (periods < FEW_BUSY_PERIODS || jobs < 100.0 * stability::memory(system)) {
        Warning::FewLongBusyPeriods
    } else {
        return;
    };
    outcome.warn(warning);
}
