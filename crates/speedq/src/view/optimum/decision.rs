//! What to do, in a few lines: one speed, then the table and what it adds, then the most that could be had.

use optimize::{Baseline, BaselineKind};
use report::{Page, number};
use scenario::{Metric, SpeedRule};

use super::wording::{View, sentences, share};
use crate::view::inference::clocks;
use crate::view::policy;

/// A smaller saving would be shown as nothing.
const LEAST_SAVING: f64 = 5e-4;

impl View<'_> {
    pub(super) fn decision(&self, page: &mut Page) {
        let optimum = self.optimum;
        let table = policy::table(&optimum.scenario, &optimum.outcome);
        if optimum.interrupted {
            page.paragraph(sentences([Some("This is the best policy so far.".into()), self.choice()]))
                .table(table);
        } else if let Some(top) = self.top_speed_for_safety() {
            page.paragraph(sentences([self.choice(), Some(top)]));
        } else {
            page.paragraph(sentences([self.choice(), self.on_one_speed()]));
            page.code(
                self.best_single()
                    .and_then(|single| clocks::lock_command(self.asked, &single.keys))
                    .unwrap_or_default(),
            );
            page.paragraph(sentences([self.on_other_servers()]));
            page.paragraph(sentences([self.on_scaling(), self.on_near_miss()])).table(table);
            page.paragraph(sentences([clocks::caveat(optimum)]));
        }
        page.paragraph(sentences([self.on_any_policy()]));
    }

    /// The same three figures, to set large on a web page.
    pub(super) fn headlines(&self) -> Vec<(String, String)> {
        let single = self.best_single().and_then(|single| {
            Some((format!("Saving at {}", self.single_speed(&single.keys)?), self.saving_of(single)?))
        });
        let scaled = self.saving().filter(|_| self.optimum.scaling_helps);
        let scaled = scaled.map(|saving| ("Saving with the table".to_owned(), saving));
        let most = self.most_saving().map(|most| ("Most that any policy could save".to_owned(), most));
        [single, scaled, most].into_iter().flatten().map(|(name, saving)| (name, share(saving))).collect()
    }

    /// The best single speed, if one meets the limits.
    fn best_single(&self) -> Option<&Baseline> {
        self.baseline(BaselineKind::BestSingleSpeed).filter(|single| single.figures.meets_limits)
    }

    /// What the answer saves against top speed.
    pub(super) fn saving(&self) -> Option<f64> {
        self.baseline(BaselineKind::TopSpeed)
            .filter(|top| top.figures.meets_limits && self.has_top_speed())?
            .saving
    }

    fn most_saving(&self) -> Option<f64> {
        self.optimum.most_saving.filter(|_| self.has_top_speed())
    }

    /// With no bound on the speed, that baseline is the answer's own last level, and a saving against it means little.
    fn has_top_speed(&self) -> bool {
        self.asked.search().max.is_some()
    }

    /// What a baseline saves against top speed.
    fn saving_of(&self, baseline: &Baseline) -> Option<f64> {
        Some(1.0 - (1.0 - self.saving()?) / (1.0 - baseline.saving?))
    }

    fn top_speed_for_safety(&self) -> Option<String> {
        self.optimum.assurance.as_ref().filter(|assurance| !assurance.assured)?;
        let speed =
            self.optimum.scenario.one_speed().filter(|_| self.saving().is_some_and(|s| s < LEAST_SAVING))?;
        Some(format!(
            "Keep to the top {}, {}. It meets the limits on the jobs searched, but no policy can assure them.",
            self.speed_word(),
            self.units.speed(speed)
        ))
    }

    /// What was chosen besides the speeds by count.
    fn choice(&self) -> Option<String> {
        let (best, scenario) = (&self.optimum.best, &self.optimum.scenario);
        let scheduler = best.contains_key("scheduler").then(|| scenario.scheduler().to_string());
        let servers = best.contains_key("servers.count").then(|| servers(scenario.servers().count));
        let parts: Vec<_> = [scheduler, servers].into_iter().flatten().collect();
        (!parts.is_empty()).then(|| format!("The best choice is {}.", parts.join(" with ")))
    }

    fn on_one_speed(&self) -> Option<String> {
        let word = self.speed_word();
        let Some(single) = self.best_single() else {
            let figures = &self.baseline(BaselineKind::BestSingleSpeed)?.figures;
            return figures.problem.is_none().then(|| format!("No single {word} meets the limits."));
        };
        let speed = self.single_speed(&single.keys)?;
        if self.baseline(BaselineKind::TopSpeed).is_some_and(|top| top.keys == single.keys) {
            return Some(format!("The best single {word} is the top one, {speed}."));
        }
        let saving = self.saving_of(single).filter(|&saving| saving >= LEAST_SAVING);
        let saving =
            saving.map(|saving| format!(", and saves {} of the {} of top speed", share(saving), self.what()));
        Some(format!(
            "The best single {word} is {speed}. It needs no controller{}.",
            saving.unwrap_or_default()
        ))
    }

    fn on_other_servers(&self) -> Option<String> {
        let other = self.optimum.single_on_other_servers.as_ref()?;
        let (servers, speed) =
            (servers(other.keys.get("servers.count")?.as_u64()? as usize), self.single_speed(&other.keys)?);
        let saving =
            self.best_single().and_then(|single| Some(1.0 - (1.0 - other.gain) * (1.0 - single.saving?)));
        let saving =
            saving.map(|saving| format!(": it takes {} less {} than that", share(saving), self.what()));
        Some(format!(
            "With no controller, it is better to run {servers} at {speed}{}.",
            saving.unwrap_or_default()
        ))
    }

    fn on_scaling(&self) -> Option<String> {
        let has_one_level = self.asked.count_rule().is_some_and(|rule| rule.settles_at() == Some(1));
        if has_one_level && !self.optimum.best.contains_key("speed.prompt") {
            return None;
        }
        let single = self.best_single().and_then(|single| self.single_speed(&single.keys).zip(single.saving));
        if let Some((speed, saving)) = single.as_ref().filter(|_| !self.optimum.scaling_helps) {
            let how = match self.optimum.search.evaluator {
                "simulation" => "as well, as far as the simulation can tell",
                _ if *saving < -LEAST_SAVING => "better",
                _ => "as well",
            };
            return Some(format!(
                "Scaling gains nothing over one speed here: a constant {speed} does {how}."
            ));
        }
        let subject = match self.optimum.scenario.speed().rule {
            SpeedRule::Coupled { scale, .. } => {
                format!("The rule with a scale of {}", number::compact(scale, 5))
            }
            _ => "A controller that follows this table".to_owned(),
        };
        let what = self.what();
        Some(match (self.saving().filter(|&saving| saving >= LEAST_SAVING), single) {
            (Some(top), Some((speed, saving))) if top - saving >= LEAST_SAVING => {
                format!(
                    "{subject} saves {}, which is {} less {what} than at {speed}.",
                    share(top),
                    share(saving)
                )
            }
            (Some(top), _) => format!("{subject} saves {} of the {what} of top speed.", share(top)),
            (None, Some((speed, saving))) => {
                format!("{subject} takes {} less {what} than at {speed}.", share(saving))
            }
            (None, None) => format!("{subject} does best."),
        })
    }

    fn on_near_miss(&self) -> Option<String> {
        let near = self.optimum.near_miss.as_ref()?;
        let excess = number::percent(near.excess);
        let misses = match (&self.optimum.assurance, near.policy.figures.meets_limits) {
            (Some(_), true) => {
                "also meets the limits on the jobs searched, though without assurance".to_owned()
            }
            (Some(_), false) => format!("falls short of assurance by only {excess}"),
            (None, _) => format!("misses the limit by only {excess}"),
        };
        let left = match 1.0 - 1.0 / (1.0 - near.policy.gain) {
            saving if saving >= LEAST_SAVING => format!("adds only {}", share(saving)),
            _ => "adds nothing".to_owned(),
        };
        Some(format!(
            "But a constant {} {misses}; if that will do, the table {left}.",
            self.single_speed(&near.policy.keys)?
        ))
    }

    fn on_any_policy(&self) -> Option<String> {
        let bound = self.optimum.lower_bound.map(|bound| number::significant(bound, 4));
        let servers = if self.asked.search().servers.len() > 1 { " on these servers" } else { "" };
        let Some(most) = self.most_saving() else {
            return bound
                .map(|bound| format!("No scheduler or speed rule{servers} can cost less than {bound}."));
        };
        let delay = if self.optimum.objective == Metric::Cost { "" } else { ", however long jobs waited" };
        Some(match most {
            _ if most < LEAST_SAVING => {
                format!("No policy{servers} could save anything against top speed{delay}.")
            }
            _ => format!("No policy{servers} could save more than {} against top speed{delay}.", share(most)),
        })
    }
}

fn servers(count: usize) -> String {
    if count == 1 { "one server".to_owned() } else { format!("{count} servers") }
}
