//! What is marked on a row (episodes, unreadable signal and gaps), and where each is named.

use super::{LEAD_IN, MM_PER_S};
use crate::{
    Paper,
    drawing::Ink,
    stretches::{self, Stretch},
};

/// An onset this near the end of a row is named at the start of the next, where it can be seen.
const SLIVER_S: f64 = 0.04;
/// A gap this wide holds its own name.
pub(super) const ROOMY_GAP_MM: f64 = 18.0;
/// Beyond so many lines of names, the later marks go unnamed.
const MOST_LINES: usize = 4;

pub(super) struct Mark {
    pub ground: Ink,
    pub ink: Ink,
    /// In millimetres from the left.
    pub across: Stretch,
    /// Whether a line is drawn down its left edge.
    pub begins: bool,
    pub name: Option<Name>,
}

pub(super) struct Name {
    pub text: String,
    pub across: Stretch,
    /// Counted upward from the paper.
    pub line: usize,
}

/// The most important first.
pub(super) fn marks(paper: &Paper, time: &Stretch, gaps: &[Stretch], is_last: bool) -> Vec<Mark> {
    let x = |time_s: f64| LEAD_IN + (time_s - time.start) * MM_PER_S;
    let width = LEAD_IN + paper.row_s * MM_PER_S;
    let mut marks = Vec::new();

    let until_s = time.end - if is_last { 0.0 } else { SLIVER_S };
    for marked in &paper.episodes {
        let (start_s, end_s) = (
            marked.span.start_s - paper.start_s,
            marked.span.end_s - paper.start_s,
        );
        let begins = start_s >= time.start - SLIVER_S;
        if start_s < until_s && start_s <= end_s && (end_s > time.start || begins) {
            let text = match (begins, marked.has_onset) {
                (true, true) => format!("{} onset", marked.label),
                (false, true) => format!("{} continues", marked.label),
                (_, false) => marked.label.to_owned(),
            };
            let across = x(start_s.max(time.start))..x(end_s.max(time.start).min(time.end));
            let name = place(&marks, Ink::Episode, &text, across.start, width);
            marks.push(Mark {
                ground: Ink::EpisodeTint,
                ink: Ink::Episode,
                across,
                begins,
                name,
            });
        }
    }

    let unreadable = paper.unreadable.iter().filter_map(|span| {
        stretches::within(
            span.start_s - paper.start_s..span.end_s - paper.start_s,
            time,
        )
    });
    let unreadable = stretches::merged(unreadable, 0.0);
    let unreadable = unreadable
        .iter()
        .flat_map(|stretch| stretches::without(stretch, gaps));
    // What a gap leaves over of its own unreadable stretch is rounding.
    let unreadable: Vec<_> = unreadable
        .filter(|left| left.end - left.start >= SLIVER_S)
        .collect();
    for (ground, text, all) in [
        (Ink::Unreadable, "unreadable", &unreadable[..]),
        (Ink::Gap, "no signal", gaps),
    ] {
        let mut named_until = 0.0;
        for stretch in all {
            let across = x(stretch.start)..x(stretch.end);
            let holds_name = ground == Ink::Gap && across.end - across.start >= ROOMY_GAP_MM;
            let mut name = None;
            // One name serves a cluster.
            if !holds_name && across.start >= named_until {
                name = place(&marks, Ink::Note, text, across.start, width);
                named_until = across.start + Ink::Note.width_of(text) + 2.0;
            }
            marks.push(Mark {
                ground,
                ink: Ink::Note,
                across,
                begins: false,
                name,
            });
        }
    }
    marks
}

/// On the lowest line that has room, and shortened if it is wider than the paper.
fn place(marks: &[Mark], ink: Ink, text: &str, left: f64, width: f64) -> Option<Name> {
    let most = (width / ink.width_of("n")) as usize;
    let text = if text.chars().count() > most {
        text.chars().take(most - 1).chain(['…']).collect()
    } else {
        text.to_owned()
    };
    let left = left.min(width - ink.width_of(&text)).max(0.0);
    let across = left..left + ink.width_of(&text);
    let line = (0..MOST_LINES).find(|&line| {
        let mut names = marks.iter().filter_map(|mark| mark.name.as_ref());
        !names.any(|name| {
            name.line == line
                && name.across.start < across.end + 1.0
                && across.start < name.across.end + 1.0
        })
    })?;
    Some(Name { text, across, line })
}
