//! Replays of a trace. Every job counts, and the clock stops at the last departure.

mod bounds;
mod by_size;
mod departed;
mod replayer;

use departed::Departed;
pub use replayer::{Replayer, Verdict};
use scenario::{Estimate, Metric, Outcome};

use crate::path::Path;
use crate::system::System;
use crate::warning::{Limit, Warning};
use crate::{Ending, Error, RunDetails, Simulation};

pub(crate) fn replay(system: &System) -> Result<Simulation, Error> {
    let (mut path, mut departed) = (Path::new(system, system.seed())?, Departed::default());
    let jobs = path.source.left();
    departed.reset(|_| true, None);
    while path.source.left() > 0 {
        if system.monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        departed.step(&mut path)?;
        if path.source.given().is_multiple_of(1 << 16) {
            system.monitor.report("jobs", path.source.given(), Some(jobs));
        }
    }
    let tally = departed.tally(&mut path)?;
    let mut outcome = Outcome::new("replay");
    for &metric in Metric::ALL.iter().filter(|&&metric| system.facts().applies(metric)) {
        match departed.value(metric, &tally, system) {
            value if !value.is_nan() => outcome.set(metric, Estimate::exact(value)),
            _ if metric == Metric::Slowdown => outcome.leave_out(metric, "every job has size 0"),
            _ => outcome.leave_out(metric, "the replay takes no time"),
        }
    }
    tally.write_shares(system.levels(), &mut outcome);
    overload(system).into_iter().for_each(|warning| outcome.warn(warning));
    let run = RunDetails::new(system.seed().0, Ending::EndOfTrace, &tally);
    outcome.by_size = by_size::responses(system, run.busy_periods.map_or(jobs, |periods| periods.most_jobs))?;
    Ok(Simulation { outcome, run })
}

fn overload(system: &System) -> Option<Warning> {
    let (load, facts) = (system.scenario.load()?, system.facts());
    let highest = facts.top_speed();
    let limits = [
        (highest, if highest == 1.0 { Limit::TopSpeed } else { Limit::RulesHighest(highest) }),
        (1.0, Limit::SpeedOne),
    ];
    let capacities = limits.into_iter().map(|(speed, at)| (facts.capacity_at(speed), at));
    let (capacity, at) = capacities.into_iter().find(|&(capacity, _)| load >= capacity * (1.0 - 1e-12))?;
    Some(Warning::Overload { load, capacity, at })
}
