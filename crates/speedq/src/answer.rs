use des::RunDetails;
use inference::{Fit, Replay};
use optimize::Optimum;
use report::Page;
use scenario::{Monitor, Outcome, Scenario, Value};
use serde_json::{Map, json};
use validate::Validation;

use crate::fit::Fitted;
use crate::{FORMAT, Problem, inspection, requests, view};

/// What a command found, with the problem that it was found for.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) problem: Problem,
    pub(crate) found: Found,
}

#[derive(Clone, Debug)]
pub(crate) enum Found {
    Solution(Scenario, Outcome),
    Simulation(Scenario, Outcome, RunDetails),
    /// The replay of an inference server.
    Requests(Scenario, Box<Replay>),
    Fit(Box<Fitted>),
    Optimum(Scenario, Box<Optimum>),
    /// With the scenario, unless the cases were built in or drawn.
    Validation(Option<Scenario>, Validation),
    /// With the scenario, unless there is only a processor table.
    Inspection(Option<Scenario>),
}

impl Answer {
    /// The metrics that were solved or simulated, or those of the best policy.
    pub fn outcome(&self) -> Option<&Outcome> {
        match &self.found {
            Found::Solution(_, outcome) | Found::Simulation(_, outcome, _) => Some(outcome),
            Found::Optimum(_, optimum) => Some(&optimum.outcome),
            Found::Requests(_, replay) => Some(&replay.outcome),
            Found::Validation(..) | Found::Inspection(_) | Found::Fit(_) => None,
        }
    }

    /// The row of a profile and its check, if this is the answer of `fit`.
    pub fn fit(&self) -> Option<&Fit> {
        if let Found::Fit(fitted) = &self.found { Some(&fitted.fit) } else { None }
    }

    /// The best policy and its baselines, if this is the answer of `optimize`.
    pub fn optimum(&self) -> Option<&Optimum> {
        if let Found::Optimum(_, optimum) = &self.found { Some(optimum) } else { None }
    }

    /// The comparisons, if this is the answer of `validate`.
    pub fn validation(&self) -> Option<&Validation> {
        if let Found::Validation(_, validation) = &self.found { Some(validation) } else { None }
    }

    /// The scenario that was asked about, if there was exactly one.
    pub fn scenario(&self) -> Option<&Scenario> {
        match &self.found {
            Found::Solution(scenario, _) | Found::Simulation(scenario, ..) | Found::Optimum(scenario, _) => {
                Some(scenario)
            }
            Found::Requests(scenario, _) => Some(scenario),
            Found::Fit(fitted) => Some(&fitted.fit.scenario),
            Found::Validation(scenario, _) | Found::Inspection(scenario) => scenario.as_ref(),
        }
    }

    /// Every warning: about the files, the scenario and the figures.
    pub fn warnings(&self) -> Vec<String> {
        [self.problem.warnings(), self.own_warnings()].concat()
    }

    /// The warnings that are not about the files.
    pub(crate) fn own_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(scenario) = self.scenario() {
            warnings.extend_from_slice(scenario.warnings());
        }
        warnings.extend(inspection::doubts(self).iter().map(ToString::to_string));
        warnings.extend(self.outcome().into_iter().flat_map(|outcome| outcome.warnings.clone()));
        warnings.extend(self.fit().into_iter().flat_map(|fit| &fit.warnings).map(ToString::to_string));
        if let Found::Validation(scenario, validation) = &self.found {
            for case in &validation.cases {
                let prefix = if scenario.is_some() { String::new() } else { format!("{}: ", case.name) };
                warnings.extend(case.warnings.iter().map(|warning| format!("{prefix}{warning}")));
            }
        }
        warnings
    }

    pub(crate) fn disagrees(&self) -> bool {
        self.validation().is_some_and(|validation| !validation.agrees)
    }

    /// The answer as `--json` prints it.
    pub fn to_json(&self) -> Value {
        let method = match &self.found {
            Found::Validation(Some(_), validation) => validation.cases[0].method.as_str(),
            Found::Validation(None, _) => "suite",
            Found::Fit(_) => "fit",
            _ => self.outcome().map_or("inspect", |outcome| &outcome.method),
        };
        let mut fields = Map::from_iter([("format".into(), FORMAT.into()), ("method".into(), method.into())]);
        let mut add =
            |part: Value| fields.extend(if let Value::Object(part) = part { part } else { Map::new() });
        let filled = self.scenario().map(|scenario| scenario.settings().clone());
        add(json!({"scenario": filled.unwrap_or_else(|| self.problem.settings_as_read())}));
        match &self.found {
            Found::Solution(_, outcome) => add(json!(outcome)),
            Found::Simulation(_, outcome, run) => {
                [json!(outcome), json!({"run": run})].into_iter().for_each(&mut add)
            }
            Found::Requests(_, replay) => {
                [json!(replay.outcome), json!({"run": replay.run})].into_iter().for_each(&mut add)
            }
            Found::Fit(fitted) => add(json!(fitted.fit)),
            Found::Optimum(_, optimum) => add(json!(optimum)),
            Found::Validation(_, validation) => add(json!(validation)),
            Found::Inspection(_) => {}
        }
        add(inspection::to_json(&self.problem, self.scenario()));
        requests::add_to_json(&mut fields, &self.problem, self.scenario());
        fields.shift_remove("warnings");
        fields.insert("warnings".into(), self.warnings().into());
        Value::Object(fields)
    }

    /// The answer as the command prints it, without the warnings.
    pub fn to_text(&self) -> String {
        view::page(self, &view::Extras::default()).to_text()
    }

    /// The answer as a page with plots and warnings.
    ///
    /// Some plots take further runs: the curve of energy against response time, slowdown by size, and the
    /// queue over time.
    pub fn report(&self, monitor: &Monitor) -> Page {
        self.page(&view::Extras::gather(self, monitor))
    }

    /// The [`report`](Self::report) without the plots that take further runs.
    pub fn quick_report(&self) -> Page {
        self.page(&view::Extras { wanted: true, ..Default::default() })
    }

    fn page(&self, extras: &view::Extras) -> Page {
        let mut page = view::page(self, extras);
        for warning in self.warnings() {
            page.warning(warning);
        }
        page
    }
}
