use scenario::{Estimate, Metric, Outcome, Settings};
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::Case;

/// The chance, at most, that a right solver and a right simulator are said to disagree somewhere in one run.
pub const FALSE_ALARM_RATE: f64 = 0.01;

/// A simulated error is itself an estimate, so gaps follow Student's law. The simulator's intervals rest on
/// more degrees of freedom than this; the heavier tails leave room for the skew of queueing averages.
const DEGREES_OF_FREEDOM: f64 = 30.0;

/// Figures that are the same but for rounding agree, even where neither has an error.
const ROUNDING: f64 = 1e-9;

/// The verdict on some cases.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Validation {
    /// Whether every gap is within the critical one.
    pub agrees: bool,
    /// How many figures were compared.
    pub comparisons: usize,
    /// The largest gap allowed, in standard errors. It grows with the number of comparisons (Bonferroni's
    /// bound), so that the whole run keeps to [`FALSE_ALARM_RATE`].
    pub critical_gap: f64,
    /// The largest gap found, in standard errors and without its sign.
    pub largest_gap: f64,
    /// The cases, in the order given.
    pub cases: Vec<CaseResult>,
}

/// One scenario's figures, both ways.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CaseResult {
    /// The case's name.
    pub name: String,
    /// The solver that was checked.
    pub method: String,
    /// The scenario, which runs again to the same result.
    pub scenario: Settings,
    /// Every figure that both the solver and the simulator gave.
    pub comparisons: Vec<Comparison>,
    /// The warnings of the solver and of the simulator.
    pub warnings: Vec<String>,
}

/// One figure, both ways.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// A metric's name, or `response at size X`.
    pub figure: String,
    /// The solver's value and numerical error.
    pub exact: Estimate,
    /// The simulated value and 95% half-width.
    pub simulated: Estimate,
    /// Simulated minus exact, in standard errors.
    pub gap: f64,
    /// Whether the gap is within the critical one.
    pub agrees: bool,
}

impl Validation {
    pub(crate) fn judge(mut cases: Vec<CaseResult>) -> Self {
        let comparisons = cases.iter().map(|case| case.comparisons.len()).sum();
        let critical_gap = two_sided_quantile(FALSE_ALARM_RATE / comparisons as f64);
        for comparison in cases.iter_mut().flat_map(|case| &mut case.comparisons) {
            comparison.agrees = comparison.gap.abs() <= critical_gap;
        }
        let largest_gap =
            cases.iter().filter_map(CaseResult::worst).map(|worst| worst.gap.abs()).fold(0.0, f64::max);
        Self { agrees: cases.iter().all(CaseResult::agrees), comparisons, critical_gap, largest_gap, cases }
    }
}

impl CaseResult {
    pub(crate) fn new(case: &Case, exact: Outcome, simulated: Outcome) -> Self {
        let metrics = Metric::in_reading_order().filter_map(|metric| {
            Some(Comparison::new(metric.to_string(), exact.get(metric)?, simulated.get(metric)?))
        });
        let by_size = exact.by_size.iter().filter_map(|solved| {
            let probed = simulated.by_size.iter().find(|probed| probed.size == solved.size)?;
            Some(Comparison::new(
                format!("response at size {}", solved.size),
                solved.response,
                probed.response,
            ))
        });
        Self {
            name: case.name.clone(),
            comparisons: metrics.chain(by_size).collect(),
            method: exact.method,
            scenario: case.scenario.settings().clone(),
            warnings: [exact.warnings, simulated.warnings].concat(),
        }
    }

    /// Whether every figure agrees.
    pub fn agrees(&self) -> bool {
        self.comparisons.iter().all(|comparison| comparison.agrees)
    }

    /// The figure with the largest gap.
    pub fn worst(&self) -> Option<&Comparison> {
        self.comparisons.iter().max_by(|a, b| a.gap.abs().total_cmp(&b.gap.abs()))
    }
}

impl Comparison {
    fn new(figure: String, exact: Estimate, simulated: Estimate) -> Self {
        let floor = ROUNDING * exact.value.abs().max(simulated.value.abs()).max(ROUNDING);
        let standard_error = (simulated.error / two_sided_quantile(0.05)).hypot(exact.error).max(floor);
        Self {
            figure,
            exact,
            simulated,
            gap: (simulated.value - exact.value) / standard_error,
            agrees: false,
        }
    }
}

fn two_sided_quantile(chance: f64) -> f64 {
    -StudentsT::new(0.0, 1.0, DEGREES_OF_FREEDOM).expect("the parameters are valid").inverse_cdf(chance / 2.0)
}

#[cfg(test)]
mod tests {
    use super::two_sided_quantile;

    #[test]
    fn quantiles_match_the_printed_tables() {
        assert!((two_sided_quantile(0.05) - 2.042).abs() < 5e-4);
        assert!((two_sided_quantile(0.001) - 3.646).abs() < 5e-4);
    }
}
