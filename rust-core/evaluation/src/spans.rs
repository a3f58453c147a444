//! Arithmetic on stretches of time.

use sinode_ecg::Span;

pub(crate) fn span(start_s: f64, end_s: f64) -> Span {
    Span { start_s, end_s }
}

/// Longer at both ends; shorter, for a negative margin.
pub(crate) fn widen(inner: Span, margin_s: f64) -> Span {
    span(inner.start_s - margin_s, inner.end_s + margin_s)
}

/// Whether they share more than an edge. A single moment overlaps a span that surrounds it.
pub(crate) fn overlap(a: Span, b: Span) -> bool {
    a.start_s < b.end_s && b.start_s < a.end_s
}

pub(crate) fn any_overlap(spans: &[Span], other: Span) -> bool {
    spans.iter().any(|&span| overlap(span, other))
}

pub(crate) fn contain(spans: &[Span], time_s: f64) -> bool {
    spans
        .iter()
        .any(|s| (s.start_s..=s.end_s).contains(&time_s))
}

/// In order, with those that overlap or adjoin made one.
pub(crate) fn union(spans: impl IntoIterator<Item = Span>) -> Vec<Span> {
    let mut spans: Vec<_> = spans.into_iter().collect();
    spans.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    spans.dedup_by(|next, kept| {
        let joins = next.start_s <= kept.end_s;
        if joins {
            kept.end_s = kept.end_s.max(next.end_s);
        }
        joins
    });
    spans
}

/// Their parts within a period.
pub(crate) fn clip(spans: &[Span], period: Span) -> Vec<Span> {
    let inside = spans.iter().filter(|&&span| overlap(span, period));
    inside
        .map(|s| span(s.start_s.max(period.start_s), s.end_s.min(period.end_s)))
        .collect()
}

pub(crate) fn total_s(spans: &[Span]) -> f64 {
    spans.iter().fold(0.0, |sum, span| sum + span.duration_s())
}

/// The time that two unions have in common.
pub(crate) fn shared_s(a: &[Span], b: &[Span]) -> f64 {
    a.iter()
        .fold(0.0, |sum, &span| sum + total_s(&clip(b, span)))
}
