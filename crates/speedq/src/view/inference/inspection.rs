//! The answer of `inspect` on a profile and its requests.

use report::{Axis, Page, Plot, Series, Table, Unit, number};
use scenario::{Profile, ProfileRow, Scenario, Tokens, Trace};

use crate::problem::ReadTrace;
use crate::requests::mean_tokens;
use crate::view::setting::file_name;
use crate::{Problem, ProfileReading};

pub(in crate::view) fn page(
    problem: &Problem,
    scenario: Option<&Scenario>,
    profile: &ProfileReading,
) -> Page {
    let mut page = Page::new("What was read");
    if let Some((read, trace)) = problem.trace.as_ref().zip(scenario.and_then(Scenario::trace)) {
        page.heading(format!("Requests: {}", file_name(problem.settings(), "trace.file")));
        page.facts(request_facts(read, trace));
    }
    page.heading(format!("Profile: {}", file_name(problem.settings(), "inference.profile")));
    let top = profile.profile.top();
    page.facts([
        ("Format", profile.source.clone()),
        ("Overhead", format!("{} ms", top.overhead_ms)),
        ("Idle power", format!("{} W", top.idle_w)),
    ]);
    page.table(rows(&profile.profile)).plots(plots(&profile.profile));
    page
}

fn request_facts(read: &ReadTrace, trace: &Trace) -> Vec<(&'static str, String)> {
    let figure = |value: f64| number::significant(value, 4);
    let mut facts = vec![("Format", read.source.clone())];
    let columns = [("Time column", "trace.time"), ("Prompt", "trace.prompt"), ("Output", "trace.output")];
    facts.extend(columns.into_iter().filter_map(|(name, key)| Some((name, read.columns.text(key)?))));
    facts.push(("Requests", number::count(trace.jobs() as u64)));
    let dropped = [("Rows with no output", read.skipped), ("Rows left out", read.left_out)];
    facts.extend(
        dropped.into_iter().filter(|rows| rows.1 > 0).map(|(name, rows)| (name, number::count(rows))),
    );
    facts.push(("Span", Unit::time([trace.span()]).format(trace.span())));
    facts.extend(trace.rate().map(|rate| ("Rate", format!("{} requests/s", figure(rate)))));
    let lengths = |mean: f64, of: fn(&Tokens) -> u32| {
        let most = trace.tokens().into_iter().flatten().map(of).max().unwrap_or(0);
        format!("{} on average, {} at most", figure(mean), number::count(most.into()))
    };
    if let Some((prompt, output)) = mean_tokens(trace) {
        facts.push(("Prompt tokens", lengths(prompt, |tokens| tokens.prompt)));
        facts.push(("Output tokens", lengths(output, |tokens| tokens.output)));
    }
    facts.push(("Gap SCV", format!("{} (1 if Poisson, more if bursty)", figure(trace.gap_scv()))));
    facts
}

fn rows(profile: &Profile) -> Table {
    let mut table =
        Table::new(["MHz", "Step ms", "Decode ms", "Context ms", "Prompt ms", "Decode W", "Prompt W"]);
    for row in profile.rows() {
        let times = [row.step_ms, row.decode_token_ms, row.context_token_ms, row.prompt_token_ms];
        let figures = [row.frequency_mhz].into_iter().chain(times).chain([row.power_w, row.prompt_power_w]);
        table.row(figures.map(|figure| number::compact(figure, 6)));
    }
    table
}

fn plots(profile: &Profile) -> [Plot; 2] {
    let line = |name: &str, of: &dyn Fn(&ProfileRow) -> f64| {
        Series::line(name, profile.rows().iter().map(|row| (row.frequency_mhz, of(row)))).markers()
    };
    let (top, plot) = (profile.top(), |label: &str| {
        Plot::new(Axis::linear("Frequency (MHz)"), Axis::linear(label).including(0.0))
    });
    [
        plot("Time over that at the top clock")
            .title("Time at each clock")
            .series(line("A step", &|row| row.step_ms / top.step_ms))
            .series(line("A prompt token", &|row| row.prompt_token_ms / top.prompt_token_ms)),
        plot("Power (W)")
            .title("Power at each clock")
            .series(line("Decoding", &|row| row.power_w))
            .series(line("With prompt tokens", &|row| row.prompt_power_w)),
    ]
}
