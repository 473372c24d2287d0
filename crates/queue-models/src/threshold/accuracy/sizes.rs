//! Size laws as the forward pass sees them.

use scenario::{Family, Law};

use super::erlang::ErlangMixture;

#[derive(Clone, Debug)]
pub(crate) enum Sizes {
    /// Known work, with a density or with atoms.
    Work(Law),
    /// Whole tasks, which the scheduler counts.
    Tasks(Law),
    /// The work of tasks, which the scheduler does not count.
    Erlang(ErlangMixture),
}

/// The part of a law above a threshold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Above {
    pub probability: f64,
    /// E\[X; X > x\] and E\[X²; X > x\].
    pub first: f64,
    pub second: f64,
}

impl Sizes {
    pub fn above(&self, size: f64) -> Above {
        let [probability, first, second] = match self {
            Self::Work(law) | Self::Tasks(law) => [0, 1, 2].map(|order| law.moment_above(order, size)),
            Self::Erlang(mixture) => {
                let [probability, first, second, _] = mixture.at(size);
                [probability, first, second]
            }
        };
        Above { probability, first, second }
    }

    pub fn tail_and_density(&self, size: f64) -> (f64, f64) {
        match self {
            Self::Work(law) | Self::Tasks(law) => (law.tail(size), law.density(size)),
            Self::Erlang(mixture) => {
                let [tail, _, _, density] = mixture.at(size);
                (tail, density)
            }
        }
    }

    /// Roughly the operations in one call of [`Self::tail_and_density`].
    pub fn cost(&self, size: f64) -> usize {
        match self {
            Self::Erlang(mixture) => mixture.cost(size),
            Self::Work(law) | Self::Tasks(law) => match law.family() {
                Family::Gamma { shape, .. } => 1000 + 100 * shape.sqrt() as usize,
                _ => 500,
            },
        }
    }

    /// The lowest and the highest size.
    pub fn range(&self) -> (f64, f64) {
        match self {
            Self::Work(law) | Self::Tasks(law) => (law.min(), law.max()),
            Self::Erlang(_) => (0.0, f64::INFINITY),
        }
    }

    /// Whether the density is smooth down to the lowest size and has no power tail. Otherwise the logarithm of
    /// the size is the better variable of integration.
    pub fn suits_linear_steps(&self) -> bool {
        match self {
            Self::Work(law) | Self::Tasks(law) => {
                law.is_memoryless()
                    || matches!(law.family(), Family::Hyperexponential { .. } | Family::Uniform { .. })
            }
            Self::Erlang(_) => true,
        }
    }
}

impl Above {
    /// One or two (size, probability) atoms from `size` up that stand in for this part. They keep its mean, and if
    /// `keep_variance` and that is finite and not lost in rounding, its variance too.
    pub fn equivalent_atoms(self, size: f64, keep_variance: bool) -> Vec<(f64, f64)> {
        let mean = (self.first / self.probability).max(size);
        let (excess, variance) = (mean - size, self.second / self.probability - mean * mean);
        if keep_variance && variance.is_finite() && variance > 1e-8 * mean * mean && excess > 0.0 {
            let odds = variance / (excess * excess);
            let far = self.probability / (1.0 + odds);
            vec![(size, far * odds), (size + excess * (1.0 + odds), far)]
        } else {
            vec![(mean, self.probability)]
        }
    }
}

/// The law of the sizes above 0. The others never wait and never hold anyone up.
pub(crate) fn without_zero(law: &Law) -> Law {
    match law.atoms() {
        Some([(0.0, _), rest @ ..]) => of_weights(rest).unwrap_or_else(|| law.clone()),
        _ => law.clone(),
    }
}

/// A law with more than `pieces` atoms, with neighbours merged at their mean into about that many.
/// No piece reaches across a size in `kept`, which rises, and such a size stays an atom of its own.
pub(crate) fn merged(law: &Law, pieces: usize, kept: &[f64]) -> Option<Law> {
    let atoms = law.atoms().filter(|atoms| atoms.len() > pieces)?;
    // A piece of probability p and width d costs about p²·d in the order of service and p·d² in variance.
    // Equal shares of this measure keep both small, in the body of the law and far out in its tail.
    let mean = law.mean();
    let spans: Vec<f64> = (1..atoms.len())
        .map(|index| {
            let (p, d) = (atoms[index].1, (atoms[index].0 - atoms[index - 1].0) / mean);
            libm::cbrt(p * d * (p + d))
        })
        .collect();
    let span = spans.iter().sum::<f64>() / pieces as f64;
    let region = |size: f64| (kept.partition_point(|&x| x < size), kept.partition_point(|&x| x <= size));
    let mut sums = vec![(atoms[0].0 * atoms[0].1, atoms[0].1, atoms[0].0, atoms[0].0)];
    let mut filled = 0.0;
    for (pair, step) in atoms.windows(2).zip(spans) {
        let (size, probability) = pair[1];
        filled += step;
        match sums.last_mut() {
            Some((work, weight, _, high)) if filled < span && region(pair[0].0) == region(size) => {
                (*work, *weight, *high) = (*work + size * probability, *weight + probability, size);
            }
            _ => {
                sums.push((size * probability, probability, size, size));
                filled = 0.0;
            }
        }
    }
    let pieces = sums.into_iter().map(|(work, weight, low, high)| ((work / weight).clamp(low, high), weight));
    of_weights(&pieces.collect::<Vec<_>>())
}

fn of_weights(atoms: &[(f64, f64)]) -> Option<Law> {
    let total: f64 = atoms.iter().map(|atom| atom.1).sum();
    let (values, probabilities): (Vec<_>, Vec<_>) = atoms.iter().map(|&(size, p)| (size, p / total)).unzip();
    Law::discrete(&values, &probabilities).ok()
}
