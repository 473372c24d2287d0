//! From pooled records to an outcome: every metric that can be trusted, and a warning for each that cannot.

use scenario::{Metric, Outcome};

use super::pilot::Start;
use super::pool::Pool;
use super::stability;
use super::tails::{self, Flaw};
use crate::engine::Sum;
use crate::system::System;

const LONGER: &str = "simulate more jobs (`run.jobs`, or a smaller `run.precision`)";

/// Fewer busy periods than this say little about their length.
const FEW_BUSY_PERIODS: u64 = 100;
/// A percentile needs slower jobs from so many independent groups, and so many of them in all.
const FEW_GROUPS: usize = 4;
const FEW_SLOWER_JOBS: f64 = 20.0;
/// Of 64 groups, one that is as far out as all the others together gives about this skewness.
const WILD_SKEWNESS: f64 = 4.0;

pub(super) fn outcome(system: &System, start: &Start, pool: &Pool) -> Outcome {
    let mut outcome = Outcome::new("simulation");
    let mut unsound = Vec::<(String, Vec<Metric>)>::new();
    for &metric in Metric::ALL.iter().filter(|&&metric| system.applies(metric)) {
        match tails::flaw(system, metric) {
            Some(Flaw::Infinite(cause)) => {
                outcome.leave_out(metric, &format!("it is infinite, because {cause}"));
                continue;
            }
            Some(Flaw::InfiniteVariance(cause)) => {
                match unsound.iter_mut().find(|(other, _)| *other == cause) {
                    Some((_, metrics)) => metrics.push(metric),
                    None => unsound.push((cause, vec![metric])),
                }
            }
            None => {}
        }
        match scarcity(pool, metric) {
            Some(reason) => outcome.leave_out(metric, &reason),
            None => outcome.set(metric, pool.estimate(metric, &system.scenario)),
        }
    }
    for (cause, metrics) in &unsound {
        outcome.warnings.push(format!(
            "the intervals of {} may be far too narrow: their estimates have infinite variance, because {cause}. \
             `solve` is exact where it applies",
            list(metrics)
        ));
    }
    let warned = |metric| unsound.iter().any(|(_, metrics)| metrics.contains(&metric));
    let rare = rare_events(system, pool, &outcome, warned);
    outcome.warnings.extend(rare);
    check_settling(system, start, pool, &mut outcome);
    pool.tally.write_shares(system.levels(), &mut outcome);
    outcome
}

fn list(metrics: &[Metric]) -> String {
    metrics.iter().map(|metric| format!("`{metric}`")).collect::<Vec<_>>().join(", ")
}

/// Why the run has too few of the events that a metric rests on, if it has.
fn scarcity(pool: &Pool, metric: Metric) -> Option<String> {
    let (periods, jobs) = (pool.tally.busy.count, pool.tally.sums[Sum::Departures]);
    if let Some(share) = crate::replay::share_at_or_below(metric) {
        let few = jobs * (1.0 - share) < FEW_SLOWER_JOBS || pool.groups_in_tail(share) < FEW_GROUPS;
        return few.then(|| format!("too few busy periods had jobs that slow; {LONGER}"));
    }
    let needs_emptying = matches!(metric, Metric::Idle | Metric::BusyPeriod);
    (needs_emptying && periods < FEW_BUSY_PERIODS).then(|| format!("too few busy periods ended ({periods})"))
}

/// Heavy tails can spoil an interval although every moment is finite.
fn rare_events(
    system: &System,
    pool: &Pool,
    outcome: &Outcome,
    warned: impl Fn(Metric) -> bool,
) -> Option<String> {
    let jobs = pool.tally.sums[Sum::Departures];
    let is_doubtful = |&metric: &Metric| {
        let Some(estimate) = outcome.get(metric).filter(|_| !warned(metric)) else { return false };
        let doubt = estimate.error / estimate.value;
        doubt > 1e-9
            && (pool.spread(metric, &system.scenario).skewness > WILD_SKEWNESS
                || tails::unseen_share(system, metric, jobs) > doubt / 4.0)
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
    (!doubtful.is_empty()).then(|| {
        format!(
            "the intervals of {} may be too narrow: they hang on rare events, such as very large jobs, of \
             which this run has seen few; {LONGER}",
            list(&doubtful)
        )
    })
}

fn leave_out_unsettled(outcome: &mut Outcome, metrics: &[Metric]) {
    for &metric in metrics {
        if outcome.get(metric).is_some() {
            outcome.leave_out(metric, "it did not converge");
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
        system.speed_under_pressure().is_finite() || system.scenario.speed().switch_time > 0.0;
    let warning = if jobs_growing && !start.settled && can_be_unstable {
        let of_backlog = [Cost, Jobs, JobsVariance, Orbit, Response, Slowdown, P50, P90, P95, P99, P999];
        leave_out_unsettled(outcome, &of_backlog);
        "the backlog is still growing, so no figure is a steady state: the queue may be unstable. Lower the \
         load or raise the speeds"
            .into()
    } else if jobs_growing || work_growing {
        "the backlog is still growing, so the figures depend on the length of the run and may be off by more \
         than their intervals. Large jobs may be starving, as under SRPT with a coupled speed at high load"
            .into()
    } else if !start.settled {
        format!("the warm-up may be too short: the backlog had not settled when it ended; {LONGER}")
    } else if pool.cut_short {
        format!("a very long busy period was cut short, so the figures may be too low; {LONGER}")
    } else if start.empties && (periods < FEW_BUSY_PERIODS || jobs < 100.0 * stability::memory(system)) {
        format!(
            "the intervals may be too narrow: at this load the run has too few long busy periods; {LONGER}"
        )
    } else {
        return;
    };
    outcome.warnings.push(warning);
}
