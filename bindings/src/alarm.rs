//! An alarm as the app sees it. Its cause crosses as a code and not as an enum, so that one which is
//! added to the core can never be lost here.

use std::time::SystemTime;

use sinode_ecg::Cause;
use sinode_monitor::RaisedAlarm;

use crate::config::{Position, system_time};

/// What raised an alarm.
#[derive(uniffi::Enum)]
pub enum AlarmKind {
    /// A dangerous rhythm.
    Episode,
    /// The patient asked for help.
    Patient,
    /// The heart is not being watched as it should be. `AlarmCleared` tells when that is over.
    Technical,
}

/// The decision to call for help.
#[derive(uniffi::Record)]
pub struct Alarm {
    /// The id by which the center acknowledges it.
    pub id: String,
    pub kind: AlarmKind,
    /// Its cause's code, such as `VF`, `PATIENT` or `SENSOR_LOST`.
    pub code: String,
    /// Its cause in English words.
    pub name: String,
    /// From 1, the most dangerous, to 3.
    pub risk_group: u8,
    /// Whether the phone is to sound.
    pub urgent: bool,
    /// Whether it only sums up the repeats of an earlier alarm.
    pub follow_up: bool,
    pub onset_s: f64,
    pub raised_s: f64,
    pub raised_at: SystemTime,
    /// Why, in words that a clinician can check.
    pub evidence: String,
    /// The position that it carries to the center.
    pub position: Option<Position>,
}

impl From<RaisedAlarm> for Alarm {
    fn from(raised: RaisedAlarm) -> Self {
        Self {
            id: raised.id,
            kind: match raised.alarm.cause {
                Cause::Episode { .. } => AlarmKind::Episode,
                Cause::Patient => AlarmKind::Patient,
                Cause::Technical { .. } => AlarmKind::Technical,
            },
            code: raised.alarm.cause.code().into(),
            name: raised.alarm.cause.name().into(),
            risk_group: raised.alarm.risk_group.number(),
            urgent: raised.alarm.risk_group.is_urgent(),
            follow_up: raised.follow_up,
            onset_s: raised.alarm.onset_s,
            raised_s: raised.alarm.raised_s,
            raised_at: system_time(raised.raised_at),
            evidence: raised.alarm.evidence,
            position: raised.position.map(Into::into),
        }
    }
}
