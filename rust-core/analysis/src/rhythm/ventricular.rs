//! Runs of ventricular beats: tachycardia above 100 bpm, idioventricular rhythm at or below it.
//!
//! Noise and aberrant conduction also make short runs of odd beats. So a run alarms only once the
//! classifier is sure enough of it: three plain beats do, while doubtful ones need to be more.

use sinode_ecg::{AamiClass, BeatType, Rhythm};

use super::{Episodes, run::Run};
use crate::{Thresholds, beats::Observed, statistics::Recent};

/// An idioventricular rhythm above 50 bpm is called accelerated; above this it is tachycardia.
const FASTEST_IVR_BPM: f64 = 100.0;
/// Ventricular beats further apart than this (20 bpm) are not a rhythm.
const LONGEST_RR_S: f64 = 3.0;
/// In noise, a beat counts for this much less.
const DOUBT_IN_NOISE: f32 = 0.2;
/// A run of this many is sustained enough to survive one capture beat.
const SURVIVES_CAPTURE: u32 = 6;

#[derive(Default)]
pub(super) struct VentricularRuns {
    run: Run,
    intervals_s: Recent<32>,
    /// The sum of how sure the classifier is of each beat, from 0 to 1.
    certainty: f32,
    /// The highest rate that the run has had over as many beats as VT needs.
    fastest_bpm: f64,
    /// Other beats since the last ventricular one.
    interruptions: u32,
}

impl VentricularRuns {
    pub(super) fn on_beat(
        &mut self,
        observed: &Observed,
        limits: &Thresholds,
        episodes: &mut Episodes,
    ) {
        let beat = &observed.beat;
        let ventricular =
            beat.kind.aami_class() == Some(AamiClass::V) || beat.kind == BeatType::Fusion;
        self.interruptions = if ventricular {
            0
        } else {
            self.interruptions + 1
        };
        let allowed = u32::from(self.run.beats >= SURVIVES_CAPTURE);
        if self.interruptions > allowed || beat.time_s - self.run.last_s > LONGEST_RR_S {
            *self = Self::default();
            episodes.close(Rhythm::VentricularTachycardia);
            episodes.close(Rhythm::Idioventricular);
        }
        if !ventricular {
            return;
        }
        if self.run.beats > 0 {
            self.intervals_s
                .push(beat.rr_s.unwrap_or(beat.time_s - self.run.last_s) as f32);
        }
        self.run.add(beat.time_s);
        self.certainty += (2.0 * observed.ventricular - 1.0).max(0.0)
            * (1.0 - DOUBT_IN_NOISE * observed.states.noisy);
        let sure = |beats: u32| self.certainty >= limits.certainty as f32 * beats as f32;

        let bpm = self.latest_bpm(limits.vt_beats);
        self.fastest_bpm = self.fastest_bpm.max(bpm.unwrap_or(0.0));
        if bpm.is_some_and(|bpm| bpm > limits.vt_bpm) && sure(limits.vt_beats) {
            let mut evidence = self.evidence();
            if self.run.bpm() <= limits.vt_bpm {
                evidence += &format!(", at their fastest {:.0} bpm", self.fastest_bpm);
            }
            episodes.report(Rhythm::VentricularTachycardia, self.run.span(), evidence);
        }
        // A tachycardia that slows for a few beats is still that tachycardia.
        let needed = limits.ivr_beats
            * if episodes.is_open(Rhythm::VentricularTachycardia)
                && self.fastest_bpm > FASTEST_IVR_BPM
            {
                3
            } else {
                1
            };
        if self
            .latest_bpm(needed)
            .is_some_and(|bpm| bpm <= FASTEST_IVR_BPM)
            && sure(limits.ivr_beats)
        {
            episodes.report(Rhythm::Idioventricular, self.run.span(), self.evidence());
        }
    }

    /// The rate of the run's latest `beats`, if it has that many.
    fn latest_bpm(&self, beats: u32) -> Option<f64> {
        let rr_s = self.intervals_s.mean(beats as usize - 1)?;
        (self.run.beats >= beats).then_some(60.0 / f64::from(rr_s))
    }

    fn evidence(&self) -> String {
        format!(
            "{} ventricular beats at {:.0} bpm",
            self.run.beats,
            self.run.bpm()
        )
    }
}
