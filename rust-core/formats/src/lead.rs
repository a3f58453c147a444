//! The signals of a recording, their units, and which of them are ECG.

use std::{fmt, str::FromStr};

/// One signal of a recording. It may be no ECG at all, such as a blood pressure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lead {
    /// Its name in the file, such as `MLII`.
    pub name: String,
    /// Its unit as the file spells it.
    pub unit: String,
    /// Samples a second.
    pub rate_hz: f64,
}

/// A unit of voltage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `V`
    Volts,
    /// `mV`
    Millivolts,
    /// `uV`
    Microvolts,
    /// `nV`
    Nanovolts,
}

impl Unit {
    pub(crate) fn microvolts(self) -> f64 {
        match self {
            Self::Volts => 1e6,
            Self::Millivolts => 1e3,
            Self::Microvolts => 1.0,
            Self::Nanovolts => 1e-3,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Volts => "V",
            Self::Millivolts => "mV",
            Self::Microvolts => "uV",
            Self::Nanovolts => "nV",
        })
    }
}

/// A text that names no unit of voltage.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a unit of voltage; use mV or uV")]
#[non_exhaustive]
pub struct UnknownUnit;

impl FromStr for Unit {
    type Err = UnknownUnit;

    fn from_str(text: &str) -> Result<Self, UnknownUnit> {
        let text = text.trim().to_lowercase();
        match text.trim_end_matches('s') {
            "v" | "volt" => Ok(Self::Volts),
            "mv" | "millivolt" => Ok(Self::Millivolts),
            // The micro sign and the Greek letter look alike, and both occur.
            "uv" | "\u{b5}v" | "\u{3bc}v" | "microvolt" => Ok(Self::Microvolts),
            "nv" | "nanovolt" => Ok(Self::Nanovolts),
            _ => Err(UnknownUnit),
        }
    }
}

/// What a lead's name says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Naming {
    Ecg,
    Unknown,
    NotEcg,
}

/// The standard, modified, Holter and Frank leads, without their numbers.
const ECG_WORDS: &str = "ecg ekg lead i ii iii avr avl avf v vx vy vz mli mlii mliii ml mcl mv \
    cm cc cs d di dii diii";

/// Other signals, which files often leave in the default unit of millivolts.
const OTHER_WORDS: &str = "abp art bp nbp nibp pap cvp icp lap rap uap pressure resp respiration \
    flow airflow pleth ppg pulse spo sao so co etco eeg emg eog eda gsr pcg scg temp hr rr acc \
    accel marker status annotations";

impl Lead {
    pub(crate) fn naming(&self) -> Naming {
        let name = self.name.to_lowercase();
        let has_one_of = |known: &str| {
            let mut words = name.split(|letter: char| !letter.is_alphabetic());
            words.any(|word| known.split(' ').any(|known| known == word))
        };
        if has_one_of(OTHER_WORDS) {
            Naming::NotEcg
        } else if has_one_of(ECG_WORDS) {
            Naming::Ecg
        } else {
            Naming::Unknown
        }
    }
}
