//! Written records, read back by Sinode and by wfdb-python.

use std::fs;

use serde_json::json;
use sinode_ecg::{BeatType, BloodPressure, Position, Sex};
use sinode_formats::{
    Equipment, FileErrorKind::Unsupported, Format, Lead, Mark, MarkKind, Measurement, Report,
    Start, Tier, WaveKind,
};

use super::{assert_says, recording, round_trip, samples};
use crate::{Fixture, present};

#[test]
fn a_written_record_comes_back_in_bounded_blocks() {
    let mut microvolts: Vec<f32> = (0..100_000).map(|n| (n % 4001 - 2000) as f32).collect();
    microvolts[5] = f32::NAN;
    let (_fixture, back, _) = round_trip(&recording(&[("chest\n strap", 130.06, &microvolts)]));
    let mut reader = back.read_lead(Some("chest\n strap")).unwrap();
    assert_eq!(reader.lead().rate_hz, 130.06);
    let blocks: Vec<_> = reader.by_ref().map(Result::unwrap).collect();
    assert!(blocks.iter().all(|block| block.len() < 30_000));
    assert_eq!(present(&blocks.concat()), present(&microvolts));
    assert!(reader.warnings().is_empty());
}

#[test]
fn the_format_is_the_smallest_that_keeps_every_microvolt() {
    for (microvolts, line) in [
        ([-32_767.0, 32_767.0], "r.dat 16 1000(0)/mV"),
        ([-32_768.0, 32_766.0], "r.dat 16 1000(1)/mV"),
        ([-32_768.0, 50_001.0], "r.dat 24 1000(0)/mV"),
        ([-9e6, 9e6], "r.dat 32 1000(0)/mV"),
    ] {
        let (fixture, _, _) = round_trip(&recording(&[("II", 130.0, &microvolts)]));
        assert!(
            fs::read_to_string(fixture.path("r.hea"))
                .unwrap()
                .contains(line),
            "{line}"
        );
        assert_eq!(fixture.read(None).unwrap(), microvolts);
    }
}

#[test]
fn leads_keep_their_own_rates_and_lengths() {
    for rates in [
        [500.0, 125.0],
        [130.06, 250.0],
        [513.625, 0.5],
        [360.0, 250.0],
    ] {
        let leads: [(_, _, &[f32]); 2] =
            [("I", rates[0], &[1.0, 2.0, 3.0]), ("", rates[1], &[4.0])];
        let (_fixture, back, _) = round_trip(&recording(&leads));
        for (index, (name, rate_hz, microvolts)) in leads.into_iter().enumerate() {
            let lead = &back.leads()[index];
            assert_eq!((lead.name.as_str(), lead.rate_hz), (name, rate_hz));
            assert_eq!(samples(back.path(), index), microvolts);
        }
    }
}

#[test]
fn a_record_that_could_not_be_read_back_is_not_written() {
    let fixture = Fixture::new("", &[]);
    let made = recording(&[("I", 130.061, &[0.0]), ("II", 513.625, &[0.0])]);
    for (name, words) in [("a b.hea", "letters, digits"), ("a.hea", "no multiples")] {
        let error = made.write(fixture.path(name), Format::Wfdb).unwrap_err();
        assert_says(&error, Unsupported, words);
    }
}

#[test]
fn details_come_back_from_comments_whatever_their_text() {
    let text = || format!(" \"a\": b\r\n\u{85}# \\ {}\\", "é ".repeat(200));
    let mut made = recording(&[("II", 130.0, &[0.0])]);
    let mut lead = Lead::new("ABP", "mm Hg", 130.0, 0);
    (lead.device, lead.filters.high_pass_hz, lead.filters.other) = (1, Some(0.05), vec![text()]);
    made.add_lead(lead, vec![80.0]).unwrap();
    let d = &mut made.details;
    (d.patient.name, d.patient.sex, d.id) = (Some(text()), Some(Sex::Other), Some(String::new()));
    d.comments = vec![
        "patient id: 7".into(),
        "signal 0 name: x".into(),
        text(),
        "é ".repeat(300) + ".",
    ];
    let coordinates = "43.3,-1.98".parse().unwrap();
    d.position = Some(Position {
        coordinates,
        accuracy_m: Some(5.0),
        fixed_at: None,
    });
    d.blood_pressure = Some(BloodPressure {
        systolic_mmhg: 120,
        diastolic_mmhg: 80,
        taken_at: None,
    });
    d.equipment = vec![Equipment::default(); 2];
    d.equipment[1].properties.push((text(), text()));
    d.measurements = vec![Measurement::default(); 2];
    (d.measurements[0].lead, d.measurements[1].value) = (Some(1), 0.1);
    d.reports = vec![Report::default(); 2];
    d.reports[0].diagnoses = vec![text(), "AF".into()];
    for (date, time) in [
        ("2026-03-01", "07:05:00.123456789"),
        ("2026-03-01", ""),
        ("", "00:00"),
    ] {
        let (date, time) = (date.parse().ok(), time.parse().ok());
        made.details.start = Start {
            date,
            time,
            utc_offset: Some(jiff::tz::offset(-3)),
        };
        let (fixture, back, warnings) = round_trip(&made);
        assert_eq!((&back.details, warnings), (&made.details, vec![]));
        let lead = &back.leads()[1];
        assert_eq!(
            (&*lead.unit, lead.device, &lead.filters),
            ("mm Hg", 1, &made.leads()[1].filters)
        );
        let header = fs::read_to_string(fixture.path("r.hea")).unwrap();
        assert!(header.lines().all(|line| line.len() < 255));
    }
}

#[test]
fn wfdb_python_reads_what_is_written() {
    let Some(mut python) = sinode_testkit::python("wfdb") else {
        return;
    };
    let mut made = recording(&[("II", 500.0, &[1.0, f32::NAN, -90_000.0, 90_000.0])]);
    made.add_lead(Lead::new("ABP", "mmHg", 250.0, 0), vec![80.5, 120.0])
        .unwrap();
    made.details.start = jiff::civil::date(2026, 3, 1)
        .at(7, 5, 0, 250_000_000)
        .into();
    made.details.patient.id = Some("12".into());
    let mut wave = Mark::new(MarkKind::Wave(WaveKind::T), 4.0);
    (wave.peak_s, wave.end_s) = (Some(4.25), Some(4.5));
    made.tiers.push(Tier::new(vec![
        Mark::new(MarkKind::Rhythm("VT".into()), 0.0),
        Mark::new(MarkKind::Beat(BeatType::VentricularPremature), 0.002),
        wave,
    ]));
    let (fixture, _, _) = round_trip(&made);
    let script = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/formats/wfdb/read_back.py"
    );
    let output = python.arg(script).arg(fixture.path("r")).output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let expected = json!({
        "names": ["II", "ABP"],
        "units": ["mV", "mmHg"],
        "rates": [500.0, 250.0],
        "start": "2026-03-01T07:05:00.250000",
        "comments": ["patient id: 12"],
        "signals": [[0.001, null, -90.0, 90.0], [80.5, 120.0]],
        "times": [0.0, 0.002, 4.0, 4.25, 4.5],
        "symbols": "+V(t)",
        "texts": ["(VT", "", "", "", ""],
    });
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap(),
        expected
    );
}
