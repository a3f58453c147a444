//! Whether a P wave led to a beat, judged against how plainly this patient's P waves show.

use super::candidate::Candidate;
use crate::statistics::blend;

/// A P wave closer than this to the QRS complex did not cause it through the AV node.
pub(crate) const SHORTEST_PR_S: f32 = 0.11;
/// Smaller P waves come and go with the noise, so their absence says nothing.
const PLAIN_MV: f32 = 0.04;
/// A P wave is gone when less than this share of its usual size is left.
const GONE: f32 = 0.4;
/// After a shorter interval, a P wave may hide in the T wave before it.
const SHORTEST_RR_S: f32 = 0.55;
const CLEAN: f32 = 0.3;

/// What the atria were seen to do before a beat.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Atria {
    /// A P wave that led to the beat.
    Led,
    /// No P wave, in a patient whose P waves show.
    Silent,
    /// The signal does not say.
    Unknown,
}

/// The P waves of the patient's normal beats over the last minutes.
#[derive(Default)]
pub(super) struct PWaves {
    seen: f32,
    probability: f32,
    /// As a share of the QRS complex, since posture changes both.
    size: f32,
}

impl PWaves {
    /// P waves are soon learned and slowly forgotten, so that a nodal rhythm stays one.
    pub(super) fn learn(&mut self, beat: &Candidate) {
        if beat.traits.noisy < CLEAN && beat.kinship.nearest.belongs() {
            self.seen += 1.0;
            let share = if self.judge(beat) == Atria::Silent {
                0.002
            } else {
                0.03_f32.max(1.0 / self.seen)
            };
            blend(&mut self.probability, beat.traits.p_wave, share);
            // A lurch of the baseline must not pass for a tall P wave.
            let most = if self.seen > 1.0 {
                1.5 * self.size + 0.01
            } else {
                0.15
            };
            blend(
                &mut self.size,
                (beat.p_size_mv / beat.shape.size_mv()).min(most),
                share,
            );
        }
    }

    pub(super) fn judge(&self, beat: &Candidate) -> Atria {
        let (traits, usual_mv) = (&beat.traits, self.size * beat.shape.size_mv());
        let telling = self.seen > 8.0
            && self.probability > 0.8
            && traits.noisy < CLEAN
            && beat.timing.rr_s > SHORTEST_RR_S;
        let flat = usual_mv > PLAIN_MV
            && beat.p_size_mv < GONE * usual_mv
            && beat.kinship.dominant.fit.size < 1.3;
        if telling
            && ((flat && (traits.p_wave < 0.95 || beat.p_size_mv < PLAIN_MV / 2.0))
                || traits.p_wave < 0.25)
        {
            Atria::Silent
        } else if traits.p_wave > 0.5 && traits.pr_s >= SHORTEST_PR_S {
            Atria::Led
        } else {
            Atria::Unknown
        }
    }
}
