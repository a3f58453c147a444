//! What the review makes of the beats: their types, and which intervals can be believed.

use std::collections::BTreeMap;

use sinode_ecg::{AamiClass, Beat, BeatType, Finding, Rhythm, Rhythm::*, Span, Verdict};

use super::spans::{SAME_TIME_S, Spans};
use crate::History;

const SILENCES: &[Rhythm] = &[Pause, Asystole];
const WITHOUT_BEATS: &[Rhythm] = &[VentricularFibrillation, VentricularFlutter];
const RUNS: &[Rhythm] = &[
    VentricularTachycardia,
    Idioventricular,
    SupraventricularTachycardia,
];
const EXTREME_RATES: &[Rhythm] = &[ExtremeBradycardia, ExtremeTachycardia];
/// A pause that is given one of these names is explained by it, and still happened.
const WITH_PAUSES: &[Rhythm] = &[
    Pause,
    Asystole,
    ExtremeBradycardia,
    SinusBradycardia,
    SecondDegreeBlock,
    Nodal,
    Idioventricular,
    AtrialFibrillation,
    AtrialFlutter,
];

/// Gives beats the types that the figures count them as, and takes `rr_s` from those whose
/// interval the figures do not measure.
pub(crate) fn as_reviewed(history: &History, beats: &mut [Beat]) {
    let corrections = Corrections::new(history);
    beats.iter_mut().for_each(|beat| corrections.apply(beat));
}

pub(super) struct Corrections {
    /// Where beats of a class get another type. The first that applies wins.
    retyped: Vec<(AamiClass, BeatType, Spans)>,
    /// The runs that are confirmed, or ventricular and not yet reviewed. They keep their beats,
    /// whatever became of an overlapping episode.
    confirmed: Spans,
    /// Where the beats' timing was wrong, or no beats were looked for.
    untimed: Spans,
    pub silences: Spans,
    pub atrial_fibrillation: Spans,
    /// Gaps and unreadable signal.
    pub blind: Spans,
    without_beats: Spans,
    /// Fibrillation is dated back into the VT that led to it, whose beats are beats all the same.
    tachycardia: Spans,
}

impl Corrections {
    pub fn new(history: &History) -> Self {
        const CLASSES: [AamiClass; 4] = [AamiClass::N, AamiClass::S, AamiClass::V, AamiClass::F];
        // `Unclassified` sorts last, so a relabelling outranks a rejection.
        let mut retyped = BTreeMap::<_, Vec<Span>>::new();
        for finding in &history.findings {
            for (index, class) in CLASSES.into_iter().enumerate() {
                if let Some(kind) = new_type(finding, class) {
                    let spans = retyped.entry((kind, index)).or_default();
                    spans.push(finding.episode.span());
                }
            }
        }
        let blind = history.gaps.iter().chain(&history.unreadable);
        Self {
            retyped: retyped
                .into_iter()
                .map(|((kind, index), spans)| (CLASSES[index], kind, spans.into_iter().collect()))
                .collect(),
            confirmed: Spans::of(history, |finding| {
                let rhythm = finding.episode.rhythm;
                let is_ventricular = typical_beat(rhythm) == BeatType::VentricularPremature;
                let is_trusted = |verdict| verdict == Verdict::Confirmed;
                RUNS.contains(&rhythm) && finding.verdict().map_or(is_ventricular, is_trusted)
            }),
            untimed: Spans::of(history, is_untimed),
            silences: Spans::in_rhythm(history, SILENCES),
            atrial_fibrillation: Spans::in_rhythm(history, &[AtrialFibrillation]),
            blind: blind.copied().collect(),
            without_beats: Spans::in_rhythm(history, WITHOUT_BEATS),
            tachycardia: Spans::in_rhythm(history, &[VentricularTachycardia]),
        }
    }

    pub fn apply(&self, beat: &mut Beat) {
        let time_s = beat.time_s;
        beat.kind = self.kind(beat);
        beat.rr_s = beat.rr_s.filter(|rr_s| {
            let interval = Span {
                start_s: time_s - rr_s + SAME_TIME_S,
                end_s: time_s - SAME_TIME_S,
            };
            let middle_s = time_s - rr_s / 2.0;
            let stands = || self.confirmed.contains(middle_s) || self.silences.contains(middle_s);
            let is_in_run =
                [interval.start_s, time_s].map(|end_s| self.tachycardia.contains(end_s));
            let is_timed = !self.without_beats.overlaps(interval)
                && (!self.untimed.overlaps(interval) || stands());
            !self.blind.overlaps(interval) && (is_timed || is_in_run == [true; 2])
        });
    }

    fn kind(&self, beat: &Beat) -> BeatType {
        let time_s = beat.time_s;
        let Some(class) = beat.kind.aami_class() else {
            return beat.kind;
        };
        let is_wave = self.without_beats.surrounds(time_s) && !self.tachycardia.contains(time_s);
        if beat.kind == BeatType::FlutterWave || is_wave {
            return BeatType::FlutterWave;
        }
        if self.confirmed.contains(time_s) {
            return beat.kind;
        }
        let mut rules = self.retyped.iter();
        let rule = rules.find(|(from, _, spans)| *from == class && spans.contains(time_s));
        let kind = rule.map_or(beat.kind, |&(_, kind, _)| kind);
        // No beat is premature where none is due.
        if kind.aami_class() == Some(AamiClass::S) && self.atrial_fibrillation.contains(time_s) {
            return BeatType::Normal;
        }
        kind
    }
}

/// The beats that make a rhythm what it is.
fn typical_beat(rhythm: Rhythm) -> BeatType {
    match rhythm {
        VentricularTachycardia | Idioventricular | Bigeminy | Trigeminy => {
            BeatType::VentricularPremature
        }
        VentricularFibrillation | VentricularFlutter => BeatType::FlutterWave,
        SupraventricularTachycardia | AtrialBigeminy => BeatType::SupraventricularPremature,
        Paced => BeatType::Paced,
        _ => BeatType::Normal,
    }
}

/// What the verdict on a finding makes of its beats of one class, if it changes them.
fn new_type(finding: &Finding, class: AamiClass) -> Option<BeatType> {
    let (old, new) = (finding.episode.rhythm, finding.rhythm());
    let old_class = typical_beat(old).aami_class()?;
    let is_its_ectopy = match class {
        AamiClass::V | AamiClass::F => old_class == AamiClass::V,
        AamiClass::S => old_class == AamiClass::S,
        _ => false,
    };
    if finding.is_rejected() {
        return is_its_ectopy.then_some(BeatType::Unclassified);
    }
    if is_its_ectopy && SILENCES.contains(&new) {
        return Some(BeatType::Artefact);
    }
    let kind = typical_beat(new);
    let same_ectopy = old_class != AamiClass::N && kind.aami_class() == Some(old_class);
    if old == new || same_ectopy || SILENCES.contains(&old) || kind.aami_class() == Some(class) {
        return None;
    }
    // A run takes in all the conducted beats, which a pattern such as bigeminy does not.
    let joins_run = matches!(class, AamiClass::N | AamiClass::S)
        && (RUNS.contains(&new) || new == Paced)
        && (old_class == AamiClass::N || old == SupraventricularTachycardia);
    (is_its_ectopy || joins_run).then_some(kind)
}

fn is_untimed(finding: &Finding) -> bool {
    let old = finding.episode.rhythm;
    if SILENCES.contains(&old) {
        return finding.is_rejected() || !WITH_PAUSES.contains(&finding.rhythm());
    }
    let rests_on_rate = RUNS.contains(&old) || EXTREME_RATES.contains(&old);
    WITHOUT_BEATS.contains(&old) || (finding.is_rejected() && rests_on_rate)
}
