//! Compares findings with a reference. It has no I/O, and scores add up to gross scores.

mod beats;
mod counts;
mod episodes;
mod runs;
mod urgent;
mod waves;

use std::iter::Sum;

use serde::Serialize;
use sinode_ecg::Span;

pub use beats::BeatScore;
pub(crate) use counts::median;
pub use counts::{Accuracy, Delays, Ratio, Tally};
use counts::{Merge, counts};
pub use episodes::{Overlap, RhythmScore};
pub use runs::RunScore;
pub use urgent::{Detection, UrgentScore};
pub use waves::{LimitScore, WaveScore};

use crate::{Findings, Labels, spans};

/// Two labels this close mark the same event (ANSI/AAMI EC57).
const MATCH_WINDOW_S: f64 = 0.15;

counts! {
    /// Every figure of one record or of many. A part is `None` where the reference cannot judge it.
    pub struct Score {
        /// Seconds called unreadable, of those scored.
        pub unreadable: Ratio,
        /// Beat by beat.
        pub beats: Option<BeatScore>,
        /// Runs of ventricular and fusion beats.
        pub ventricular_runs: Option<RunScore>,
        /// Runs of supraventricular ectopic beats.
        pub supraventricular_runs: Option<RunScore>,
        /// Against rhythm labels.
        pub rhythms: Option<RhythmScore>,
        /// VT, fibrillation and false alarms.
        pub urgent: Option<UrgentScore>,
        /// Wave limits.
        pub waves: Option<WaveScore>,
    }
}

impl Score {
    /// The score over a period of one record.
    pub fn new(reference: &Labels, found: &Findings, period: Span) -> Self {
        let has_beats = !reference.beats.is_empty();
        let has_rhythms = !reference.rhythms.is_empty();
        let unreadable_s = spans::total_s(&spans::clip(&found.unreadable, period));
        Self {
            unreadable: Ratio::new(unreadable_s, period.duration_s()),
            beats: has_beats.then(|| beats::score(reference, found, period)),
            ventricular_runs: has_beats.then(|| runs::ventricular(reference, found, period)),
            supraventricular_runs: has_beats
                .then(|| runs::supraventricular(reference, found, period)),
            rhythms: has_rhythms.then(|| episodes::score(reference, found, period)),
            urgent: (reference.has_rhythm_evidence())
                .then(|| urgent::score(reference, found, period)),
            waves: (reference.has_waves()).then(|| waves::score(reference, found, period)),
        }
    }
}

impl<'a> Sum<&'a Score> for Score {
    fn sum<I: Iterator<Item = &'a Score>>(scores: I) -> Self {
        let mut gross = Self::default();
        scores.for_each(|score| gross.merge(score));
        gross
    }
}
