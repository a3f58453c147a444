//! The rhythm rules. Each file holds one family of them, written to be checked against a textbook.

mod arrest;
mod atrial;
mod conduction;
mod episodes;
mod fibrillation;
mod patterns;
mod rate;
mod run;
mod ventricular;

pub(crate) use arrest::Arrest;
pub(crate) use episodes::Episodes;
pub(crate) use fibrillation::{Fibrillation, flutter_wave};
use sinode_ecg::Rhythm;

use self::{
    atrial::AtrialRhythms,
    conduction::Conduction,
    patterns::{BIGEMINY_BEATS, Pattern},
    rate::Rates,
    run::Run,
    ventricular::VentricularRuns,
};
use crate::{Thresholds, beats::Observed};

/// The rhythm is normal once no other rule has held for this long.
const NORMAL_AFTER_S: f64 = 8.0;

/// The rules that read the sequence of beats.
pub(crate) struct BeatRules {
    ventricular: VentricularRuns,
    bigeminy: Pattern,
    trigeminy: Pattern,
    atrial_bigeminy: Pattern,
    atrial: AtrialRhythms,
    conduction: Conduction,
    rates: Rates,
    normal: Run,
}

impl BeatRules {
    pub(crate) fn new() -> Self {
        Self {
            ventricular: VentricularRuns::default(),
            bigeminy: Pattern::new(Rhythm::Bigeminy),
            trigeminy: Pattern::new(Rhythm::Trigeminy),
            atrial_bigeminy: Pattern::new(Rhythm::AtrialBigeminy),
            atrial: AtrialRhythms::default(),
            conduction: Conduction::default(),
            rates: Rates::default(),
            normal: Run::default(),
        }
    }

    /// Ends every rhythm of beats, when there have been none to read for a while.
    pub(crate) fn interrupt(&mut self, episodes: &mut Episodes) {
        *self = Self::new();
        episodes.close_all_but(&[
            Rhythm::VentricularFibrillation,
            Rhythm::VentricularFlutter,
            Rhythm::Asystole,
        ]);
    }

    pub(crate) fn on_beat(
        &mut self,
        observed: &Observed,
        limits: &Thresholds,
        episodes: &mut Episodes,
    ) {
        let beat = &observed.beat;
        self.ventricular.on_beat(observed, limits, episodes);
        self.bigeminy.on_beat(beat, BIGEMINY_BEATS, episodes);
        self.trigeminy
            .on_beat(beat, limits.trigeminy_beats, episodes);
        self.atrial_bigeminy.on_beat(beat, BIGEMINY_BEATS, episodes);
        self.atrial.on_beat(observed, episodes);
        self.conduction.on_beat(observed, limits, episodes);
        self.rates.on_beat(observed, limits, episodes);

        let paused = beat.rr_s.is_some_and(|rr_s| rr_s >= limits.pause_s);
        self.normal
            .follow(!episodes.any_abnormal() && !paused, beat.time_s);
        let run = self.normal;
        if run.duration_s() >= NORMAL_AFTER_S {
            episodes.report(
                Rhythm::Normal,
                run.span(),
                format!(
                    "{} beats at {:.0} bpm, and no other rhythm",
                    run.beats,
                    run.bpm()
                ),
            );
        }
    }
}
