//! The keys of an inference server, and the refusal of those that mean nothing for one.

use super::reader::Reader;
use super::{rule, speed};
use crate::{Batching, Error, Inference, Inputs, Metric, Profile, Settings, SpeedRule, Trace};

/// vLLM's defaults for `vllm serve` on cards below 70 GB and on the A100, in its `engine/arg_utils.py`.
const STEP_TOKENS: u64 = 2048;
const MAX_REQUESTS: u64 = 256;

const PROMPT: &str = "speed.prompt";

/// Whether a key means anything for an inference server.
fn applies(key: &str) -> bool {
    match key.split_once('.') {
        Some(("inference", _)) => true,
        Some(("trace", name)) => !["size", "estimate", "load", "served_by"].contains(&name),
        Some(("speed", name)) => ["rule", "value", "levels", "prompt", "period", "delay"].contains(&name),
        Some(("power", name)) => {
            ["idle", "where", "decimal", "delimiter", "encoding", "sheet"].contains(&name)
        }
        Some(("servers", name)) => ["count", "dispatch"].contains(&name),
        Some(("cost", name)) => ["holding", "energy"].contains(&name),
        Some(("run", name)) => name == "seed",
        Some(("optimize", name)) => {
            !["evaluator", "hysteresis"].contains(&name)
                && limited(key).is_none_or(Metric::applies_to_inference)
        }
        _ => false,
    }
}

/// Whether a key means nothing for any other server.
fn needs_profile(key: &str) -> bool {
    key.starts_with("inference.") || key == PROMPT || limited(key).is_some_and(Metric::needs_tokens)
}

fn limited(key: &str) -> Option<Metric> {
    key.strip_prefix("optimize.limit.")?.parse().ok()
}

/// Refuses the keys of a queue beside a profile, and those of an inference server without one.
pub(super) fn check_keys(given: &Settings, inputs: &Inputs) -> Result<(), Error> {
    // An empty list asks for nothing.
    let mut keys =
        given.iter().filter(|entry| !entry.1.as_array().is_some_and(Vec::is_empty)).map(|entry| entry.0);
    if inputs.profile.is_none() {
        return match keys.find(|key| needs_profile(key)) {
            _ if given.has("inference.profile") => {
                Err(Error::about("inference.profile", "names a file that has not been read"))
            }
            Some(key) => {
                Err(Error::about(key, "needs an inference server: give `inference.profile` (--profile)"))
            }
            None => Ok(()),
        };
    }
    if let Some(key) = keys.find(|key| !applies(key)).or(inputs.processor.as_ref().map(|_| "power.table")) {
        let instead = match key {
            "trace.load" | "arrivals.load" => "; `trace.rate` changes the load",
            "trace.size" => "; name the token counts with --prompt and --output",
            "power.table" => ", whose profile gives the power",
            "scheduler" => ", which serves requests in their order of arrival",
            _ => "",
        };
        return Err(Error::about(
            key,
            format!("has no meaning for an inference server (--profile){instead}"),
        ));
    }
    match given.text("speed.rule") {
        Some(rule) if !["constant", "levels"].contains(&rule.as_str()) => Err(unfit_rule(&rule)),
        _ => Ok(()),
    }
}

pub(super) fn read(
    keys: &mut Reader<'_>,
    profile: &Profile,
    trace: Option<&Trace>,
) -> Result<Inference, Error> {
    let (trace, tokens) = trace.and_then(|trace| Some((trace, trace.tokens()?))).ok_or_else(|| {
        Error::new("an inference server needs requests with their prompt and output tokens: give `trace.file` (--trace)")
    })?;
    let batching = Batching {
        step_tokens: keys.whole_or("inference.step_tokens", STEP_TOKENS),
        max_requests: keys.whole_or("inference.max_requests", MAX_REQUESTS) as usize,
        cache_tokens: keys.whole("inference.cache_tokens"),
    };
    if let Some(cache) = batching.cache_tokens
        && let Some((job, longest)) = tokens.iter().enumerate().max_by_key(|each| each.1.cached())
        && longest.cached() > cache
    {
        let (number, needed) = (trace.input_position(job) + 1, longest.cached());
        return Err(Error::about(
            "inference.cache_tokens",
            format!(
                "is {cache}, so request {number} can never fit: its prompt of {} and output of {} tokens need {needed}",
                longest.prompt, longest.output
            ),
        ));
    }
    let table = Some(profile.processor());
    let prompt_speed =
        keys.take(PROMPT).map(|typed| rule::on_table(PROMPT, speed::speed(PROMPT, typed, table)?, table));
    let prompt_speed = prompt_speed.transpose()?.inspect(|&speed| keys.fill(PROMPT, speed));
    Ok(Inference { profile: profile.clone(), batching, prompt_speed })
}

/// Drops the defaults of a queue's keys, so that the filled-in settings run again.
pub(super) fn drop_others(filled: &mut Settings) {
    filled.retain(applies);
}

/// Refuses a rule, given as a value, that an inference server cannot follow.
pub(super) fn check_rule(rule: &SpeedRule) -> Result<(), Error> {
    match rule {
        SpeedRule::Constant(_) | SpeedRule::Levels(_) => Ok(()),
        other => Err(unfit_rule(other.name())),
    }
}

fn unfit_rule(name: &str) -> Error {
    Error::about(
        "speed.rule",
        format!("must be constant or levels for an inference server (--profile), not {name}"),
    )
}
