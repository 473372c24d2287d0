//! A speed rule, in a line or as a table.

use report::{Axis, Plot, Series, Table, number};
use scenario::{Metric, Outcome, Scenario, SpeedRule};

use super::inference::clocks;
use super::units::Units;

/// Beyond this many rows or points, a rule that never settles has shown its shape.
const MOST_COUNTS: usize = 12;
/// A longer table is shown by this many of its rows, evenly spaced.
const MOST_ROWS: usize = 40;
/// More bars than this would be too thin to see.
const MOST_BARS: usize = 61;

pub(super) fn in_words(scenario: &Scenario) -> String {
    let units = Units::of(scenario);
    let speeds = |levels: &[f64]| {
        let shown: Vec<_> = levels.iter().take(MOST_COUNTS).map(|&speed| units.speed(speed)).collect();
        shown.join(", ") + if levels.len() > MOST_COUNTS { ", …" } else { "" }
    };
    let speed = scenario.speed();
    let mut words = match &speed.rule {
        SpeedRule::Constant(value) => format!("constant, {}", units.speed(*value)),
        SpeedRule::Levels(levels) if levels.len() > MOST_COUNTS => {
            let rows = by_count(scenario, &[]);
            let row = |row: &Row| format!("{} with {}", units.speed(row.speed), row.when[0]);
            let shown: Vec<_> = rows.iter().take(MOST_COUNTS / 2).map(row).collect();
            format!("by job count: {}{}", shown.join(", "), if shown.len() < rows.len() { ", …" } else { "" })
        }
        SpeedRule::Levels(levels) => format!("by job count: {}", speeds(levels)),
        SpeedRule::Coupled { scale, alpha } => {
            format!("{} · jobs^(1/{})", number::compact(*scale, 5), number::compact(*alpha, 5))
        }
        SpeedRule::Random { min, max } => format!("random, from {min} to {max}"),
        SpeedRule::Hysteresis { levels, up, down } => {
            format!("{}; up at {up:?} jobs, down at {down:?}", speeds(levels))
        }
        SpeedRule::Ondemand { period, .. } | SpeedRule::Schedutil { period, .. } => {
            format!("{}, every {}", speed.rule.name(), units.given(Metric::Response, *period))
        }
        rule => rule.name().to_owned(),
    };
    if let Some(shadow) = speed.shadow {
        words += &format!("; counting the jobs of a {shadow} shadow");
    }
    timing(scenario).into_iter().for_each(|timing| words += &format!("; {timing}"));
    words
}

/// The time that the controller and the clock take, if they take any.
pub(super) fn timing(scenario: &Scenario) -> Option<String> {
    let (speed, units) = (scenario.speed(), Units::of(scenario));
    let times = [
        ("looks at the count every", speed.period),
        ("takes effect after", speed.delay),
        ("a change takes", speed.switch_time),
    ];
    let given = times.into_iter().filter(|entry| entry.1 > 0.0);
    let parts: Vec<_> =
        given.map(|(what, time)| format!("{what} {}", units.given(Metric::Response, time))).collect();
    (!parts.is_empty()).then(|| parts.join("; "))
}

/// When each speed is used, with equal neighbours on one row, and for what share of the time.
pub(super) fn table(scenario: &Scenario, outcome: &Outcome) -> Table {
    let units = Units::of(scenario);
    // A level's share includes idle time, which only a lone server that counts its own jobs can set apart.
    let alone = scenario.servers().count == 1 && scenario.speed().shadow.is_none();
    let idle = outcome.value(Metric::Idle).filter(|_| alone);
    let mut shares = outcome.levels.clone();
    if let Some((first, idle)) = shares.first_mut().zip(idle) {
        *first = (*first - idle).max(0.0);
    }
    let (mut header, rows) = match &scenario.speed().rule {
        SpeedRule::Hysteresis { levels, up, down } => {
            (vec!["Step", "Step up at", "Step down at"], by_threshold(levels, up, down, &shares))
        }
        _ if scenario.servers().count > 1 => (vec!["Jobs at the server"], by_count(scenario, &shares)),
        _ => (vec!["Jobs present"], by_count(scenario, &shares)),
    };
    let power = |speed: f64| scenario.power().curve.at(speed);
    let watts = units.metric(Metric::Power, rows.iter().map(|row| power(row.speed)));
    let has_shares = rows.iter().all(|row| row.share.is_some());
    header.push(if scenario.processor().is_some() { "Frequency" } else { "Speed" });
    header.push(if scenario.servers().cores > 1 { "Power, all cores busy" } else { "Power" });
    header.extend(has_shares.then_some(if idle.is_some() {
        "Share of time"
    } else {
        "Share of time, with idle"
    }));
    let mut table = Table::new(header.iter().copied());
    if let Some(idle) = idle.filter(|_| has_shares) {
        let blanks = vec![String::new(); header.len() - 2];
        table.row(["idle".to_owned()].into_iter().chain(blanks).chain([share_in_words(idle)]));
    }
    if let Some((speed, power)) = scenario.inference().and_then(clocks::for_prompts) {
        table.row(["any without a first token".to_owned(), units.speed(speed), watts.format(power)]);
    }
    let (stride, last) = (rows.len().div_ceil(MOST_ROWS), rows.len().saturating_sub(1));
    let shown = rows.into_iter().enumerate().filter(|&(place, _)| place % stride == 0 || place == last);
    for (_, Row { when, speed, share }) in shown {
        let share = share.filter(|_| has_shares).map(share_in_words);
        table.row(when.into_iter().chain([units.speed(speed), watts.format(power(speed))]).chain(share));
    }
    if stride > 1 {
        table.row([format!("(1 row in {stride}; --json has all)")]);
    }
    table
}

struct Row {
    when: Vec<String>,
    speed: f64,
    share: Option<f64>,
}

fn share_in_words(share: f64) -> String {
    match share {
        0.0 => "never".to_owned(),
        _ if share < 1e-5 => "< 0.001%".to_owned(),
        _ => number::percent(share),
    }
}

fn by_threshold(levels: &[f64], up: &[usize], down: &[usize], shares: &[f64]) -> Vec<Row> {
    let jobs = |count: Option<&usize>| match count {
        None => String::new(),
        Some(1) => "1 job".to_owned(),
        Some(count) => format!("{count} jobs"),
    };
    let row = |(level, &speed): (usize, &f64)| {
        let falls_at = level.checked_sub(1).and_then(|below| down.get(below));
        let when = vec![(level + 1).to_string(), jobs(up.get(level)), jobs(falls_at)];
        Row { when, speed, share: shares.get(level).copied() }
    };
    levels.iter().enumerate().map(row).collect()
}

fn by_count(scenario: &Scenario, shares: &[f64]) -> Vec<Row> {
    let Some(rule) = scenario.count_rule() else { return Vec::new() };
    let settled = rule.settles_at().filter(|&count| count <= scenario::keys::MAX_LEVELS);
    let counts: Vec<usize> = (1..=settled.unwrap_or(MOST_COUNTS)).collect();
    let row = |run: &[usize]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        let when = match first {
            _ if Some(last) == settled => format!("{first} or more"),
            _ if first == last => first.to_string(),
            _ => format!("{first} to {last}"),
        };
        let share = (shares.len() == counts.len()).then(|| shares[first - 1..last].iter().sum());
        Row { when: vec![when], speed: rule.speed(first), share }
    };
    counts.chunk_by(|&a, &b| rule.speed(a) == rule.speed(b)).map(row).collect()
}

pub(super) fn plot(scenario: &Scenario) -> Option<Plot> {
    let rule = scenario.count_rule()?;
    let is_table = matches!(scenario.speed().rule, SpeedRule::Levels(_));
    let most = if is_table { scenario::keys::MAX_LEVELS } else { MOST_BARS - 1 };
    let last = rule
        .settles_at()
        .map_or(MOST_COUNTS, |count| count.clamp(3, most) + 1 + count.min(most) / MOST_BARS * 6);
    let units = Units::of(scenario);
    let points = (1..=last).map(|count| (count as f64, units.on_speed_axis(rule.speed(count))));
    let series = if last > MOST_BARS { Series::steps("", points) } else { Series::bars("", points) };
    let speeds = Axis::linear(units.speed_axis()).including(0.0);
    Some(Plot::new(Axis::linear("Jobs present"), speeds).title("The best speeds").series(series))
}
