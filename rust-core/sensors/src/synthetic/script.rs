//! What a synthetic patient is told to do: a list of segments, each a rhythm with its noise.

use crate::simulator::{SimulationError, within};

/// No script lasts longer than 31 days.
pub(super) const LONGEST_S: f64 = 31.0 * 86_400.0;

/// What the heart does. Rates are of the ventricles, from 15 to 350 a minute.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are all rates, described above")]
pub enum Heart {
    /// Sinus rhythm. After sinus rhythm at another rate it takes some beats to reach this one.
    Sinus { bpm: f64 },
    /// Sinus rhythm in which every second beat is ventricular.
    VentricularBigeminy { bpm: f64 },
    /// Sinus rhythm in which every third beat is ventricular.
    VentricularTrigeminy { bpm: f64 },
    /// Sinus rhythm in which every second beat is atrial and premature.
    AtrialBigeminy { bpm: f64 },
    /// Monomorphic ventricular tachycardia.
    VentricularTachycardia { bpm: f64 },
    /// Large waves close to a sine, usually at 250 to 300 a minute.
    VentricularFlutter { bpm: f64 },
    /// Irregular waves of 4 to 7 Hz, and no beats.
    VentricularFibrillation,
    /// Wide escape beats with no P wave, usually at 20 to 45 a minute.
    Idioventricular { bpm: f64 },
    /// Narrow beats with no P wave, usually at 40 to 60 a minute.
    Nodal { bpm: f64 },
    /// Irregular narrow beats, with f waves in place of P waves.
    AtrialFibrillation { bpm: f64 },
    /// A sawtooth near 300 a minute, conducted in a fixed ratio.
    AtrialFlutter { bpm: f64 },
    /// Regular narrow beats that start and stop at once, with an inverted P wave.
    SupraventricularTachycardia { bpm: f64 },
    /// A pacemaker's spike, then a wide beat.
    Paced { bpm: f64 },
    /// Sinus rhythm with a short PR interval and a delta wave.
    PreExcitation { bpm: f64 },
    /// Mobitz II: every third P wave is not conducted.
    SecondDegreeBlock { bpm: f64 },
    /// No activity, in a signal that is otherwise as before.
    Asystole,
}

impl Heart {
    pub(super) fn bpm(self) -> Option<f64> {
        match self {
            Self::Sinus { bpm }
            | Self::VentricularBigeminy { bpm }
            | Self::VentricularTrigeminy { bpm }
            | Self::AtrialBigeminy { bpm }
            | Self::VentricularTachycardia { bpm }
            | Self::VentricularFlutter { bpm }
            | Self::Idioventricular { bpm }
            | Self::Nodal { bpm }
            | Self::AtrialFibrillation { bpm }
            | Self::AtrialFlutter { bpm }
            | Self::SupraventricularTachycardia { bpm }
            | Self::Paced { bpm }
            | Self::PreExcitation { bpm }
            | Self::SecondDegreeBlock { bpm } => Some(bpm),
            Self::VentricularFibrillation | Self::Asystole => None,
        }
    }
}

/// Noise on top of the small amount that is always there. Each level is an approximate RMS value,
/// from 0 to 20,000.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise {
    /// Baseline wander, below 1 Hz.
    pub wander_microvolts: f64,
    /// Bursts of broadband muscle noise.
    pub muscle_microvolts: f64,
    /// Electrode motion: bursts of 1 to 10 Hz that can look like beats.
    pub motion_microvolts: f64,
    /// Mains hum.
    pub mains_microvolts: f64,
    /// The hum's frequency: 50 unless set.
    pub mains_hz: f64,
}

impl Default for Noise {
    fn default() -> Self {
        Self {
            wander_microvolts: 0.0,
            muscle_microvolts: 0.0,
            motion_microvolts: 0.0,
            mains_microvolts: 0.0,
            mains_hz: 50.0,
        }
    }
}

/// What follows the jolt of a strap coming off. No capture of it from a real strap is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StrapOff {
    /// The signal is thrown from rail to rail.
    Railed,
    /// A line flatter than any body gives.
    Flat,
    /// Loud noise.
    Noisy,
}

/// One stretch of a script.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub(super) action: Action,
    pub(super) noise: Noise,
    pub(super) strap_off: Option<StrapOff>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    Timed { heart: Heart, duration_s: f64 },
    Counted { heart: Heart, beats: u32 },
    Pvc,
    Pac,
    Pause { rr_s: f64 },
}

impl Segment {
    /// A rhythm that lasts for a time.
    pub fn seconds(heart: Heart, duration_s: f64) -> Self {
        Self::of(Action::Timed { heart, duration_s })
    }

    /// A rhythm that lasts for a number of beats.
    pub fn beats(heart: Heart, beats: u32) -> Self {
        Self::of(Action::Counted { heart, beats })
    }

    /// One premature ventricular beat.
    pub fn pvc() -> Self {
        Self::of(Action::Pvc)
    }

    /// One premature atrial beat.
    pub fn pac() -> Self {
        Self::of(Action::Pac)
    }

    /// One sinus beat that comes `rr_s` (1 to 60 seconds) after the beat before.
    pub fn pause(rr_s: f64) -> Self {
        Self::of(Action::Pause { rr_s })
    }

    /// The same, with noise.
    pub fn with_noise(self, noise: Noise) -> Self {
        Self { noise, ..self }
    }

    /// The same, unseen because the strap is off.
    pub fn with_strap_off(self, strap_off: StrapOff) -> Self {
        Self {
            strap_off: Some(strap_off),
            ..self
        }
    }

    fn of(action: Action) -> Self {
        Self {
            action,
            noise: Noise::default(),
            strap_off: None,
        }
    }

    pub(super) fn heart(&self) -> Option<Heart> {
        match self.action {
            Action::Timed { heart, .. } | Action::Counted { heart, .. } => Some(heart),
            Action::Pvc | Action::Pac | Action::Pause { .. } => None,
        }
    }

    /// Checks every number, and gives about how long the segment lasts.
    pub(super) fn check(&self) -> Result<f64, SimulationError> {
        let noise = &self.noise;
        for level in [
            noise.wander_microvolts,
            noise.muscle_microvolts,
            noise.motion_microvolts,
            noise.mains_microvolts,
        ] {
            within("a noise level in microvolts", level, 0.0..=20_000.0)?;
        }
        within("the mains frequency in Hz", noise.mains_hz, 45.0..=65.0)?;
        let bpm = self.heart().and_then(Heart::bpm);
        if let Some(bpm) = bpm {
            within("the heart rate in bpm", bpm, 15.0..=350.0)?;
        }
        Ok(match self.action {
            Action::Timed { duration_s, .. } => {
                within("a segment's length in seconds", duration_s, 0.0..=LONGEST_S)?;
                duration_s
            }
            Action::Counted { beats, .. } => {
                f64::from(beats) * 60.0 / bpm.ok_or(SimulationError::NoBeatsToCount)?
            }
            Action::Pause { rr_s } => {
                within("a pause in seconds", rr_s, 1.0..=60.0)?;
                rr_s
            }
            Action::Pvc | Action::Pac => 1.0,
        })
    }
}
