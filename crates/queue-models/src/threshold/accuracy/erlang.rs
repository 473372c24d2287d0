//! The law of a job's work when its size counts exponential tasks: a mixture of Erlang laws.

use libm::{exp, lgamma, log};
use scenario::Law;

/// With k the number of tasks done after x units of work, which is Poisson, everything about the work above x is
/// a mean over k.
#[derive(Clone, Debug)]
pub(crate) struct ErlangMixture {
    /// By k, with N tasks in the job: P(N > k), E\[N; N + 1 > k\], E\[N(N + 1); N + 2 > k\] and P(N = k + 1).
    terms: Vec<[f64; 4]>,
}

impl ErlangMixture {
    pub fn new(tasks: &Law) -> Self {
        let terms = (0..tasks.max() as usize + 2).map(|done| {
            let above = |order, shift: f64| tasks.moment_above(order, done as f64 - shift);
            [above(0, 0.0), above(1, 1.0), above(2, 2.0) + above(1, 2.0), 0.0]
        });
        let mut terms: Vec<_> = terms.collect();
        for &(count, probability) in tasks.atoms().unwrap_or_default() {
            terms[count as usize - 1][3] = probability;
        }
        Self { terms }
    }

    /// Moments 0 to 2 of the work above `work`, and the density there.
    pub fn at(&self, work: f64) -> [f64; 4] {
        if work == 0.0 {
            return self.terms[0];
        }
        let mut sums = [0.0; 4];
        let mut add = |weight: f64, done: usize| {
            sums.iter_mut().zip(self.terms[done]).for_each(|(sum, term)| *sum += weight * term);
            weight > 1e-18 * sums[0]
        };
        let likeliest = (work as usize).min(self.terms.len() - 1);
        let peak = exp(likeliest as f64 * log(work) - work - lgamma(likeliest as f64 + 1.0));
        let (mut weight, mut done) = (peak, likeliest);
        while add(weight, done) && done > 0 {
            weight *= done as f64 / work;
            done -= 1;
        }
        let mut weight = peak;
        for done in likeliest + 1..self.terms.len() {
            weight *= work / done as f64;
            if !add(weight, done) || weight < 1e-18 * peak {
                break;
            }
        }
        sums
    }

    /// Roughly the operations in one call of [`Self::at`].
    pub fn cost(&self, work: f64) -> usize {
        25 * self.terms.len().min(30 + 20 * work.sqrt() as usize)
    }
}
