//! A set of stream times, which answers by bisection however many episodes made it.

use sinode_ecg::{Finding, Rhythm, Span};

use crate::History;

/// Beat times may be rounded where they are stored, so times that are this close are the same.
pub(super) const SAME_TIME_S: f64 = 0.01;

/// Spans in order, none touching another.
#[derive(Default)]
pub(super) struct Spans(Vec<Span>);

impl FromIterator<Span> for Spans {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        let mut spans: Vec<Span> = spans.into_iter().filter(|s| s.end_s > s.start_s).collect();
        spans.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        spans.dedup_by(|next, kept| {
            let touches = next.start_s <= kept.end_s;
            if touches {
                kept.end_s = kept.end_s.max(next.end_s);
            }
            touches
        });
        Self(spans)
    }
}

impl Spans {
    /// The time of the findings that pass `test`.
    pub fn of(history: &History, test: impl Fn(&Finding) -> bool) -> Self {
        let findings = history.findings.iter().filter(|finding| test(finding));
        findings.map(|finding| finding.episode.span()).collect()
    }

    /// The time in any of `rhythms`, after review.
    pub fn in_rhythm(history: &History, rhythms: &[Rhythm]) -> Self {
        Self::of(history, |finding| {
            !finding.is_rejected() && rhythms.contains(&finding.rhythm())
        })
    }

    pub fn all(&self) -> &[Span] {
        &self.0
    }

    /// Whether a moment is in a span or at either end of one.
    pub fn contains(&self, time_s: f64) -> bool {
        let index = self
            .0
            .partition_point(|span| span.end_s < time_s - SAME_TIME_S);
        self.0
            .get(index)
            .is_some_and(|span| span.start_s <= time_s + SAME_TIME_S)
    }

    /// Whether a moment is in a span, and at neither end of it.
    pub fn surrounds(&self, time_s: f64) -> bool {
        let index = self
            .0
            .partition_point(|span| span.end_s <= time_s + SAME_TIME_S);
        self.0
            .get(index)
            .is_some_and(|span| span.start_s < time_s - SAME_TIME_S)
    }

    /// The indices of the spans that share more than a moment with `other`.
    pub fn overlapping(&self, other: Span) -> std::ops::Range<usize> {
        let first = self.0.partition_point(|span| span.end_s <= other.start_s);
        let end = self.0.partition_point(|span| span.start_s < other.end_s);
        first..end.max(first)
    }

    pub fn overlaps(&self, other: Span) -> bool {
        !self.overlapping(other).is_empty()
    }

    /// The parts of `whole` that are not in the set.
    pub fn outside(&self, whole: Span) -> Vec<Span> {
        let mut parts = Vec::new();
        let mut start_s = whole.start_s;
        for span in &self.0[self.overlapping(whole)] {
            let end_s = span.start_s;
            parts.push(Span { start_s, end_s });
            start_s = span.end_s;
        }
        parts.push(Span { start_s, ..whole });
        parts.retain(|part| part.end_s > part.start_s);
        parts
    }

    /// How much of `whole` is in the set.
    pub fn seconds_in(&self, whole: Span) -> f64 {
        let shared = |span: &Span| span.end_s.min(whole.end_s) - span.start_s.max(whole.start_s);
        let spans = self.0[self.overlapping(whole)].iter();
        spans.fold(0.0, |sum_s, span| sum_s + shared(span))
    }
}

/// The first of the longest.
pub(super) fn longest(spans: impl IntoIterator<Item = Span>) -> Option<Span> {
    let longer_first = |a: &Span, b: &Span| b.duration_s().total_cmp(&a.duration_s());
    spans.into_iter().min_by(longer_first)
}
