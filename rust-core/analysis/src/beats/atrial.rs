//! The evidence for atrial fibrillation over the last few dozen beats. A change here needs a new training.
//!
//! Ectopic beats also make a rhythm irregular, but they repeat their intervals and leave the
//! P waves of the other beats in place.

use super::candidate::Candidate;
use crate::statistics::Recent;

const FEW: usize = 10;
const MANY: usize = 32;

#[derive(Default)]
pub(super) struct AtrialEvidence {
    /// The logarithms of the intervals between conducted beats, so that a change is a share.
    intervals: Recent<MANY>,
    network: Recent<MANY>,
    p_wave: Recent<MANY>,
    p_correlation: Recent<MANY>,
    pr_s: Recent<MANY>,
    ectopic: Recent<MANY>,
    noisy: Recent<MANY>,
}

impl AtrialEvidence {
    pub(super) fn add(&mut self, before: Option<&Candidate>, beat: &Candidate) {
        self.network.push(beat.states.atrial_fibrillation);
        self.noisy.push(beat.states.noisy);
        self.ectopic.push(beat.traits.ventricular);
        if beat.traits.ventricular < 0.5 {
            self.p_wave.push(beat.traits.p_wave);
            self.p_correlation
                .push(beat.kinship.nearest.likeness.p_correlation);
            self.pr_s.push(beat.traits.pr_s);
            if before.is_some_and(|before| before.traits.ventricular < 0.5) {
                self.intervals.push(beat.timing.rr_s.ln());
            }
        }
    }

    /// The share of pairs of intervals that are within 3 % of each other (Petrėnas 2015).
    fn repeats(&self, count: usize) -> Option<f32> {
        let intervals = self.intervals.latest(count);
        let alike = |(index, a): (usize, &f32)| {
            intervals[..index]
                .iter()
                .filter(|b| (a - *b).abs() < 0.03)
                .count()
        };
        let pairs = intervals.len() * intervals.len().saturating_sub(1) / 2;
        (pairs > 0)
            .then(|| intervals.iter().enumerate().map(alike).sum::<usize>() as f32 / pairs as f32)
    }

    /// The few that help to class a beat: in atrial fibrillation, no beat is premature.
    pub(super) fn features_of_rhythm(&self) -> [(&'static str, f32); 4] {
        [
            ("rhythm: atrial fibrillation", self.network.mean(MANY)),
            ("rhythm: P correlation", self.p_correlation.mean(MANY)),
            ("rhythm: repeated intervals", self.repeats(MANY / 2)),
            (
                "rhythm: change over two",
                self.intervals.change(MANY, 2, 0.4),
            ),
        ]
        .map(|(name, value)| (name, value.unwrap_or(0.0)))
    }

    pub(super) fn features(&self) -> Vec<(&'static str, f32)> {
        let spread = self
            .intervals
            .quantile(MANY, 0.8)
            .zip(self.intervals.quantile(MANY, 0.2));
        let features = [
            (
                "intervals seen",
                Some(self.intervals.latest(FEW).len() as f32),
            ),
            ("network, now", self.network.mean(1)),
            ("network, few", self.network.mean(FEW)),
            ("network, many", self.network.mean(MANY)),
            ("P waves, few", self.p_wave.mean(FEW)),
            ("P waves, many", self.p_wave.mean(MANY)),
            ("P correlation, few", self.p_correlation.mean(FEW)),
            ("P correlation, many", self.p_correlation.mean(MANY)),
            ("PR change", self.pr_s.change(MANY, 1, 0.5)),
            ("ventricular beats", self.ectopic.mean(MANY)),
            ("noise", self.noisy.mean(FEW)),
            ("interval", self.intervals.mean(FEW)),
            ("interval spread", spread.map(|(long, short)| long - short)),
            ("repeated intervals, few", self.repeats(FEW)),
            ("repeated intervals, many", self.repeats(MANY)),
            ("median change, few", self.intervals.change(FEW, 1, 0.5)),
            ("median change, many", self.intervals.change(MANY, 1, 0.5)),
            ("small change, many", self.intervals.change(MANY, 1, 0.25)),
            ("change over two", self.intervals.change(MANY, 2, 0.4)),
            ("change over three", self.intervals.change(MANY, 3, 0.4)),
        ];
        features
            .into_iter()
            .map(|(name, value)| (name, value.unwrap_or(0.0)))
            .collect()
    }
}
