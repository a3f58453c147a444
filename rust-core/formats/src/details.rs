//! All that a recording says beside its signals and annotations: the union of what the formats
//! hold. Start from `Default` and set what is known.

use jiff::{
    Timestamp,
    civil::{Date, DateTime, Time},
    tz::Offset,
};
use sinode_ecg::{BloodPressure, Device, Patient, Position};

/// Who was recorded, when, where and with what, and what was made of it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Details {
    /// The identifier of the study.
    pub id: Option<String>,
    /// When the first sample was taken.
    pub start: Start,
    /// The patient.
    pub patient: Patient,
    /// The patient's fax number.
    pub fax: Option<String>,
    /// The patient's email address.
    pub email: Option<String>,
    /// The patient's race.
    pub race: Option<String>,
    /// The patient's health record.
    pub health: Health,
    /// The recording devices.
    pub equipment: Vec<Equipment>,
    /// The kind or name of the place, such as "home".
    pub site: Option<String>,
    /// The latest position.
    pub position: Option<Position>,
    /// What the patient did meanwhile.
    pub activities: Vec<String>,
    /// What the patient felt. `sweaty` and `pale` have elements of their own in some formats.
    pub symptoms: Vec<String>,
    /// The drugs that the patient takes.
    pub medication: Vec<String>,
    /// The latest blood pressure.
    pub blood_pressure: Option<BloodPressure>,
    /// When alarms were raised, in seconds from the start.
    pub alarms_s: Vec<f64>,
    /// Measurements of one lead or of all.
    pub measurements: Vec<Measurement>,
    /// What physicians and programs have concluded.
    pub reports: Vec<Report>,
    /// The professional who answers for the study, or owns the document.
    pub investigator: Option<String>,
    /// The machine that processed the signal.
    pub computer: Option<String>,
    /// The document's place in a workflow, such as "final".
    pub status: Option<String>,
    /// Free text.
    pub comments: Vec<String>,
}

/// The start of a recording on the patient's clock, as far as the file tells it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Start {
    /// The day.
    pub date: Option<Date>,
    /// The time of day.
    pub time: Option<Time>,
    /// How far that clock is ahead of UTC.
    pub utc_offset: Option<Offset>,
}

impl Start {
    /// An instant, as a clock at `utc_offset` shows it.
    pub fn at(instant: Timestamp, utc_offset: Offset) -> Self {
        Self {
            utc_offset: Some(utc_offset),
            ..utc_offset.to_datetime(instant).into()
        }
    }

    /// The day and time, if both are known.
    pub fn local(&self) -> Option<DateTime> {
        Some(self.date?.to_datetime(self.time?))
    }

    /// The instant, if the offset is known too.
    pub fn instant(&self) -> Option<Timestamp> {
        self.utc_offset?.to_timestamp(self.local()?).ok()
    }
}

impl From<DateTime> for Start {
    fn from(local: DateTime) -> Self {
        Self {
            date: Some(local.date()),
            time: Some(local.time()),
            utc_offset: None,
        }
    }
}

/// A short health record.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Health {
    /// The height.
    pub height_cm: Option<f64>,
    /// The weight.
    pub weight_kg: Option<f64>,
    /// Whether the blood pressure is chronically high.
    pub hypertension: Option<bool>,
    /// Whether the patient has diabetes.
    pub diabetes: Option<bool>,
    /// `yes`, `no`, or how much.
    pub smoker: Option<String>,
    /// `yes`, `no`, or how much.
    pub alcohol: Option<String>,
    /// Other conditions, past and present.
    pub history: Vec<String>,
    /// Free text.
    pub comments: Option<String>,
}

/// A recording device.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Equipment {
    /// Its id, maker, model and firmware.
    pub device: Device,
    /// Its kind, such as "Holter".
    pub kind: Option<String>,
    /// Its serial number, where that differs from its id.
    pub serial_number: Option<String>,
    /// Other facts by name, such as its next calibration.
    pub properties: Vec<(String, String)>,
}

/// One measured value, such as the duration of the P wave.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// The index of its lead; `None` if it is of all.
    pub lead: Option<usize>,
    /// What was measured, such as `P-duration`.
    pub label: String,
    /// The value.
    pub value: f64,
    /// Its unit.
    pub unit: String,
    /// Free text.
    pub comment: Option<String>,
}

/// One author's conclusion.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// A physician or a program.
    pub author: Option<String>,
    /// When it was signed.
    pub signed_at: Option<Timestamp>,
    /// The heart rate.
    pub heart_rate_bpm: Option<f64>,
    /// The electrical axis of the QRS complex in the frontal plane.
    pub axis_degrees: Option<f64>,
    /// The diagnoses.
    pub diagnoses: Vec<String>,
}
