//! A call for attention, and what caused it.

use serde::{Deserialize, Serialize};

use crate::{Rhythm, RiskGroup};

/// The decision to tell the patient and the center.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alarm {
    /// Why.
    #[serde(flatten)]
    pub cause: Cause,
    /// How urgent it is.
    pub risk_group: RiskGroup,
    /// When its cause began.
    pub onset_s: f64,
    /// How much signal had been received when it was raised.
    pub raised_s: f64,
    /// What was seen at that moment, in words.
    pub evidence: String,
}

/// What raised an alarm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Cause {
    /// A dangerous rhythm.
    Episode {
        /// The [`Episode::id`](crate::Episode::id).
        episode_id: u64,
        /// Its rhythm.
        rhythm: Rhythm,
    },
    /// The patient asked for help.
    Patient,
    /// The heart is not being watched as it should be, or soon will not be.
    Technical {
        /// What is wrong.
        fault: TechnicalFault,
    },
}

impl Cause {
    /// The rhythm, if the cause is one.
    pub fn rhythm(self) -> Option<Rhythm> {
        match self {
            Self::Episode { rhythm, .. } => Some(rhythm),
            Self::Patient | Self::Technical { .. } => None,
        }
    }

    /// A rhythm's code, `PATIENT`, or a fault's code.
    pub fn code(self) -> &'static str {
        match self {
            Self::Episode { rhythm, .. } => rhythm.code(),
            Self::Patient => "PATIENT",
            Self::Technical { fault } => fault.code(),
        }
    }

    /// Its name in lower-case words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Episode { rhythm, .. } => rhythm.name(),
            Self::Patient => "the patient's own alarm",
            Self::Technical { fault } => fault.name(),
        }
    }
}

/// A fault of the system, as opposed to the heart. It is written as its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[non_exhaustive]
pub enum TechnicalFault {
    /// Signal arrives, but cannot be read.
    Unreadable,
    /// No signal arrives.
    SensorLost,
    /// The sensor's battery is nearly flat.
    BatteryLow,
    /// The center does not answer.
    CenterUnreachable,
    /// The disk is nearly full, or the database cannot be written.
    StorageLow,
    /// A part of the monitor has failed through a bug.
    Internal,
}

impl TechnicalFault {
    /// Every fault.
    pub const ALL: &[TechnicalFault] = &[
        Self::Unreadable,
        Self::SensorLost,
        Self::BatteryLow,
        Self::CenterUnreachable,
        Self::StorageLow,
        Self::Internal,
    ];

    /// The code used in every output, such as `SENSOR_LOST`.
    pub fn code(self) -> &'static str {
        self.row().0
    }

    /// Its name in lower-case words.
    pub fn name(self) -> &'static str {
        self.row().1
    }

    fn row(self) -> (&'static str, &'static str) {
        match self {
            Self::Unreadable => ("UNREADABLE", "unreadable signal"),
            Self::SensorLost => ("SENSOR_LOST", "sensor lost"),
            Self::BatteryLow => ("BATTERY_LOW", "sensor battery low"),
            Self::CenterUnreachable => ("CENTER_UNREACHABLE", "center unreachable"),
            Self::StorageLow => ("STORAGE_LOW", "storage low or failing"),
            Self::Internal => ("INTERNAL", "monitor failure"),
        }
    }
}
