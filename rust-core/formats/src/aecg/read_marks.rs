//! Reads what one aECG annotation marks, and where.

use sinode_ecg::BeatType;

use super::{
    clock::{Clock, When, duration_s},
    codes::{self, LeadName, descend, is_local, term},
    read_details::value_words,
};
use crate::{MarkKind, xml::Element};

/// Where an annotation lies. A moment is a start with no end.
#[derive(Clone, Default)]
pub(super) struct Region {
    pub start: Option<When>,
    pub end: Option<When>,
    pub lead: Option<LeadName>,
}

/// A mark whose times and lead are still in the file's terms.
pub(super) struct Found {
    pub kind: MarkKind,
    pub start: When,
    pub end: Option<When>,
    pub peak: Option<When>,
    pub lead: Option<LeadName>,
    pub comment: Option<String>,
}

pub(super) fn inner(annotation: &Element) -> impl Iterator<Item = &Element> {
    annotation
        .children("component")
        .flat_map(|link| link.children("annotation"))
}

pub(super) fn is_peak(annotation: &Element) -> bool {
    term(annotation.child("value")) == "WAVC_PEAK"
}

fn peak(annotation: &Element, clock: &mut Clock) -> Region {
    let peak = inner(annotation).find(|inner| is_peak(inner));
    peak.map(|peak| region(peak, clock)).unwrap_or_default()
}

/// A region in several leads counts for all.
pub(super) fn region(annotation: &Element, clock: &mut Clock) -> Region {
    let mut region = Region::default();
    let mut leads = Vec::new();
    for link in descend(annotation, &["support", "supportingROI"]).children("component") {
        let (code, value) = (
            descend(link, &["boundary", "code"]),
            descend(link, &["boundary", "value"]),
        );
        let term = term(code);
        if !term.starts_with("TIME_") {
            leads.push(code);
            continue;
        }
        let mut read = |element| clock.read(element, term == "TIME_ABSOLUTE");
        let [low, high, center] = ["low", "high", "center"].map(|name| read(value.child(name)));
        let center = center.or(read(value));
        (region.start, region.end) = match duration_s(value.child("width")) {
            Some(width_s) => {
                let start = low
                    .or(high.map(|high| high.later(-width_s)))
                    .or(center.map(|center| center.later(-width_s / 2.0)));
                (start, start.map(|start| start.later(width_s)))
            }
            None => (low.or(center), high),
        };
    }
    if let [code] = leads[..] {
        region.lead = Some(LeadName::read(code));
    }
    region
}

/// The marks that one annotation stands for; `None` if it has no time.
pub(super) fn mark(
    annotation: &Element,
    is_beat: bool,
    mut region: Region,
    comment: Option<String>,
    clock: &mut Clock,
) -> Option<Vec<Found>> {
    let (kind, mut remarks) = kind(annotation, is_beat);
    let peak = peak(annotation, clock);
    if is_beat {
        // A beat's own interval may run from its P to its T wave, but its mark is at the QRS.
        if let Some(at) =
            qrs_time(annotation, clock).filter(|_| region.start.is_none() || region.end.is_some())
        {
            (region.start, region.end) = (Some(at), None);
        }
        region.start = region.start.or(peak.start);
        remarks.extend(beat_measurements(annotation));
    }
    let comment = Some(
        comment
            .into_iter()
            .chain(remarks)
            .collect::<Vec<_>>()
            .join(", "),
    );
    let found = |kind, start, end, peak_at| Found {
        kind,
        start,
        end,
        peak: peak_at,
        lead: region.lead.clone().or(peak.lead.clone()),
        comment: comment.clone().filter(|comment| !comment.is_empty()),
    };
    if let Some(start) = region.start {
        return Some(vec![found(kind, start, region.end, peak.start)]);
    }
    // No onset is made up for a wave of which only the peak or the end was marked.
    let parts = [("peak", peak.start), ("end", region.end)].into_iter();
    let notes = parts.filter_map(|(part, at)| {
        Some(found(
            MarkKind::Note(format!("{kind} {part}")),
            at?,
            None,
            None,
        ))
    });
    Some(notes.collect::<Vec<_>>()).filter(|notes| !notes.is_empty())
}

/// What it marks, and the file's words for it where those say more.
fn kind(annotation: &Element, is_beat: bool) -> (MarkKind, Vec<String>) {
    let (code, value) = (annotation.child("code"), annotation.child("value"));
    if let Some(kind) = codes::mark_of_term(&term(value)) {
        return (kind, Vec::new());
    }
    let words = codes::words(value).map(str::to_owned);
    if is_beat {
        return (
            MarkKind::Beat(BeatType::Unclassified),
            Vec::from_iter(words),
        );
    }
    let own_code = value
        .attribute("code")
        .filter(|_| is_local(value))
        .map(str::to_owned);
    let words = own_code
        .or(words)
        .or(codes::words(code).map(str::to_owned))
        .unwrap_or_default();
    let kind = match (&*term(code), words.parse()) {
        ("RHY", _) => MarkKind::Rhythm(words),
        ("SYMBOL", Ok(symbol)) => {
            BeatType::from_symbol(symbol).map_or(MarkKind::Symbol(symbol), MarkKind::Beat)
        }
        _ => MarkKind::Note(words),
    };
    (kind, Vec::new())
}

/// The peak of a beat's R wave or QRS complex, or else the middle of one of them.
fn qrs_time(beat: &Element, clock: &mut Clock) -> Option<When> {
    let is_qrs =
        |wave: &&Element| matches!(&*term(wave.child("value")), "WAVC_RWAVE" | "WAVC_QRSWAVE");
    let waves = || {
        inner(beat)
            .flat_map(|wave| [wave].into_iter().chain(inner(wave)))
            .filter(is_qrs)
    };
    waves()
        .find_map(|wave| peak(wave, clock).start)
        .or_else(|| {
            waves().find_map(|wave| {
                let Region { start, end, .. } = region(wave, clock);
                match (start, end) {
                    (Some(When::Absolute(from)), Some(When::Absolute(to)))
                    | (Some(When::Relative(from)), Some(When::Relative(to))) => {
                        start.map(|start| start.later((to - from) / 2.0))
                    }
                    _ => start.or(end),
                }
            })
        })
}

/// The measurements within a beat, at any depth, in words.
fn beat_measurements(annotation: &Element) -> Vec<String> {
    let mut found = Vec::new();
    for inner in inner(annotation) {
        let value = inner.child("value");
        if let Some(words) = value.attribute("value").and_then(|_| value_words(value)) {
            found.push(format!(
                "{} {words}",
                codes::words(inner.child("code")).unwrap_or_default()
            ));
        }
        found.extend(beat_measurements(inner));
    }
    found
}
