use super::reader::Reader;
use crate::keys::percentage;
use crate::{Error, Feature, Scenario, Scheduler, Servers, Settings};

pub(super) fn read(keys: &mut Reader<'_>) -> Result<Servers, Error> {
    Ok(Servers {
        count: keys.whole_or("servers.count", 1) as usize,
        dispatch: keys.word_or("servers.dispatch", "random").parse()?,
        // No default is filled in, so that a scenario without cores is stored as it always was.
        cores: keys.whole("servers.cores").unwrap_or(1) as usize,
    })
}

/// The keys with a load such as "70%" worked out: that share of what all cores can serve at speed 1.
pub(super) fn with_absolute_load(mut given: Settings) -> Settings {
    let count = |key| given.get(key).and_then(|count| count.as_f64()).unwrap_or(1.0);
    let cores = count("servers.count") * count("servers.cores");
    for key in ["arrivals.load", "trace.load"] {
        if let Some(share) = given.get(key).and_then(|load| percentage(load.as_str()?)) {
            given.set(key, share * cores);
        }
    }
    given
}

/// Refuses what has no meaning on a server with several cores.
pub(super) fn check_cores(scenario: &Scenario) -> Result<(), Error> {
    if !scenario.has(Feature::Cores) {
        return Ok(());
    }
    let single_core = [
        (Feature::Retrial, "retrial.rate"),
        (Feature::Sleep, "sleep.setup_rate"),
        (Feature::Tasks, "sizes.tasks"),
        (Feature::Shadow, "speed.shadow"),
    ];
    let clash = match single_core.into_iter().find(|&(feature, _)| scenario.has(feature)) {
        Some((feature, key)) => format!("{feature} (`{key}`)"),
        None if scenario.scheduler.supports_cores() => return Ok(()),
        None => format!("the scheduler `{}`", scenario.scheduler),
    };
    let schedulers: Vec<_> =
        Scheduler::ALL.iter().filter(|each| each.supports_cores()).map(|each| each.name()).collect();
    Err(Error::about(
        "servers.cores",
        format!(
            "above 1 cannot go with {clash}. Cores go with the schedulers {}, and with every speed rule, \
             estimated sizes, `speed.switch_time` and several servers",
            schedulers.join(", ")
        ),
    ))
}
