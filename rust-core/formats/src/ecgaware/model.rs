//! An ecgAware study as Rust values, nested as its elements are.
//!
//! Start from `Default` or a constructor and set what is known; the rest is left out of the XML.
//! Names that end in `_s` are stream time: seconds since [`Session::started_at`].

use jiff::{SignedDuration, Timestamp, tz::Offset};
use sinode_ecg::{Beat, BloodPressure, Context, Coordinates, Device, Patient, Position, Strip};

use super::{Diagnosis, Purpose};
use crate::{Filters, Health, Measurement, Start};

/// `ECGStudy`: one message about one patient.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Study {
    /// `studyID`; empty if the producer gave none.
    pub id: String,
    /// `studyTimeStamp`: when the latest record's signal begins.
    pub time: Option<Timestamp>,
    /// What a file knows of that time, if it is no instant.
    pub(super) local_time: Start,
    /// `dateTimeZone`: the offset from UTC where the patient is.
    pub utc_offset: Option<Offset>,
    /// `studyLocation`: the latest position.
    pub location: Option<Coordinates>,
    /// `alarm`: whether any record holds an abnormal event.
    pub alarm: bool,
    /// `purpose`: what it is for, unless it is an alarm or a repeat of one.
    pub purpose: Option<Purpose>,
    /// `computerID`: the machine that analysed the signal.
    pub computer_id: Option<String>,
    /// `investigatorID`: the professional who answers for the study.
    pub investigator_id: Option<String>,
    /// `Demographics` of `PatientData`.
    pub patient: Patient,
    /// `Fax` of `Demographics`.
    pub fax: Option<String>,
    /// `Email` of `Demographics`.
    pub email: Option<String>,
    /// `EPR`: the patient's health record.
    pub health: Health,
    /// Each `Record`, oldest first.
    pub records: Vec<Record>,
    /// `Comments`.
    pub comments: Option<String>,
    /// Each `Comments` after the first.
    pub(super) further_comments: Vec<String>,
}

impl Study {
    /// A study of one record, from which it takes its time, location and alarm flag.
    pub fn of_record(id: impl Into<String>, record: Record) -> Self {
        let session = &record.session;
        let strip = record.channels.iter().find_map(|c| c.strip.as_ref());
        Self {
            id: id.into(),
            time: strip
                .and_then(|strip| session.wall_time(strip.start_s))
                .or(session.alarm.times.first().copied())
                .or(session.started_at),
            location: session.location.map(|position| position.coordinates),
            alarm: session.alarm.raised,
            records: vec![record],
            ..Self::default()
        }
    }
}

/// `Record`: a recording session, or a stretch of one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// `recordID`.
    pub id: Option<String>,
    /// `RecordingDevice`.
    pub device: Device,
    /// Its `Type`, such as "Holter".
    pub device_kind: Option<String>,
    /// Its filters.
    pub filters: Filters,
    /// `RecordingSession`.
    pub session: Session,
    /// Each `RecordChannel`.
    pub channels: Vec<Channel>,
    /// Each `Measurement`, whose lead is its channel's index, and each `GlobalMeasurement`.
    pub measurements: Vec<Measurement>,
    /// `Report`.
    pub report: Report,
    /// Each `Report` after the first, by other authors.
    pub further_reports: Vec<Report>,
}

impl Record {
    pub(super) fn reports(&self) -> impl Iterator<Item = &Report> {
        [&self.report].into_iter().chain(&self.further_reports)
    }
}

/// `RecordingSession`: the patient's context.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Session {
    /// Each `Activity`, such as "rest".
    pub activities: Vec<String>,
    /// `AcquisitionLocation`: the latest fix.
    pub location: Option<Position>,
    /// `AcquisitionTimeStamp`: the wall time of stream time 0.
    pub started_at: Option<Timestamp>,
    /// `Alarm`.
    pub alarm: SessionAlarm,
    /// `SiteID`: the kind of place, such as "home".
    pub site: Option<String>,
    /// `SystolicBP` and `DiastolicBP` of `ClinicalProtocol`.
    pub blood_pressure: Option<BloodPressure>,
    /// Each `Medication` of `ClinicalProtocol`.
    pub medication: Vec<String>,
    /// Each `Symptom` of `ClinicalProtocol`, with `Sweaty` and `Pale`.
    pub symptoms: Vec<String>,
    pub(super) local: LocalTimes,
}

/// The times of a file's session that are no instants, for want of a zone, a date or a start.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct LocalTimes {
    pub start: Start,
    pub alarms_s: Vec<f64>,
}

impl Session {
    /// Sets the activity, symptoms, blood pressure and medication.
    pub fn set_context(&mut self, context: Context) {
        self.activities = context.activity.into_iter().collect();
        self.symptoms = context.symptoms;
        self.blood_pressure = context.blood_pressure;
        self.medication = context.medication;
    }

    /// The wall time of a stream time, to the millisecond, if the session's start is known.
    pub fn wall_time(&self, stream_s: f64) -> Option<Timestamp> {
        let since = SignedDuration::try_from_secs_f64(stream_s).ok()?;
        let since = since.round(jiff::Unit::Millisecond).ok()?;
        self.started_at?.checked_add(since).ok()
    }
}

/// `Alarm`: whether and when abnormal events were detected.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SessionAlarm {
    /// `Value`.
    pub raised: bool,
    /// Each `TimeStamp`: when an alarm was raised, or what follows it up came.
    pub times: Vec<Timestamp>,
    /// In a follow-up, the `studyID` of the first alarm.
    pub follow_up_of: Option<String>,
    /// In a follow-up, how many repeats of the rhythm were merged into it.
    pub repeats: u32,
}

/// `RecordChannel`: one lead.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Channel {
    /// `Channel`: the lead's name.
    pub lead: Option<String>,
    /// `Waveform`, which is written to the nearest microvolt.
    pub strip: Option<Strip>,
    /// The `author` of `ChannelAnnotations`.
    pub annotator: Option<String>,
    /// `ChannelAnnotations`: each beat's time, type and waves.
    pub beats: Vec<Beat>,
}

impl Channel {
    /// A lead with its signal and beats.
    pub fn new(lead: impl Into<String>, strip: Strip, beats: Vec<Beat>) -> Self {
        Self {
            lead: Some(lead.into()),
            strip: Some(strip),
            annotator: None,
            beats,
        }
    }
}

/// `Report`: what was found in a record.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// `author`: a system or a physician.
    pub author: Option<String>,
    /// `HeartRate`.
    pub heart_rate_bpm: Option<f64>,
    /// `ElectricalAxis`: of the QRS complex, in the frontal plane.
    pub axis_degrees: Option<f64>,
    /// Each `Diagnosis`; the cause of an alarm comes first.
    pub diagnoses: Vec<Diagnosis>,
}
