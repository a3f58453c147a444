//! Reads `PointNotation` and `WaveNotation` as marks.

use super::{
    Dialect, Doubts,
    time::{Axis, Place},
    value::{field, is_one_of, owned},
};
use crate::{Mark, MarkKind, WaveKind, xml::Element};

pub(super) const UNTIMED: &str = "An annotation whose time was not understood is left out.";

/// A mark whose times wait for its channel's axis.
pub(super) struct Notation {
    kind: MarkKind,
    start: Place,
    end: Option<Place>,
    peak: Option<Place>,
    comment: Option<String>,
}

impl Notation {
    pub fn start_s(&self) -> Option<f64> {
        self.start.length_s(None)
    }

    pub fn mark(self, axis: Axis, lead: Option<usize>) -> Option<Mark> {
        let time_s = |place: Option<Place>| place.map_or(Some(None), |p| axis.time_s(p).map(Some));
        Some(Mark {
            end_s: time_s(self.end)?,
            peak_s: time_s(self.peak)?,
            lead,
            comment: self.comment,
            ..Mark::new(self.kind, axis.time_s(self.start)?)
        })
    }
}

pub(super) fn point(point: &Element, dialect: Dialect) -> Option<Notation> {
    let label = field(point, "PointLabel").unwrap_or_default();
    let added = |name| Place::parse(point.attribute(name)?, Some("s"));
    let kind = match point.attribute("kind") {
        Some("note") => MarkKind::Note(label.to_owned()),
        Some("rhythm") => MarkKind::Rhythm(label.strip_prefix('(').unwrap_or(label).to_owned()),
        Some("symbol") => MarkKind::Symbol(label.chars().next().unwrap_or(' ')),
        _ => MarkKind::from_label(label),
    };
    Some(Notation {
        kind,
        start: Place::of(point.child("XValue"), dialect)?,
        end: added("end"),
        peak: added("peak"),
        comment: owned(point.child("Comment").text()),
    })
}

/// Adds the waves of a `WaveNotation`, in the order P, QRS, T and the others.
pub(super) fn waves(
    notation: &Element,
    dialect: Dialect,
    into: &mut Vec<Notation>,
    doubts: &mut Doubts,
) {
    let kinds: [(&[&str], _); 5] = [
        (&["Pwave"], Some(WaveKind::P)),
        (&["QRScomplex", "QRSwave"], Some(WaveKind::Qrs)),
        (&["Twave"], Some(WaveKind::T)),
        (&["Uwave"], Some(WaveKind::U)),
        (&["OtherWave"], None),
    ];
    for (names, kind) in kinds {
        for wave in notation.children.iter().filter(|c| is_one_of(c, names)) {
            let mut words = remarks(wave);
            if kind == Some(WaveKind::Qrs) {
                words.extend(remarks(notation));
            }
            let kind = match (kind, wave.attribute("label")) {
                (Some(kind), _) => MarkKind::Wave(kind),
                (None, Some(label)) => MarkKind::from_label(label),
                (None, None) if words.is_empty() => MarkKind::Note("other wave".into()),
                (None, None) => MarkKind::Note(words.remove(0).to_owned()),
            };
            let mut place = |element: &Element| {
                doubts.value("A wave's limit", element.text(), |_| {
                    Place::of(element, dialect)
                })
            };
            let peaks: Vec<_> = wave.children("Peak").filter_map(&mut place).collect();
            let (onset, end) = (place(wave.child("Onset")), place(wave.child("Offset")));
            let peak = peaks.first().copied();
            let Some(start) = onset.or(peak).or(end) else {
                if !wave.children.is_empty() {
                    doubts.warn(UNTIMED);
                }
                continue;
            };
            let further_peak = peaks.get(1).map(|&start| Notation {
                kind: MarkKind::Note(format!("second peak of {kind}")),
                start,
                end: None,
                peak: None,
                comment: None,
            });
            into.push(Notation {
                kind,
                start,
                end,
                peak,
                comment: (!words.is_empty()).then(|| words.join("; ")),
            });
            into.extend(further_peak);
        }
    }
}

fn remarks(element: &Element) -> Vec<&str> {
    let names = ["Interpretation", "Annotation", "Comment"].into_iter();
    names.filter_map(|name| field(element, name)).collect()
}
