//! What the tests of aECG and CardioML share.

use std::{fs, path::Path, process::Command};

use sinode_ecg::{BeatType, SignalQuality};
use sinode_formats::*;
use tempfile::TempDir;

use crate::present;

const HARD: &str = "<a href=\"x\">&amp;'\nЖ]]>";

pub fn open_text(document: &str, hints: Hints) -> Result<Recording, FileError> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.xml");
    fs::write(&path, document).unwrap();
    Recording::open_with(path, hints)
}

/// The samples of a lead, in microvolts if it is a voltage.
pub fn samples(recording: &Recording, index: usize) -> Vec<Option<f32>> {
    let mut reader = recording.read_lead(Some(&index.to_string())).unwrap();
    present(&reader.read_to_end().unwrap())
}

pub fn marks(tier: &Tier) -> Vec<Mark> {
    tier.marks().map(Result::unwrap).collect()
}

/// Lets a lead that is no voltage be read as it stands.
pub fn any_unit() -> Hints {
    let mut hints = Hints::default();
    hints.unit = Some(Unit::Microvolts);
    hints
}

pub fn assert_valid(schema: &Path, document: &Path) {
    if sinode_testkit::has_tool("xmllint", &["--version"]) {
        let mut xmllint = Command::new("xmllint");
        let output = xmllint
            .args(["--nonet", "--noout", "--schema"])
            .args([schema, document])
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{:.3000}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

/// Leads of every awkward kind, every kind of mark, and markup in the texts.
pub fn awkward() -> Recording {
    let mut recording = Recording::new("made");
    let gap = f32::NAN;
    let leads = [
        (
            "MLII",
            "uV",
            130.06,
            vec![gap, gap, 1.0, gap, -100_000.0, 3.0, gap],
        ),
        ("PCG", "Pa", 4000.0, vec![0.5, -0.25]),
        ("MLII", "uV", 130.06, vec![gap, gap, 4.0, gap, 5.0, 6.0]),
        (HARD, "uV", 0.5, vec![gap; 3]),
        ("aVR", "uV", 513.625, vec![7.0; 50]),
        ("", "uV", 250.0, vec![8.0]),
    ];
    for (name, unit, rate_hz, samples) in leads {
        let mut lead = Lead::new(name, unit, rate_hz, 0);
        if name == "aVR" {
            (lead.filters.high_pass_hz, lead.filters.low_pass_hz) = (Some(0.05), Some(150.0));
            lead.filters.other.push(HARD.into());
        }
        recording.add_lead(lead, samples).unwrap();
    }
    let text = || Some(HARD.to_owned());
    let others = [
        MarkKind::Wave(WaveKind::U),
        MarkKind::Quality(SignalQuality::Unreadable),
        MarkKind::Symbol('r'),
        MarkKind::Symbol('['),
        MarkKind::Note("N".into()),
        MarkKind::Note(HARD.into()),
    ];
    let rhythms = ["N", "VF", "odd (one)"].map(|code| MarkKind::Rhythm(code.into()));
    let kinds = BeatType::ALL
        .iter()
        .map(|&kind| MarkKind::Beat(kind))
        .chain(others)
        .chain(rhythms);
    let plain: Vec<_> = kinds
        .zip(0..)
        .map(|(kind, at)| Mark::new(kind, f64::from(at) / 8.0))
        .collect();
    let mut full = plain.clone();
    for (index, mark) in full.iter_mut().enumerate() {
        (mark.end_s, mark.peak_s) = (Some(mark.start_s + 0.5), Some(mark.start_s + 0.25));
        (mark.lead, mark.comment) = (Some(index % 6), text());
    }
    recording.tiers = vec![
        Tier::new(plain),
        Tier::new(full.clone()),
        Tier::new(vec![full[2].clone()]),
        Tier::new(Vec::new()),
    ];
    (recording.tiers[1].name, recording.tiers[1].author) = (text(), text());

    let details = &mut recording.details;
    let instant = "2026-03-29T01:59:59.5Z".parse().unwrap();
    details.start = Start::at(instant, jiff::tz::offset(-3));
    (
        details.id,
        details.site,
        details.status,
        details.investigator,
    ) = (text(), text(), text(), text());
    (details.race, details.email, details.computer) = (text(), text(), text());
    let patient = &mut details.patient;
    (patient.id, patient.name, patient.address, patient.phone) = (text(), text(), text(), text());
    patient.sex = Some(sinode_ecg::Sex::Other);
    patient.birth_date = Some(jiff::civil::date(1950, 1, 2));
    (details.health.height_cm, details.health.diabetes) = (Some(171.5), Some(false));
    (details.health.smoker, details.health.comments) = (text(), text());
    details.position = Some(sinode_ecg::Position {
        coordinates: "43.3,-1.9".parse().unwrap(),
        accuracy_m: Some(5.0),
        fixed_at: Some(instant),
    });
    details.blood_pressure = Some(sinode_ecg::BloodPressure {
        systolic_mmhg: 120,
        diastolic_mmhg: 80,
        taken_at: Some(instant),
    });
    (details.comments, details.symptoms) = (vec![HARD.into()], vec![HARD.into()]);
    details.alarms_s = vec![1.5];
    let mut equipment = Equipment::default();
    (equipment.kind, equipment.serial_number, equipment.device.id) = (text(), text(), text());
    (
        equipment.device.model,
        equipment.device.manufacturer,
        equipment.device.firmware,
    ) = (text(), text(), text());
    details.equipment.push(equipment);
    for (label, lead) in [("QT-interval", None), (HARD, Some(2))] {
        let mut measurement = Measurement::default();
        (measurement.label, measurement.unit) = (label.into(), "ms".into());
        (measurement.value, measurement.lead, measurement.comment) = (402.5, lead, text());
        details.measurements.push(measurement);
    }
    let mut report = Report::default();
    report.diagnoses = vec![HARD.into(), "AF".into()];
    details.reports.push(report.clone());
    (report.author, report.signed_at) = (text(), Some(instant));
    (report.heart_rate_bpm, report.axis_degrees) = (Some(61.0), Some(-30.0));
    details.reports.push(report);
    recording
}

/// Writes a recording, validates the file, and checks that all of it comes back.
pub fn assert_round_trip(original: &Recording, format: Format, schema: &Path) -> String {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.xml");
    original.write(&path, format).unwrap();
    assert_valid(schema, &path);
    let back = Recording::open_with(&path, any_unit()).unwrap();
    assert_eq!(back.warnings(), [""; 0]);
    assert_eq!(back.details, original.details);
    assert_eq!(back.leads().len(), original.leads().len());
    for (index, lead) in original.leads().iter().enumerate() {
        let mut again = back.leads()[index].clone();
        again.step = lead.step;
        assert_eq!(&again, lead);
        match lead.name.as_str() {
            "PCG" => assert_eq!(samples(&back, index), [Some(0.5), Some(-0.25)]),
            _ => assert!(
                samples(&back, index) == samples(original, index),
                "lead {index}"
            ),
        }
    }
    let tiers = |recording: &Recording| {
        let tiers = recording.tiers.iter();
        tiers
            .map(|tier| (tier.name.clone(), tier.author.clone(), marks(tier)))
            .collect::<Vec<_>>()
    };
    assert_eq!(tiers(&back), tiers(original));
    fs::read_to_string(path).unwrap()
}
