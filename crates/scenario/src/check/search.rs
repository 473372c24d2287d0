use super::Purpose;
use super::reader::Reader;
use crate::{Error, Metric, Power, Scheduler, Search, SearchMethod, Servers, Speed, SpeedRule, Workload};

/// The parts of the scenario that the search's defaults depend on.
pub(super) struct Context<'a> {
    pub purpose: Purpose,
    pub schedulers: Vec<Scheduler>,
    pub servers: Servers,
    pub is_inference: bool,
    pub speed: &'a Speed,
    pub power: &'a Power,
    pub workload: &'a Workload,
}

pub(super) fn read(keys: &mut Reader<'_>, context: Context<'_>) -> Result<Search, Error> {
    // One file serves every command, so the others carry these keys along, but without their defaults.
    keys.carry("optimize");
    match context.purpose {
        Purpose::Search => search(keys, context),
        Purpose::Evaluate => search(&mut keys.scratch(), context),
    }
}

fn search(keys: &mut Reader<'_>, context: Context<'_>) -> Result<Search, Error> {
    let levels = match &context.speed.rule {
        SpeedRule::Levels(levels) | SpeedRule::Hysteresis { levels, .. } => Some(levels),
        _ => None,
    };
    let count = levels.map_or(1, Vec::len);
    let free = sorted_set(keys, "optimize.free", (1..=count).collect())?;
    let top_given =
        levels.filter(|_| keys.has("speed.levels")).map(|levels| levels.iter().copied().fold(0.0, f64::max));
    let (min, max) = bounds(keys, &context, top_given);
    if context.purpose == Purpose::Search {
        if let Some(level) = free.iter().find(|&&level| level > count) {
            return Err(Error::about(
                "optimize.free",
                format!("names level {level}, but the rule has {count}"),
            ));
        }
        if free.len() < count && !keys.has("speed.levels") {
            return Err(Error::about(
                "optimize.free",
                "leaves some levels fixed, so `speed.levels` must give them",
            ));
        }
        if let Some((min, max)) = min.zip(max).filter(|(min, max)| min > max) {
            return Err(Error::about(
                "optimize.min",
                format!("must be at most `optimize.max` ({max}), not {min}"),
            ));
        }
    }
    let names_rule = keys.has("speed.rule") || keys.has("speed.levels");
    let method = keys.word_or("optimize.method", "auto").parse()?;
    let confidence =
        keys.number("optimize.confidence").filter(|_| matches!(context.workload, Workload::Trace(_)));
    let any_count = any_count(keys, &context, method, confidence.is_some())?;
    let limit = |&metric: &Metric| Some((metric, keys.number(&format!("optimize.limit.{metric}"))?));
    Ok(Search {
        any_count,
        confidence,
        limits: Metric::ALL.iter().filter_map(limit).collect(),
        free: free.iter().map(|level| level - 1).filter(|&level| level < count).collect(),
        min,
        max,
        step: keys.number("optimize.step"),
        holdout: match context.workload {
            Workload::Trace(_) => keys.number_or("optimize.holdout", 0.3),
            Workload::Model(_) => 0.0,
        },
        method,
        evaluator: keys.word_or("optimize.evaluator", "auto").parse()?,
        servers: sorted_set(keys, "optimize.servers", vec![context.servers.count])?,
        hysteresis: keys.flag_or("optimize.hysteresis", context.speed.switch_time > 0.0 && !names_rule),
        schedulers: context.schedulers,
    })
}

/// Whether `optimize.levels` is "any", as given or by default.
fn any_count(
    keys: &mut Reader<'_>,
    context: &Context<'_>,
    method: SearchMethod,
    has_confidence: bool,
) -> Result<bool, Error> {
    const KEY: &str = "optimize.levels";
    if context.purpose != Purpose::Search
        || !matches!(context.speed.rule, SpeedRule::Levels(_))
        || keys.has("speed.levels")
    {
        return Ok(false);
    }
    let by_default =
        (has_confidence || context.servers.cores > 1 || context.is_inference) && method == SearchMethod::Auto;
    let any = if keys.has(KEY) { keys.word(KEY).is_some() } else { by_default };
    if any && method != SearchMethod::Auto {
        return Err(Error::about(KEY, format!("must be a number for the {method} method, not \"any\"")));
    }
    if any {
        keys.fill(KEY, "any");
    }
    Ok(any)
}

fn bounds(
    keys: &mut Reader<'_>,
    context: &Context<'_>,
    top_given: Option<f64>,
) -> (Option<f64>, Option<f64>) {
    let table = context.power.curve.table();
    let min = keys.number("optimize.min").or(table.map(|table| table.speeds()[0]));
    let max = keys.number("optimize.max").or(table.map(|_| 1.0)).or(top_given);
    for (key, bound) in [("optimize.min", min), ("optimize.max", max)] {
        bound.inspect(|&bound| keys.fill(key, bound));
    }
    (min.filter(|&min| min > 0.0), max)
}

fn sorted_set(keys: &mut Reader<'_>, key: &str, default: Vec<usize>) -> Result<Vec<usize>, Error> {
    let Some(mut entries) = keys.counts(key) else { return Ok(default) };
    entries.sort_unstable();
    entries.dedup();
    if entries.is_empty() { Err(Error::about(key, "must not be empty")) } else { Ok(entries) }
}
