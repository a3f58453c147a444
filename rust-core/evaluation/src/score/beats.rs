//! Beat-by-beat comparison, as ANSI/AAMI EC57 lays down and WFDB's `bxb` does.

use std::collections::BTreeMap;

use serde::Serialize;
use sinode_ecg::{AamiClass, Beat, BeatType, Span};

use super::{Accuracy, MATCH_WINDOW_S, Merge, counts};
use crate::{Findings, Labels, labels::FIBRILLATION, spans::contain};

/// Times that differ by less are equal: they are whole samples, rounded apart.
const TIE_S: f64 = 1e-7;

counts! {
    /// How well beats are found and classed.
    pub struct BeatScore {
        /// Any beat.
        pub qrs: Accuracy,
        /// Ventricular ectopic beats.
        pub veb: Accuracy,
        /// Supraventricular ectopic beats.
        pub sveb: Accuracy,
        /// Pairs by the reference's AAMI class and then the one found; `O` is no beat.
        pub confusion: BTreeMap<char, BTreeMap<char, u64>>,
        /// Each beat type against all others.
        pub types: BTreeMap<BeatType, Accuracy>,
    }
}

impl BeatScore {
    fn add(&mut self, truth: Option<BeatType>, found: Option<BeatType>) {
        let (row, column) = (class(truth), class(found));
        *self
            .confusion
            .entry(row)
            .or_default()
            .entry(column)
            .or_default() += 1;
        if let Some(kind) = truth {
            self.qrs.sensitivity.add(found.is_some());
            self.types
                .entry(kind)
                .or_default()
                .sensitivity
                .add(truth == found);
        }
        if let Some(kind) = found {
            self.qrs.predictivity.add(truth.is_some());
            self.types
                .entry(kind)
                .or_default()
                .predictivity
                .add(truth == found);
        }
        for (accuracy, class, forgiven) in [(&mut self.veb, 'V', "FQ"), (&mut self.sveb, 'S', "Q")]
        {
            if row == class {
                accuracy.sensitivity.add(column == class);
            }
            if column == class && !forgiven.contains(row) {
                accuracy.predictivity.add(row == class);
            }
        }
    }
}

pub(super) fn class(kind: Option<BeatType>) -> char {
    match kind.and_then(BeatType::aami_class) {
        Some(AamiClass::N) => 'N',
        Some(AamiClass::S) => 'S',
        Some(AamiClass::V) => 'V',
        Some(AamiClass::F) => 'F',
        Some(AamiClass::Q) => 'Q',
        None => 'O',
    }
}

pub(super) fn outside<'a>(beats: &'a [Beat], spans: &[Span]) -> Vec<&'a Beat> {
    beats
        .iter()
        .filter(|beat| !contain(spans, beat.time_s))
        .collect()
}

pub(super) fn score(reference: &Labels, found: &Findings, period: Span) -> BeatScore {
    // A program's beats within its own fibrillation are ignored, so a false VF costs missed beats.
    let truths = outside(&reference.beats, &reference.fibrillation);
    let tests = outside(&found.beats, &found.spans_of(FIBRILLATION));
    let first = |beats: &[&Beat]| beats.partition_point(|beat| beat.time_s < period.start_s);
    let mut truths = &truths[first(&truths)..];
    let mut tests = &tests[first_test(&tests, first(&tests), time(truths, 0), period.start_s)..];

    let mut score = BeatScore::default();
    while time(truths, 0).min(time(tests, 0)) <= period.end_s {
        let test_s = time(tests, 0);
        let test_leads = test_s < time(truths, 0);
        let paired = if test_leads {
            pairs(tests, truths)
        } else {
            pairs(truths, tests)
        };
        let truth = (paired || !test_leads)
            .then(|| truths.split_off_first())
            .flatten();
        let test = (paired || test_leads)
            .then(|| tests.split_off_first())
            .flatten();
        if truth.is_some() || !contain(&reference.fibrillation, test_s) {
            score.add(truth.map(|beat| beat.kind), test.map(|beat| beat.kind));
        }
    }
    score
}

fn time(beats: &[&Beat], index: usize) -> f64 {
    beats.get(index).map_or(f64::INFINITY, |beat| beat.time_s)
}

fn is_near(gap_s: f64) -> bool {
    gap_s.abs() <= MATCH_WINDOW_S + TIE_S
}

fn is_closer(gap_s: f64, other_s: f64) -> bool {
    gap_s.abs() < other_s.abs() - TIE_S
}

/// Whether the first beats of two lists are a pair. They are not if the second of the list that
/// leads fits better, and has no better partner of its own.
fn pairs(leading: &[&Beat], other: &[&Beat]) -> bool {
    let (gap_s, rival_s) = (
        time(other, 0) - time(leading, 0),
        time(other, 0) - time(leading, 1),
    );
    is_near(gap_s)
        && (is_closer(gap_s, rival_s) || is_closer(time(other, 1) - time(leading, 1), rival_s))
}

/// Where the comparison starts among the beats found. A pair may straddle the start of the period:
/// it counts if its reference beat is inside.
fn first_test(tests: &[&Beat], inside: usize, truth_s: f64, start_s: f64) -> usize {
    let gap_s = |index| truth_s - time(tests, index);
    if inside > 0 && is_near(gap_s(inside - 1)) && is_closer(gap_s(inside - 1), gap_s(inside)) {
        return inside - 1;
    }
    let is_left_over =
        is_near(time(tests, inside) - start_s) && is_closer(gap_s(inside + 1), gap_s(inside));
    inside + usize::from(is_left_over)
}
