//! The answer of `fit`.

use inference::{Check, Fit, PowerMethod};
use report::{Axis, Page, Plot, Series, Table, Unit, number};

use crate::fit::Fitted;
use crate::view::units::title;

/// More points than this only fill the plot with ink.
const MOST_POINTS: usize = 500;

pub(in crate::view) fn page(Fitted { fit, written }: &Fitted) -> Page {
    let mut page = Page::new(format!("A profile's row for {} MHz", fit.row.frequency_mhz));
    let mut facts = super::request_facts(&fit.scenario);
    facts.extend(fit.scenario.inference().map(super::batching));
    facts.push(("Power", power(fit.power_method).into()));
    facts.push(match written {
        Some((path, true)) => {
            ("Written", format!("to {}, in place of its row for this clock", path.display()))
        }
        Some((path, false)) => ("Written", format!("to {}", path.display())),
        None => ("Written", "nowhere; --out adds the row to a profile".into()),
    });
    page.facts(facts).table(row(fit));

    let (check, timed) = (&fit.check, number::count(fit.timed_jobs as u64));
    page.heading("Predicted against measured");
    page.paragraph(match check.held_out {
        true => format!(
            "These are the last {} of the {timed} timed requests, as predicted by a fit without them. The row above is \
             fitted to all.",
            number::count(check.jobs as u64)
        ),
        false => format!("These are the {timed} timed requests that the row was fitted to. None were held out."),
    });
    page.table(comparisons(check));
    page.plots([
        scatter("Time to first token", &check.ttfts),
        scatter("Time to last token", &check.latencies),
    ]);
    page
}

fn power(method: PowerMethod) -> &'static str {
    match method {
        PowerMethod::Given => "one figure for prompts and decoding, as given",
        PowerMethod::Separated => "prompts and decoding told apart, by the times in the power log",
        PowerMethod::MeanOfRun => "one figure for prompts and decoding: the mean of the run",
        _ => "one figure for prompts and decoding: the mean of the busy samples",
    }
}

fn row(fit: &Fit) -> Table {
    let mut table = Table::new(["Column", "Value", "Fits as well within", ""]);
    for each in &fit.coefficients {
        let (value, error) = (number::compact(each.value, 4), format!("±{}", number::compact(each.error, 2)));
        table.row([each.name, &value, &error, if each.open { "left open" } else { "" }]);
    }
    let row = &fit.row;
    let powers = [("power_w", row.power_w), ("prompt_power_w", row.prompt_power_w), ("idle_w", row.idle_w)];
    for (name, value) in powers
        .into_iter()
        .chain(row.fitted_tokens_per_s.map(|load| (scenario::ProfileRow::LOAD_COLUMN, load)))
    {
        table.row([name, &number::compact(value, 4)]);
    }
    table
}

fn comparisons(check: &Check) -> Table {
    let mut table = Table::new(["Metric", "Measured", "Predicted", "Error", ""]);
    for each in &check.comparisons {
        let unit = Unit::time([each.measured]);
        let (error, verdict) = (
            format!("{:+.1}%", (1e3 * each.error).round() / 10.0 + 0.0),
            if each.agrees { "" } else { "DISAGREES" },
        );
        table.row([
            title(each.metric),
            &unit.format(each.measured),
            &unit.format(each.predicted),
            &error,
            verdict,
        ]);
    }
    table
}

fn scatter(name: &str, pairs: &[(f64, f64)]) -> Plot {
    let unit = Unit::time(pairs.iter().map(|pair| pair.0));
    let shown = pairs.iter().step_by(pairs.len().div_ceil(MOST_POINTS).max(1));
    let points: Vec<_> =
        shown.map(|&(measured, predicted)| (unit.convert(measured), unit.convert(predicted))).collect();
    let most = points.iter().map(|point| point.0.max(point.1)).fold(0.0, f64::max);
    Plot::new(Axis::linear(unit.label("Measured")), Axis::linear(unit.label("Predicted")))
        .title(name)
        .series(Series::points("Requests", points))
        .series(Series::line("Equal", [(0.0, 0.0), (most, most)]).dashed())
}
