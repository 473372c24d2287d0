//! Whether a trace's arrivals are close enough to Poisson for a model to stand for it.

use scenario::Trace;

use crate::Warning;

/// Both measures are 1 for Poisson arrivals, and stay well within these limits on a few hundred of them.
const GAP_SCV: (f64, f64) = (0.5, 1.5);
const MOST_DISPERSION: f64 = 2.0;
const JOBS_PER_WINDOW: usize = 100;
const FEWEST_WINDOWS: usize = 30;

pub(super) fn warning(trace: &Trace) -> Option<Warning> {
    let (gap_scv, dispersion) = (trace.gap_scv(), dispersion(trace));
    if gap_scv > GAP_SCV.1 || dispersion > MOST_DISPERSION {
        Some(Warning::TooBursty { gap_scv, dispersion })
    } else {
        (gap_scv < GAP_SCV.0).then_some(Warning::TooRegular { gap_scv })
    }
}

/// The variance over the mean of the arrivals in equal windows. It sees slow swings in the rate, which the gaps hide.
fn dispersion(trace: &Trace) -> f64 {
    let windows = (trace.jobs() / JOBS_PER_WINDOW).max(FEWEST_WINDOWS);
    let mut counts = vec![0.0; windows];
    for time in trace.arrivals() {
        counts[((time / trace.span() * windows as f64) as usize).min(windows - 1)] += 1.0;
    }
    let mean = trace.jobs() as f64 / windows as f64;
    counts.iter().map(|count: &f64| (count - mean).powi(2)).sum::<f64>() / (windows as f64 * mean)
}
