//! Where beats start and how they are conducted: nodal and paced rhythm, pre-excitation and heart block.

use sinode_ecg::{AamiClass, BeatType, Rhythm};

use super::{Episodes, run::Run};
use crate::{
    Thresholds,
    beats::{Atria, Observed, SHORTEST_PR_S},
};

/// Three beats in a row make a paced or a pre-excited rhythm.
const LEAST_BEATS: u32 = 3;
/// The AV node is regular: successive intervals differ by less than this share.
const NODAL_REGULARITY: f64 = 0.08;
/// Faster than this, a P wave may hide in the T wave before it.
const FASTEST_NODAL_BPM: f64 = 100.0;
/// Pre-excitation is a PR interval under 120 ms with a QRS complex over 110 ms (AHA 2009).
const PRE_EXCITED_QRS_S: f64 = 0.11;
/// A blocked P wave is a sinus one, and no early atrial beat, if it is within this share of on time.
const ON_TIME: f64 = 0.12;
/// Blocked P waves this close together belong to one episode.
const BLOCK_WITHIN_S: f64 = 10.0;

#[derive(Default)]
pub(super) struct Conduction {
    nodal: Run,
    paced: Run,
    pre_excited: Run,
    blocked: Run,
    last_rr_s: f64,
    last_p_s: Option<f64>,
}

impl Conduction {
    pub(super) fn on_beat(
        &mut self,
        observed: &Observed,
        limits: &Thresholds,
        episodes: &mut Episodes,
    ) {
        let beat = &observed.beat;
        // An ectopic ventricular beat neither belongs to these rhythms nor ends them.
        if beat.kind.aami_class() != Some(AamiClass::V) {
            self.follow_nodal(observed, limits, episodes);

            let paced = matches!(beat.kind, BeatType::Paced | BeatType::PacedFusion);
            follow(
                &mut self.paced,
                paced,
                beat.time_s,
                Rhythm::Paced,
                "paced beats",
                episodes,
            );

            let short_and_wide = beat
                .pr_s()
                .is_some_and(|pr_s| pr_s < f64::from(SHORTEST_PR_S))
                && beat.qrs_s().is_some_and(|qrs_s| qrs_s > PRE_EXCITED_QRS_S);
            let pre_excited =
                !paced && observed.pre_excited > if short_and_wide { 0.2 } else { 0.7 };
            follow(
                &mut self.pre_excited,
                pre_excited,
                beat.time_s,
                Rhythm::PreExcitation,
                "beats with a short PR interval and a delta wave",
                episodes,
            );
        }
        self.follow_block(observed, episodes);
        self.last_rr_s = beat.rr_s.unwrap_or(0.0);
        self.last_p_s = beat.waves.p.map(|p| p.peak_s);
    }

    fn follow_nodal(&mut self, observed: &Observed, limits: &Thresholds, episodes: &mut Episodes) {
        let (beat, open) = (&observed.beat, episodes.is_open(Rhythm::Nodal));
        let rr_s = beat.rr_s.unwrap_or(0.0);
        let regular =
            self.nodal.beats < 2 || (rr_s - self.last_rr_s).abs() < NODAL_REGULARITY * rr_s;
        let conducted = matches!(beat.kind.aami_class(), Some(AamiClass::N | AamiClass::S));
        let atria_silent =
            observed.atria == Atria::Silent || (open && observed.atria != Atria::Led);
        let atria_busy =
            episodes.is_open(Rhythm::AtrialFibrillation) || observed.states.atrial_flutter > 0.5;
        let belongs = conducted
            && atria_silent
            && (regular || open)
            && !atria_busy
            && rr_s > 60.0 / FASTEST_NODAL_BPM;
        self.nodal.follow(belongs, beat.time_s);
        if !belongs {
            episodes.close(Rhythm::Nodal);
        } else if self.nodal.beats >= limits.nodal_beats {
            let evidence = format!(
                "{} regular beats at {:.0} bpm with no P wave before them",
                self.nodal.beats,
                self.nodal.bpm()
            );
            episodes.report(Rhythm::Nodal, self.nodal.span(), evidence);
        }
    }

    /// Second-degree block: sinus P waves keep their time, but some lead to no beat.
    fn follow_block(&mut self, observed: &Observed, episodes: &mut Episodes) {
        let beat = &observed.beat;
        if beat.time_s - self.blocked.last_s > BLOCK_WITHIN_S {
            self.blocked = Run::default();
            episodes.close(Rhythm::SecondDegreeBlock);
        }
        let (Some(before_s), Some(blocked_s), Some(after)) =
            (self.last_p_s, observed.blocked_p_s, beat.waves.p)
        else {
            return;
        };
        let (first_s, second_s) = (blocked_s - before_s, after.peak_s - blocked_s);
        let sinus = (first_s - second_s).abs() < ON_TIME * second_s && second_s > 0.5;
        if !sinus
            || observed.states.noisy > 0.3
            || episodes.is_open(Rhythm::AtrialFibrillation)
            || episodes.is_open(Rhythm::AtrialFlutter)
        {
            return;
        }
        self.blocked.add(blocked_s);
        if self.blocked.beats >= 2 {
            let evidence = format!(
                "{} P waves on time, at {:.0} a minute, that led to no beat",
                self.blocked.beats,
                60.0 / second_s
            );
            episodes.report(Rhythm::SecondDegreeBlock, self.blocked.span(), evidence);
        }
    }
}

fn follow(
    run: &mut Run,
    belongs: bool,
    time_s: f64,
    rhythm: Rhythm,
    beats: &str,
    episodes: &mut Episodes,
) {
    run.follow(belongs, time_s);
    if !belongs {
        episodes.close(rhythm);
    } else if run.beats >= LEAST_BEATS {
        episodes.report(
            rhythm,
            run.span(),
            format!("{} {beats} at {:.0} bpm", run.beats, run.bpm()),
        );
    }
}
