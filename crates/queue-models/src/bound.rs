//! A cost that no scheduler and no speed rule can beat.

use scenario::{Counted, PowerCurve, Processor, Scenario};

/// A lower bound on the cost of this scenario's workload, under any scheduler, dispatcher and speed rule.
///
/// A server holds at least one job whenever it serves, and its mean speed must equal its load. The bound is the
/// cheapest way to do that, as if jobs never waited. With power speed² and unit weights it is 2ρ up to load 1,
/// and 1 + ρ² above. A server with k cores is like one core with a k-th of the load that holds k jobs while it serves.
///
/// `None` for a trace, for a load that no speed in the table can carry, and for power that is concave in speed.
pub fn lower_bound(scenario: &Scenario) -> Option<f64> {
    let (servers, cores) = (scenario.servers().count as f64, scenario.servers().cores as f64);
    let load = scenario.model()?.load() / (servers * cores);
    let cost = scenario.cost();
    let holding = if cost.count == Counted::Orbit { 0.0 } else { cores * cost.holding };
    // A share of the power with one job changes with the speeds, and a sleeping server draws nothing.
    let avoidable = scenario.sleep().is_some() || scenario.settings().has("power.idle_share");
    let resting = if avoidable { 0.0 } else { cost.energy * scenario.power().idle };
    let each = match &scenario.power().curve {
        &PowerCurve::Formula { coefficient, exponent } if exponent >= 1.0 => {
            by_formula(load, holding - resting, cost.energy * coefficient, exponent) + resting
        }
        PowerCurve::Table(table) => by_table(load, table, resting, |watts| holding + cost.energy * watts)?,
        _ => return None,
    };
    Some(servers * each).filter(|bound| bound.is_finite())
}

/// The least of load/s · (`fixed` + `weight`·s^`exponent`) over speeds s from the load up.
fn by_formula(load: f64, fixed: f64, weight: f64, exponent: f64) -> f64 {
    if fixed > 0.0 && (exponent == 1.0 || weight == 0.0) {
        return load * weight;
    }
    let best = if fixed > 0.0 { (fixed / (weight * (exponent - 1.0))).powf(exponent.recip()) } else { 0.0 };
    let speed = best.max(load);
    load / speed * (fixed + weight * speed.powf(exponent))
}

/// The cheapest mix of two of the table's speeds, or of one with rest, whose mean is the load.
fn by_table(load: f64, table: &Processor, resting: f64, serving: impl Fn(f64) -> f64) -> Option<f64> {
    let rows = table.speeds().iter().zip(table.power()).map(|(&speed, &watts)| (speed, serving(watts)));
    let (slower, faster): (Vec<_>, Vec<_>) =
        rows.chain([(0.0, resting)]).partition(|&(speed, _)| speed < load);
    let mixes = slower.iter().flat_map(|&(slow, slow_cost)| {
        faster.iter().map(move |&(fast, fast_cost)| {
            slow_cost + (fast_cost - slow_cost) * (load - slow) / (fast - slow)
        })
    });
    mixes.reduce(f64::min)
}
