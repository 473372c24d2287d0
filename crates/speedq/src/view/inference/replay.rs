//! The answer of `simulate` on an inference server.

use inference::Replay;
use report::{Axis, Page, Plot, Series, Table, Unit, number};
use scenario::{Metric, Outcome, Scenario, Trace};

use crate::Problem;
use crate::view::units::{Units, title};
use crate::view::{outcome, setting};

/// The stretches of the trace over which the times are drawn.
const STRETCHES: usize = 60;

pub(in crate::view) fn page(
    problem: &Problem,
    scenario: &Scenario,
    replay: &Replay,
    with_plots: bool,
) -> Page {
    let mut page = Page::new("Replay on an inference server");
    let mut facts = setting::facts(problem, scenario);
    let (steps, evictions) = (number::count(replay.run.steps), number::count(replay.run.evictions));
    let most = number::count(replay.run.most_jobs as u64);
    facts.push((
        "Replayed",
        format!("{steps} steps, {evictions} evictions; at most {most} requests at a server"),
    ));
    page.facts(facts).table(times(&replay.outcome));

    let mut others = Table::new(["Metric", "Key", "Value"]);
    for (&metric, &estimate) in replay.outcome.metrics.iter().filter(|entry| entry.0.per_job().is_none()) {
        others.row([title(metric), metric.name(), &Units::of(scenario).estimate(metric, estimate)]);
    }
    page.table(others);
    if let Some(trace) = scenario.trace().filter(|_| with_plots) {
        page.heading("Where the time goes");
        page.plots(
            [over_time(trace, replay), outcome::speeds(scenario, &replay.outcome)].into_iter().flatten(),
        );
    }
    page
}

/// The three times of a request, each with its mean and its percentiles.
fn times(outcome: &Outcome) -> Table {
    let mut table = Table::new(["Time", "Key", "Mean", "p50", "p90", "p95", "p99"]);
    let names = [
        (Metric::Ttft, "To the first token"),
        (Metric::Tpot, "Per later token"),
        (Metric::Response, "To the last token"),
    ];
    for (mean, name) in names.into_iter().filter(|each| outcome.get(each.0).is_some()) {
        let metrics = Metric::in_reading_order()
            .filter(|metric| metric.per_job() == Some(mean) && *metric != Metric::P999);
        let values: Vec<_> = metrics.filter_map(|metric| outcome.value(metric)).collect();
        let unit = Unit::time(values.iter().copied());
        table.row(
            [name.to_owned(), mean.to_string()]
                .into_iter()
                .chain(values.iter().map(|&value| unit.format(value))),
        );
    }
    table
}

/// The time to the first token along the trace, which shows a backlog as it builds.
fn over_time(trace: &Trace, replay: &Replay) -> Option<Plot> {
    let waits: Vec<_> = trace
        .arrivals()
        .iter()
        .zip(&replay.requests)
        .map(|(&at, served)| (at, served.first_token - at))
        .collect();
    let stretches = || waits.chunks(waits.len().div_ceil(STRETCHES));
    let (across, up) = (Unit::time([trace.span() / 2.0]), Unit::time(waits.iter().map(|wait| wait.1)));
    let line = |name: &str, summary: fn(&[(f64, f64)]) -> f64| {
        Series::line(
            name,
            stretches().map(|some| (across.convert(some[some.len() / 2].0), up.convert(summary(some)))),
        )
    };
    let plot = Plot::new(
        Axis::linear(across.label("Arrival")),
        Axis::linear(up.label("Time to first token")).including(0.0),
    )
    .title("The first token, along the trace")
    .series(line("Mean", |some| some.iter().map(|wait| wait.1).sum::<f64>() / some.len() as f64))
    .series(line("Longest", |some| some.iter().map(|wait| wait.1).fold(0.0, f64::max)));
    (trace.span() > 0.0).then_some(plot)
}
