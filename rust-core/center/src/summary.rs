//! The few facts of an alarm message that the board shows.

use jiff::{Timestamp, tz::Offset};
use serde::{Deserialize, Serialize};
use sinode_ecg::{Answer, Cause, Position, RiskGroup};
use sinode_formats::ecgaware::{Diagnosis, Purpose, Record, Study};

/// Longer text is cut on the board; the alarm's page has all of it.
const LONGEST_TEXT: usize = 200;

/// Where a study is shown.
pub(crate) enum Filing {
    Board(Box<Summary>),
    Live,
    Nowhere,
}

impl Filing {
    pub fn of(study: &Study) -> Self {
        let summary = Summary::of(study);
        if study.alarm || (summary.role != Role::Alarm && summary.follow_up_of.is_some()) {
            Self::Board(Box::new(summary))
        } else if study.purpose == Some(Purpose::Stream) {
            Self::Live
        } else {
            Self::Nowhere
        }
    }
}

/// What a message does to its alarm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    /// It raises it, for the first time or again.
    #[default]
    Alarm,
    Rest,
    Answer(Answer),
    Cleared,
}

/// Stored as JSON, so a new field needs a default.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Summary {
    pub risk_group: Option<RiskGroup>,
    pub role: Role,
    /// Whether its cause is a fault of the system.
    pub technical: bool,
    pub symptoms: Option<String>,
    /// The rhythm's code.
    pub rhythm: Option<String>,
    pub finding: String,
    pub evidence: Option<String>,
    pub patient: Option<String>,
    pub phone: Option<String>,
    pub has_strip: bool,
    pub raised_at: Option<Timestamp>,
    pub utc_offset_s: i32,
    pub position: Option<Position>,
    pub follow_up_of: Option<String>,
    pub repeats: u32,
}

impl Summary {
    pub fn of(study: &Study) -> Self {
        let record = alarm_record(study);
        let alarm = record.map(|record| &record.session.alarm);
        let cause = record.and_then(cause);
        let rhythm = cause.and_then(|cause| cause.rhythm);
        let words = cause
            .map(|cause| cause.text.as_str())
            .filter(|text| !text.is_empty());
        let named = cause.and_then(Diagnosis::cause);
        let role = match study.purpose {
            Some(Purpose::Answer(answer)) => Role::Answer(answer),
            Some(Purpose::Rest) if !study.alarm => Role::Rest,
            Some(Purpose::Cleared) if !study.alarm => Role::Cleared,
            _ => Role::Alarm,
        };
        let unnamed = match role {
            Role::Alarm => "Alarm with no diagnosis",
            _ => "Alarm that has not arrived",
        };
        let finding = named.map(Cause::name).or(words).unwrap_or(unnamed);
        let symptoms = record.map(|record| record.session.symptoms.join(", "));
        let evidence = cause
            .and_then(|cause| cause.evidence.as_ref())
            .or(study.comments.as_ref());
        Self {
            risk_group: cause.and_then(risk_group),
            rhythm: rhythm.map(|rhythm| rhythm.code().to_owned()),
            finding: shortened(finding),
            role,
            technical: matches!(named, Some(Cause::Technical { .. })),
            symptoms: symptoms
                .filter(|text| !text.is_empty())
                .map(|text| shortened(&text)),
            evidence: evidence.map(|text| shortened(text)),
            patient: study
                .patient
                .name
                .as_ref()
                .or(study.patient.id.as_ref())
                .map(|text| shortened(text)),
            phone: study.patient.phone.as_deref().map(shortened),
            has_strip: record
                .is_some_and(|record| record.channels.iter().any(|c| c.strip.is_some())),
            raised_at: alarm
                .and_then(|alarm| alarm.times.iter().max().copied())
                .or(study.time),
            utc_offset_s: study.utc_offset.map_or(0, Offset::seconds),
            position: position(study),
            follow_up_of: alarm.and_then(|alarm| alarm.follow_up_of.clone()),
            repeats: alarm.map_or(0, |alarm| alarm.repeats),
        }
    }

    pub fn urgency(&self) -> RiskGroup {
        urgency(self.risk_group)
    }

    pub fn utc_offset(&self) -> Offset {
        Offset::from_seconds(self.utc_offset_s).unwrap_or(Offset::UTC)
    }
}

/// An alarm of unknown risk may be the worst, and is ranked so.
fn urgency(group: Option<RiskGroup>) -> RiskGroup {
    group.unwrap_or(RiskGroup::Critical)
}

fn risk_group(diagnosis: &Diagnosis) -> Option<RiskGroup> {
    diagnosis
        .risk_group
        .or(diagnosis.rhythm.map(|rhythm| rhythm.default_risk_group()))
}

/// The record that the alarm is about: of those that are flagged, the most urgent and latest.
pub(crate) fn alarm_record(study: &Study) -> Option<&Record> {
    let rank = |record: &&Record| {
        (
            !record.session.alarm.raised,
            urgency(cause(record).and_then(risk_group)),
        )
    };
    study.records.iter().rev().min_by_key(rank)
}

/// The diagnosis that raised the alarm. Any others were going on too, and raise their own.
pub(crate) fn cause(record: &Record) -> Option<&Diagnosis> {
    record.report.diagnoses.first()
}

/// The study's own location is the latest; a record's fix of that place adds its age and accuracy.
pub(crate) fn position(study: &Study) -> Option<Position> {
    let mut fixes = study
        .records
        .iter()
        .rev()
        .filter_map(|record| record.session.location);
    let Some(coordinates) = study.location else {
        return fixes.next();
    };
    let bare = Position {
        coordinates,
        accuracy_m: None,
        fixed_at: None,
    };
    Some(
        fixes
            .find(|fix| fix.coordinates == coordinates)
            .unwrap_or(bare),
    )
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
