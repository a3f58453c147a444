//! Run-by-run comparison, after ANSI/AAMI EC57.

use serde::Serialize;
use sinode_ecg::{Beat, Rhythm, Span};

use super::{
    Accuracy, MATCH_WINDOW_S, Merge, Ratio,
    beats::{class, outside},
    counts,
};
use crate::{
    Findings, Labels,
    labels::FIBRILLATION,
    spans::{overlap, span, widen},
};

const LONG: usize = 6;
const ATRIAL: &[Rhythm] = &[Rhythm::AtrialFibrillation, Rhythm::AtrialFlutter];

counts! {
    /// A run is matched by one of its own kind or longer.
    pub struct RunScore {
        /// Two beats.
        pub couplets: Accuracy,
        /// Three to five.
        pub short: Accuracy,
        /// Six or more.
        pub long: Accuracy,
    }
}

/// A beat or a fibrillation, and what it adds to a run: 0 ends one.
type Step = (Span, usize);

pub(super) fn ventricular(reference: &Labels, found: &Findings, period: Span) -> RunScore {
    let truths = steps(&reference.beats, &reference.fibrillation, "VF");
    score(
        &truths,
        &steps(&found.beats, &found.spans_of(FIBRILLATION), "VF"),
        period,
    )
}

pub(super) fn supraventricular(reference: &Labels, found: &Findings, period: Span) -> RunScore {
    let truths = steps(&reference.beats, &reference.spans_of(ATRIAL), "S");
    score(
        &truths,
        &steps(&found.beats, &found.spans_of(ATRIAL), "S"),
        period,
    )
}

fn steps(beats: &[Beat], fibrillation: &[Span], classes: &str) -> Vec<Step> {
    let step = |beat: &Beat| {
        let continues = classes.contains(class(Some(beat.kind)));
        (span(beat.time_s, beat.time_s), usize::from(continues))
    };
    let mut steps: Vec<_> = outside(beats, fibrillation).into_iter().map(step).collect();
    steps.extend(fibrillation.iter().map(|&span| (span, LONG)));
    steps.sort_by(|a, b| a.0.start_s.total_cmp(&b.0.start_s));
    steps
}

fn runs(steps: &[Step]) -> impl Iterator<Item = (Span, usize)> {
    steps.split(|step| step.1 == 0).filter_map(|run| {
        let whole = span(run.first()?.0.start_s, run.last()?.0.end_s);
        Some((whole, run.iter().map(|step| step.1).sum()))
    })
}

/// The couplets, short runs and long runs of one side that the other matches.
fn matched(side: &[Step], other: &[Step], period: Span) -> [Ratio; 3] {
    let mut ratios = [Ratio::default(); 3];
    for (run, length) in runs(side).filter(|&(run, length)| length > 1 && overlap(run, period)) {
        let window = widen(run, MATCH_WINDOW_S);
        let rest = &other[other.partition_point(|step| step.0.end_s < window.start_s)..];
        let within = &rest[..rest.partition_point(|step| step.0.start_s <= window.end_s)];
        let (kind, least) = match length {
            ..3 => (0, 2),
            3..LONG => (1, 3),
            _ => (2, LONG),
        };
        ratios[kind].add(runs(within).any(|(_, length)| length >= least));
    }
    ratios
}

fn score(truths: &[Step], tests: &[Step], period: Span) -> RunScore {
    let (found, right) = (
        matched(truths, tests, period),
        matched(tests, truths, period),
    );
    let [couplets, short, long] = [0, 1, 2].map(|kind| Accuracy {
        sensitivity: found[kind],
        predictivity: right[kind],
    });
    RunScore {
        couplets,
        short,
        long,
    }
}
