//! ecgAware files, and what the tests of ecgML share with them.

mod axis;
mod joining;

use std::{
    fs,
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use sinode_formats::*;
use tempfile::TempDir;

use crate::xml_support::{any_unit, assert_valid, awkward, marks, open_text, samples};

const EVERY_ELEMENT: &str = include_str!("every-element.xml");
pub const ENCODINGS: [SampleEncoding; 4] = [
    SampleEncoding::Text,
    SampleEncoding::Base64,
    SampleEncoding::Hex,
    SampleEncoding::Link,
];

pub fn in_crate(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub fn open(document: &str) -> Result<Recording, FileError> {
    open_text(document, Hints::default())
}

/// Writes, validates and reads again. Gives the document and the writer's warnings too.
pub fn again(
    recording: &Recording,
    format: Format,
    encoding: SampleEncoding,
) -> (Recording, String, Vec<String>) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a: b.xml");
    let mut options = WriteOptions::default();
    options.samples = encoding;
    let written = recording.write_with(&path, format, options, |_| ControlFlow::Continue(()));
    let written = written.unwrap();
    let plain = folder.path().join("r.xml");
    fs::rename(path, &plain).unwrap();
    assert_valid(&in_crate(&format!("schemas/{}.xsd", format.code())), &plain);
    let back = Recording::open_with(&plain, any_unit()).unwrap();
    assert_eq!(back.warnings(), [""; 0]);
    assert_eq!(back.files().len(), written.files.len());
    (back, fs::read_to_string(plain).unwrap(), written.warnings)
}

/// Each mark as a line: its label, times, lead and comment.
pub fn lines(tier: &Tier) -> Vec<String> {
    let line = |m: Mark| {
        let (peak, end) = (m.peak_s.unwrap_or(-1.0), m.end_s.unwrap_or(-1.0));
        let comment = m.comment.unwrap_or_default();
        format!(
            "{} {} {peak} {end} {:?} {comment}",
            m.kind, m.start_s, m.lead
        )
    };
    marks(tier).into_iter().map(line).collect()
}

pub fn assert_keeps_signal_and_marks(format: Format) {
    let original = awkward();
    for encoding in ENCODINGS {
        let (back, ..) = again(&original, format, encoding);
        assert_eq!(back.leads().len(), original.leads().len());
        for (index, (lead, expected)) in back.leads().iter().zip(original.leads()).enumerate() {
            let facts = |l: &Lead| (l.name.clone(), l.rate_hz, l.filters.clone());
            assert_eq!(facts(lead), facts(expected));
            match lead.name.as_str() {
                "PCG" => assert_eq!(samples(&back, index), [Some(0.5), Some(-0.25)]),
                _ => assert_eq!(samples(&back, index), samples(&original, index)),
            }
        }
        let tiers = |recording: &Recording| {
            let tiers = recording.tiers.iter();
            Vec::from_iter(tiers.map(|t| (t.name.clone(), t.author.clone(), marks(t))))
        };
        assert_eq!(tiers(&back), tiers(&original));
        assert_eq!(back.details.measurements.len(), 2);
    }
}

#[test]
fn signal_and_marks_come_back_from_a_valid_file_in_every_encoding() {
    assert_keeps_signal_and_marks(Format::EcgAware);
}

#[test]
fn every_element_of_the_paper_is_read_and_written() {
    let sample = in_crate("tests/formats/ecgaware/every-element.xml");
    assert_valid(&in_crate("schemas/ecgaware.xsd"), &sample);
    let recording = open(EVERY_ELEMENT).unwrap();
    assert_eq!(recording.warnings(), [""; 0]);
    assert_eq!(samples(&recording, 0), [5.0, -10.0, 15.0, 20.0].map(Some));
    assert_eq!(
        samples(&recording, 1),
        [None, Some(10.0), Some(-20.0), None]
    );
    assert_eq!(
        lines(&recording.tiers[0]),
        [
            "QRS complex 0.25 0.5 0.75 Some(0) abnormal",
            "R peak 0.5 -1 -1 Some(0) tall",
            "U wave 0.75 0.875 1 Some(0) ",
        ]
    );
    assert_eq!(lines(&recording.tiers[1])[2], "T wave 0.5 0.625 0.75 None ");
    let details = &recording.details;
    let start = details.start.instant().unwrap();
    assert_eq!(start.to_string(), "2008-01-28T13:00:30Z");
    assert_eq!(details.alarms_s, [0.5]);
    assert_eq!(details.health.height_cm, Some(150.0));
    assert_eq!(details.symptoms, ["sweaty"]);

    let (back, document, warnings) = again(&recording, Format::EcgAware, SampleEncoding::Text);
    assert_eq!((&back.details, warnings), (details, vec![]));
    // Every value that needs no conversion is in the written document, under the same name.
    let converted = [
        "Height", "Pale", "Xoffset", "Duration", "From", "To", "Data", "Scale",
    ];
    let timed = ["Onset", "Peak", "Offset", "XValue", "YValue", "TimeStamp"];
    for (text, rest) in EVERY_ELEMENT
        .split("</")
        .zip(EVERY_ELEMENT.split("</").skip(1))
    {
        let (text, name) = (
            text.rsplit('>').next().unwrap().trim(),
            rest.split('>').next().unwrap(),
        );
        if !converted.contains(&name) && !timed.iter().any(|end| name.ends_with(end)) {
            let is_written = document.contains(&format!("{text}</{name}>"));
            assert!(is_written || name == "BinaryData", "{name}");
        }
    }
    for part in ["C-1", "I-1", "D-1", "P-duration", "<YValue unit=\"uV\">15<"] {
        assert!(document.contains(part), "{part}");
    }
}

#[test]
fn a_message_is_read_with_its_binary_data_record_and_measurements() {
    let study = ecgaware::read(EVERY_ELEMENT.as_bytes()).unwrap().study;
    let record = &study.records[0];
    let strip = record.channels[1].strip.as_ref().unwrap();
    assert_eq!(strip.microvolts[1..3], [10.0, -20.0]);
    assert_eq!(study.health.weight_kg, Some(61.0));
    assert_eq!(record.report.axis_degrees, Some(-15.0));
    let again = ecgaware::read(ecgaware::write(&study).as_bytes()).unwrap();
    assert_eq!(again.study.records[0].measurements, record.measurements);
    assert_eq!(record.measurements.len(), 2);
}

#[test]
fn a_start_that_is_partly_known_comes_back_so_with_its_alarms() {
    let whole = open(EVERY_ELEMENT).unwrap().details.start;
    for known in 0..8 {
        let mut recording = open(EVERY_ELEMENT).unwrap();
        recording.details.start = Start {
            date: whole.date.filter(|_| known & 1 != 0),
            time: whole.time.filter(|_| known & 2 != 0),
            utc_offset: whole.utc_offset.filter(|_| known & 4 != 0),
        };
        let (back, ..) = again(&recording, Format::EcgAware, SampleEncoding::Text);
        assert_eq!(back.details, recording.details, "{known}");
    }
}

#[test]
fn leads_past_the_twelfth_go_into_another_record_and_long_leads_into_blocks() {
    let mut recording = Recording::new("made");
    for index in 0..14_u8 {
        let count = if index == 13 { 400_002 } else { 2 };
        let lead = Lead::new("ECG", "uV", 250.0, 0);
        recording.add_lead(lead, vec![index.into(); count]).unwrap();
    }
    let (back, document, _) = again(&recording, Format::EcgAware, SampleEncoding::Hex);
    assert_eq!(document.matches("<Record ").count(), 2);
    assert_eq!(document.matches("<Data>").count(), 15);
    assert_eq!(samples(&back, 12), [Some(12.0); 2]);
    assert!(samples(&back, 13) == vec![Some(13.0); 400_002]);
}

#[test]
fn beats_without_a_p_wave_are_kept_outside_the_global_annotations() {
    let mut recording = open(EVERY_ELEMENT).unwrap();
    let waves = marks(&recording.tiers[1]).split_off(1);
    recording.tiers = vec![Tier::new(waves.clone())];
    let (back, document, _) = again(&recording, Format::EcgAware, SampleEncoding::Text);
    assert!(document.contains("<ChannelAnnotations allLeads=\"true\">"));
    assert_eq!((back.tiers.len(), marks(&back.tiers[0])), (1, waves));
}

#[test]
fn the_schema_refuses_what_the_paper_does() {
    if !sinode_testkit::has_tool("xmllint", &["--version"]) {
        return;
    }
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.xml");
    for (right, wrong) in [
        ("1 -2 3 4", "1.5"),
        ("QRScomplex", "Twave"),
        ("Base64", "zip"),
    ] {
        fs::write(&path, EVERY_ELEMENT.replace(right, wrong)).unwrap();
        let mut xmllint = std::process::Command::new("xmllint");
        xmllint.args(["--nonet", "--noout", "--schema"]);
        let output = xmllint
            .args([&in_crate("schemas/ecgaware.xsd"), &path])
            .output();
        assert_eq!(output.unwrap().status.code(), Some(3), "{wrong}");
    }
}
