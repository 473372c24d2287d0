//! The answer of `optimize`: the decision, how far it holds, and then the figures behind it.

mod claims;
mod comparison;
mod decision;
mod frontier;
mod wording;

use comparison::Line;
use optimize::Optimum;
use report::{Page, number};
use scenario::{Counted, Metric, Scenario};
use wording::{BEST, View};

use super::inference::clocks;
use super::units::Units;
use super::{Extras, policy, setting};
use crate::Problem;

pub(super) fn page(problem: &Problem, scenario: &Scenario, optimum: &Optimum, extras: &Extras) -> Page {
    let view = View { asked: scenario, optimum, units: Units::of(scenario) };
    let mut page =
        Page::new(if scenario.processor().is_some() { "The best frequencies" } else { "The best speeds" });
    if extras.wanted {
        page.headlines(view.headlines());
    }
    view.decision(&mut page);
    page.paragraph(view.on_limits());
    let curve = extras.tradeoff.as_ref().map(|curve| view.tradeoff(curve));
    page.plots(curve).plots(clocks::plots(optimum, &extras.clocks)).plots(policy::plot(&optimum.scenario));
    for gap in &extras.gaps {
        page.paragraph(gap);
    }

    let mut facts = setting::facts(problem, &optimum.scenario);
    facts.retain(|fact| fact.0 != setting::SPEED);
    facts.extend(policy::timing(&optimum.scenario).map(|timing| ("Control", timing)));
    facts.extend([("Goal", view.goal()), ("Search", view.search())]);
    page.heading("What was searched").facts(facts).paragraph(view.on_search());

    let jobs = |count: usize| number::count(count as u64);
    page.heading(match &optimum.holdout {
        Some(holdout) => format!("On the {} jobs that were searched", jobs(holdout.searched_jobs)),
        None if optimum.interrupted => "Its figures".into(),
        None => "Against the baselines".into(),
    });
    page.table(view.against_baselines(Line::best(BEST, optimum), |baseline| Some(&baseline.figures)));
    if let Some(holdout) = &optimum.holdout {
        page.heading(format!("On the last {} jobs, held out of the search", jobs(holdout.jobs)));
        page.table(
            view.against_baselines(Line::new(BEST, &holdout.figures), |baseline| baseline.holdout.as_ref()),
        );
    }
    if !optimum.ranking.is_empty() {
        page.heading("Each choice at its own best speeds").table(view.ranking());
    }
    if !optimum.robustness.is_empty() {
        page.heading("The same speeds at another load").table(view.other_loads());
    }
    page
}

impl View<'_> {
    fn goal(&self) -> String {
        let limit = |(&metric, &bound): (&Metric, &f64)| {
            format!("{metric} at most {}", self.units.given(metric, bound))
        };
        let limits: Vec<_> = self.optimum.limits.iter().map(limit).collect();
        if limits.is_empty() {
            let cost = self.optimum.scenario.cost();
            let per_job = if self.optimum.cost_per_job.is_some() { " per job" } else { "" };
            return match cost.count {
                Counted::Jobs if !per_job.is_empty() => {
                    format!("least cost per job, {} · response + {} · energy", cost.holding, cost.energy)
                }
                count => format!(
                    "least cost{per_job}, {} · mean {count} + {} · mean power",
                    cost.holding, cost.energy
                ),
            };
        }
        let confidence = self.asked.search().confidence;
        let confidence =
            confidence.map(|level| format!(", at {}% confidence", number::compact(100.0 * level, 4)));
        format!("least energy per job with {}{}", limits.join(" and "), confidence.unwrap_or_default())
    }

    fn search(&self) -> String {
        let search = &self.optimum.search;
        let seed = match search.evaluator {
            "simulation" => format!(", seed {}", self.optimum.scenario.run().seed),
            _ => String::new(),
        };
        let method = if search.method == "none" { String::new() } else { format!("{}, ", search.method) };
        format!("{method}{} policies judged by {}{seed}", number::count(search.evaluations), search.evaluator)
    }
}
