//! Energy against response time, with the answer and its baselines marked.

use optimize::{Tradeoff, TradeoffPoint};
use report::{Axis, Plot, Series};
use scenario::Metric;

use super::wording::{BEST, View};
use crate::view::units::title;

impl View<'_> {
    pub(super) fn tradeoff(&self, curve: &Tradeoff) -> Plot {
        let best = (BEST.to_owned(), &self.optimum.outcome.metrics);
        let policies =
            self.optimum.baselines.iter().map(|baseline| (self.name(baseline), &baseline.figures.metrics));
        let marks: Vec<_> = [best]
            .into_iter()
            .chain(policies)
            .filter_map(|(name, metrics)| {
                Some((name, metrics.get(&curve.metric)?.value, metrics.get(&Metric::EnergyPerJob)?.value))
            })
            .collect();
        let time = self.units.time(marks.iter().map(|mark| mark.1));
        let energy = self.units.metric(Metric::EnergyPerJob, marks.iter().map(|mark| mark.2));
        let series = |name: &str, points: &[TradeoffPoint]| {
            let converted = points
                .iter()
                .map(|point| (time.convert(point.response), energy.convert(point.energy_per_job)));
            // Between two policies there is none, so a looser limit gains nothing until the next one meets it.
            Series::steps(name, converted).markers()
        };
        // Baselines crowd the corner of top speed, so their labels need room above it and to its left.
        let energies = || marks.iter().map(|mark| mark.2);
        let (least, most) = (energies().fold(f64::INFINITY, f64::min), energies().fold(0.0, f64::max));
        let fastest = marks.iter().map(|mark| mark.1).fold(f64::INFINITY, f64::min);
        let mut plot = Plot::new(
            Axis::log(time.label(title(curve.metric))).including(time.convert(0.9 * fastest)),
            Axis::linear(energy.label("Energy per job"))
                .including(energy.convert(most + 0.12 * (most - least))),
        )
        .title("Energy against response time")
        .all_series([series("Speed scaling", &curve.scaling), series("One speed", &curve.single_speed)]);
        if let Some(&limit) = self.optimum.limits.get(&curve.metric) {
            plot = plot.vertical("limit", time.convert(limit));
        }
        marks.into_iter().fold(plot, |plot, (name, x, y)| plot.mark(name, time.convert(x), energy.convert(y)))
    }
}
