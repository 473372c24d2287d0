//! Rules that depend on the job count alone.

use crate::Processor;

/// A speed, above 0, for every job count.
#[derive(Clone, Debug, PartialEq)]
pub struct CountRule(pub(super) Shape);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Levels(Vec<f64>),
    Root { scale: f64, alpha: f64, table: Option<Processor> },
    InversePower(Processor),
}

impl CountRule {
    /// The k-th speed with k jobs, and the last with more. `None` unless there are some, finite and above 0.
    pub fn levels(levels: &[f64]) -> Option<Self> {
        (!levels.is_empty() && levels.iter().copied().all(is_positive))
            .then(|| Self(Shape::Levels(levels.to_vec())))
    }

    /// `scale` · jobs^(1/`alpha`). `None` unless both are finite and above 0.
    pub fn coupled(scale: f64, alpha: f64) -> Option<Self> {
        (is_positive(scale) && is_positive(alpha)).then_some(Self(Shape::Root { scale, alpha, table: None }))
    }

    /// The speed with `jobs` present. An idle server stays at the speed for one job.
    pub fn speed(&self, jobs: usize) -> f64 {
        let jobs = jobs.max(1);
        match &self.0 {
            Shape::Levels(levels) => levels[jobs.min(levels.len()) - 1],
            Shape::Root { scale, alpha, table } => {
                let speed = scale * libm::pow(jobs as f64, alpha.recip());
                table.as_ref().map_or(speed, |table| table.at_or_above(speed))
            }
            Shape::InversePower(table) => {
                let enough = table.power().iter().position(|&watts| watts >= jobs as f64);
                enough.map_or(1.0, |index| table.speeds()[index])
            }
        }
    }

    /// A job count from which the speed no longer changes; `None` if it grows without bound.
    /// With a processor table this can be very large.
    pub fn settles_at(&self) -> Option<usize> {
        match &self.0 {
            Shape::Levels(levels) => Some(levels.len()),
            Shape::Root { table: None, .. } => None,
            Shape::Root { .. } | Shape::InversePower(_) => {
                let (mut below, mut at_top) = (0, usize::MAX / 2);
                while at_top - below > 1 {
                    let middle = below.midpoint(at_top);
                    *(if self.speed(middle) < 1.0 { &mut below } else { &mut at_top }) = middle;
                }
                Some(at_top)
            }
        }
    }

    /// The speed with very many jobs, which may be infinite. One core is stable if the load is below it.
    pub fn limit(&self) -> f64 {
        self.settles_at().map_or(f64::INFINITY, |jobs| self.speed(jobs))
    }
}

fn is_positive(value: f64) -> bool {
    value.is_finite() && value > 0.0
}
