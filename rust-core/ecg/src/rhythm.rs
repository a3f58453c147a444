//! The rhythms that Sinode names, and how dangerous each is.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// A heart rhythm. It is written and parsed as its code, such as `VF`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
#[non_exhaustive]
pub enum Rhythm {
    /// `VF`
    VentricularFibrillation,
    /// `VFL`
    VentricularFlutter,
    /// `IVR`
    Idioventricular,
    /// `ASYS`
    Asystole,
    /// `VT`
    VentricularTachycardia,
    /// `XBRADY`
    ExtremeBradycardia,
    /// `NOD`
    Nodal,
    /// `T`
    Trigeminy,
    /// `PAUSE`
    Pause,
    /// `XTACHY`
    ExtremeTachycardia,
    /// `AFIB`
    AtrialFibrillation,
    /// `AFL`
    AtrialFlutter,
    /// `PREX`
    PreExcitation,
    /// `SVTA`
    SupraventricularTachycardia,
    /// `B`
    Bigeminy,
    /// `AB`
    AtrialBigeminy,
    /// `P`
    Paced,
    /// `SBR`
    SinusBradycardia,
    /// `BII`
    SecondDegreeBlock,
    /// `N`
    Normal,
}

impl Rhythm {
    /// Every rhythm, the most dangerous first.
    pub const ALL: &[Rhythm] = &[
        Self::VentricularFibrillation,
        Self::VentricularFlutter,
        Self::Idioventricular,
        Self::Asystole,
        Self::VentricularTachycardia,
        Self::ExtremeBradycardia,
        Self::Nodal,
        Self::Trigeminy,
        Self::Pause,
        Self::ExtremeTachycardia,
        Self::AtrialFibrillation,
        Self::AtrialFlutter,
        Self::PreExcitation,
        Self::SupraventricularTachycardia,
        Self::Bigeminy,
        Self::AtrialBigeminy,
        Self::Paced,
        Self::SinusBradycardia,
        Self::SecondDegreeBlock,
        Self::Normal,
    ];

    /// The code used in every output, such as `VF`.
    pub fn code(self) -> &'static str {
        self.row().0
    }

    /// Its name in lower-case words.
    pub fn name(self) -> &'static str {
        self.row().1
    }

    /// Its risk group, unless a clinician has moved it for a patient.
    pub fn default_risk_group(self) -> RiskGroup {
        self.row().2
    }

    fn row(self) -> (&'static str, &'static str, RiskGroup) {
        use RiskGroup::{Critical, Normal, Noted, Serious, Warning};
        match self {
            Self::VentricularFibrillation => ("VF", "ventricular fibrillation", Critical),
            Self::VentricularFlutter => ("VFL", "ventricular flutter", Critical),
            Self::Idioventricular => ("IVR", "idioventricular rhythm", Critical),
            Self::Asystole => ("ASYS", "asystole", Critical),
            Self::VentricularTachycardia => ("VT", "ventricular tachycardia", Serious),
            Self::ExtremeBradycardia => ("XBRADY", "extreme bradycardia", Serious),
            Self::Nodal => ("NOD", "nodal rhythm", Warning),
            Self::Trigeminy => ("T", "ventricular trigeminy", Warning),
            Self::Pause => ("PAUSE", "pause", Warning),
            Self::ExtremeTachycardia => ("XTACHY", "extreme tachycardia", Warning),
            Self::AtrialFibrillation => ("AFIB", "atrial fibrillation", Noted),
            Self::AtrialFlutter => ("AFL", "atrial flutter", Noted),
            Self::PreExcitation => ("PREX", "pre-excitation", Noted),
            Self::SupraventricularTachycardia => {
                ("SVTA", "supraventricular tachyarrhythmia", Noted)
            }
            Self::Bigeminy => ("B", "ventricular bigeminy", Noted),
            Self::AtrialBigeminy => ("AB", "atrial bigeminy", Noted),
            Self::Paced => ("P", "paced rhythm", Noted),
            Self::SinusBradycardia => ("SBR", "sinus bradycardia", Noted),
            Self::SecondDegreeBlock => ("BII", "second-degree heart block", Noted),
            Self::Normal => ("N", "normal sinus rhythm", Normal),
        }
    }
}

impl fmt::Display for Rhythm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}

/// A text that is no rhythm's code.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not the code of a rhythm, such as VF, VT or AFIB")]
pub struct UnknownRhythm(String);

impl FromStr for Rhythm {
    type Err = UnknownRhythm;

    fn from_str(code: &str) -> Result<Self, UnknownRhythm> {
        let found = Self::ALL.iter().find(|rhythm| rhythm.code() == code);
        found.copied().ok_or_else(|| UnknownRhythm(code.to_owned()))
    }
}

impl TryFrom<String> for Rhythm {
    type Error = UnknownRhythm;

    fn try_from(code: String) -> Result<Self, UnknownRhythm> {
        code.parse()
    }
}

impl From<Rhythm> for &str {
    fn from(rhythm: Rhythm) -> Self {
        rhythm.code()
    }
}

/// How soon a rhythm needs help (Rodríguez, Goñi and Illarramendi 2005). It is written as its
/// number, and the most urgent sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "u8", try_from = "u8")]
pub enum RiskGroup {
    /// Group 1: help within three minutes.
    Critical = 1,
    /// Group 2: help within the hour.
    Serious = 2,
    /// Group 3: a warning sign.
    Warning = 3,
    /// Group 4: for the report.
    Noted = 4,
    /// Group 5: normal.
    Normal = 5,
}

impl RiskGroup {
    /// Its number, 1 to 5.
    pub fn number(self) -> u8 {
        self as u8
    }

    /// Whether the center is told (groups 1 to 3).
    pub fn raises_alarm(self) -> bool {
        self <= Self::Warning
    }

    /// Whether the phone sounds (groups 1 and 2).
    pub fn is_urgent(self) -> bool {
        self <= Self::Serious
    }
}

impl fmt::Display for RiskGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

impl From<RiskGroup> for u8 {
    fn from(group: RiskGroup) -> u8 {
        group.number()
    }
}

/// A number that is no risk group.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("risk groups run from 1 to 5, and {0} is not one")]
pub struct InvalidRiskGroup(u8);

impl TryFrom<u8> for RiskGroup {
    type Error = InvalidRiskGroup;

    fn try_from(number: u8) -> Result<Self, InvalidRiskGroup> {
        let groups = [
            Self::Critical,
            Self::Serious,
            Self::Warning,
            Self::Noted,
            Self::Normal,
        ];
        groups
            .into_iter()
            .find(|group| group.number() == number)
            .ok_or(InvalidRiskGroup(number))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rhythm_is_found_by_its_code() {
        for &rhythm in Rhythm::ALL {
            assert_eq!(rhythm.code().parse(), Ok(rhythm));
        }
        assert!("vf".parse::<Rhythm>().is_err());
    }

    #[test]
    fn groups_one_to_three_alarm_and_one_and_two_are_urgent() {
        let codes = |test: fn(RiskGroup) -> bool| {
            let rhythms = Rhythm::ALL
                .iter()
                .filter(|rhythm| test(rhythm.default_risk_group()));
            rhythms
                .map(|rhythm| rhythm.code())
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(codes(RiskGroup::is_urgent), "VF VFL IVR ASYS VT XBRADY");
        assert_eq!(
            codes(RiskGroup::raises_alarm),
            "VF VFL IVR ASYS VT XBRADY NOD T PAUSE XTACHY"
        );
    }
}
