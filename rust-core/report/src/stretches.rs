//! Arithmetic on stretches of time or of paper.

use std::ops::Range;

pub(crate) type Stretch = Range<f64>;

/// In order, with those that overlap or lie at most `slack` apart made one.
pub(crate) fn merged(stretches: impl IntoIterator<Item = Stretch>, slack: f64) -> Vec<Stretch> {
    let mut all: Vec<_> = stretches.into_iter().filter(|s| !s.is_empty()).collect();
    all.sort_by(|a, b| a.start.total_cmp(&b.start));
    all.dedup_by(|next, kept| {
        let joins = next.start <= kept.end + slack;
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
    all
}

/// What is left of `whole` outside `holes`, which are [`merged`].
pub(crate) fn without(whole: &Stretch, holes: &[Stretch]) -> Vec<Stretch> {
    let first = holes.partition_point(|hole| hole.end <= whole.start);
    let mut left = Vec::new();
    let mut from = whole.start;
    for hole in holes[first..].iter().take_while(|h| h.start < whole.end) {
        left.push(from..hole.start);
        from = hole.end;
    }
    left.push(from..whole.end);
    left.retain(|stretch| !stretch.is_empty());
    left
}

/// The part of `stretch` inside `bounds`; it may be an instant.
pub(crate) fn within(stretch: Stretch, bounds: &Stretch) -> Option<Stretch> {
    let meets =
        stretch.start <= stretch.end && stretch.start <= bounds.end && stretch.end >= bounds.start;
    meets.then(|| stretch.start.max(bounds.start)..stretch.end.min(bounds.end))
}
