//! Each answer as a page, which is printed as text or saved as HTML.

mod extras;
mod inference;
mod inspection;
mod optimum;
mod outcome;
mod policy;
mod queue;
mod setting;
mod sweep;
pub(crate) mod units;
mod validation;

use report::Page;

pub(crate) use extras::Extras;
pub(crate) use sweep::page as sweep;

use crate::Answer;
use crate::answer::Found;

pub(crate) fn page(answer: &Answer, extras: &Extras) -> Page {
    let problem = &answer.problem;
    let mut page = match &answer.found {
        Found::Solution(scenario, outcome) => outcome::page(problem, scenario, outcome, None, extras),
        Found::Simulation(scenario, outcome, run) => {
            outcome::page(problem, scenario, outcome, Some(run), extras)
        }
        Found::Optimum(scenario, optimum) => optimum::page(problem, scenario, optimum, extras),
        Found::Validation(scenario, validation) => validation::page(problem, scenario.as_ref(), validation),
        Found::Requests(scenario, replay) => {
            inference::replay::page(problem, scenario, replay, extras.wanted)
        }
        Found::Fit(fitted) => inference::fit::page(fitted),
        Found::Inspection(scenario) if let Some(profile) = &problem.profile => {
            inference::inspection::page(problem, scenario.as_ref(), profile)
        }
        Found::Inspection(scenario) => inspection::page(problem, scenario.as_ref(), extras.wanted),
    };
    if let Some(scenario) = answer.scenario() {
        let lines: Vec<_> =
            scenario.settings().iter().map(|(key, value)| format!("{key} = {value}")).collect();
        let mut keys = Page::new("The scenario, as a file that runs again");
        keys.code(lines.join("\n"));
        page.details(keys);
    }
    page
}
