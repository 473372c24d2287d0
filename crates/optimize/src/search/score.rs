use std::cmp::Ordering;

/// How good a policy is: an objective to minimise, and where it stands against each limit.
///
/// A policy that meets the limits beats one that does not. Of two that do not, the closer wins.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    /// The objective, then each limited figure over its limit.
    terms: Vec<f64>,
}

impl Score {
    /// A policy with this objective, which is 0 or more. Anything else counts as [`none`](Self::none).
    pub fn new(objective: f64) -> Self {
        Self { terms: vec![usable(objective)] }
    }

    /// A policy that cannot be judged, such as an unstable one. It loses to all others.
    pub fn none() -> Self {
        Self::new(f64::INFINITY)
    }

    /// Adds the condition that `value`, which is 0 or more, is at most `limit`, which is above 0.
    /// Every policy of a search must get the same limits in the same order.
    #[must_use]
    pub fn limited(mut self, value: f64, limit: f64) -> Self {
        // The quotient of two neighbouring floats can round to 1.
        let ratio = if value > limit { (value / limit).max(1.0f64.next_up()) } else { value / limit };
        self.terms.push(usable(ratio));
        self
    }

    /// The objective; infinite for a policy that could not be judged.
    pub fn objective(&self) -> f64 {
        self.terms[0]
    }

    /// Whether the policy could be judged, and meets every limit.
    pub fn meets_limits(&self) -> bool {
        self.excess() == 0.0
    }

    pub(crate) fn is_known(&self) -> bool {
        self.terms.iter().all(|term| term.is_finite())
    }

    pub(crate) fn terms(&self) -> &[f64] {
        &self.terms
    }

    /// The sum of the shares by which limits are exceeded.
    pub(crate) fn excess(&self) -> f64 {
        if !self.is_known() {
            return f64::INFINITY;
        }
        self.terms[1..].iter().fold(0.0, |sum, ratio| sum + (ratio - 1.0).max(0.0))
    }

    /// Better scores first.
    pub(crate) fn rank(&self, other: &Self) -> Ordering {
        self.excess().total_cmp(&other.excess()).then(self.objective().total_cmp(&other.objective()))
    }

    pub(crate) fn beats(&self, other: &Self) -> bool {
        self.rank(other).is_lt()
    }

    /// The relative improvement on `other`, in the excess until that is 0 and then in the objective.
    pub(crate) fn gain_over(&self, other: &Self) -> f64 {
        let share = |now: f64, before: f64| if now == before { 0.0 } else { 1.0 - now / before };
        if self.meets_limits() && other.meets_limits() {
            share(self.objective(), other.objective())
        } else {
            share(self.excess(), other.excess())
        }
    }
}

fn usable(value: f64) -> f64 {
    if value >= 0.0 { value + 0.0 } else { f64::INFINITY }
}
