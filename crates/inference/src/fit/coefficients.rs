//! The five times of a profile's row, and where a search for them starts.

use scenario::ProfileRow;

use super::observed::Observed;

/// How many coefficients a row has.
pub(super) const COUNT: usize = 5;

/// The times of a row in seconds, in the order of its columns.
pub(super) type Coefficients = [f64; COUNT];

pub(super) const STEP: usize = 0;
pub(super) const DECODE: usize = 1;
pub(super) const CONTEXT: usize = 2;
pub(super) const PROMPT: usize = 3;
pub(super) const OVERHEAD: usize = 4;

/// The column of a coefficient.
pub(super) fn column(coefficient: usize) -> &'static str {
    ProfileRow::COLUMNS[1 + coefficient]
}

/// `row` with these times.
pub(super) fn in_row(coefficients: &Coefficients, row: &ProfileRow) -> ProfileRow {
    let mut figures = row.figures();
    figures[1..=COUNT].copy_from_slice(&coefficients.map(|seconds| 1e3 * seconds));
    ProfileRow::new(figures)
}

/// For each coefficient, the value at which it alone would account for the log's quickest times. The true value
/// is rarely much above it, so these set both the starts and the sizes of the search's steps.
pub(super) fn scales(observed: &Observed<'_>) -> Coefficients {
    let requests = || observed.requests();
    let low = |values: Vec<f64>| low_quantile(values);
    let ttft = low(requests().map(|each| each.ttft).collect());
    let gaps = requests().filter_map(|each| Some(each.decoding? / f64::from(each.tokens.output - 1)));
    let gap = low(gaps.collect());

    // By Little's law, the mean batch is the time that all requests spend decoding over the time that any does.
    let decoding = |weight: fn(f64, f64) -> f64| -> f64 {
        let each = requests().map(|each| (each.decoding.unwrap_or(0.0), each.tokens));
        each.map(|(time, tokens)| time * weight(tokens.prompt.into(), tokens.output.into())).sum()
    };
    let (time, token_time) = (decoding(|_, _| 1.0), decoding(|prompt, output| prompt + output / 2.0));
    let batch = (time / observed.duration() / observed.servers()).max(1.0);

    // A request's first token follows its own prompt, and in a backlog those of the requests before it too.
    let alone = low(requests().map(|each| each.ttft / f64::from(each.tokens.prompt)).collect());
    let in_line =
        requests().map(|each| (each.arrival + each.ttft) * observed.servers() / each.prompts_so_far);
    let prompt = alone.min(low(in_line.collect()));
    [gap, gap / batch, gap / batch / (token_time / time), prompt, ttft]
}

/// A twentieth of the values lie below this: near the least, but safe from a few that are wrong.
fn low_quantile(mut values: Vec<f64>) -> f64 {
    crate::figures::percentile(&mut values, 0.05)
}

/// Ways to share the measured times among the coefficients, from a light load to a heavy one.
pub(super) fn starts(scales: &Coefficients) -> Vec<Coefficients> {
    let mut starts = Vec::new();
    for (step, decode, context) in [
        (0.95, 0.02, 0.02),
        (0.7, 0.1, 0.1),
        (0.4, 0.1, 0.4),
        (0.4, 0.4, 0.1),
        (0.3, 0.1, 0.1),
        (0.1, 0.05, 0.05),
    ] {
        for prompt in [0.9, 0.6, 0.3, 0.1] {
            let shares = [step, decode, context, prompt, 0.1];
            starts.push(std::array::from_fn(|at| shares[at] * scales[at]));
        }
    }
    starts
}
