//! How far the answer can be relied on: whether its limits will hold, and among which policies it is the best.

use optimize::BaselineKind;
use report::number;
use scenario::Metric;

use super::wording::{View, sentences, share};

impl View<'_> {
    pub(super) fn on_limits(&self) -> String {
        sentences([self.on_assurance(), self.on_price_of_safety(), self.on_headroom(), self.on_holdout()])
    }

    pub(super) fn on_search(&self) -> String {
        let search = &self.optimum.search;
        let claim = match search.proof {
            _ if search.method == "none" => None,
            Some(proof) => Some(format!("Among {}, none is better: {proof}.", search.allowed)),
            None => Some(format!("This is the best that was found among {}.", search.allowed)),
        };
        let wider = self.optimum.wider.as_ref().map(|wider| {
            format!(
                "With steps at higher counts (optimize.levels = \"any\"), a table saves {} more.",
                share(wider.gain)
            )
        });
        sentences([claim, wider, self.on_governors()])
    }

    fn on_assurance(&self) -> Option<String> {
        let assurance = self.optimum.assurance.as_ref().filter(|assurance| assurance.assured)?;
        let bound = |(&metric, &bound): (&Metric, &f64)| {
            format!("{metric} stays within {}", self.units.metric(metric, [bound]).format(bound))
        };
        Some(format!(
            "With {}% confidence, {} over another {} jobs like those searched.",
            number::compact(100.0 * assurance.confidence, 4),
            assurance.bounds.iter().map(bound).collect::<Vec<_>>().join(" and "),
            number::count(assurance.jobs as u64)
        ))
    }

    fn on_price_of_safety(&self) -> Option<String> {
        let assurance = self.optimum.assurance.as_ref()?;
        let Some(without) = assurance.without.as_ref().filter(|without| without.gain >= 5e-4) else {
            return assurance.assured.then(|| "That safety costs nothing.".to_owned());
        };
        let price = share(without.gain / (1.0 - without.gain));
        let saving = self.saving().map(|saving| 1.0 - (1.0 - saving) * (1.0 - without.gain));
        let saving = saving.map(|saving| format!(", and would save {}", share(saving))).unwrap_or_default();
        Some(format!("That safety costs {price} more energy than --limit, which leaves no room{saving}."))
    }

    fn on_headroom(&self) -> Option<String> {
        Some(match self.optimum.headroom? {
            0.0 => "With 1% more load, a limit is missed.".to_owned(),
            1.0.. => "The limits are still met at twice the load.".to_owned(),
            more => format!("The limits are still met with up to {:.0}% more load.", 100.0 * more),
        })
    }

    fn on_holdout(&self) -> Option<String> {
        let holdout = self.optimum.holdout.as_ref().filter(|_| !self.optimum.limits.is_empty())?;
        let jobs = format!("On the {} jobs held out of the search", number::count(holdout.jobs as u64));
        Some(match (holdout.figures.meets_limits, &self.optimum.assurance) {
            (true, _) => format!("{jobs}, they hold."),
            (false, None) => format!("{jobs}, a limit is missed: --slo finds a table that leaves room."),
            (false, Some(_)) => format!("{jobs}, a limit is missed."),
        })
    }

    /// A governor is no table by count, so it may do better than all of them.
    fn on_governors(&self) -> Option<String> {
        let governors = [BaselineKind::Ondemand, BaselineKind::Schedutil].map(|kind| self.baseline(kind));
        let objective = self.optimum.objective;
        let gains = governors.into_iter().flatten().filter_map(|governor| {
            let theirs =
                governor.figures.metrics.get(&objective).filter(|_| governor.figures.meets_limits)?;
            let gain = 1.0 - 1.0 / (1.0 - governor.saving?);
            (gain > (theirs.error / theirs.value).max(1e-3)).then_some((governor, gain))
        });
        let (governor, gain) = gains.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let caveat =
            if self.optimum.assurance.is_some() { " on the jobs searched, with no assurance" } else { "" };
        Some(format!(
            "The governor {} takes {} less {}{caveat}.",
            self.name(governor),
            share(gain),
            self.what()
        ))
    }
}
