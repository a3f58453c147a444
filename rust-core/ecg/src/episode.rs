//! What the analyser finds over time.

use serde::{Deserialize, Serialize};

use crate::{Rhythm, RiskGroup, Span};

/// A stretch of one rhythm.
///
/// While it lasts it is reported again, with the same `id` and a later `end_s`. Episodes of
/// different rhythms may overlap, such as a pause within atrial fibrillation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Episode {
    /// Its number within the recording or session.
    pub id: u64,
    /// The rhythm.
    pub rhythm: Rhythm,
    /// The rhythm's risk group for this patient.
    pub risk_group: RiskGroup,
    /// Its onset.
    pub start_s: f64,
    /// Its end, or how far it is known to last.
    pub end_s: f64,
    /// How much signal had been received when it was first reported.
    pub detected_s: f64,
    /// Whether it may still grow.
    pub ongoing: bool,
    /// Why it was called so, in words that a clinician can check.
    pub evidence: String,
}

impl Episode {
    /// From its onset to its end.
    pub fn span(&self) -> Span {
        Span {
            start_s: self.start_s,
            end_s: self.end_s,
        }
    }
}
