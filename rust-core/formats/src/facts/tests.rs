use sinode_ecg::{BloodPressure, Coordinates, Device, Patient, Position, Sex};

use super::*;
use crate::{Equipment, Format, Health, Measurement, Recording, Report, Start};

/// A recording that has every fact, with `text` making its texts.
fn recording(text: impl Fn(&str) -> String) -> Recording {
    let some = |words| Some(text(words));
    let list = |words: &[&str]| words.iter().map(|words| text(words)).collect();
    let time = |text: &str| text.parse().ok();
    let equipment = |id| Equipment {
        device: Device {
            id: some(id),
            manufacturer: some("Maker"),
            model: some("Strap 2"),
            firmware: some("3.1"),
        },
        kind: some("Holter"),
        serial_number: some("S 77"),
        properties: vec![("accuracy".into(), text("2 %"))],
    };
    let measurement = |lead| Measurement {
        lead,
        label: "P-duration".into(),
        value: 96.0,
        unit: "ms".into(),
        comment: None,
    };
    let mut recording = Recording::new("full");
    recording.details = Details {
        id: some("study-7"),
        start: Start::at(time("2026-03-01T08:30:15Z").unwrap(), jiff::tz::offset(1)),
        patient: Patient {
            id: some("P-1"),
            name: some("Test Patient"),
            sex: Some(Sex::Female),
            birth_date: "1950-02-03".parse().ok(),
            address: some("1 Test Street"),
            phone: some("+15550100"),
        },
        fax: some("+15550101"),
        email: some("patient@example.org"),
        race: some("not stated"),
        health: Health {
            height_cm: Some(168.5),
            weight_kg: Some(70.0),
            hypertension: Some(true),
            diabetes: Some(false),
            smoker: Some("no".into()),
            alcohol: Some("yes".into()),
            history: list(&["infarction in 2019"]),
            comments: some("walks daily"),
        },
        equipment: vec![equipment("D-1"), equipment("D-2")],
        site: some("home"),
        position: Some(Position {
            coordinates: Coordinates::new(43.3183, -1.9812).unwrap(),
            accuracy_m: Some(12.0),
            fixed_at: time("2026-03-01T08:30:00Z"),
        }),
        activities: list(&["rest", "climbing stairs"]),
        symptoms: list(&["dizzy"]),
        medication: list(&["digoxin", "warfarin"]),
        blood_pressure: Some(BloodPressure {
            systolic_mmhg: 128,
            diastolic_mmhg: 82,
            taken_at: time("2026-03-01T08:00:00Z"),
        }),
        alarms_s: vec![1.5],
        measurements: vec![measurement(Some(0)), measurement(None)],
        reports: vec![Report {
            author: some("the cardiologist"),
            signed_at: time("2026-03-02T10:00:00Z"),
            heart_rate_bpm: Some(72.0),
            axis_degrees: Some(45.0),
            diagnoses: list(&["sinus rhythm"]),
        }],
        investigator: some("I-9"),
        computer: some("phone-3"),
        status: Some("final".into()),
        comments: list(&["after breakfast"]),
    };
    let mut lead = Lead::new("II", "uV", 250.0, 0);
    lead.filters = Filters {
        high_pass_hz: Some(0.5),
        low_pass_hz: Some(40.0),
        other: vec!["50 Hz notch filter".into()],
    };
    let samples = (0..500).map(|index| index as f32).collect();
    recording.add_lead(lead, samples).unwrap();
    recording
}

/// Each fact that a round trip changes without a word, or keeps although it is said to be lost.
/// Any other warning covers a changed fact if `excused`.
fn untrue(recording: &Recording, excused: bool) -> Vec<String> {
    let mut faults = Vec::new();
    for &format in Format::ALL {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("r").with_extension(format.extension());
        let warnings = recording.write(&path, format).unwrap().warnings;
        let back = Recording::open(&path).unwrap();
        for fact in Fact::ALL {
            let before = fact.values(&recording.details, recording.leads());
            let after = fact.values(&back.details, back.leads());
            let is_named = warnings.iter().any(|w| w.contains(fact.words()));
            let is_excused = excused && warnings.iter().any(|w| !w.contains("cannot hold:"));
            let is_held = format.target().holds.contains(fact);
            let is_true = match before == after {
                true => is_held || excused || before.is_empty(),
                false => !before.is_empty() && (is_named || is_excused),
            };
            if !is_true {
                faults.push(format!("{format}, {fact:?}: {before:?} became {after:?}"));
            }
        }
    }
    faults
}

#[test]
fn each_fact_comes_back_or_is_named_in_a_warning() {
    let recording = recording(str::to_owned);
    for fact in Fact::ALL {
        assert_ne!(fact.values(&recording.details, recording.leads()), [""; 0]);
    }
    let faults = untrue(&recording, false);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn markup_and_any_script_stay_text() {
    let recording = recording(|words| format!("={words} <b a=\"&amp;\">]]>'Ж,ł;\n#ß"));
    let faults = untrue(&recording, true);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_placeholder_does_not_come_back_as_a_fact() {
    let mut recording = Recording::new("bare");
    let lead = Lead::new("ECG", "uV", 130.0, 0);
    recording.add_lead(lead, vec![1.0; 260]).unwrap();
    let faults = untrue(&recording, false);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
