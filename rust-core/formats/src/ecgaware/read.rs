//! Reads a study from XML. Only a document that is not a well-formed `ECGStudy` is refused: a part
//! that cannot be understood is left out and named, so that it never costs an alarm.

use jiff::{Timestamp, civil::DateTime, fmt::temporal::Pieces, tz::Offset};
use sinode_ecg::{Device, Patient, Position, RiskGroup, Sex, TechnicalFault};

use super::{
    Diagnosis, MAX_SAMPLES, Purpose, ReadError, Record, Report, Session, SessionAlarm, Study,
};
use crate::xml::Element;

/// A study, and what of its document was not understood.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// What was understood.
    pub study: Study,
    /// One sentence for each kind of part that was left out. None quotes the document.
    pub warnings: Vec<String>,
}

/// Reads an ecgAware document. No entity is expanded and nothing is fetched.
///
/// # Errors
/// If it is not well-formed, is not an `ECGStudy`, or has more than 64 MiB, 32 levels of nesting
/// or a million elements and attributes.
pub fn read(bytes: &[u8]) -> Result<Reading, ReadError> {
    let limits = crate::xml::Limits {
        bytes: super::MAX_BYTES as u64,
        depth: super::MAX_DEPTH,
        nodes: super::MAX_NODES,
    };
    let root = crate::xml::parse_bytes(bytes, limits)?;
    if !root.is("ECGStudy") {
        return Err(ReadError::NotAStudy);
    }
    let mut reader = Reader {
        warnings: Vec::new(),
        utc_offset: None,
        samples_left: MAX_SAMPLES,
    };
    let study = reader.study(&root);
    Ok(Reading {
        study,
        warnings: reader.warnings,
    })
}

pub(super) struct Reader {
    warnings: Vec<String>,
    utc_offset: Option<Offset>,
    pub samples_left: usize,
}

impl Reader {
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// An optional value, with a warning if it is there but makes no sense.
    pub fn value<T>(
        &mut self,
        name: &str,
        text: Option<&str>,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let value = parse(text?);
        if value.is_none() {
            self.warn(format!("{name} was not understood and is left out."));
        }
        value
    }

    /// An alarm flag. One that says neither yes nor no counts as an alarm.
    pub fn flag(&mut self, name: &str, text: Option<&str>) -> bool {
        match text.map(str::to_ascii_lowercase).as_deref() {
            None | Some("false" | "0" | "no") => false,
            Some("true" | "1" | "yes") => true,
            Some(_) => {
                self.warn(format!(
                    "{name} is neither true nor false, and is taken as true."
                ));
                true
            }
        }
    }

    /// A time with its own offset, or else in the study's zone. With neither, it is not known.
    pub fn time(&mut self, name: &str, text: Option<&str>) -> Option<Timestamp> {
        let offset = self.utc_offset;
        self.value(name, text, |text| {
            let local = || offset?.to_timestamp(text.parse::<DateTime>().ok()?).ok();
            text.parse().ok().or_else(local)
        })
    }

    fn study(&mut self, root: &Element) -> Study {
        self.utc_offset = self.value("dateTimeZone", root.attribute("dateTimeZone"), offset);
        let records: Vec<_> = root
            .children("Record")
            .map(|record| self.record(record))
            .collect();
        Study {
            id: owned(root.attribute("studyID")).unwrap_or_default(),
            time: self.time("studyTimeStamp", root.attribute("studyTimeStamp")),
            utc_offset: self.utc_offset,
            location: self.value("studyLocation", root.attribute("studyLocation"), parsed),
            alarm: self.flag("alarm", root.attribute("alarm"))
                || records.iter().any(|record| record.session.alarm.raised),
            purpose: self.value("purpose", root.attribute("purpose"), purpose),
            computer_id: owned(root.attribute("computerID")),
            patient: self.patient(root.child("PatientData")),
            records,
            comments: owned(root.child("Comments").text()),
        }
    }

    fn patient(&mut self, data: &Element) -> Patient {
        let field = |name| data.child("Demographics").child(name).text();
        Patient {
            id: owned(data.attribute("patientID")),
            name: owned(field("Name")),
            sex: self.value("Sex", field("Sex"), sex),
            birth_date: self.value("DOB", field("DOB"), parsed),
            address: owned(field("Address")),
            phone: owned(field("Phone")),
        }
    }

    fn record(&mut self, record: &Element) -> Record {
        let device = record.child("RecordingDevice");
        Record {
            id: owned(record.attribute("recordID")),
            device: Device {
                id: owned(device.attribute("deviceID")),
                manufacturer: owned(device.child("Manufacturer").text()),
                model: owned(device.child("Model").text()),
                firmware: owned(device.attribute("firmware")),
            },
            session: self.session(record.child("RecordingSession")),
            channels: record
                .children("RecordChannel")
                .map(|channel| self.channel(channel))
                .collect(),
            report: self.report(record.child("Report")),
        }
    }

    fn session(&mut self, session: &Element) -> Session {
        let alarm = session.child("Alarm");
        let raised = alarm
            .child("Value")
            .text()
            .or(alarm.attribute("Value"))
            .or(alarm.text());
        Session {
            activities: session
                .children("Activity")
                .filter_map(|a| owned(a.text()))
                .collect(),
            location: self.position(session.child("AcquisitionLocation")),
            started_at: self.time(
                "AcquisitionTimeStamp",
                session.child("AcquisitionTimeStamp").text(),
            ),
            alarm: SessionAlarm {
                raised: self.flag("An alarm's Value", raised),
                times: alarm
                    .children("TimeStamp")
                    .filter_map(|time| self.time("An alarm's TimeStamp", time.text()))
                    .collect(),
                follow_up_of: owned(alarm.attribute("followUpOf")),
                repeats: self
                    .value("repeats", alarm.attribute("repeats"), parsed)
                    .unwrap_or(0),
            },
            site: owned(session.child("SiteID").text()),
            ..self.protocol(session.child("ClinicalProtocol"))
        }
    }

    fn position(&mut self, location: &Element) -> Option<Position> {
        Some(Position {
            coordinates: self.value("AcquisitionLocation", location.text(), parsed)?,
            accuracy_m: self.value(
                "The position's accuracy",
                location.attribute("accuracy"),
                size,
            ),
            fixed_at: self.time("The position's timestamp", location.attribute("timestamp")),
        })
    }

    fn report(&mut self, report: &Element) -> Report {
        Report {
            author: owned(report.attribute("author")),
            heart_rate_bpm: self.value("HeartRate", report.child("HeartRate").text(), size),
            diagnoses: report
                .children("Diagnosis")
                .map(|found| self.diagnosis(found))
                .collect(),
        }
    }

    fn diagnosis(&mut self, found: &Element) -> Diagnosis {
        let group = |text: &str| RiskGroup::try_from(parsed::<u8>(text)?).ok();
        Diagnosis {
            text: owned(found.text()).unwrap_or_default(),
            rhythm: self.value("A diagnosis's rhythm", found.attribute("rhythm"), parsed),
            fault: self.value("A diagnosis's fault", found.attribute("fault"), fault),
            by_patient: self.flag("A diagnosis's byPatient", found.attribute("byPatient")),
            risk_group: self.value(
                "A diagnosis's riskGroup",
                found.attribute("riskGroup"),
                group,
            ),
            onset_s: self.value("A diagnosis's onset", found.attribute("onset"), number),
            end_s: self.value("A diagnosis's end", found.attribute("end"), number),
            evidence: owned(found.attribute("evidence")),
        }
    }
}

pub(super) fn owned(text: Option<&str>) -> Option<String> {
    text.map(str::to_owned)
}

pub(super) fn number(text: &str) -> Option<f64> {
    parsed(text).filter(|number: &f64| number.is_finite())
}

fn size(text: &str) -> Option<f64> {
    number(text).filter(|&number| number >= 0.0)
}

fn parsed<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}

fn purpose(text: &str) -> Option<Purpose> {
    let mut known = Purpose::ALL.into_iter();
    known.find(|purpose| purpose.row().0.eq_ignore_ascii_case(text))
}

fn fault(text: &str) -> Option<TechnicalFault> {
    let mut known = TechnicalFault::ALL.iter().copied();
    known.find(|fault| fault.code().eq_ignore_ascii_case(text))
}

fn sex(text: &str) -> Option<Sex> {
    match text.to_ascii_lowercase().as_str() {
        "female" | "f" => Some(Sex::Female),
        "male" | "m" => Some(Sex::Male),
        "other" | "o" => Some(Sex::Other),
        _ => None,
    }
}

/// `+01:00`, `-0300`, `Z`, `UTC` or `GMT-03`.
fn offset(text: &str) -> Option<Offset> {
    let text = text.trim_start_matches("UTC").trim_start_matches("GMT");
    if text.is_empty() {
        return Some(Offset::UTC);
    }
    Pieces::parse(&format!("2000-01-01T00:00{text}"))
        .ok()?
        .to_numeric_offset()
}
