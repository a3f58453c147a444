//! One heartbeat: its time, type and waves.

use serde::{Deserialize, Serialize};

/// The beat types of the MIT-BIH Arrhythmia Database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BeatType {
    /// `N`
    #[serde(rename = "N")]
    Normal,
    /// `L`
    #[serde(rename = "L")]
    LeftBundleBranchBlock,
    /// `R`
    #[serde(rename = "R")]
    RightBundleBranchBlock,
    /// `A`
    #[serde(rename = "A")]
    AtrialPremature,
    /// `a`
    #[serde(rename = "a")]
    AberratedAtrialPremature,
    /// `J`
    #[serde(rename = "J")]
    NodalPremature,
    /// `S`
    #[serde(rename = "S")]
    SupraventricularPremature,
    /// `V`
    #[serde(rename = "V")]
    VentricularPremature,
    /// `F`: a ventricular and a normal beat at once.
    #[serde(rename = "F")]
    Fusion,
    /// `!`
    #[serde(rename = "!")]
    FlutterWave,
    /// `e`
    #[serde(rename = "e")]
    AtrialEscape,
    /// `j`
    #[serde(rename = "j")]
    NodalEscape,
    /// `E`
    #[serde(rename = "E")]
    VentricularEscape,
    /// `/`
    #[serde(rename = "/")]
    Paced,
    /// `f`: a paced and a normal beat at once.
    #[serde(rename = "f")]
    PacedFusion,
    /// `Q`: a beat whose type cannot be told.
    #[serde(rename = "Q")]
    Unclassified,
    /// `|`: noise that looks like a QRS complex. It is no beat.
    #[serde(rename = "|")]
    Artefact,
}

/// The beat classes of ANSI/AAMI EC57.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum AamiClass {
    /// Any beat that is in no other class.
    N,
    /// Supraventricular ectopic.
    S,
    /// Ventricular ectopic.
    V,
    /// Fusion of a ventricular and a normal beat.
    F,
    /// Paced or unclassified.
    Q,
}

impl BeatType {
    /// Every type.
    pub const ALL: &[BeatType] = &[
        Self::Normal,
        Self::LeftBundleBranchBlock,
        Self::RightBundleBranchBlock,
        Self::AtrialPremature,
        Self::AberratedAtrialPremature,
        Self::NodalPremature,
        Self::SupraventricularPremature,
        Self::VentricularPremature,
        Self::Fusion,
        Self::FlutterWave,
        Self::AtrialEscape,
        Self::NodalEscape,
        Self::VentricularEscape,
        Self::Paced,
        Self::PacedFusion,
        Self::Unclassified,
        Self::Artefact,
    ];

    /// Its letter in WFDB annotations.
    pub fn symbol(self) -> char {
        match self {
            Self::Normal => 'N',
            Self::LeftBundleBranchBlock => 'L',
            Self::RightBundleBranchBlock => 'R',
            Self::AtrialPremature => 'A',
            Self::AberratedAtrialPremature => 'a',
            Self::NodalPremature => 'J',
            Self::SupraventricularPremature => 'S',
            Self::VentricularPremature => 'V',
            Self::Fusion => 'F',
            Self::FlutterWave => '!',
            Self::AtrialEscape => 'e',
            Self::NodalEscape => 'j',
            Self::VentricularEscape => 'E',
            Self::Paced => '/',
            Self::PacedFusion => 'f',
            Self::Unclassified => 'Q',
            Self::Artefact => '|',
        }
    }

    /// The type that a WFDB letter stands for.
    pub fn from_symbol(symbol: char) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|kind| kind.symbol() == symbol)
    }

    /// Its AAMI class; `None` for an artefact. Atrial and nodal escapes count as N, as in
    /// de Chazal's inter-patient protocol.
    pub fn aami_class(self) -> Option<AamiClass> {
        Some(match self {
            Self::Normal
            | Self::LeftBundleBranchBlock
            | Self::RightBundleBranchBlock
            | Self::AtrialEscape
            | Self::NodalEscape => AamiClass::N,
            Self::AtrialPremature
            | Self::AberratedAtrialPremature
            | Self::NodalPremature
            | Self::SupraventricularPremature => AamiClass::S,
            Self::VentricularPremature | Self::VentricularEscape | Self::FlutterWave => {
                AamiClass::V
            }
            Self::Fusion => AamiClass::F,
            Self::Paced | Self::PacedFusion | Self::Unclassified => AamiClass::Q,
            Self::Artefact => return None,
        })
    }
}

/// The limits and peak of one wave, in stream time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wave {
    /// Where it leaves the baseline.
    pub onset_s: f64,
    /// Its peak.
    pub peak_s: f64,
    /// Where it returns.
    pub end_s: f64,
}

/// The waves of one beat; each is `None` where it was absent or could not be measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Waves {
    /// The P wave.
    pub p: Option<Wave>,
    /// The QRS complex.
    pub qrs: Option<Wave>,
    /// The T wave.
    pub t: Option<Wave>,
}

/// One heartbeat.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Beat {
    /// The stream time of its QRS complex.
    pub time_s: f64,
    /// Its type.
    pub kind: BeatType,
    /// How sure the analyser is of its AAMI class, from 0 to 1.
    pub confidence: f32,
    /// The time since the beat before; `None` for the first, and after unreadable signal.
    pub rr_s: Option<f64>,
    /// Its waves.
    pub waves: Waves,
    /// The level 60 ms after the end of the QRS complex, over the level just before it.
    pub st_microvolts: Option<f32>,
}

impl Beat {
    /// A beat of which only the time and type are known.
    pub fn new(time_s: f64, kind: BeatType) -> Self {
        Self {
            time_s,
            kind,
            confidence: 1.0,
            rr_s: None,
            waves: Waves::default(),
            st_microvolts: None,
        }
    }

    /// From the onset of the P wave to the onset of the QRS complex.
    pub fn pr_s(&self) -> Option<f64> {
        Some(self.waves.qrs?.onset_s - self.waves.p?.onset_s)
    }

    /// The width of the QRS complex.
    pub fn qrs_s(&self) -> Option<f64> {
        self.waves.qrs.map(|qrs| qrs.end_s - qrs.onset_s)
    }

    /// From the onset of the QRS complex to the end of the T wave.
    pub fn qt_s(&self) -> Option<f64> {
        Some(self.waves.t?.end_s - self.waves.qrs?.onset_s)
    }

    /// QT corrected by Fridericia's formula, which holds better than Bazett's at high and low rates.
    pub fn qtc_s(&self) -> Option<f64> {
        Some(self.qt_s()? / self.rr_s?.cbrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_is_found_by_its_symbol() {
        for &kind in BeatType::ALL {
            assert_eq!(BeatType::from_symbol(kind.symbol()), Some(kind));
        }
        assert_eq!(BeatType::from_symbol('+'), None);
    }

    #[test]
    fn intervals_follow_from_the_wave_limits() {
        let wave = |onset_s, end_s| {
            Some(Wave {
                onset_s,
                peak_s: onset_s,
                end_s,
            })
        };
        let mut beat = Beat::new(1.0, BeatType::Normal);
        beat.waves = Waves {
            p: wave(0.80, 0.90),
            qrs: wave(0.96, 1.05),
            t: wave(1.15, 1.32),
        };
        assert_eq!(beat.qtc_s(), None);
        beat.rr_s = Some(0.729);
        let milliseconds = [beat.pr_s(), beat.qrs_s(), beat.qt_s(), beat.qtc_s()]
            .map(|s| (s.unwrap() * 1e3).round());
        assert_eq!(milliseconds, [160.0, 90.0, 360.0, 400.0]);
    }
}
