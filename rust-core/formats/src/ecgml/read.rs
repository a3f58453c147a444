//! Reads an `ECGRecord`, each of whose `Record`s is one part of the recording.

use std::path::Path;

use jiff::civil::Time;
use sinode_ecg::{Device, Patient};

use crate::{
    Details, Equipment, FileError, Health, Hints, Recording, Report, Start,
    ecgxml::{
        Collector, Content, Dialect, Doubts,
        clinical::{self, CENTIMETRES, KILOGRAMS, PER_MINUTE, SIGNS, has_sign},
        value::{child_of, field, owned, parsed, quantity, texts, whole_text},
    },
    xml::{self, Element},
};

pub(crate) fn open(path: &Path, hints: Hints) -> Result<Recording, FileError> {
    let mut collector = Collector::of_file(path, Dialect::Ml, hints);
    let mut parts = Vec::new();
    let root = xml::parse_file(path, |open, element| {
        if !(open.len() == 1 && element.is("Record")) {
            return collector.take(&open[open.len() - 1], element);
        }
        let details = record(&element, &mut collector.doubts);
        let filters = clinical::filters(element.child("RecordingDevice"));
        let content = collector.content(&element)?;
        parts.push(content.into_part(parts.len() + 1, details, &filters));
        Ok(None)
    })?;
    if parts.is_empty() {
        parts.push(Content::default().into_part(1, Details::default(), &Default::default()));
    }
    let doubts = &mut collector.doubts;
    let study_start = start(&root, ["StudyDate", "StudyTime"], doubts);
    // The study's time is that of its latest record, and so says nothing of those before.
    let has_no_times = parts.iter().all(|part| part.details.start.time.is_none());
    for part in &mut parts {
        let start = &mut part.details.start;
        if has_no_times && start.date.is_none_or(|date| Some(date) == study_start.date) {
            *start = study_start;
        }
        start.date = start.date.or(study_start.date);
    }
    add_study(&root, &mut parts[0].details, doubts);
    collector.into_recording(path, parts)
}

fn start(parent: &Element, [date, time]: [&'static str; 2], doubts: &mut Doubts) -> Start {
    let time_text = field(parent, time);
    let on_any_day = time_text.map(|text| format!("2000-01-01T{text}"));
    let pieces = on_any_day
        .as_ref()
        .and_then(|text| jiff::fmt::temporal::Pieces::parse(text).ok());
    Start {
        date: doubts.value(date, field(parent, date), parsed),
        time: doubts.value::<Time>(time, time_text, |_| pieces.as_ref()?.time()),
        utc_offset: pieces.and_then(|pieces| pieces.to_numeric_offset()),
    }
}

fn add_study(root: &Element, details: &mut Details, doubts: &mut Doubts) {
    let person = child_of(root, &["PatientDemographic", "PatientDemographics"]);
    let name = person.child("Name");
    let names = ["FirstName", "MiddleName", "LastName"].map(|part| texts(name, part));
    let names = Some(names.concat().join(" ")).filter(|names| !names.is_empty());
    details.id = owned(root.attribute("studyID"));
    details.patient = Patient {
        id: owned(field(person, "patientID")),
        name: names.or_else(|| whole_text(name, " ")),
        sex: doubts.sex(field(person, "Sex")),
        birth_date: doubts.value("DOB", field(person, "DOB"), parsed),
        address: whole_text(person.child("Address"), ", "),
        phone: owned(field(person, "Phone")),
    };
    details.fax = owned(field(person, "Fax"));
    details.email = owned(field(person, "Email"));
    details.race = owned(field(person, "Race"));
    details.comments = texts(root, "Comment");
    details.health.history = texts(root, "MedicalHistory");
    let diagnoses = texts(root, "Diagnosis");
    if details.reports.is_empty() && !diagnoses.is_empty() {
        details.reports.push(Report::default());
    }
    if let Some(report) = details.reports.first_mut() {
        report.diagnoses = diagnoses;
    }
}

fn record(record: &Element, doubts: &mut Doubts) -> Details {
    let (device, protocol) = (
        record.child("RecordingDevice"),
        record.child("ClinicalProtocol"),
    );
    let equipment = Equipment {
        device: Device {
            id: owned(field(device, "deviceID")),
            manufacturer: owned(field(device, "Manufacturer")),
            model: owned(field(device, "Model")),
            firmware: None,
        },
        kind: owned(field(device, "Type")),
        serial_number: owned(field(device, "SerialNumber")),
        properties: Vec::new(),
    };
    let mut symptoms = texts(protocol, "Other");
    for sign in SIGNS {
        if doubts.answer(protocol, sign) == Some(true) && !has_sign(&symptoms, sign) {
            symptoms.push(sign.to_lowercase());
        }
    }
    let rates = protocol.children("HeartRate");
    let rates =
        rates.filter_map(|r| doubts.value("HeartRate", r.text(), |_| quantity(r, PER_MINUTE)));
    let reports = rates.map(|bpm| Report {
        heart_rate_bpm: Some(bpm),
        ..Report::default()
    });
    Details {
        reports: reports.collect(),
        start: start(record, ["AcquisitionDate", "AcquisitionTime"], doubts),
        investigator: owned(field(record, "investigatorID")),
        site: owned(field(record, "siteID")),
        equipment: Vec::from_iter((equipment != Equipment::default()).then_some(equipment)),
        blood_pressure: clinical::blood_pressure(protocol, Dialect::Ml, doubts),
        health: Health {
            height_cm: doubts.quantity(protocol, "Height", CENTIMETRES),
            weight_kg: doubts.quantity(protocol, "Weight", KILOGRAMS),
            hypertension: doubts.answer(protocol, "Hypertension"),
            diabetes: doubts.answer(protocol, "Diabetes"),
            smoker: owned(field(protocol, "Smoker")),
            alcohol: owned(field(protocol, "Alcohol")),
            ..Health::default()
        },
        symptoms,
        medication: texts(protocol, "Medication"),
        ..Details::default()
    }
}
