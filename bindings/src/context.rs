//! What the patient tells the monitor: their circumstances, and their answer to an alarm.

use std::time::SystemTime;

use sinode_ecg::Answer;

use crate::{
    config::timestamp,
    error::{Result, SinodeError},
};

/// The patient's circumstances, as far as they are known.
#[derive(uniffi::Record)]
pub struct Context {
    /// Without one, the sensor's accelerometer tells rest from motion.
    #[uniffi(default)]
    pub activity: Option<String>,
    #[uniffi(default)]
    pub symptoms: Vec<String>,
    #[uniffi(default)]
    pub blood_pressure: Option<BloodPressure>,
    #[uniffi(default)]
    pub medication: Vec<String>,
}

impl TryFrom<Context> for sinode_ecg::Context {
    type Error = SinodeError;

    fn try_from(given: Context) -> Result<Self> {
        Ok(Self {
            activity: given.activity,
            symptoms: given.symptoms,
            blood_pressure: given.blood_pressure.map(TryInto::try_into).transpose()?,
            medication: given.medication,
        })
    }
}

/// One reading of a cuff.
#[derive(uniffi::Record)]
pub struct BloodPressure {
    pub systolic_mmhg: u16,
    pub diastolic_mmhg: u16,
    #[uniffi(default)]
    pub taken_at: Option<SystemTime>,
}

impl TryFrom<BloodPressure> for sinode_ecg::BloodPressure {
    type Error = SinodeError;

    fn try_from(given: BloodPressure) -> Result<Self> {
        Ok(Self {
            systolic_mmhg: given.systolic_mmhg,
            diastolic_mmhg: given.diastolic_mmhg,
            taken_at: given.taken_at.map(timestamp).transpose()?,
        })
    }
}

/// What the patient says to an alarm.
#[uniffi::remote(Enum)]
pub enum Answer {
    Fine,
    NeedHelp,
}
