//! Written FHIR is valid, and right where validators do not look: period, units and times.

use std::{fs, path::Path};

use serde_json::{Value, json};
use sinode_ecg::{BeatType, Sex};
use sinode_formats::{Equipment, Format, Mark, MarkKind, Recording, Start, Tier};
use tempfile::TempDir;

use crate::{
    edf::{made, marks, samples, saw},
    present,
};

fn described(mut recording: Recording) -> Recording {
    let details = &mut recording.details;
    details.start = Start::at("2024-03-01T08:00:00Z".parse().unwrap(), jiff::tz::offset(1));
    details.patient.name = Some("Zoë <Müller>".into());
    details.patient.sex = Some(Sex::Female);
    details.patient.address = Some("bell\u{7}".into());
    details.medication.push("sotalol".into());
    let mut equipment = Equipment::default();
    equipment.device.model = Some("H10".into());
    equipment.device.firmware = Some("3.1".into());
    details.equipment.push(equipment);
    let mut episode = Mark::new(MarkKind::Rhythm("VT".into()), 2.0);
    (episode.end_s, episode.comment) = (Some(4.5), Some("7 beats".into()));
    let last_s = recording.duration_s().floor() - 0.5;
    let beat = Mark::new(MarkKind::Beat(BeatType::VentricularPremature), last_s);
    recording.tiers.push(Tier::new(vec![episode, beat]));
    recording
}

/// The JSON of a recording, once it has been validated and has come back unchanged.
fn written(recording: &Recording) -> Value {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.json");
    assert_eq!(
        recording.write(&path, Format::Fhir).unwrap().warnings,
        [""; 0]
    );
    if let Some(mut node) = sinode_testkit::node("fhir") {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/fhir/validate.js");
        let output = node.arg(script).arg(&path).output().unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
    let back = Recording::open(&path).unwrap();
    assert_eq!(back.warnings(), [""; 0]);
    assert_eq!(
        (&back.details, marks(&back)),
        (&recording.details, marks(recording))
    );
    for (index, lead) in recording.leads().iter().enumerate() {
        let other = &back.leads()[index];
        assert_eq!((&other.name, other.rate_hz), (&lead.name, lead.rate_hz));
        assert!(present(&samples(&back, index)) == present(&samples(recording, index)));
    }
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn a_strip_is_one_observation_in_milliseconds_and_microvolts() {
    let mut signal = saw(2500);
    signal[1] = f32::NAN;
    let leads = [
        ("II", 250.0, signal),
        ("strap", 130.06, saw(99)),
        ("strap", 0.5, saw(3)),
    ];
    let json = written(&described(made(&leads)));
    let period = json!({"start": "2024-03-01T09:00:00+01:00", "end": "2024-03-01T09:00:10+01:00"});
    assert_eq!(json["effectivePeriod"], period);
    assert_eq!(json["contained"][0]["name"][0]["text"], "Zoë <Müller>");
    assert_eq!(json["contained"][1]["modelNumber"], "H10");
    assert_eq!(json["component"][0]["code"]["coding"][0]["code"], "131330");
    let data = &json["component"][0]["valueSampledData"];
    assert_eq!(
        (&data["period"], &data["factor"]),
        (&json!(4.0), &json!(1.0))
    );
    assert_eq!(data["origin"]["code"], "uV");
    assert!(data["data"].as_str().unwrap().starts_with("-400 E -398 "));
}

#[test]
fn a_long_recording_is_a_bundle_of_strings_under_a_megabyte_without_its_gaps() {
    let mut signal = saw(600_000);
    signal[190_000..400_000].fill(f32::NAN);
    let recording = made(&[("ECG", 130.06, signal), ("II", 0.5, saw(999))]);
    let json = written(&described(recording));
    let entries = json["entry"].as_array().unwrap();
    assert_eq!(
        entries[2]["resource"]["subject"]["reference"],
        entries[0]["fullUrl"]
    );
    let observations: Vec<_> = entries[2..].iter().map(|e| &e["resource"]).collect();
    assert_eq!(observations.len(), 4);
    for pair in observations.windows(2) {
        assert_eq!(
            pair[0]["effectivePeriod"]["end"],
            pair[1]["effectivePeriod"]["start"]
        );
        let data = pair[0]["component"][0]["valueSampledData"]["data"].as_str();
        assert!(data.unwrap().len() <= 1_000_000);
    }

    let mut signal = vec![f32::NAN; 1_100_000];
    signal[5] = 1.0;
    let json = written(&made(&[("ECG", 250.0, signal)]));
    assert_eq!(json["entry"].as_array().unwrap().len(), 2);
}

#[test]
fn a_time_of_day_without_a_zone_is_not_given_one() {
    let mut recording = made(&[("II", 250.0, saw(10))]);
    recording.details.start = jiff::civil::date(2024, 3, 1).at(9, 0, 0, 0).into();
    assert_eq!(written(&recording)["effectiveDateTime"], "2024-03-01");
}

#[test]
fn marks_that_one_observation_has_no_room_for_go_into_the_next() {
    let mut recording = made(&[("II", 250.0, saw(10))]);
    let beat = |n| Mark::new(MarkKind::Beat(BeatType::Normal), f64::from(n));
    recording
        .tiers
        .push(Tier::new((0..25_001).map(beat).collect()));
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.json");
    recording.write(&path, Format::Fhir).unwrap();
    let back = Recording::open(path).unwrap();
    assert!(marks(&back) == marks(&recording));
    assert_eq!(samples(&back, 0), saw(10));
}
