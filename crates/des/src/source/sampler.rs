//! Draws from a law, a block at a time, so that the kind of law is looked at once per block.

use std::sync::Arc;

use rand_distr::weighted::WeightedAliasIndex;
use rand_distr::{Distribution, Gamma};
use scenario::{Family, Law};

use crate::Error;
use crate::float::WideSum;
use crate::random::Random;

#[derive(Clone, Debug)]
pub(super) enum Sampler {
    Formula(Family),
    Gamma(Gamma<f64>),
    Atoms(Arc<(Vec<f64>, WeightedAliasIndex<f64>)>),
}

impl Sampler {
    pub fn new(law: &Law) -> Result<Self, Error> {
        use Family::*;
        let sampler = match (law.family(), law.atoms()) {
            (_, Some(&[(value, _)])) => Some(Self::Formula(Deterministic { value })),
            (_, Some(atoms)) => {
                let (values, weights) = atoms.iter().copied().unzip();
                WeightedAliasIndex::new(weights).ok().map(|index| Self::Atoms(Arc::new((values, index))))
            }
            (Gamma { shape, scale }, _) => rand_distr::Gamma::new(shape, scale).ok().map(Self::Gamma),
            (
                family @ (Exponential { .. }
                | Pareto { .. }
                | Weibull { .. }
                | Lognormal { .. }
                | Hyperexponential { .. }
                | Uniform { .. }
                | BoundedPareto { .. }),
                _,
            ) => Some(Self::Formula(family)),
            _ => None,
        };
        sampler.ok_or_else(|| Error::unsupported(format!("cannot draw from the law {:?}", law.family())))
    }

    pub fn draw(&self, random: &mut Random) -> f64 {
        let mut value = [0.0];
        self.fill(&mut value, random);
        value[0]
    }

    /// Draws gaps, and writes the time at the end of each.
    pub fn fill_times(&self, times: &mut [f64], random: &mut Random, clock: &mut WideSum) {
        if let Self::Formula(Family::Exponential { mean }) = *self {
            // Poisson arrivals have no ties to keep, so the rounding of a plain sum does no harm.
            let mut now = clock.value();
            fill(times, random, Random::exponential);
            for time in times {
                now += mean * *time;
                *time = now;
            }
            *clock = WideSum::of(now);
        } else {
            self.fill(times, random);
            clock.accumulate(times);
        }
    }

    pub fn fill(&self, values: &mut [f64], random: &mut Random) {
        match *self {
            Self::Gamma(gamma) => fill(values, random, |random| gamma.sample(random)),
            Self::Atoms(ref atoms) => fill(values, random, |random| atoms.0[atoms.1.sample(random)]),
            Self::Formula(family) => fill_by_formula(family, values, random),
        }
    }
}

/// The functions come from `libm`, which gives the same bits on every processor.
fn fill_by_formula(family: Family, values: &mut [f64], random: &mut Random) {
    match family {
        Family::Exponential { mean } => fill(values, random, |random| mean * random.exponential()),
        Family::Deterministic { value } => values.fill(value),
        Family::Pareto { shape, min } => {
            fill(values, random, |random| min * libm::exp(random.exponential() / shape))
        }
        Family::Weibull { shape, scale } => {
            fill(values, random, |random| scale * libm::pow(random.exponential(), shape.recip()));
        }
        Family::Lognormal { mu, sigma } => {
            fill(values, random, |random| libm::exp(mu + sigma * random.normal()))
        }
        Family::Hyperexponential { probabilities, means } => fill(values, random, |random| {
            means[usize::from(random.uniform() > probabilities[0])] * random.exponential()
        }),
        Family::Uniform { min, max } => fill(values, random, |random| min + (max - min) * random.uniform()),
        Family::BoundedPareto { shape, min, max } => {
            let cut = libm::pow(min / max, shape);
            let size = |tail: f64| min * libm::pow(cut + (1.0 - cut) * tail, -shape.recip());
            fill(values, random, |random| size(random.uniform()).min(max));
        }
        _ => unreachable!("`Sampler::new` takes no other family as a formula"),
    }
}

/// Works on a copy of the generator, which can stay in registers.
#[inline(always)]
fn fill(values: &mut [f64], random: &mut Random, mut draw: impl FnMut(&mut Random) -> f64) {
    let mut local = random.clone();
    values.iter_mut().for_each(|value| *value = draw(&mut local));
    *random = local;
}

/// The work in a number of exponential tasks of mean 1.
pub(super) fn work_of_tasks(tasks: f64, random: &mut Random) -> f64 {
    Gamma::new(tasks, 1.0).map_or(0.0, |gamma| gamma.sample(random))
}
