//! Predicted against measured times.

use scenario::Metric;
use serde::Serialize;

use super::coefficients::Coefficients;
use super::observed::Observed;

/// A mean disagrees if it is off by more than this share: twice the error that measured runs have shown.
const MEAN_TOLERANCE: f64 = 0.1;
/// The same for a percentile, which rests on few requests.
const TAIL_TOLERANCE: f64 = 0.25;
/// The same for the median request, since errors of both signs can hide in a mean.
const REQUEST_TOLERANCE: f64 = 0.25;

/// How well a row predicts some requests whose times were measured.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Whether the requests were kept out of the fit that predicts them. A short log has none to spare.
    pub held_out: bool,
    /// How many requests there are.
    pub jobs: usize,
    /// The means, and the highest of p90, p95 and p99 that so many requests can show.
    pub comparisons: Vec<Comparison>,
    /// The median over the requests of the relative error in the time to the first token or in the latency, whichever is larger.
    pub typical_error: f64,
    /// Whether every figure is within its tolerance.
    pub agrees: bool,
    /// Each request's measured and predicted time to its first token, in seconds.
    #[serde(skip)]
    pub ttfts: Vec<(f64, f64)>,
    /// The same for the time to its last token.
    #[serde(skip)]
    pub latencies: Vec<(f64, f64)>,
}

/// One figure, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Which.
    pub metric: Metric,
    /// What the log has.
    pub measured: f64,
    /// What the replay gives.
    pub predicted: f64,
    /// Predicted over measured, less 1.
    pub error: f64,
    /// Whether that is within the tolerance: 10% for a mean, and 25% for a percentile.
    pub agrees: bool,
}

impl Check {
    pub(super) fn new(observed: &mut Observed<'_>, coefficients: &Coefficients, held_out: bool) -> Self {
        let (mut ttfts, mut latencies, mut tpots) = (Vec::new(), Vec::new(), Vec::new());
        for (timed, ttft, decoding) in observed.predict(coefficients) {
            let gaps = f64::from(timed.tokens.output - 1);
            ttfts.push((timed.ttft, ttft));
            latencies.push((timed.latency(), ttft + decoding));
            tpots.extend(timed.decoding.map(|measured| (measured / gaps, decoding / gaps)));
        }
        // The highest percentile with ten requests beyond it, since a few stalls would decide a higher one.
        let tails = match ttfts.len() {
            1000.. => [Metric::TtftP99, Metric::TpotP99, Metric::P99],
            200.. => [Metric::TtftP95, Metric::TpotP95, Metric::P95],
            _ => [Metric::TtftP90, Metric::TpotP90, Metric::P90],
        };
        let figures = [
            (&ttfts, [Metric::Ttft, tails[0]]),
            (&tpots, [Metric::Tpot, tails[1]]),
            (&latencies, [Metric::Response, tails[2]]),
        ];
        let comparisons: Vec<_> = (figures.into_iter().filter(|(pairs, _)| !pairs.is_empty()))
            .flat_map(|(pairs, metrics)| metrics.map(|metric| Comparison::new(metric, pairs)))
            .collect();
        let error = |&(measured, predicted): &(f64, f64)| (predicted / measured - 1.0).abs();
        let mut errors: Vec<_> = ttfts.iter().zip(&latencies).map(|(a, b)| error(a).max(error(b))).collect();
        let typical_error = crate::figures::percentile(&mut errors, 0.5);
        let agrees = comparisons.iter().all(|each| each.agrees) && typical_error <= REQUEST_TOLERANCE;
        Self { held_out, jobs: ttfts.len(), comparisons, typical_error, agrees, ttfts, latencies }
    }

    /// The figure that is furthest off among those that disagree.
    pub(super) fn worst(&self) -> Option<Comparison> {
        let off = self.comparisons.iter().filter(|each| !each.agrees);
        off.max_by(|a, b| a.error.abs().total_cmp(&b.error.abs())).copied()
    }
}

impl Comparison {
    fn new(metric: Metric, pairs: &[(f64, f64)]) -> Self {
        let (mut measured, mut predicted): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        let [measured, predicted] =
            [&mut measured, &mut predicted].map(|all| crate::figures::summary(metric, all));
        let error = predicted / measured - 1.0;
        let tolerance = if metric.quantile().is_some() { TAIL_TOLERANCE } else { MEAN_TOLERANCE };
        Self { metric, measured, predicted, error, agrees: error.abs() <= tolerance }
    }
}
