//! What the first server was doing at each instant of a benchmark, as far as its replay shows.

use super::observed::Timed;
use crate::engine::{Record, Span};

/// Seconds before and after a step in which a card's reading may still show it.
const SETTLING: f64 = 1.5;

pub(super) struct Timeline {
    /// Each span, with the time spent decoding and on prompts before it.
    spans: Vec<(Span, [f64; 2])>,
    /// Instants of the benchmark, rising, each with the replay's instant for it. In a long backlog the two drift apart.
    anchors: Vec<(f64, f64)>,
}

impl Timeline {
    /// `overhead` is the part of each measured time that was spent outside the server.
    pub fn new(record: &Record, timed: &[Timed], overhead: f64) -> Self {
        let mut totals = [0.0; 2];
        let with_totals = |&span: &Span| {
            let before = totals;
            totals[usize::from(span.has_prompt)] += span.end - span.start;
            (span, before)
        };
        let spans = record.timeline.iter().flatten().map(with_totals).collect();

        // First tokens come in the order of arrival. The last departure places the end of the run.
        let served = |each: &Timed| record.requests[each.index];
        let here = || timed.iter().filter(|each| served(each).server == 0);
        let mut measured: Vec<_> = here().map(|each| each.arrival + each.ttft - overhead).collect();
        let mut replayed: Vec<_> = here().map(|each| served(each).first_token).collect();
        measured.extend(here().map(|each| each.arrival + each.latency() - overhead).reduce(f64::max));
        replayed.extend(here().map(|each| served(each).departure).reduce(f64::max));
        measured.sort_by(f64::total_cmp);
        Self { spans, anchors: measured.into_iter().zip(replayed).collect() }
    }

    /// When the last step ended, on the benchmark's clock.
    pub fn end(&self) -> f64 {
        let lead = self.anchors.last().map_or(0.0, |(measured, replayed)| replayed - measured);
        self.spans.last().map_or(0.0, |(span, _)| span.end) - lead
    }

    /// The shares of the `span` seconds up to `time` that went on decoding, on steps with prompt tokens, and idle.
    pub fn shares(&self, time: f64, span: f64) -> [f64; 3] {
        let end = self.replayed(time);
        let (before, after) = (self.totals(end - span), self.totals(end));
        let [decode, prompt] = [0, 1].map(|kind| (after[kind] - before[kind]) / span);
        [decode, prompt, (1.0 - decode - prompt).max(0.0)]
    }

    /// Whether no step was near `time`.
    pub fn is_quiet(&self, time: f64) -> bool {
        self.shares(time + SETTLING, 2.0 * SETTLING)[2] == 1.0
    }

    fn replayed(&self, time: f64) -> f64 {
        let next = self.anchors.partition_point(|anchor| anchor.0 <= time);
        match (next.checked_sub(1).map(|at| self.anchors[at]), self.anchors.get(next)) {
            (Some(from), Some(to)) => from.1 + (time - from.0) / (to.0 - from.0) * (to.1 - from.1),
            (Some(from), None) => from.1 + time - from.0,
            (None, _) => time,
        }
    }

    fn totals(&self, time: f64) -> [f64; 2] {
        let started = self.spans.partition_point(|(span, _)| span.start <= time);
        let Some(&(span, mut totals)) = self.spans[..started].last() else { return [0.0; 2] };
        totals[usize::from(span.has_prompt)] += time.min(span.end) - span.start;
        totals
    }
}
