//! The answers about an inference server.

pub(super) mod clocks;
pub(super) mod fit;
pub(super) mod inspection;
pub(super) mod replay;

use report::{Unit, number};
use scenario::{Inference, Metric, Scenario};

use super::policy;
use super::setting::{SPEED, file_name};
use super::units::Units;
use crate::Problem;
use crate::requests::mean_tokens;

/// The scenario in a few lines, as `setting::facts` gives that of a queue.
pub(super) fn facts(
    problem: &Problem,
    scenario: &Scenario,
    inference: &Inference,
) -> Vec<(&'static str, String)> {
    let (units, servers) = (Units::of(scenario), scenario.servers());
    let mut facts = request_facts(scenario);
    let rows = inference.profile.rows();
    let clocks = match rows {
        [only] => format!("{} MHz", only.frequency_mhz),
        _ => format!(
            "{} clocks, {} to {} MHz",
            rows.len(),
            rows[0].frequency_mhz,
            inference.profile.top().frequency_mhz
        ),
    };
    let (name, idle) = (
        file_name(problem.settings(), "inference.profile"),
        units.given(Metric::Power, scenario.power().idle),
    );
    facts.push(("Profile", format!("{name}: {clocks}; idle {idle}")));
    facts.push(batching(inference));
    let prompt = inference.prompt_speed.map(|speed| format!("; {} while a prompt waits", units.speed(speed)));
    facts.push((SPEED, policy::in_words(scenario) + &prompt.unwrap_or_default()));
    facts.extend(
        (servers.count > 1).then(|| ("Servers", format!("{}, {} dispatch", servers.count, servers.dispatch))),
    );
    facts
}

fn request_facts(scenario: &Scenario) -> Vec<(&'static str, String)> {
    let Some((trace, (prompt, output))) =
        scenario.trace().and_then(|trace| Some((trace, mean_tokens(trace)?)))
    else {
        return Vec::new();
    };
    let keys = scenario.settings();
    let (count, span) = (number::count(trace.jobs() as u64), Unit::time([trace.span()]).format(trace.span()));
    let column = |name: &str| Some(format!("{name} = {}", keys.text(&format!("trace.{name}"))?));
    let columns: Vec<_> =
        ["time", "prompt", "output", "ttft", "latency"].into_iter().filter_map(column).collect();
    vec![
        ("Trace", format!("{}: {count} requests in {span}", file_name(keys, "trace.file"))),
        ("Columns", columns.join("; ")),
        ("Tokens", format!("{prompt:.0} of prompt and {output:.0} of output, on average")),
    ]
}

fn batching(inference: &Inference) -> (&'static str, String) {
    let limits = inference.batching;
    let cache = limits.cache_tokens.map_or("no limit on the cache".into(), |tokens| {
        format!("a cache of {} tokens", number::count(tokens))
    });
    let (tokens, requests) = (number::count(limits.step_tokens), number::count(limits.max_requests as u64));
    ("Batching", format!("{tokens} tokens and {requests} requests a step; {cache}"))
}
