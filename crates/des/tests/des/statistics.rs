//! How a run of a model ends, what it warns of, and that it repeats.

use des::{Ending, Error, Record, Replication, Simulator};
use scenario::{Metric, Monitor};

use crate::support::{assert_close, assert_covers, model, on_trace, outcome, records};

fn warns(keys: &str, words: &str) -> bool {
    outcome(&model(keys)).warnings.iter().any(|warning| warning.contains(words))
}

#[test]
fn a_run_says_why_it_ended() {
    let run = |keys: &str| des::simulate(&model(&format!("arrivals.load = 0.8; {keys}"))).unwrap();
    let (precise, fixed, poor) =
        (run("run.precision = 0.02"), run("run.jobs = 100000"), run("run.max_jobs = 20000"));
    assert_eq!(
        [&precise, &fixed, &poor].map(|run| run.run.stop),
        [Ending::Precision, Ending::Jobs, Ending::Budget]
    );
    let jobs = precise.outcome.metrics[&Metric::Jobs];
    assert!(jobs.error <= 0.02 * jobs.value && precise.outcome.warnings.is_empty());
    assert!((100_000..110_000).contains(&fixed.run.jobs));
    assert!(poor.outcome.warnings.iter().any(|warning| warning.contains("run.max_jobs")));
    assert!(run("run.jobs = 1").outcome.warnings.iter().any(|warning| warning.contains("too few")));
}

#[test]
fn the_precision_can_be_asked_of_other_metrics() {
    let scenario = model("arrivals.load = 0.7; run.precision = 0.02");
    let doubt = |simulator: Simulator<'_>| {
        let variance = simulator.run().unwrap().outcome.metrics[&Metric::JobsVariance];
        variance.error / variance.value
    };
    assert!(doubt(Simulator::new(&scenario)) > 0.02);
    assert!(doubt(Simulator::new(&scenario).precision_of(&[Metric::JobsVariance])) <= 0.02);
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads_or_machines() {
    let scenario = model("arrivals.load = 1.2; servers.count = 2; run.precision = 0.03; run.sizes = [2]");
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| des::simulate(&scenario).unwrap())
    };
    let local = on(1);
    assert_eq!(local, on(3));
    let elsewhere = |part: &Replication| {
        let part = serde_json::from_str(&serde_json::to_string(part).unwrap()).unwrap();
        let record = Simulator::new(&scenario).replicate(&part).unwrap();
        serde_json::from_str::<Record>(&serde_json::to_string(&record).unwrap()).unwrap()
    };
    let mut plan = Simulator::new(&scenario).plan().unwrap();
    assert!(plan.absorb(vec![elsewhere(&plan.pending()[1])]).is_err());
    while !plan.pending().is_empty() {
        plan.absorb(plan.pending().iter().map(elsewhere).collect()).unwrap();
    }
    assert_eq!(plan.finish().unwrap(), local);
    assert_ne!(des::simulate(&scenario.with("run.seed", 2).unwrap()).unwrap().outcome, local.outcome);
}

#[test]
fn percentiles_are_within_half_a_percent() {
    // No job ever waits, so the response times are the sizes.
    let keys = "arrivals = { rate = 0.001, gaps.law = 'deterministic' }; sizes = { law = 'uniform', min = 1, max = 101 }";
    let found = outcome(&model(&format!("{keys}; run.jobs = 1000000")));
    let values =
        [Metric::P50, Metric::P95, Metric::P99, Metric::P999].map(|metric| found.metrics[&metric].value);
    assert_close(&values, &[51.0, 96.0, 100.0, 100.9], 0.005);
}

#[test]
fn two_speed_rules_see_the_same_jobs() {
    let jobs = |speed: f64| {
        outcome(&model(&format!(
            "scheduler = 'ps'; arrivals.rate = 0.5; speed.value = {speed}; run.jobs = 200000"
        )))
        .metrics[&Metric::Jobs]
    };
    // The true difference is far smaller than the error of either figure.
    let (slower, faster) = (jobs(1.0), jobs(1.001));
    assert!(slower.error > 0.005);
    assert_close(&[slower.value - faster.value], &[1.0 - 0.5 / 0.501], 0.1);
}

#[test]
fn observers_of_a_model_see_its_drawn_trace() {
    let scenario = model("arrivals.load = 0.9; arrivals.batch = 2; sizes.estimate_sigma = 1; run.jobs = 700");
    assert_eq!(records(&scenario), records(&on_trace(des::draw_trace(&scenario, 700).unwrap(), "")));
}

#[test]
fn an_unstable_model_is_refused() {
    let unstable = [
        "arrivals.load = 1",
        "arrivals.load = 1.5; speed.levels = [3, 1.4]",
        "arrivals.load = 4; servers.count = 4",
        "arrivals.load = 0.8; speed = { rule = 'random', min = 0.5, max = 1 }",
        "arrivals.load = 0.7; retrial = { rate = 1, kind = 'constant' }",
        "arrivals.load = 1.1; speed.rule = 'schedutil'",
    ];
    for keys in unstable {
        assert!(matches!(des::simulate(&model(keys)), Err(Error::Unstable { .. })), "{keys}");
    }
    // Every event changes the speed and starts a pause, which no formula here foresees.
    let hidden = "arrivals.load = 0.9; speed = { rule = 'random', min = 0.9, max = 1.1, switch_time = 1 }; run.jobs = 9000";
    assert!(matches!(
        des::simulate(&model(&format!("{hidden}; run.max_queue = 5000"))),
        Err(Error::QueueCap { cap: 5000 })
    ));
}

#[test]
fn doubts_name_their_cause() {
    let pareto = |name, shape| {
        format!(
            "scheduler = '{name}'; arrivals.load = 0.5; sizes = {{ law = 'pareto', shape = {shape} }}; run.jobs = 50000"
        )
    };
    assert!(warns(&pareto("fcfs", 1.5), "`response` is left out: it is infinite"));
    assert!(
        warns(&pareto("ps", 1.5), "infinite variance")
            && !warns(&pareto("ps", 1.5), "`response` is left out")
    );
    assert!(warns(&pareto("fcfs", 3.0), "infinite variance"));
    assert!(warns("scheduler = 'fcfs'; arrivals.load = 0.5; run.jobs = 50000", "`slowdown` is left out"));
    assert!(warns(
        "scheduler = 'fcfs'; arrivals.load = 0.5; sizes = { law = 'lognormal', scv = 200 }; run.jobs = 50000",
        "rare events"
    ));
    assert!(warns("arrivals.load = 0.98; run.jobs = 50000", "too few long busy periods"));
    // Pauses take more than the speed gives back, which no check can tell beforehand.
    let swamped = "arrivals.rate = 2; speed = { alpha = 2, switch_time = 0.5 }; run.jobs = 100000";
    assert!(warns(swamped, "may be unstable") && warns(swamped, "`jobs` is left out: it did not converge"));
    let starving =
        outcome(&model("arrivals.load = 8; speed.alpha = 2; run.jobs = 1000000; run.sizes = [40]"));
    // The jobs that never leave count too, by Little's law.
    assert_covers(starving.metrics[&Metric::Response], starving.metrics[&Metric::Jobs].value / 8.0);
    assert!(starving.warnings.iter().any(|warning| warning.contains("still growing")));
    assert!(
        starving.get(Metric::Work).is_none()
            && starving.get(Metric::BusyPeriod).is_none()
            && starving.by_size.is_empty()
    );
}

#[test]
fn work_that_settles_too_slowly_is_left_out() {
    // The exact mean work is 74, of which a run of this length sees about 50.
    let slow = outcome(&model("arrivals.load = 3; speed.alpha = 2"));
    assert!(
        slow.get(Metric::Work).is_none() && slow.warnings.iter().any(|warning| warning.contains("starving"))
    );
    assert_covers(slow.metrics[&Metric::Jobs], 9.1298);
    assert!(!warns("scheduler = 'ps'; arrivals.load = 5; speed.alpha = 2", "starving"));
}

#[test]
fn a_run_of_large_batches_ends_when_one_is_served() {
    let run = des::simulate(&model("arrivals.load = 0.5; arrivals.batch = 1000; run.jobs = 300000")).unwrap();
    // Each of 64 replications ends the busy period that it is in, which has fewer than four batches to come.
    assert!(run.run.jobs < 300_000 + 64 * 4000);
    assert!(!run.outcome.warnings.iter().any(|warning| warning.contains("cut short")));
}

#[test]
fn cancelling_gives_the_estimate_so_far() {
    let scenario = model("scheduler = 'ps'; arrivals.load = 0.5; run.jobs = 1000000000000");
    let switch = Monitor::new();
    let monitor = switch.clone().on_progress(move |progress| {
        if progress.done > 3_000_000 {
            switch.cancel();
        }
    });
    let run = Simulator::new(&scenario).monitor(&monitor).run().unwrap();
    assert_eq!(run.run.stop, Ending::Cancelled);
    assert_covers(run.outcome.metrics[&Metric::Response], 2.0);
    assert!(run.outcome.get(Metric::P999).is_some());
    assert!(matches!(Simulator::new(&scenario).monitor(&monitor).run(), Err(Error::Cancelled)));
}

/// A guard on speed that needs no clock: the events per thousand jobs, and the jobs spent on warming up.
#[test]
fn effort() {
    let cases = ["srpt", "fcfs", "ps", "sjf", "lrpt", "fsp", "las", "psbs"]
        .map(|name| format!("scheduler = '{name}'; arrivals.load = 0.9"));
    let others = [
        "arrivals.load = 0.9; speed.alpha = 2; speed.shadow = 'ps'",
        "scheduler = 'ps'; arrivals.load = 64; speed.alpha = 2",
        "arrivals.load = 0.5; speed = { rule = 'ondemand', period = 0.01 }",
    ];
    let line = |keys: String| {
        let run = des::simulate(&model(&format!("{keys}; run.jobs = 100000"))).unwrap().run;
        format!(
            "{:5} events, {:6} warm-up, {:2} replications: {keys}",
            1000 * run.events / run.jobs,
            run.warm_up,
            run.replications
        )
    };
    insta::assert_snapshot!(
        cases.into_iter().chain(others.map(String::from)).map(line).collect::<Vec<_>>().join("\n")
    );
}
