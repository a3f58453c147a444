//! Rhythms of the atria: fibrillation, flutter and supraventricular tachyarrhythmia.

use sinode_ecg::{AamiClass, Rhythm};

use super::{Episodes, run::Run};
use crate::beats::Observed;

/// Three supraventricular beats in a row above 100 bpm are a tachyarrhythmia.
const SVT_BEATS: u32 = 3;
const SVT_BPM: f64 = 100.0;
/// Its first beat comes at this many times the rate before.
const SVT_JUMP: f64 = 1.15;
/// It goes on, whatever its beats are called, until an interval is this much longer than its own.
const SVT_SLOWING: f64 = 1.2;

/// Sums learned evidence beat by beat, so that a rhythm neither starts nor ends on a few odd beats.
#[derive(Default)]
struct Evidence {
    /// From where the sum last left zero.
    run: Run,
    /// In seconds of full certainty.
    sum_s: f64,
}

impl Evidence {
    /// The run so far, while it counts as an episode and this beat supports it.
    fn follow(
        &mut self,
        rhythm: Rhythm,
        probability: f32,
        observed: &Observed,
        needed_s: f64,
        episodes: &mut Episodes,
    ) -> Option<Run> {
        let weight_s = observed.beat.rr_s.unwrap_or(0.0).min(1.5);
        self.sum_s =
            (self.sum_s + weight_s * f64::from(2.0 * probability - 1.0)).clamp(0.0, needed_s);
        self.run.follow(self.sum_s > 0.0, observed.beat.time_s);
        if self.sum_s == 0.0 {
            episodes.close(rhythm);
        }
        (probability > 0.5 && (self.sum_s >= needed_s || episodes.is_open(rhythm)))
            .then_some(self.run)
    }
}

#[derive(Default)]
pub(super) struct AtrialRhythms {
    fibrillation: Evidence,
    flutter: Evidence,
    tachycardia: Run,
    last_bpm: f64,
}

impl AtrialRhythms {
    pub(super) fn on_beat(&mut self, observed: &Observed, episodes: &mut Episodes) {
        // Flutter conducted two to one cannot be told from other regular paroxysms in one lead.
        let paroxysm = episodes.is_open(Rhythm::SupraventricularTachycardia);
        let flutter = if paroxysm {
            0.0
        } else {
            observed.states.atrial_flutter
        };
        if let Some(run) =
            self.flutter
                .follow(Rhythm::AtrialFlutter, flutter, observed, 6.0, episodes)
        {
            let evidence = format!(
                "flutter waves for {:.0} s, with the ventricles at {:.0} bpm",
                run.duration_s(),
                run.bpm()
            );
            episodes.report(Rhythm::AtrialFlutter, run.span(), evidence);
        }
        let fibrillation = if flutter > 0.5 && episodes.is_open(Rhythm::AtrialFlutter) {
            0.0
        } else {
            observed.atrial_fibrillation
        };
        if let Some(run) = self.fibrillation.follow(
            Rhythm::AtrialFibrillation,
            fibrillation,
            observed,
            4.0,
            episodes,
        ) {
            let evidence = format!(
                "irregular beats with no steady P wave for {:.0} s, at {:.0} bpm",
                run.duration_s(),
                run.bpm()
            );
            episodes.report(Rhythm::AtrialFibrillation, run.span(), evidence);
        }
        self.follow_tachycardia(observed, episodes);
    }

    fn follow_tachycardia(&mut self, observed: &Observed, episodes: &mut Episodes) {
        let (beat, rhythm) = (&observed.beat, Rhythm::SupraventricularTachycardia);
        let class = beat.kind.aami_class();
        let bpm = beat.rr_s.map_or(0.0, |rr_s| 60.0 / rr_s);
        // The sinus node cannot speed up at once; without a jump, this is exercise.
        let before_bpm = std::mem::replace(&mut self.last_bpm, bpm);
        let sudden = self.tachycardia.beats > 0 || bpm > SVT_JUMP * before_bpm;
        let early = class == Some(AamiClass::S) && sudden;
        let keeps_pace =
            episodes.is_open(rhythm) && bpm * SVT_SLOWING > self.tachycardia.bpm() && bpm > SVT_BPM;
        let explained =
            episodes.is_open(Rhythm::AtrialFibrillation) || episodes.is_open(Rhythm::AtrialFlutter);
        let belongs = !explained && (early || (keeps_pace && class == Some(AamiClass::N)));
        self.tachycardia.follow(belongs, beat.time_s);
        let run = self.tachycardia;
        if !belongs {
            episodes.close(rhythm);
        } else if run.beats >= SVT_BEATS && run.bpm() > SVT_BPM {
            episodes.report(
                rhythm,
                run.span(),
                format!(
                    "{} supraventricular beats at {:.0} bpm, of sudden onset",
                    run.beats,
                    run.bpm()
                ),
            );
        }
    }
}
