//! Reads the elements of a study, for messages and files alike. A value that cannot be understood
//! is left out and named.

use jiff::Timestamp;
use sinode_ecg::{Device, Position, RiskGroup, TechnicalFault};

use super::{
    Channel, Diagnosis, Purpose, Record, Report, Session, SessionAlarm, Study, model::LocalTimes,
    patient, protocol, stamp,
};
use crate::{
    FileError, Start,
    ecgxml::{
        Collector, Content, Doubts,
        clinical::{self, PER_MINUTE},
        value::{boolean, field, number, owned, parsed, texts},
    },
    xml::Element,
};

const DEGREES: &[(&str, f64)] = &[("deg", 1.0), ("degree", 1.0), ("degrees", 1.0), ("°", 1.0)];

pub(super) struct Reader {
    collector: Collector,
    /// Whether a start in no known zone is of use: it is to a recording, but not to an alarm.
    keeps_local_times: bool,
    utc_offset: Option<jiff::tz::Offset>,
    records: Vec<Record>,
    contents: Vec<Content>,
}

impl Reader {
    pub fn new(collector: Collector, keeps_local_times: bool) -> Self {
        Self {
            collector,
            keeps_local_times,
            utc_offset: None,
            records: Vec::new(),
            contents: Vec::new(),
        }
    }

    /// Takes an element that has closed within `parent`, and gives back what stays in the tree.
    pub fn take(
        &mut self,
        parent: &Element,
        parent_is_root: bool,
        element: Element,
    ) -> Result<Option<Element>, FileError> {
        if !(parent_is_root && element.is("Record")) {
            return self.collector.take(parent, element);
        }
        self.set_zone(parent);
        let record = self.record(&element);
        self.records.push(record);
        self.contents.push(self.collector.content(&element)?);
        Ok(None)
    }

    /// The study with no signal or beats in its channels, and the content of each of its records.
    pub fn finish(mut self, root: &Element) -> (Study, Vec<Content>, Collector) {
        self.set_zone(root);
        let time = self.start("studyTimeStamp", root.attribute("studyTimeStamp"));
        let location = self.value("studyLocation", root.attribute("studyLocation"), parsed);
        let is_flagged = self.flag("alarm", root.attribute("alarm"));
        let mut comments = texts(root, "Comments").into_iter();
        let study = Study {
            id: owned(root.attribute("studyID")).unwrap_or_default(),
            time: time.instant(),
            local_time: unless_instant(time),
            utc_offset: self.utc_offset,
            location,
            alarm: is_flagged || self.records.iter().any(|r| r.session.alarm.raised),
            purpose: self.value("purpose", root.attribute("purpose"), purpose),
            computer_id: owned(root.attribute("computerID")),
            investigator_id: owned(root.attribute("investigatorID")),
            records: self.records,
            comments: comments.next(),
            further_comments: comments.collect(),
            ..patient::read(root.child("PatientData"), &mut self.collector.doubts)
        };
        (study, self.contents, self.collector)
    }

    pub fn doubts(&mut self) -> &mut Doubts {
        &mut self.collector.doubts
    }

    fn set_zone(&mut self, root: &Element) {
        let zone = root.attribute("dateTimeZone");
        self.utc_offset = self.value("dateTimeZone", zone, stamp::offset);
    }

    fn value<T>(
        &mut self,
        name: &str,
        text: Option<&str>,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        self.doubts().value(name, text, parse)
    }

    /// An alarm flag. One that says neither yes nor no counts as an alarm.
    pub fn flag(&mut self, name: &str, text: Option<&str>) -> bool {
        text.map_or(Some(false), boolean).unwrap_or_else(|| {
            let warning = format!("{name} is neither true nor false, and is taken as true.");
            self.doubts().warn(warning);
            true
        })
    }

    /// A time with its own offset, or else in the study's zone. With neither, it is not known.
    pub fn time(&mut self, name: &str, text: Option<&str>) -> Option<Timestamp> {
        let zone = self.utc_offset;
        self.value(name, text, |text| stamp::read(text, zone)?.instant())
    }

    /// As much of a time as is given and of use.
    fn start(&mut self, name: &str, text: Option<&str>) -> Start {
        let (zone, keeps_local) = (self.utc_offset, self.keeps_local_times);
        let is_of_use = |start: &Start| keeps_local || start.instant().is_some();
        let start = self.value(name, text, |text| stamp::read(text, zone).filter(is_of_use));
        start.unwrap_or_default()
    }

    fn record(&mut self, record: &Element) -> Record {
        let device = record.child("RecordingDevice");
        let session = self.session(record.child("RecordingSession"));
        let channels = record.children("RecordChannel").map(|channel| Channel {
            lead: owned(field(channel, "Channel")),
            annotator: owned(channel.child("ChannelAnnotations").attribute("author")),
            ..Channel::default()
        });
        let mut reports = record.children("Report").map(|report| self.report(report));
        Record {
            id: owned(record.attribute("recordID")),
            device: Device {
                id: owned(field(device, "deviceID")),
                manufacturer: owned(field(device, "Manufacturer")),
                model: owned(field(device, "Model")),
                firmware: owned(device.attribute("firmware")),
            },
            device_kind: owned(field(device, "Type")),
            filters: clinical::filters(device),
            session,
            channels: channels.collect(),
            measurements: Vec::new(),
            report: reports.next().unwrap_or_default(),
            further_reports: reports.collect(),
        }
    }

    fn session(&mut self, session: &Element) -> Session {
        let location = self.position(session.child("AcquisitionLocation"));
        let start = field(session, "AcquisitionTimeStamp");
        let start = self.start("AcquisitionTimeStamp", start);
        let mut local = LocalTimes {
            start: unless_instant(start),
            alarms_s: Vec::new(),
        };
        // The study's own zone is known without it, and UTC says nothing of the patient's.
        local.start.utc_offset = start
            .utc_offset
            .filter(|&offset| Some(offset) != self.utc_offset && offset != jiff::tz::Offset::UTC);
        Session {
            activities: texts(session, "Activity"),
            location,
            started_at: start.instant(),
            alarm: self.alarm(session, start, &mut local.alarms_s),
            site: owned(field(session, "SiteID")),
            local,
            ..protocol::read(session.child("ClinicalProtocol"), self)
        }
    }

    fn alarm(&mut self, session: &Element, start: Start, local_s: &mut Vec<f64>) -> SessionAlarm {
        let first = session.child("Alarm");
        let mut all = SessionAlarm {
            follow_up_of: owned(first.attribute("followUpOf")),
            repeats: (self.value("repeats", first.attribute("repeats"), parsed)).unwrap_or(0),
            ..SessionAlarm::default()
        };
        for alarm in session.children("Alarm") {
            all.raised |= self.flag("An alarm's Value", field(alarm, "Value").or(alarm.text()));
            for time in alarm.children("TimeStamp") {
                match stamp::seconds_after(start, time).filter(|_| self.keeps_local_times) {
                    Some(seconds) => local_s.push(seconds),
                    None => (all.times).extend(self.time("An alarm's TimeStamp", time.text())),
                }
            }
        }
        all
    }

    fn position(&mut self, location: &Element) -> Option<Position> {
        let accuracy = location.attribute("accuracy");
        let size = |text: &str| number(text).filter(|&metres| metres >= 0.0);
        Some(Position {
            coordinates: self.value("AcquisitionLocation", location.text(), parsed)?,
            accuracy_m: self.value("The position's accuracy", accuracy, size),
            fixed_at: self.time("The position's timestamp", location.attribute("timestamp")),
        })
    }

    fn report(&mut self, report: &Element) -> Report {
        let heart_rate_bpm = self.doubts().quantity(report, "HeartRate", PER_MINUTE);
        let mut diagnoses: Vec<_> = (report.children("Diagnosis"))
            .map(|found| self.diagnosis(found))
            .collect();
        // An axis in words, such as "left deviation", is a finding.
        let axis = report.child("ElectricalAxis").text();
        let in_words = axis.filter(|axis| number(axis.trim_end_matches('°')).is_none());
        diagnoses.extend(in_words.map(|words| Diagnosis {
            text: format!("Electrical axis: {words}"),
            ..Diagnosis::default()
        }));
        let axis_degrees = match axis.and_then(|axis| axis.strip_suffix('°')) {
            _ if in_words.is_some() => None,
            Some(degrees) => number(degrees),
            None => self.doubts().quantity(report, "ElectricalAxis", DEGREES),
        };
        Report {
            author: owned(report.attribute("author")),
            heart_rate_bpm: heart_rate_bpm.filter(|&bpm| bpm >= 0.0),
            axis_degrees,
            diagnoses,
        }
    }

    fn diagnosis(&mut self, found: &Element) -> Diagnosis {
        let group = |text: &str| RiskGroup::try_from(parsed::<u8>(text)?).ok();
        let risk_group = found.attribute("riskGroup");
        Diagnosis {
            text: owned(found.text()).unwrap_or_default(),
            rhythm: self.value("A diagnosis's rhythm", found.attribute("rhythm"), parsed),
            fault: self.value("A diagnosis's fault", found.attribute("fault"), fault),
            by_patient: self.flag("A diagnosis's byPatient", found.attribute("byPatient")),
            risk_group: self.value("A diagnosis's riskGroup", risk_group, group),
            onset_s: self.value("A diagnosis's onset", found.attribute("onset"), number),
            end_s: self.value("A diagnosis's end", found.attribute("end"), number),
            evidence: owned(found.attribute("evidence")),
        }
    }
}

fn unless_instant(start: Start) -> Start {
    start.instant().map_or(start, |_| Start::default())
}

fn purpose(text: &str) -> Option<Purpose> {
    let mut known = Purpose::ALL.into_iter();
    known.find(|purpose| purpose.row().0.eq_ignore_ascii_case(text))
}

fn fault(text: &str) -> Option<TechnicalFault> {
    let mut known = TechnicalFault::ALL.iter().copied();
    known.find(|fault| fault.code().eq_ignore_ascii_case(text))
}
