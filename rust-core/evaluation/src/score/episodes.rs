//! Episodes against rhythm labels: by risk group, by rhythm, and by the time that they share.

use std::collections::BTreeMap;

use serde::Serialize;
use sinode_ecg::{Rhythm, RiskGroup, Span};

use super::{Accuracy, Merge, Ratio, counts};
use crate::{
    Findings, Labels,
    spans::{any_overlap, clip, overlap, shared_s, total_s, widen},
};

/// Another episode may reach this far into a normal one.
const NORMAL_MARGIN_S: f64 = 3.0;

counts! {
    /// How well the labelled rhythms are found.
    pub struct RhythmScore {
        /// The episode score of Rodríguez, Goñi and Illarramendi (2005): reference episodes judged right.
        pub risk_groups: BTreeMap<RiskGroup, Ratio>,
        /// The episodes of each rhythm that one of the same rhythm overlaps.
        pub episodes: BTreeMap<Rhythm, Accuracy>,
        /// Atrial fibrillation.
        pub af: Overlap,
    }
}

counts! {
    /// EC57's episode and duration statistics.
    pub struct Overlap {
        /// Episodes with any overlap.
        pub episodes: Accuracy,
        /// Seconds of overlap.
        pub duration: Accuracy,
    }
}

impl Overlap {
    /// What is found within `forgiven` is neither right nor wrong.
    pub(super) fn new(truths: &[Span], tests: &[Span], forgiven: &[Span], period: Span) -> Self {
        let (truths, tests) = (clip(truths, period), clip(tests, period));
        let shared = shared_s(&truths, &tests);
        let judged = tests.iter().filter_map(|&test| {
            let right = any_overlap(&truths, test);
            (right || !any_overlap(forgiven, test)).then_some(right)
        });
        Self {
            episodes: Accuracy {
                sensitivity: truths
                    .iter()
                    .map(|&truth| any_overlap(&tests, truth))
                    .collect(),
                predictivity: judged.collect(),
            },
            duration: Accuracy {
                sensitivity: Ratio::new(shared, total_s(&truths)),
                predictivity: Ratio::new(shared, total_s(&tests) - shared_s(&tests, forgiven)),
            },
        }
    }
}

pub(super) fn score(reference: &Labels, found: &Findings, period: Span) -> RhythmScore {
    let of = |rhythm, forgiven: &[Span]| {
        Overlap::new(
            &reference.spans_of(&[rhythm]),
            &found.spans_of(&[rhythm]),
            forgiven,
            period,
        )
    };
    let episodes = (Rhythm::ALL.iter())
        .filter(|&&rhythm| rhythm != Rhythm::Normal)
        .map(|&rhythm| (rhythm, of(rhythm, &[]).episodes))
        .filter(|(_, accuracy)| *accuracy != Accuracy::default());
    RhythmScore {
        risk_groups: risk_groups(reference, found, period),
        episodes: episodes.collect(),
        af: of(
            Rhythm::AtrialFibrillation,
            &reference.spans_of(&[Rhythm::AtrialFlutter]),
        ),
    }
}

fn risk_groups(reference: &Labels, found: &Findings, period: Span) -> BTreeMap<RiskGroup, Ratio> {
    let mut groups = BTreeMap::<_, Ratio>::new();
    for &rhythm in Rhythm::ALL {
        let group = rhythm.default_risk_group();
        for truth in clip(&reference.spans_of(&[rhythm]), period) {
            let mut episodes = found.episodes.iter();
            let right = if group == RiskGroup::Normal {
                let inside = widen(truth, -NORMAL_MARGIN_S);
                inside.duration_s() <= 0.0 || !episodes.any(|e| overlap(e.span(), inside))
            } else {
                episodes.any(|e| e.risk_group == group && overlap(e.span(), truth))
            };
            groups.entry(group).or_default().add(right);
        }
    }
    groups
}
