//! What people type before they have read the reference.
//!
//! A guess that can mean only one thing is accepted, and stored as the proper name. Any other is answered with what
//! to type.

use std::borrow::Cow;

/// The section whose keys are metrics.
pub(super) const LIMITS: &str = "optimize.limit.";

/// Each metric with its other names.
const METRICS: &[(&str, &[&str])] = &[
    (
        "response",
        &[
            "mean",
            "avg",
            "average",
            "response_time",
            "mean_response",
            "mean_latency",
            "avg_latency",
            "sojourn",
        ],
    ),
    ("p50", &["median"]),
    ("p999", &["p99.9"]),
    ("jobs", &["mean_jobs"]),
    ("energy_per_job", &["energy_per_request"]),
    ("power", &["watts"]),
];

/// The end of a key, one of its words, and that word's other names.
const WORDS: &[(&[&str], &str, &[&str])] = &[
    (SCHEDULERS, "fcfs", &["fifo", "first-come-first-served"]),
    (SCHEDULERS, "lcfs", &["lifo", "plcfs", "lcfs-pr"]),
    (SCHEDULERS, "ps", &["processor-sharing"]),
    (SCHEDULERS, "srpt", &["srtf", "srt"]),
    (SCHEDULERS, "sjf", &["spt", "sjn"]),
    (&[".law"], "exponential", &["exp", "expon"]),
    (&["gaps.law"], "exponential", &["poisson"]),
    (&[".law"], "gamma", &["erlang"]),
    (&[".law"], "deterministic", &["constant", "fixed", "det"]),
    (&[".law"], "lognormal", &["log-normal", "lognorm"]),
    (&[".law"], "hyperexponential", &["hyper-exponential", "hyperexp", "h2"]),
    (&[".law"], "bounded-pareto", &["boundedpareto", "truncated-pareto"]),
    (&["servers.dispatch"], "shortest-queue", &["jsq", "least-connections", "least-conn"]),
    (&["servers.dispatch"], "round-robin", &["rr", "roundrobin"]),
    (&["servers.dispatch"], "least-work", &["lwl", "least-work-left"]),
    (&["speed.rule"], "constant", &["static", "fixed"]),
    (&["speed.rule"], "levels", &["thresholds"]),
];
const SCHEDULERS: &[&str] = &["scheduler", "speed.shadow"];

/// The end of a key, words that it does not take, and what to do instead.
const ADVICE_ON_WORDS: &[(&str, &[&str], &str)] = &[
    (
        "scheduler",
        &["rr", "round-robin", "cfs", "eevdf", "fair"],
        "`ps` is time sharing with very short slices",
    ),
    (".law", &["normal", "gaussian"], "`gamma` with a large `shape` is nearly normal, and never negative"),
    ("speed.rule", &["performance"], "`constant` runs at the top speed, as that governor does"),
    ("speed.rule", &["powersave", "userspace"], "`constant` with `speed.value` holds one frequency"),
];

/// What was meant by names that are nearer, letter by letter, to another key. A name without a section stands for
/// that name in any.
const KEYS: &[(&str, &[&str])] = &[
    ("`power.exponent`", &["power.alpha", "power.degree", "power.order"]),
    ("`power.exponent`, or `speed.alpha` for the root of a coupled speed", &["alpha"]),
    ("`power.idle`", &["power.static", "power.base", "power.leakage", "idle_power"]),
    ("`power.table`", &["processor", "power.file", "power.processor"]),
    ("`arrivals.load`, or `trace.load` for a trace", &["load", "rho", "utilization", "utilisation"]),
    ("`arrivals.rate`", &["rate", "lambda", "arrival_rate", "qps", "rps"]),
    (
        "`sizes.mean`, the mean time at speed 1",
        &["mu", "service_rate", "service_time", "service.mean", "mean_size"],
    ),
    ("`sizes.law`", &["distribution", "dist", "service.law"]),
    ("`sizes.shape`", &["sizes.alpha", "sizes.k", "sizes.phases"]),
    (
        "`sizes.scv`, the variance over the squared mean",
        &["sizes.cv", "sizes.sigma", "sizes.std", "sizes.variance"],
    ),
    ("`speed.levels`", &["speeds", "frequencies", "speed.values"]),
    ("`speed.value`", &["frequency", "speed.clock"]),
    ("`speed.rule`", &["governor"]),
    ("`scheduler`", &["discipline", "policy"]),
    ("`servers.cores`", &["cpus", "threads", "workers"]),
    ("`servers.count`", &["replicas", "servers.n", "servers.number"]),
    ("`cost.energy`", &["beta"]),
    ("a limit's own key, such as `optimize.limit.p99`", &["slo", "sla", "limit"]),
];

fn plain(word: &str) -> String {
    word.trim().to_lowercase().replace(['_', ' '], "-")
}

/// The key itself, or the limit that it is another name for.
pub(crate) fn proper_key(key: &str) -> Cow<'_, str> {
    let Some(typed) = key.strip_prefix(LIMITS) else { return key.into() };
    let typed = typed.trim().to_lowercase().replace(['-', ' '], "_");
    // As in `p99_latency`, `latency_p99`, `99th` and `99%`.
    let rank = ["_latency", "_response", "th", "%"].iter().find_map(|end| typed.strip_suffix(end));
    let rank = rank.or_else(|| ["latency_", "response_"].iter().find_map(|start| typed.strip_prefix(start)));
    let digits = rank.unwrap_or(&typed).trim_start_matches('p');
    let name = if digits.parse::<f64>().is_ok_and(f64::is_finite) { format!("p{digits}") } else { typed };
    let metric =
        METRICS.iter().find(|metric| metric.1.contains(&name.as_str())).map_or(&*name, |metric| metric.0);
    format!("{LIMITS}{metric}").into()
}

/// The word of `key` that `typed` is another name for.
pub(crate) fn proper_word(key: &str, typed: &str) -> Option<&'static str> {
    let mut words = WORDS.iter().filter(|word| word.0.iter().any(|end| key.ends_with(end))).peekable();
    let typed = words.peek().map(|_| plain(typed))?;
    words.find(|word| word.2.contains(&typed.as_str())).map(|word| word.1)
}

/// What to use instead of a word that `key` does not take.
pub(super) fn advice_on_word(key: &str, typed: &str) -> Option<&'static str> {
    let fits =
        |advice: &&(&str, &[&str], _)| key.ends_with(advice.0) && advice.1.contains(&plain(typed).as_str());
    ADVICE_ON_WORDS.iter().find(fits).map(|advice| advice.2)
}

/// The key that a name in lower case most likely stands for, in words to follow "did you mean".
pub(super) fn meant_key(typed: &str) -> Option<&'static str> {
    let named = |name: &str| KEYS.iter().find(|key| key.1.contains(&name)).map(|key| key.0);
    // A key in a real section, such as `sleep.rate`, is more likely one of that section's.
    let is_known = |section: &str| super::all().iter().any(|key| super::is_within(&key.name, section));
    named(typed).or_else(|| match typed.rsplit_once('.')? {
        (section, leaf)
            if !is_known(section) || !super::all().iter().any(|key| super::leaf(&key.name) == leaf) =>
        {
            named(leaf)
        }
        _ => None,
    })
}
