//! From a scenario's `optimize` keys to the policies that may be chosen.

use scenario::{Evaluator, PowerCurve, Processor, Scenario, Search, SpeedRule};

use crate::error::rounded;
use crate::search::{MAX_GRID_POINTS, Space};
use crate::{Error, policy};

/// "Just above 0" and "no bound", as multiples of the speeds that the load and the costs suggest.
const FLOOR: f64 = 1e-3;
const CEILING: f64 = 1e9;

/// With a table, a coupled rule's scale is tried wherever it changes the speed for up to this many jobs.
const COUPLED_JOBS: usize = 48;

/// The work per unit time of one core, which is the speed that just keeps up. A trace that has no rate or no work
/// has none.
pub(crate) fn known_load(setup: &Scenario) -> Option<f64> {
    let servers = setup.servers();
    let at_speed_one = servers.count as f64 * setup.rate(1.0, servers.cores);
    setup.load().filter(|&load| load > 0.0).map(|load| load / at_speed_one)
}

/// The same, or else 1, for where any scale of speeds will do.
pub(crate) fn load(setup: &Scenario) -> f64 {
    known_load(setup).unwrap_or(1.0)
}

/// The policies like `rule` that `search` allows on `setup`.
pub(crate) fn space(setup: &Scenario, search: &Search, rule: &SpeedRule) -> Result<Space, Error> {
    let given = policy::speeds(rule);
    let (load, natural) = (load(setup), natural_speed(setup, search));
    let max = search.max.unwrap_or(CEILING * natural.map_or(load, |speed| speed.max(load)));
    let min = search.min.unwrap_or(FLOOR * natural.map_or(load, |speed| speed.min(load)).min(max));
    let max = if search.max.is_none() { max.max(CEILING * min) } else { max };
    let grid = search.step.zip(search.max).map(|(step, max)| grid(search.min, max, step)).transpose()?;
    let free = match (setup.processor(), grid) {
        (Some(table), grid) => Space::discrete(given.len(), &from_table(table, rule, grid, min, max)?),
        (None, Some(grid)) => Space::discrete(given.len(), &grid),
        (None, None) => Space::continuous(given.len(), min, max),
    }?;
    let is_fixed = |entry: &(usize, f64)| search.free.binary_search(&entry.0).is_err();
    let mut space =
        free.all_fixed(&given.iter().copied().enumerate().filter(is_fixed).collect::<Vec<_>>())?;
    space.open_above = search.max.is_none();
    space.typical = 2.0 * load;

    let must_be_stable = setup.model().is_some() || search.evaluator == Evaluator::Solve;
    if must_be_stable && !matches!(rule, SpeedRule::Coupled { .. }) {
        if space.top() <= load {
            return Err(Error::Unstable(format!(
                "the queue is unstable at every allowed speed: a {}'s load is {}, and its top speed is {}; \
                 lower the load or raise the top speed",
                if setup.servers().cores > 1 { "core" } else { "server" },
                rounded(load),
                rounded(space.top())
            )));
        }
        if space.is_free(given.len() - 1) {
            space.load = load;
        }
    }
    Ok(space)
}

/// The single speeds to compare with the policies like `rule` in `space`.
pub(crate) fn single_speeds(
    setup: &Scenario,
    search: &Search,
    rule: &SpeedRule,
    within: &Space,
) -> Result<Space, Error> {
    let mut search = search.clone();
    search.free = vec![0];
    if matches!(rule, SpeedRule::Coupled { .. }) {
        // The bounds are on the scale, and say nothing about speeds.
        (search.min, search.max, search.step) = (None, setup.processor().map(|_| 1.0), None);
        return space(setup, &search, &SpeedRule::Constant(1.0));
    }
    let mut single = match &within.choices {
        Some(_) => {
            let allowed = (0..within.levels()).flat_map(|level| within.choices_at(level));
            Space::discrete(1, &allowed.copied().collect::<Vec<_>>())
        }
        None => Space::continuous(1, within.lower[0], within.top()),
    }?;
    (single.open_above, single.typical) = (within.open_above, within.typical);
    single.load = if setup.model().is_some() { load(setup) } else { within.load };
    Ok(single)
}

/// The policies that a search may choose from, as a plural noun phrase.
pub(crate) fn in_words(scenario: &Scenario, rule: &SpeedRule, space: &Space) -> String {
    let search = scenario.search();
    let choices = space.choices.as_ref().map(Vec::len);
    let speed = match (scenario.processor(), choices) {
        (Some(table), Some(count)) if count == table.speeds().len() => {
            format!("one of the {count} frequencies")
        }
        (Some(_), Some(count)) => format!("one of {count} allowed frequencies"),
        (None, Some(count)) => format!("one of {count} speeds on a grid"),
        (_, None) => match (search.min, search.max) {
            (None, None) => "any speed".to_owned(),
            (Some(min), None) => format!("a speed of {min} or more"),
            (min, Some(max)) => format!("a speed from {} to {max}", min.unwrap_or(0.0)),
        },
    };
    let counts = match space.levels() {
        _ if search.any_count => "each number of jobs".to_owned(),
        2 => "1 job and one for 2 or more".to_owned(),
        levels => format!("each count from 1 to {} and one for {levels} or more", levels - 1),
    };
    let fixed = if search.free.len() < space.levels() { ", and with the fixed levels as given" } else { "" };
    match rule {
        SpeedRule::Coupled { alpha, .. } => format!("rules of the form scale · jobs^(1/{alpha})"),
        _ if space.levels() == 1 => format!("policies that keep to {speed}"),
        _ if search.hysteresis || matches!(rule, SpeedRule::Hysteresis { .. }) => {
            format!("rising steps, each at {speed} and with its own counts up and down{fixed}")
        }
        _ => format!("tables with {speed} for {counts}, never slower for more jobs{fixed}"),
    }
}

/// Refuses `speeds` that have run off towards the bound that stands in for infinity.
pub(crate) fn refuse_runaway(space: &Space, speeds: &[f64]) -> Result<(), Error> {
    let unbounded = space.open_above && space.is_free(space.levels() - 1);
    if unbounded && speeds.iter().any(|&speed| speed > space.top() * 1e-3) {
        return Err(Error::InvalidInput(
            "a higher speed is always better here, so no speed is best: set `optimize.max`, or make speed cost \
             more with a `power.exponent` above 1 and a `cost.energy` above 0"
                .into(),
        ));
    }
    Ok(())
}

/// The speed at which a job's holding cost equals its energy cost, if cost is the aim.
fn natural_speed(setup: &Scenario, search: &Search) -> Option<f64> {
    let &PowerCurve::Formula { coefficient, exponent } = &setup.power().curve else { return None };
    let per_core = coefficient / setup.servers().cores as f64;
    let speed = libm::pow(setup.cost().holding / (setup.cost().energy * per_core), exponent.recip());
    (search.limits.is_empty() && (1e-100..1e100).contains(&speed)).then_some(speed)
}

fn grid(min: Option<f64>, max: f64, step: f64) -> Result<Vec<f64>, Error> {
    let first = min.unwrap_or(step);
    let steps = ((max - first) / step + 1e-9).floor();
    if !(0.0..MAX_GRID_POINTS).contains(&steps) {
        return Err(Error::InvalidInput(format!(
            "`optimize.step` must give a grid of 1 to {MAX_GRID_POINTS} points from {first:?} to {max:?}, \
             but {step:?} gives {:.1e}",
            (steps + 1.0).max(0.0)
        )));
    }
    // Rounding makes the third point of 0.1, 0.2, … the 0.3 that a user would type.
    let tidy = |speed: f64| format!("{speed:.13e}").parse().unwrap_or(speed);
    Ok((0..=steps as usize).map(|index| tidy(first + index as f64 * step).min(max)).collect())
}

fn from_table(
    table: &Processor,
    rule: &SpeedRule,
    grid: Option<Vec<f64>>,
    min: f64,
    max: f64,
) -> Result<Vec<f64>, Error> {
    let speeds = table.speeds().iter().copied();
    let mut choices: Vec<f64> = match (rule, grid) {
        (SpeedRule::Coupled { .. }, Some(grid)) => grid,
        (&SpeedRule::Coupled { alpha, .. }, None) => {
            let scales = |speed: f64| {
                (1..=COUPLED_JOBS).map(move |jobs| speed / libm::pow(jobs as f64, alpha.recip()))
            };
            speeds.flat_map(scales).chain([min, max]).filter(|scale| (min..=max).contains(scale)).collect()
        }
        (_, Some(grid)) => grid.into_iter().map(|speed| table.at_or_above(speed)).collect(),
        (_, None) => speeds.collect(),
    };
    // A bound that was typed to three decimals should not shut out the speed that it names.
    choices.retain(|speed| (min - 5e-4..=max + 5e-4).contains(speed));
    if choices.is_empty() {
        return Err(Error::InvalidInput(format!(
            "the processor table has no speed from `optimize.min` ({min}) to `optimize.max` ({max}); \
             a speed is the rate of work over that at the top frequency"
        )));
    }
    Ok(choices)
}
