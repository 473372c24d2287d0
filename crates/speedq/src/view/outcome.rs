//! The answers of `solve` and `simulate`.

use des::{BusyPeriods, RunDetails};
use report::{Axis, Page, Plot, Series, Table, number};
use scenario::{Metric, Outcome, Scenario};

use super::units::{Units, title};
use super::{Extras, policy, queue, setting};
use crate::Problem;

/// Counts and speeds that together take less of the time than this are left off the plots.
const NEGLIGIBLE: f64 = 5e-4;

pub(super) fn page(
    problem: &Problem,
    scenario: &Scenario,
    outcome: &Outcome,
    run: Option<&RunDetails>,
    extras: &Extras,
) -> Page {
    let units = Units::of(scenario);
    let mut page = Page::new(match (run, scenario.trace()) {
        (None, _) => "The steady state",
        (Some(_), None) => "The simulated steady state",
        (Some(_), Some(_)) => "Replay",
    });
    let mut facts = setting::facts(problem, scenario);
    facts.push(("Method", run.map_or(outcome.method.clone(), |run| method(scenario, run))));
    page.facts(facts);

    let sampled = run.is_some() && scenario.model().is_some();
    let mut metrics = Table::new(["Metric", "Key", if sampled { "Value ± 95%" } else { "Value" }]);
    for (metric, estimate) in
        Metric::in_reading_order().filter_map(|metric| Some((metric, outcome.get(metric)?)))
    {
        metrics.row([title(metric), metric.name(), &units.estimate(metric, estimate)]);
    }
    page.table(metrics);
    if outcome.levels.len() > 1 {
        page.table(policy::table(scenario, outcome));
    }
    page.table(by_size(units, outcome));
    if let Some(periods) = run.and_then(|run| run.busy_periods.as_ref()) {
        page.paragraph(busy_periods(units, periods));
    }

    page.heading("Where the time goes");
    page.plots(
        [occupancy(outcome), speeds(scenario, outcome), slowdowns(units, extras)].into_iter().flatten(),
    );
    extras.gaps.iter().for_each(|gap| _ = page.paragraph(gap));
    queue::add_to(&mut page, scenario, &extras.frames);
    page
}

fn method(scenario: &Scenario, run: &RunDetails) -> String {
    let jobs = number::count(run.jobs);
    match scenario.trace() {
        Some(_) => format!("replay of {jobs} jobs, seed {}", run.seed),
        None => format!("simulation of {jobs} jobs, seed {}; stopped {}", run.seed, run.stop.describe()),
    }
}

fn by_size(units: Units<'_>, outcome: &Outcome) -> Table {
    let time = units.time(outcome.by_size.iter().map(|each| each.response.value));
    let mut table = Table::new(["Size", "Mean response", "Slowdown"]);
    for each in &outcome.by_size {
        let response = time.format_with_error(each.response.value, each.response.error);
        table.row([
            number::compact(each.size, 6),
            response,
            number::with_error(each.slowdown.value, each.slowdown.error),
        ]);
    }
    table
}

fn busy_periods(units: Units<'_>, periods: &BusyPeriods) -> String {
    format!(
        "Busy periods: {}, of which {} had one job. They held {} jobs on average and {} at most; the longest lasted {}.",
        number::count(periods.count),
        number::percent(periods.singletons as f64 / periods.count as f64),
        number::significant(periods.mean_jobs, 3),
        number::count(periods.most_jobs),
        units.time([periods.longest]).format(periods.longest),
    )
}

/// Bars for a few values and a line for many, without the negligible ends.
fn law(points: Vec<(f64, f64)>) -> Option<Series> {
    let negligible = |points: &mut dyn Iterator<Item = &(f64, f64)>| {
        let sums = points.scan(0.0, |sum, point| {
            *sum += point.1;
            Some(*sum)
        });
        sums.take_while(|&sum| sum < NEGLIGIBLE).count()
    };
    let (start, end) = (negligible(&mut points.iter()), points.len() - negligible(&mut points.iter().rev()));
    let shown = points.get(start..end).filter(|shown| !shown.is_empty())?.iter().copied();
    Some(if shown.len() <= 60 { Series::bars("", shown) } else { Series::line("", shown) })
}

fn share_of_time(x: Axis, heading: &str, series: Series) -> Plot {
    Plot::new(x, Axis::linear("Share of time").including(0.0)).title(heading).series(series)
}

fn occupancy(outcome: &Outcome) -> Option<Plot> {
    let series =
        law(outcome.occupancy.iter().enumerate().map(|(jobs, &share)| (jobs as f64, share)).collect())?;
    Some(share_of_time(Axis::linear("Jobs present"), "The law of the job count", series))
}

pub(super) fn speeds(scenario: &Scenario, outcome: &Outcome) -> Option<Plot> {
    const TITLE: &str = "Time at each speed";
    let units = Units::of(scenario);
    if (1..=8).contains(&outcome.speeds.len()) {
        let names = outcome
            .speeds
            .iter()
            .map(|each| if each.speed > 0.0 { units.speed(each.speed) } else { "not serving".into() });
        let bars =
            Series::bars("", outcome.speeds.iter().enumerate().map(|(at, each)| (at as f64, each.share)));
        return Some(share_of_time(Axis::categories("Speed", names), TITLE, bars));
    }
    let label = units.speed_axis();
    let series =
        law(outcome.speeds.iter().map(|each| (units.on_speed_axis(each.speed), each.share)).collect())?;
    Some(share_of_time(Axis::linear(format!("{label}; 0 while not serving")), TITLE, series))
}

fn slowdowns(units: Units<'_>, extras: &Extras) -> Option<Plot> {
    let time = units.time(extras.slowdowns.iter().map(|point| point.0));
    let points = extras.slowdowns.iter().map(|(size, slowdown)| (time.convert(*size), slowdown.value));
    let series =
        Series::line("", points).markers().errors(extras.slowdowns.iter().map(|point| point.1.error));
    let height = Axis::suiting("Response time over size", extras.slowdowns.iter().map(|point| point.1.value));
    let plot = Plot::new(Axis::log(time.label("Size, as time at speed 1")), height.including(0.0));
    (!extras.slowdowns.is_empty()).then(|| plot.title("Slowdown by size").series(series))
}
