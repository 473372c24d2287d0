//! The answer of `inspect`.

use report::{Axis, Page, Plot, Series, Table, Unit, number};
use scenario::{Processor, Scenario, Trace};

use super::setting::file_name;
use super::units::frequency;
use crate::Problem;
use crate::inspection::idle_power;
use crate::problem::{ReadTable, ReadTrace};

pub(super) fn page(problem: &Problem, scenario: Option<&Scenario>, with_plots: bool) -> Page {
    let mut page = Page::new("What was read");
    if let Some((read, trace)) = problem.trace.as_ref().zip(scenario.and_then(Scenario::trace)) {
        page.heading(format!("Trace: {}", file_name(problem.settings(), "trace.file")));
        page.facts(trace_facts(read, trace, problem));
        if with_plots {
            page.plots(load_over_time(trace).into_iter().chain([size_law(trace)]));
        }
    }
    if let Some(read) = &problem.table {
        page.heading(format!("Processor: {}", file_name(problem.settings(), "power.table")));
        let idle = idle_power(problem, scenario, &read.processor);
        page.facts(table_facts(read, idle, problem));
        page.table(speeds(&read.processor, idle)).plot(power_curve(&read.processor));
    }
    page
}

fn table_facts(read: &ReadTable, idle: f64, problem: &Problem) -> Vec<(&'static str, String)> {
    let keys = problem.settings_as_read();
    let column = |name: &str| Some(format!("{name} = {}", keys.text(&format!("power.{name}_column"))?));
    let columns: Vec<String> =
        ["frequency", "power", "throughput", "runtime"].into_iter().filter_map(column).collect();
    let mut facts = vec![("Format", read.source.clone())];
    facts.extend(read.producer.clone().map(|producer| ("Written by", producer)));
    facts.push(("Columns", columns.join("; ")));
    facts.extend(
        read.samples.map(|samples| ("Samples", format!("{}, averaged by frequency", number::count(samples)))),
    );
    facts.push((
        "Idle power",
        if idle > 0.0 { Unit::power([idle]).format(idle) } else { "none given, so 0".into() },
    ));
    facts
}

fn trace_facts(read: &ReadTrace, trace: &Trace, problem: &Problem) -> Vec<(&'static str, String)> {
    let (figure, details) = (|value: f64| number::significant(value, 4), &read.details);
    let mut facts = vec![("Format", read.source.clone())];
    facts.extend(details.producer.clone().map(|producer| ("Written by", producer)));
    let columns = [
        ("Time column", "trace.time"),
        ("Size", "trace.size"),
        ("Latency", "trace.latency"),
        ("Estimate", "trace.estimate"),
        ("Prompt tokens", "trace.prompt"),
        ("Output tokens", "trace.output"),
    ];
    facts.extend(columns.into_iter().filter_map(|(name, key)| Some((name, read.columns.text(key)?))));
    if details.stamped_at_end {
        facts.push(("Times mark", "the end of each request, so its duration was taken off".into()));
    }
    if let Some(latency) = details.mean_latency {
        let given = |key, default: &str| problem.settings().text(key).unwrap_or(default.into());
        let (cores, scheduler) = (given("servers.cores", "1"), given("trace.served_by", "ps"));
        facts.push(("Mean latency", Unit::time([latency]).format(latency)));
        facts.push((
            "Sizes",
            format!("recovered for {cores} core{} under {scheduler}", if cores == "1" { "" } else { "s" }),
        ));
    }
    facts.push(("Jobs", number::count(trace.jobs() as u64)));
    let dropped = [
        ("Rows with no size", read.skipped),
        ("Rows that are not jobs", read.left_out),
        ("Rows not selected", details.unselected),
    ];
    facts.extend(
        dropped.into_iter().filter(|rows| rows.1 > 0).map(|(name, rows)| (name, number::count(rows))),
    );
    facts.push(("Span", Unit::time([trace.span()]).format(trace.span())));
    facts.extend(trace.rate().map(|rate| ("Rate", format!("{} jobs/s", figure(rate)))));
    facts.push(("Mean size", figure(trace.mean_size())));
    facts.extend(trace.load().map(|load| ("Load", format!("{}, with sizes as seconds", figure(load)))));
    facts.push((
        "Size SCV",
        format!("{} (variance over squared mean; 1 if exponential)", figure(trace.size_scv())),
    ));
    facts.push(("Gap SCV", format!("{} (1 if Poisson, more if bursty)", figure(trace.gap_scv()))));
    facts
}

fn load_over_time(trace: &Trace) -> Option<Plot> {
    let (load, bins) = (trace.load()?, (trace.jobs() / 20).clamp(2, 120));
    let (width, unit) = (trace.span() / bins as f64, Unit::time([trace.span() / 2.0]));
    let mut work = vec![0.0; bins];
    for (arrival, size) in trace.arrivals().iter().zip(trace.sizes()) {
        work[((arrival / width) as usize).min(bins - 1)] += size;
    }
    let steps = (0..=bins).map(|bin| (unit.convert(bin as f64 * width), work[bin.min(bins - 1)] / width));
    let plot = Plot::new(
        Axis::linear(unit.label("Time")),
        Axis::linear("Load (seconds of work per second)").including(0.0),
    );
    let mean = Series::line("Mean", [(0.0, load), (unit.convert(trace.span()), load)]);
    let name = format!("Over each {}", Unit::time([width]).format(width));
    Some(plot.title("Load over time").all_series([Series::steps(name, steps), mean]))
}

fn size_law(trace: &Trace) -> Plot {
    let mut sizes = trace.sizes().to_vec();
    sizes.sort_unstable_by(f64::total_cmp);
    let jobs = sizes.len() as f64;
    // Ranks spaced evenly draw the body, and ranks spaced geometrically from the top draw the tail.
    let shares = (0..200).map(|step| f64::from(step) / 200.0);
    let mut ranks: Vec<_> =
        shares.flat_map(|share| [share * jobs, jobs - jobs.powf(share)]).map(|rank| rank as usize).collect();
    ranks.sort_unstable();
    ranks.dedup_by_key(|rank| sizes[*rank]);
    let at_least = |size: f64| (size, 1.0 - sizes.partition_point(|&other| other < size) as f64 / jobs);
    let points = ranks.into_iter().map(|rank| sizes[rank]).filter(|&size| size > 0.0).map(at_least);
    Plot::new(Axis::log("Size, as seconds at speed 1"), Axis::log("Share of jobs at least this large"))
        .title("The size law")
        .series(Series::line("", points))
}

fn speeds(processor: &Processor, idle: f64) -> Table {
    let never_pay = processor.never_pay(idle);
    let per_work: Vec<_> = processor
        .power()
        .iter()
        .zip(processor.speeds())
        .map(|(watts, speed)| (watts - idle) / speed)
        .collect();
    let (watts, joules) =
        (Unit::power(processor.power().iter().copied()), Unit::energy(per_work.iter().copied()));
    let energy = if idle > 0.0 { "Energy above idle per unit of work" } else { "Energy per unit of work" };
    let mut table = Table::new(["Frequency", "Speed", "Power", energy, ""]);
    for (index, speed) in processor.speeds().iter().enumerate() {
        let note = if never_pay.contains(&index) { "never pays" } else { "" };
        let power = watts.format(processor.power()[index]);
        table.row([
            frequency(processor, index),
            format!("{speed:.4}"),
            power,
            joules.format(per_work[index]),
            note.into(),
        ]);
    }
    table
}

fn power_curve(processor: &Processor) -> Plot {
    let watts = Unit::power(processor.power().iter().copied());
    let label = processor.unit().map_or("Frequency".into(), |unit| format!("Frequency ({unit})"));
    let points = processor.frequencies().iter().zip(processor.power()).map(|(&x, &y)| (x, watts.convert(y)));
    Plot::new(Axis::linear(label).including(0.0), Axis::linear(watts.label("Power")).including(0.0))
        .title("Power at each frequency")
        .series(Series::line("", points).markers())
}
