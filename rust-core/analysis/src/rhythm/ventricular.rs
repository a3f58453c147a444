//! Runs of ventricular beats: tachycardia above 100 bpm, idioventricular rhythm at or below it.

use sinode_ecg::{AamiClass, BeatType, Rhythm};

use super::{Episodes, run::Run};
use crate::{Thresholds, beats::Observed, statistics::Recent};

/// An idioventricular rhythm above 50 bpm is called accelerated; above this it is tachycardia.
const FASTEST_IVR_BPM: f64 = 100.0;
/// Ventricular beats further apart than this (20 bpm) are not a rhythm.
const LONGEST_RR_S: f64 = 3.0;

#[derive(Default)]
pub(super) struct VentricularRuns {
    run: Run,
    intervals_s: Recent<32>,
    /// For each beat of the run, the probability that it is ventricular.
    certainty: Recent<32>,
    noise: Recent<32>,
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
        let established = episodes.is_open(Rhythm::VentricularTachycardia)
            || episodes.is_open(Rhythm::Idioventricular);
        // A sustained rhythm survives one capture beat.
        let allowed = u32::from(established && self.run.beats >= 8);
        self.interruptions = if ventricular {
            0
        } else {
            self.interruptions + 1
        };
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
        self.certainty.push(
            if beat.kind == BeatType::Fusion {
                0.5
            } else {
                1.0
            } * observed.ventricular,
        );
        self.noise.push(observed.states.noisy);

        if self
            .latest_bpm(limits.vt_beats)
            .is_some_and(|bpm| bpm > limits.vt_bpm)
        {
            self.report(
                Rhythm::VentricularTachycardia,
                limits.vt_beats,
                limits,
                episodes,
            );
        }
        if self
            .latest_bpm(limits.ivr_beats)
            .is_some_and(|bpm| bpm <= FASTEST_IVR_BPM)
            && self.run.bpm() <= FASTEST_IVR_BPM
        {
            self.report(Rhythm::Idioventricular, limits.ivr_beats, limits, episodes);
        }
    }

    /// The rate of the run's latest `beats`, if it has that many.
    fn latest_bpm(&self, beats: u32) -> Option<f64> {
        self.intervals_s
            .mean(beats as usize - 1)
            .filter(|_| self.run.beats >= beats)
            .map(|rr_s| 60.0 / f64::from(rr_s))
    }

    fn report(&self, rhythm: Rhythm, _needed: u32, _limits: &Thresholds, episodes: &mut Episodes) {
        let evidence = format!(
            "{} ventricular beats at {:.0} bpm",
            self.run.beats,
            self.run.bpm()
        );
        episodes.report(rhythm, self.run.span(), evidence);
    }
}
