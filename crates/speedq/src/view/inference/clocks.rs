//! What the answer of `optimize` adds for an inference server.

use optimize::{Contender, Keys, Optimum};
use report::{Axis, Plot, Series};
use scenario::{Inference, Metric, Metrics, Monitor, Scenario, SpeedRule, Value};

use crate::Error;
use crate::view::units::{Units, title};

/// A policy that is this many times over a limit is left off that limit's plot, where it would squeeze the rest.
const FAR: f64 = 3.0;

/// The figures of one clock with a clock for prompts, which may be the same.
pub(crate) struct Clocks {
    speed: f64,
    prompt: f64,
    metrics: Metrics,
}

/// The metrics that energy is drawn against.
fn drawn(optimum: &Optimum) -> Vec<Metric> {
    if optimum.limits.is_empty() {
        vec![Metric::TtftP99, Metric::TpotP99]
    } else {
        optimum.limits.keys().copied().collect()
    }
}

/// Every clock with itself and with each faster one for prompts, on the requests that were searched.
pub(in crate::view) fn replay_all(optimum: &Optimum, monitor: &Monitor) -> Result<Vec<Clocks>, Error> {
    let whole = &optimum.scenario;
    let part = optimum
        .holdout
        .as_ref()
        .zip(whole.trace())
        .and_then(|(held, trace)| trace.part(0..held.searched_jobs));
    let searched = part.map_or(Ok(whole.clone()), |part| whole.with_trace(part))?;
    let (speeds, mut all) = (whole.processor().map_or(&[][..], |table| table.speeds()), Vec::new());
    let metrics = [drawn(optimum), vec![Metric::EnergyPerJob]].concat();
    for &prompt in speeds {
        let mut replayer = inference::Replayer::new(&searched.with("speed.prompt", prompt)?, &metrics);
        for &speed in speeds.iter().filter(|&&speed| speed <= prompt) {
            if monitor.is_cancelled() {
                return Err(Error::interrupted());
            }
            all.push(Clocks { speed, prompt, metrics: replayer.replay(&SpeedRule::Constant(speed))? });
        }
    }
    Ok(all)
}

/// Energy against each limited metric.
pub(in crate::view) fn plots(optimum: &Optimum, all: &[Clocks]) -> Vec<Plot> {
    drawn(optimum)
        .into_iter()
        .filter(|_| !all.is_empty())
        .filter_map(|metric| plot(optimum, all, metric))
        .collect()
}

fn plot(optimum: &Optimum, all: &[Clocks], metric: Metric) -> Option<Plot> {
    let units = Units::of(&optimum.scenario);
    let figures =
        |metrics: &Metrics| Some((metrics.get(&metric)?.value, metrics.get(&Metric::EnergyPerJob)?.value));
    let (best, limit) = (figures(&optimum.outcome.metrics)?, optimum.limits.get(&metric).copied());
    let (across, up) = (units.metric(metric, [best.0]), units.metric(Metric::EnergyPerJob, [best.1]));
    let convert = |(x, y)| (across.convert(x), up.convert(y));
    let point = |each: &Clocks| {
        figures(&each.metrics).filter(|at| at.0 <= FAR * limit.unwrap_or(best.0)).map(convert)
    };
    let (singles, pairs): (Vec<_>, Vec<_>) = all.iter().partition(|each| each.speed == each.prompt);
    // No clock lies between two of the profile's, so a looser limit gains nothing until it admits the next.
    let mut frontier: Vec<_> = singles.iter().copied().filter_map(point).collect();
    frontier.sort_by(|a, b| a.0.total_cmp(&b.0));

    let axes = (Axis::linear(across.label(title(metric))), Axis::linear(up.label("Energy per request")));
    let mut plot = Plot::new(axes.0, axes.1)
        .title(format!("Energy against {metric}"))
        .series(Series::steps("One clock", frontier).markers())
        .series(Series::points("With a faster one for prompts", pairs.into_iter().filter_map(point)));
    if let Some(limit) = limit {
        plot = plot.vertical("limit", across.convert(limit));
    }
    let marks = singles.into_iter().filter_map(|each| Some((units.speed(each.speed), point(each)?)));
    Some(
        marks
            .chain([("these speeds".into(), convert(best))])
            .fold(plot, |plot, (name, (x, y))| plot.mark(name, x, y)),
    )
}

/// The command that applies the single speed in `keys`, on an inference server.
pub(in crate::view) fn lock_command(scenario: &Scenario, keys: &Keys) -> Option<String> {
    let speed = keys.get("speed.value").and_then(Value::as_f64)?;
    let profile = &scenario.inference()?.profile;
    let mhz = profile.rows()[profile.processor().index_at_or_above(speed)].frequency_mhz;
    Some(format!("nvidia-smi --lock-gpu-clocks={mhz},{mhz}"))
}

/// What a reader must know before trusting an inference server's changing clock.
pub(in crate::view) fn caveat(optimum: &Optimum) -> Option<String> {
    let speed = optimum.scenario.speed();
    let instant = if speed.period + speed.delay == 0.0 {
        " It is taken to change at once; speed.period and speed.delay give a real controller's timing."
    } else {
        ""
    };
    let changes = optimum.scenario.inference().is_some() && optimum.scaling_helps;
    changes.then(|| format!("No changing clock has been checked against hardware.{instant}"))
}

/// The speed for prompts, and the power of a step with prompt tokens at it.
pub(in crate::view) fn for_prompts(inference: &Inference) -> Option<(f64, f64)> {
    let (speed, profile) = (inference.prompt_speed?, &inference.profile);
    Some((speed, profile.rows()[profile.processor().index_at_or_above(speed)].prompt_power_w))
}

/// A number of servers and a clock for prompts, as far as `asked` left them to be chosen.
pub(in crate::view) fn choice(asked: &Scenario, contender: &Contender) -> String {
    let prompt = contender.keys.get("speed.prompt").and_then(Value::as_f64);
    let prompt = prompt.map_or("no clock for prompts".into(), |speed| {
        format!("prompts at {}", Units::of(asked).speed(speed))
    });
    match contender.servers {
        _ if asked.search().servers.len() == 1 => prompt,
        1 => format!("1 server, {prompt}"),
        servers => format!("{servers} servers, {prompt}"),
    }
}
