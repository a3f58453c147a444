//! `Diagnosis`: a finding, or whatever else caused an alarm.

use sinode_ecg::{Alarm, Cause, Episode, Rhythm, RiskGroup, TechnicalFault};

/// `Diagnosis`: a finding. Other producers give only its words.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The finding in words.
    pub text: String,
    /// The rhythm, if it is one.
    pub rhythm: Option<Rhythm>,
    /// The fault, if it is one of the system and not of the heart.
    pub fault: Option<TechnicalFault>,
    /// Whether it is the patient's own call for help.
    pub by_patient: bool,
    /// Its risk group for this patient.
    pub risk_group: Option<RiskGroup>,
    /// Its onset.
    pub onset_s: Option<f64>,
    /// Its end; `None` while it lasts.
    pub end_s: Option<f64>,
    /// Why it was called so.
    pub evidence: Option<String>,
}

impl Diagnosis {
    /// A rhythm that still lasts, both as values and in words.
    pub fn new(rhythm: Rhythm, risk_group: RiskGroup, onset_s: f64, evidence: &str) -> Self {
        let cause = Cause::Episode {
            episode_id: 0,
            rhythm,
        };
        Self::of(cause, risk_group, onset_s, evidence)
    }

    fn of(cause: Cause, risk_group: RiskGroup, onset_s: f64, evidence: &str) -> Self {
        let (name, code) = (cause.name(), cause.code());
        Self {
            text: format!("{name} ({code}), risk group {risk_group}: {evidence}"),
            rhythm: cause.rhythm(),
            fault: match cause {
                Cause::Technical { fault } => Some(fault),
                Cause::Episode { .. } | Cause::Patient => None,
            },
            by_patient: cause == Cause::Patient,
            risk_group: Some(risk_group),
            onset_s: Some(onset_s),
            end_s: None,
            evidence: Some(evidence.to_owned()),
        }
    }

    /// What it is, if its producer said so in more than words. Episode ids are not carried: it is 0.
    pub fn cause(&self) -> Option<Cause> {
        let episode = self.rhythm.map(|rhythm| Cause::Episode {
            episode_id: 0,
            rhythm,
        });
        episode
            .or(self.by_patient.then_some(Cause::Patient))
            .or(self.fault.map(|fault| Cause::Technical { fault }))
    }
}

impl From<&Alarm> for Diagnosis {
    fn from(alarm: &Alarm) -> Self {
        Self::of(
            alarm.cause,
            alarm.risk_group,
            alarm.onset_s,
            &alarm.evidence,
        )
    }
}

impl From<&Episode> for Diagnosis {
    fn from(episode: &Episode) -> Self {
        Self {
            end_s: (!episode.ongoing).then_some(episode.end_s),
            ..Self::new(
                episode.rhythm,
                episode.risk_group,
                episode.start_s,
                &episode.evidence,
            )
        }
    }
}
