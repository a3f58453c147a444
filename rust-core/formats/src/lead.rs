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
    /// Its length, missing samples included. Every lead begins at the recording's start.
    pub sample_count: u64,
    /// The smallest difference between two samples, in its unit, if the file says.
    pub step: Option<f64>,
    /// The index of its device in [`Details::equipment`](crate::Details::equipment).
    pub device: usize,
    /// What was done to it before it was stored.
    pub filters: Filters,
}

impl Lead {
    /// A lead of which nothing more is known.
    pub fn new(name: impl Into<String>, unit: impl Into<String>, rate_hz: f64, count: u64) -> Self {
        Self {
            name: name.into(),
            unit: unit.into(),
            rate_hz,
            sample_count: count,
            step: None,
            device: 0,
            filters: Filters::default(),
        }
    }

    /// Its length in seconds.
    pub fn duration_s(&self) -> f64 {
        self.sample_count as f64 / self.rate_hz
    }
}

/// The filters that a signal has passed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Filters {
    /// The cut-off of the baseline filter.
    pub high_pass_hz: Option<f64>,
    /// The upper cut-off.
    pub low_pass_hz: Option<f64>,
    /// Any others, in words, such as `50 Hz notch filter`.
    pub other: Vec<String>,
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

/// What files write where they do not know the unit.
const NO_UNITS: [&str; 8] = ["", "1", "adu", "au", "a.u.", "nu", "count", "counts"];

impl Lead {
    /// Whether it may be an ECG whose unit the file does not give.
    pub(crate) fn lacks_unit(&self) -> bool {
        NO_UNITS.contains(&&*self.unit.trim().to_lowercase()) && self.naming() != Naming::NotEcg
    }

    /// Whether its name can only be an ECG's, unlike `Chin I` or `Battery V`.
    pub(crate) fn is_surely_ecg(&self) -> bool {
        let name = self.name.to_lowercase();
        let words = name.split(|letter: char| !letter.is_alphabetic());
        let mut words = words.filter(|word| !word.is_empty());
        let is_ecg_word = |word| ECG_WORDS.split(' ').any(|known| known == word);
        self.naming() == Naming::Ecg
            && (name.contains("ecg") || name.contains("ekg") || words.all(is_ecg_word))
    }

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
