//! Later settings over earlier ones, as flags go over a file.

use super::Settings;
use crate::check::Purpose;
use crate::keys::{LAWS, RULES, implied_rule, parameters};

/// Alternatives: setting a key or section on one side withdraws those on the other.
const RIVALS: &[(&[&str], &[&str])] = &[
    (&["arrivals.rate"], &["arrivals.load"]),
    (&["arrivals.rate", "arrivals.load"], &["arrivals.gaps.mean"]),
    (&["power.idle"], &["power.idle_share"]),
    (&["power.setup"], &["power.setup_share"]),
    (&["power.table"], &["power.coefficient", "power.exponent"]),
    (&["run.jobs"], &["run.precision", "run.max_jobs"]),
    (&["trace.size"], &["trace.latency", "trace.served_by"]),
    (&["power.throughput_column"], &["power.runtime_column"]),
    (&["trace.estimate"], &["sizes.estimate_sigma"]),
];

impl Settings {
    /// These settings with `later` ones over them.
    ///
    /// A later key also withdraws earlier ones that it replaces: `arrivals.load` withdraws `arrivals.rate`, a
    /// trace withdraws a model, and another law or speed rule withdraws the parameters that it does not take.
    #[must_use]
    pub fn overlaid(self, later: &Self) -> Self {
        self.overlaid_for(Purpose::Evaluate, later)
    }

    pub(crate) fn overlaid_for(mut self, purpose: Purpose, later: &Self) -> Self {
        for (these, those) in RIVALS.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            if these.iter().any(|key| later.has(key)) {
                those.iter().for_each(|key| self.remove(key));
            }
        }
        if later.has("trace.file") {
            self.remove("arrivals");
            self.values.retain(|key, _| !key.starts_with("sizes.") || key == "sizes.estimate_sigma");
        }
        for section in ["sizes", "arrivals.gaps", "arrivals.batch"] {
            if let Some(law) = later.text(&format!("{section}.law")) {
                self.keep_parameters(section, LAWS, &law);
            }
        }
        if let Some(rule) = later.text("speed.rule") {
            if self.has_period_of_another_kind(&rule, purpose) {
                self.remove("speed.period");
            }
            self.keep_parameters("speed", RULES, &rule);
        }
        for (key, value) in &later.values {
            self.insert(key, value.clone());
        }
        self.places.extend(later.places.clone());
        self
    }

    /// A governor's period is not that of a rule that counts jobs. One that names no rule may serve a later governor.
    fn has_period_of_another_kind(&self, later_rule: &str, purpose: Purpose) -> bool {
        let counts_jobs = |rule: &str| parameters(RULES, rule).contains(&"delay");
        match self.text("speed.rule") {
            Some(rule) => counts_jobs(&rule) != counts_jobs(later_rule),
            None => counts_jobs(later_rule) && !counts_jobs(implied_rule(self, purpose)),
        }
    }

    fn keep_parameters(&mut self, section: &str, choices: &[(&str, &'static [&'static str])], chosen: &str) {
        let kept = parameters(choices, &chosen.replace('_', "-"));
        for name in choices.iter().flat_map(|choice| choice.1).filter(|name| !kept.contains(name)) {
            self.values.remove(&format!("{section}.{name}"));
        }
    }
}
