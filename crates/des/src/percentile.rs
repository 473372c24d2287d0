//! Percentiles of a finite set of jobs.

/// The least of `times` with at least `share` of them at or below it; `None` if there are none.
///
/// The times must be 0 or more, and are reordered. The share is taken to three decimals.
pub fn percentile(times: &mut [f64], share: f64) -> Option<f64> {
    let place = rank(share, times.len()).max(1).min(times.len()).checked_sub(1)?;
    // Floats from 0 up are ordered as their bits.
    Some(*times.select_nth_unstable_by_key(place, |time| time.to_bits() as i64).1)
}

/// The fewest of `jobs` that make up `share` of them, in whole numbers so that rounding has no say.
pub fn rank(share: f64, jobs: usize) -> usize {
    ((share * 1000.0).round() as u64 * jobs as u64).div_ceil(1000) as usize
}
