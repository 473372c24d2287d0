//! From settings to a scenario: defaults, and the checks that span keys.

mod change;
mod inference;
mod power;
mod reader;
mod rule;
mod search;
mod servers;
mod speed;
mod workload;

pub(crate) use change::with_speed_rule;
use reader::Reader;
pub(crate) use workload::at_rate;

use crate::{
    Cost, Counted, Error, Inputs, Profile, Retrial, Run, Scenario, Scheduler, Settings, Sleep, Stop, Warning,
    Workload, keys,
};

/// Whether the speeds are given or sought, which decides some defaults.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    Evaluate,
    Search,
}

pub(crate) fn scenario(settings: &Settings, inputs: Inputs, purpose: Purpose) -> Result<Scenario, Error> {
    assemble(servers::with_absolute_load(settings.checked()?), inputs, purpose)
        .map_err(|error| settings.locate(error))
}

fn assemble(given: Settings, inputs: Inputs, purpose: Purpose) -> Result<Scenario, Error> {
    inference::check_keys(&given, &inputs)?;
    let keys = &mut Reader::new(&given);
    let profile = inputs.profile.as_ref();
    let inference =
        profile.map(|profile| inference::read(keys, profile, inputs.trace.as_ref())).transpose()?;
    let retrial = retrial(keys)?;
    let servers = servers::read(keys)?;
    let schedulers = schedulers(keys, retrial.is_some(), servers.cores, purpose)?;
    let workload = workload::read(keys, inputs.trace.as_ref())?;
    let estimate_sigma = workload::estimate_sigma(keys, &workload)?;
    let curve = power::curve(keys, profile.map(Profile::processor).or(inputs.processor.as_ref()))?;
    let speed = speed::read(keys, &curve, purpose, inference.is_none())?;
    if retrial.is_some() && speed.shadow.is_some() {
        return Err(Error::about("speed.shadow", "cannot go with retrials, to which no scheduler applies"));
    }
    let sleep = sleep(keys)?;
    let power = power::read(keys, curve, &speed.rule, sleep.is_some())?;
    let cost = cost(keys, &workload, retrial.is_some())?;
    let mut run = run(keys, &workload)?;
    if let Some(trace) = inputs.trace.as_ref().filter(|_| inference.is_some()) {
        // An inference server is only ever replayed, so it has no precision to reach and no budget.
        run.stop = Stop::Jobs(trace.jobs() as u64);
    }
    let scheduler = schedulers[0];
    let search = search::read(
        keys,
        search::Context {
            purpose,
            schedulers,
            servers,
            is_inference: inference.is_some(),
            speed: &speed,
            power: &power,
            workload: &workload,
        },
    )?;
    carry_reading_keys(keys, &inputs);
    let (mut filled, warnings) = keys.finish()?;
    if inference.is_some() {
        inference::drop_others(&mut filled);
    }
    let scenario = Scenario {
        given,
        filled,
        inputs,
        purpose,
        messages: warnings.iter().map(Warning::to_string).collect(),
        warnings,
        scheduler,
        workload,
        estimate_sigma,
        speed,
        power,
        sleep,
        retrial,
        servers,
        inference,
        cost,
        run,
        search,
    };
    servers::check_cores(&scenario)?;
    Ok(scenario)
}

fn carry_reading_keys(keys: &mut Reader<'_>, inputs: &Inputs) {
    for key in keys::for_reading() {
        let about_trace = keys::is_within(&key.name, "trace");
        if if about_trace {
            inputs.trace.is_some()
        } else {
            inputs.processor.is_some() || inputs.profile.is_some()
        } {
            keys.take(&key.name);
        }
    }
}

fn scheduler_named(name: &str) -> Result<Scheduler, Error> {
    if ["setf", "fb"].contains(&name) { Ok(Scheduler::Las) } else { name.parse() }
}

fn schedulers(
    keys: &mut Reader<'_>,
    retrial: bool,
    cores: usize,
    purpose: Purpose,
) -> Result<Vec<Scheduler>, Error> {
    if retrial {
        keys.ignore("scheduler", "no scheduler applies with retrials");
        return Ok(vec![Scheduler::Srpt]);
    }
    match (keys.word_or("scheduler", "srpt").as_str(), purpose) {
        ("all", Purpose::Search) => {
            Ok(Scheduler::ALL.iter().copied().filter(|each| cores == 1 || each.supports_cores()).collect())
        }
        ("all", Purpose::Evaluate) => Err(Error::about(
            "scheduler",
            "can be \"all\" only under `optimize`; to compare schedulers otherwise, use `sweep --vary scheduler=…`",
        )),
        (name, _) => Ok(vec![scheduler_named(name)?]),
    }
}

fn retrial(keys: &mut Reader<'_>) -> Result<Option<Retrial>, Error> {
    if !keys.has("retrial") {
        return Ok(None);
    }
    let rate = keys.required("retrial.rate", "retrials")?;
    Ok(Some(Retrial { rate, kind: keys.word_or("retrial.kind", "linear").parse()? }))
}

fn sleep(keys: &mut Reader<'_>) -> Result<Option<Sleep>, Error> {
    if !keys.has("sleep") {
        return Ok(None);
    }
    let setup_rate = keys.required("sleep.setup_rate", "a server that turns off")?;
    Ok(Some(Sleep { setup_rate, deactivation_rate: keys.number("sleep.deactivation_rate") }))
}

fn cost(keys: &mut Reader<'_>, workload: &Workload, retrial: bool) -> Result<Cost, Error> {
    let count = keys.word_or("cost.count", "jobs").parse()?;
    let tasks = matches!(workload, Workload::Model(model) if model.tasks);
    match count {
        Counted::Tasks if !tasks => {
            Err(Error::about("cost.count", "can be \"tasks\" only with `sizes.tasks = true`"))
        }
        Counted::Orbit if !retrial => {
            Err(Error::about("cost.count", "can be \"orbit\" only with `retrial.rate`"))
        }
        _ => Ok(Cost {
            holding: keys.number_or("cost.holding", 1.0),
            energy: keys.number_or("cost.energy", 1.0),
            count,
        }),
    }
}

fn run(keys: &mut Reader<'_>, workload: &Workload) -> Result<Run, Error> {
    if matches!(workload, Workload::Trace(_)) {
        keys.ignore("run.jobs", "a replay counts every job of the trace");
    }
    keys.one_of("run.jobs", "run.precision")?;
    keys.one_of("run.jobs", "run.max_jobs")?;
    let stop = match keys.whole("run.jobs") {
        Some(jobs) => Stop::Jobs(jobs),
        None => Stop::Precision {
            precision: keys.number_or("run.precision", 0.01),
            max_jobs: keys.whole_or("run.max_jobs", 200_000_000),
        },
    };
    let sizes = keys.numbers("run.sizes").unwrap_or_default();
    if sizes.len() > 1000 {
        return Err(Error::about("run.sizes", "may hold at most 1000 sizes"));
    }
    Ok(Run {
        stop,
        seed: keys.whole_or("run.seed", 1),
        sizes,
        max_queue: keys.whole_or("run.max_queue", 2_000_000) as usize,
    })
}
