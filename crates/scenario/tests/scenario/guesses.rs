//! What a newcomer types is accepted, or answered with the right thing to type.

use scenario::{Error, Metric, Scenario, Settings};

use crate::{assert_close, poisson};

/// The scenario that `--set` gives for each `KEY=VALUE`, separated by semicolons.
fn typed(assignments: &str) -> Result<Scenario, Error> {
    let mut flags = Settings::new();
    for (key, text) in assignments.split(';').filter_map(|each| each.split_once('=')) {
        flags.set_text(key.trim(), text)?;
    }
    poisson().with("sizes.mean", 0.25).overlaid(&flags).build()
}

#[test]
fn another_spelling_gives_the_very_same_scenario() {
    let pairs = [
        ("scheduler=FIFO", "scheduler=fcfs"),
        ("scheduler=Processor Sharing", "scheduler=ps"),
        ("speed.shadow=SRTF", "speed.shadow=srpt"),
        ("sizes.law=erlang; sizes.shape=3", "sizes.law=gamma; sizes.shape=3"),
        ("sizes.law=constant", "sizes.law=deterministic"),
        ("sizes.law=log_normal; sizes.scv=2", "sizes.law=lognormal; sizes.scv=2"),
        ("arrivals.gaps=Poisson", "arrivals.gaps=exponential"),
        ("servers.dispatch=JSQ", "servers.dispatch=shortest-queue"),
        ("sizes.mean=20ms", "sizes.mean=0.02"),
        (
            "sizes.law=uniform; sizes.min=0 ms; sizes.max=2 seconds",
            "sizes.law=uniform; sizes.min=0; sizes.max=2",
        ),
        (
            "sizes.law=discrete; sizes.values=1ms,1s; run.sizes=1ms",
            "sizes.law=discrete; sizes.values=0.001,1; run.sizes=0.001",
        ),
        ("arrivals.load=70%", "arrivals.load=0.7"),
        ("speed.levels=50%,100%; run.precision=2%", "speed.levels=0.5,1; run.precision=0.02"),
        ("power.idle=36 W", "power.idle=36"),
        ("power.idle_share=10%", "power.idle_share=0.1"),
    ];
    for (guess, proper) in pairs {
        assert_eq!(typed(guess).unwrap().settings(), typed(proper).unwrap().settings(), "{guess}");
    }
}

#[test]
fn a_percentage_of_load_is_of_all_the_cores_and_stays_put() {
    let scenario = typed("arrivals.load=70%; servers.cores=4; servers.count=2").unwrap();
    assert_close(scenario.load().unwrap(), 5.6, 1e-15);
    // The optimiser tries other numbers of servers on the same traffic.
    assert_eq!(scenario.with("servers.count", 3).unwrap().load(), scenario.load());
}

#[test]
fn a_limit_may_be_written_as_people_say_it() {
    let limits = |text| {
        let mut settings = poisson();
        let (key, bound) = scenario::keys::split_limit(text)?;
        settings.set_text(&key.name, bound)?;
        Ok::<_, Error>(Vec::from_iter(settings.build()?.search().limits.clone()))
    };
    for text in
        ["p99=5", "p99<5", "P99 <= 5", "p99≤5s", "p99:5000ms", "p99_latency=5", "latency_p99<5", "99th=5"]
    {
        assert_eq!(limits(text), Ok(vec![(Metric::P99, 5.0)]), "{text}");
    }
    for (text, metric) in [("mean=2", Metric::Response), ("median<2", Metric::P50), ("p99.9=2", Metric::P999)]
    {
        assert_eq!(limits(text), Ok(vec![(metric, 2.0)]), "{text}");
    }
    let refused = [
        ("latency=2", "`response` for the mean"),
        ("p98=2", "p90, p95"),
        ("p99>=2", "upper bound"),
        ("p99", "METRIC=BOUND"),
    ];
    for (text, advice) in refused {
        assert!(limits(text).unwrap_err().to_string().contains(advice), "{text}");
    }
}

#[test]
fn a_guess_that_is_refused_is_answered() {
    let cases = [
        ("power.alpha=3", "did you mean `power.exponent`?"),
        ("load=0.5", "`arrivals.load`, or `trace.load` for a trace"),
        ("arrivals.lambda=2", "`arrivals.rate`"),
        ("service.mu=2", "`sizes.mean`"),
        ("sizes.distribution=gamma", "`sizes.law`"),
        ("sizes.cv=2", "`sizes.scv`"),
        ("speed.governor=schedutil", "`speed.rule`"),
        ("cores=4", "`servers.cores`"),
        ("scheduler=round-robin", "`ps` is time sharing"),
        ("sizes.law=erlang", "`sizes.shape` must be given"),
        ("sizes.law=poisson", "one of exponential"),
        ("power.idle=10%", "such as \"36 W\""),
        ("arrivals.batch.mean=2ms", "a number above 0"),
        ("arrivals.load=0%", "a number above 0"),
    ];
    for (guess, advice) in cases {
        let message = typed(guess).unwrap_err().to_string();
        assert!(message.contains(advice), "{guess}: {message}");
    }
}
