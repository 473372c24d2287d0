//! Inverting a falling function.

/// The time by which the share `below` of jobs has left, given the share `tail(time)` that stays for longer.
/// `scale` is any time of about the right size.
pub(crate) fn percentile(below: f64, scale: f64, tail: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (0.0, scale);
    while tail(high) > 1.0 - below {
        (low, high) = (high, 2.0 * high);
    }
    while high - low > 1e-15 * high {
        let middle = f64::midpoint(low, high);
        *(if tail(middle) > 1.0 - below { &mut low } else { &mut high }) = middle;
    }
    high
}
