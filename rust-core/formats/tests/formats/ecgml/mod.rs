//! ecgML files, and the ways of holding samples that it shares with ecgAware.

use std::fs;

use sinode_formats::*;
use tempfile::TempDir;

use crate::{
    ecgaware::{again, assert_keeps_signal_and_marks, in_crate, lines, open},
    xml_support::{assert_valid, open_text, samples},
};

const EVERY_TABLE: &str = include_str!("every-table.xml");

fn document(x_values: &str, y_values: &str) -> String {
    format!(
        "<ECGRecord><Record><RecordData><Channel>I</Channel><Waveforms>
        <YValues unit='uV'>{y_values}</YValues><XValues>{x_values}</XValues>
        </Waveforms></RecordData></Record></ECGRecord>"
    )
}

fn at_1_hz(y_values: &str) -> String {
    document("<SampleRate>1</SampleRate>", y_values)
}

fn real(from: &str, data: &str) -> String {
    format!("<RealValue><From>{from}</From><Data>{data}</Data></RealValue>")
}

#[test]
fn signal_and_marks_come_back_from_a_valid_file_in_every_encoding() {
    assert_keeps_signal_and_marks(Format::EcgMl);
}

#[test]
fn every_table_of_the_paper_is_read_and_written() {
    let sample = in_crate("tests/formats/ecgml/every-table.xml");
    assert_valid(&in_crate("schemas/ecgml.xsd"), &sample);
    let recording = open(EVERY_TABLE).unwrap();
    assert_eq!(recording.warnings(), [""; 0]);
    assert_eq!(
        samples(&recording, 0),
        [None, Some(1250.0), Some(-2500.0), Some(300.0)]
    );
    assert_eq!(samples(&recording, 1), [Some(500.0), Some(-1000.0)]);
    assert_eq!(
        lines(&recording.tiers[0]),
        [
            "P wave 0 0 0.25 Some(0) ",
            "QRS complex 0.25 0.5 0.75 Some(0) PVC; wide",
            "V 0.5 -1 -1 Some(0) early",
            "T wave 0.75 1 1.5 Some(0) ",
            "second peak of T wave 1.25 -1 -1 Some(0) ",
            "U wave 1.5 1.75 2 Some(0) ",
            "delta 2 2.25 2.5 Some(0) ",
        ]
    );
    let details = &recording.details;
    assert_eq!(
        details.start.local().unwrap().to_string(),
        "2002-10-21T12:00:00.5"
    );
    assert_eq!(details.symptoms, ["dizzy", "pale"]);
    assert_eq!(
        (details.health.hypertension, details.health.diabetes),
        (None, Some(false))
    );

    let (back, document, warnings) = again(&recording, Format::EcgMl, SampleEncoding::Text);
    assert_eq!((&back.details, warnings), (details, vec![]));
    assert_eq!(lines(&back.tiers[0]), lines(&recording.tiers[0]));
    let values = "S-1|after exercise|P-1|>Test<|>T<|>Zoë<|1950-01-31|Male|not asked|\
        1 Example Street, State, 123, City, Land|555 0100|555 0101|test@example.org|I-1|ward|\"35\"|\
        Holter|Maker|M1|007|>0.5<|>120<|50 Hz notch|>72<|>121<|>75<|>172<|>80<|<Pale>Yes|\
        five a day|rarely|digoxin|P-duration|short|ectopy|old infarct|>1.25 -2.5 0.3<|mV\">-2.5<";
    for value in values.split('|') {
        assert!(document.contains(value), "{value}");
    }
}

#[test]
fn clock_values_go_past_a_day() {
    let mut recording = Recording::new("made");
    let lead = Lead::new("I", "uV", 0.001, 0);
    recording.add_lead(lead, vec![1.0; 400]).unwrap();
    let mark = Mark::new(MarkKind::Note("late".into()), 363_599.999);
    recording.tiers.push(Tier::new(vec![mark]));
    let (back, document, warnings) = again(&recording, Format::EcgMl, SampleEncoding::Text);
    assert!(document.contains("<XValue>100:59:59.999</XValue>"));
    assert_eq!(lines(&back.tiers[0]), ["late 363599.999 -1 -1 None "]);
    assert!(warnings[0].ends_with("left empty: studyID, StudyDate, StudyTime"));
    assert_eq!(back.details, Details::default());
}

#[test]
fn other_producers_ways_of_writing_samples_give_the_same() {
    let binary = |attributes: &str, data: &str| {
        format!("<BinaryData {attributes}><Scale>0.5</Scale><Data>{data}</Data></BinaryData>")
    };
    for (y_values, warning) in [
        (real("0", "1.5,-2"), ""),
        (real("00:00:00", "1.5;\n-2;"), ""),
        (real("1", "-2") + &real("0", "1.5"), ""),
        (real("0", "1,5 -2"), "decimal commas"),
        (
            binary("encoding='Hexidecimal'", "0300 fcff"),
            "16-bit little-endian",
        ),
        (
            binary("encoding='hex' bits='24' byteOrder='big'", "000003FFFFFC"),
            "",
        ),
        (binary("encoding='BASE64' bits='8'", "A/\nw="), ""),
        (real("0", "1.5 -2") + "<Gain>2</Gain>", "\"Gain\""),
    ] {
        let recording = open(&at_1_hz(&y_values)).unwrap();
        assert_eq!(
            samples(&recording, 0),
            [Some(1.5), Some(-2.0)],
            "{y_values}"
        );
        let warnings = recording.warnings().concat();
        assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty());
    }
}

#[test]
fn samples_may_count_from_the_record_or_from_their_waveform() {
    let x_values = "<XOffset>00:01:00</XOffset><Duration>2</Duration><SampleRate>1</SampleRate>";
    for from in ["0", "1", "60", "00:01:00", "00:00:00"] {
        let recording = open(&document(x_values, &real(from, "1 2"))).unwrap();
        assert_eq!(samples(&recording, 0), [Some(1.0), Some(2.0)], "{from}");
    }
}

#[test]
fn a_waveform_that_cannot_be_read_is_refused_with_its_place() {
    let hex = |rest: &str| format!("<BinaryData encoding='hex'>{rest}</BinaryData>");
    for (y_values, cause) in [
        (
            real("0", "1 x"),
            "record 1, channel 1: its Data is not a series",
        ),
        (real("soon", "1"), "its From"),
        (real("-5", "1"), "before its Xoffset"),
        (real("1e300", "1"), "100 days"),
        (real("0", "1 2") + &real("1", "3"), "overlap"),
        (hex("<Data>0g</Data>"), "not hexadecimal"),
        (hex("<Data>010203</Data>"), "within a sample"),
        (hex("<Scale>NaN</Scale>"), "Scale"),
        (
            hex(&format!("<To>3</To><Data>{:032}</Data>", 0)),
            "bits attribute",
        ),
    ] {
        let message = open(&at_1_hz(&y_values)).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_missing_rate_names_its_flag_which_supplies_it() {
    let document = document("", &real("0", "1"));
    assert!(
        open(&document)
            .err()
            .unwrap()
            .to_string()
            .contains("--rate")
    );
    let mut hints = Hints::default();
    hints.rate_hz = Some(130.0);
    assert_eq!(
        open_text(&document, hints).unwrap().leads()[0].rate_hz,
        130.0
    );
}

#[test]
fn a_link_is_followed_only_within_the_folder_and_never_from_a_message() {
    let outer = TempDir::new().unwrap();
    let folder = outer.path().join("inner");
    fs::create_dir(&folder).unwrap();
    let outside = outer.path().join("outside.txt");
    fs::write(&outside, "1 2").unwrap();
    fs::write(folder.join("column.txt"), "1\r\n\r\n2\r\n").unwrap();
    fs::write(folder.join("raw"), [1, 0, 2, 0]).unwrap();
    fs::write(folder.join("table.txt"), "0 1\n1 2\n").unwrap();
    let linked = |name: &str| {
        let path = folder.join("r.xml");
        fs::write(&path, at_1_hz(&format!("<FileLink>{name}</FileLink>"))).unwrap();
        Recording::open(path)
    };
    for name in ["column.txt", "raw"] {
        assert_eq!(samples(&linked(name).unwrap(), 0), [Some(1.0), Some(2.0)]);
    }
    for (name, cause) in [
        ("../outside.txt", "outside this one's folder"),
        (outside.to_str().unwrap(), "outside this one's folder"),
        ("absent", "no such file"),
        ("table.txt", "not one row or column"),
        ("raw</FileLink><FileLink>./raw", "another names too"),
    ] {
        let message = linked(name).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let message = at_1_hz("<FileLink>Cargo.toml</FileLink>");
    let message = message
        .replace("ECGRecord", "ECGStudy")
        .replace("RecordData", "RecordChannel");
    let warnings = ecgaware::read(message.as_bytes()).unwrap().warnings;
    assert!(warnings[0].contains("never followed"));
}
