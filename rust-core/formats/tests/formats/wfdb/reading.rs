//! Reading headers and signals, on records made here.

use std::fs;

use sinode_formats::{Hints, Recording, Unit};

use crate::{Fixture, format_16, present};

const TWO_LEADS: &str = "r 2 360 2\n\
    r.dat 16 2(10)/µV 16 0 12 26 0 Lead II\n\
    r.dat 16 200 11 1024 1024 2248 0 V5\n";

fn two_leads(header: impl AsRef<[u8]>) -> Fixture {
    Fixture::new(header, &format_16(&[12, 1024, 14, 1224]))
}

#[test]
fn a_record_opens_by_its_header_its_signal_file_or_its_name() {
    let fixture = two_leads(TWO_LEADS);
    fs::create_dir(fixture.path("r")).unwrap();
    for name in ["r.hea", "r.dat", "r"] {
        let recording = Recording::open(fixture.path(name)).unwrap();
        assert_eq!(recording.path(), fixture.path("r.hea"));
        assert_eq!(recording.name().to_str(), Some("r"));
    }
}

#[test]
fn a_header_is_recognised_by_its_content() {
    let fixture = two_leads(TWO_LEADS);
    fs::rename(fixture.path("r.hea"), fixture.path("saved.txt")).unwrap();
    let recording = Recording::open(fixture.path("saved.txt")).unwrap();
    assert_eq!(recording.leads()[1].name, "V5");
}

#[test]
fn a_lead_is_chosen_by_name_in_any_case_or_by_index() {
    let fixture = two_leads(TWO_LEADS);
    for choice in [None, Some("lead ii"), Some("0")] {
        assert_eq!(fixture.read(choice).unwrap(), [1.0, 2.0]);
    }
    // With no baseline of its own, V5's is its ADC zero.
    for choice in ["v5", "1"] {
        assert_eq!(fixture.read(Some(choice)).unwrap(), [0.0, 1000.0]);
    }
}

#[test]
fn the_default_lead_is_the_first_ecg() {
    for (signals, expected) in [
        (["200/mmHg ABP", "200 RESP", "200 MCL1"], "MCL1"),
        (["200 Fp1", "200 EEG V1", "200 ECG2"], "ECG2"),
        (["200/NU PLETH", "200 Resp. Imp.", "200 chest"], "chest"),
        (["200 CM5", "200 V5", "200 II"], "CM5"),
    ] {
        let lines = signals.map(|s| format!("r.dat 16 {}\n", s.replacen(' ', " 16 0 0 0 0 ", 1)));
        let fixture = Fixture::new(format!("r 3\n{}", lines.concat()), &[0; 6]);
        let recording = Recording::open(fixture.path("r")).unwrap();
        assert_eq!(recording.read_lead(None).unwrap().lead().name, expected);
    }
}

#[test]
fn a_header_reads_the_same_however_it_was_saved() {
    let utf_16 = |to_bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        let text = format!("\u{feff}{TWO_LEADS}");
        text.encode_utf16().flat_map(to_bytes).collect()
    };
    let edited = |from, to| TWO_LEADS.replace(from, to).into_bytes();
    for header in [
        format!("\u{feff}{TWO_LEADS}").into_bytes(),
        utf_16(u16::to_le_bytes),
        utf_16(u16::to_be_bytes),
        TWO_LEADS.chars().map(|letter| letter as u8).collect(),
        TWO_LEADS.trim_end().into(),
        edited("\n", "\r\n"),
        edited("\n", "\r"),
        edited("\n", " \n\n  # a note\n"),
        edited(" ", " \t"),
        edited("µV", "uv"),
        edited("2(10)/µV", "2e0/µV(10)"),
        edited("360 2", "3.6e2/24000(3) 2 05-Feb-2020 11:39:16"),
        edited("360 2", "360 2 8:26:04 1994"),
        edited("360 2", "360"),
    ] {
        let fixture = two_leads(&header);
        let text = String::from_utf8_lossy(&header);
        assert_eq!(fixture.read(Some("Lead II")).unwrap(), [1.0, 2.0], "{text}");
        let recording = Recording::open(fixture.path("r")).unwrap();
        assert_eq!(recording.leads()[0].rate_hz, 360.0, "{text}");
    }
}

#[test]
fn every_format_gives_its_values_and_its_missing_sample() {
    // Each holds 1, -2 and the lowest value, and 212 ends within a group.
    let formats: [(&str, &[u8]); 10] = [
        ("16", &[1, 0, 0xfe, 0xff, 0, 0x80]),
        ("16+3", &[9, 9, 9, 1, 0, 0xfe, 0xff, 0, 0x80]),
        ("24", &[1, 0, 0, 0xfe, 0xff, 0xff, 0, 0, 0x80]),
        ("32", &[1, 0, 0, 0, 0xfe, 0xff, 0xff, 0xff, 0, 0, 0, 0x80]),
        ("61", &[0, 1, 0xff, 0xfe, 0x80, 0]),
        ("80", &[0x81, 0x7e, 0]),
        ("160", &[1, 0x80, 0xfe, 0x7f, 0, 0]),
        ("212", &[1, 0xf0, 0xfe, 0, 0x08]),
        ("310", &[2, 0, 0xfc, 0x87]),
        ("311", &[1, 0xf8, 0x0f, 0x20]),
    ];
    for (format, bytes) in formats {
        let fixture = Fixture::new(format!("r 1\nr.dat {format} 1/uV\n"), bytes);
        let samples = present(&fixture.read(None).unwrap());
        assert_eq!(samples, [Some(1.0), Some(-2.0), None], "format {format}");
    }
    let differences = Fixture::new("r 1\nr.dat 8 1/uV 10 0 300\n", &[0, 5, 0x80]);
    assert_eq!(differences.read(None).unwrap(), [300.0, 305.0, 177.0]);
}

#[test]
fn samples_a_frame_multiply_the_rate_and_skew_leaves_the_end_missing() {
    let header = "r 2 125 2\nr.dat 16x2 1/uV\nr.dat 16:1 1/uV\n";
    let fixture = Fixture::new(header, &format_16(&[1, 2, 10, 3, 4, 20]));
    assert_eq!(fixture.read(Some("0")).unwrap(), [1.0, 2.0, 3.0, 4.0]);
    let skewed = fixture.read(Some("1")).unwrap();
    assert_eq!(present(&skewed), [Some(20.0), None]);
    let recording = Recording::open(fixture.path("r")).unwrap();
    assert_eq!(recording.leads()[0].rate_hz, 250.0);
}

#[test]
fn hints_fill_in_only_what_the_file_leaves_out() {
    let mut hints = Hints::default();
    (hints.rate_hz, hints.unit) = (Some(130.0), Some(Unit::Microvolts));
    let read = |header: &str| {
        let fixture = Fixture::new(header, &format_16(&[7]));
        let recording = Recording::open_with(fixture.path("r"), hints).unwrap();
        let mut reader = recording.read_lead(Some("0")).unwrap();
        let first = reader.read_to_end().unwrap()[0];
        (reader.lead().rate_hz, first, reader.warnings().len())
    };
    assert_eq!(read("r 1\nr.dat 16 1/adu\n"), (130.0, 7.0, 0));
    assert_eq!(read("r 1 360\nr.dat 16 1/mV\n"), (360.0, 7000.0, 2));
}

#[test]
fn the_start_is_read_in_any_spelling_and_never_guessed() {
    for (moment, date, time, warnings) in [
        ("8:26:04 26/10/1994", "1994-10-26", "08:26:04", 0),
        ("16:57:09.25 3/1/2137", "2137-01-03", "16:57:09.25", 0),
        ("05-Feb-2020 11:39:16", "2020-02-05", "11:39:16", 0),
        ("0:0:0 2020-02-05", "2020-02-05", "00:00:00", 0),
        ("5:7", "", "00:05:07", 0),
        ("0:0:0 0/0/0", "", "", 0),
        ("8:26:04 1994", "", "08:26:04", 1),
        ("8:26:04 26/10/94", "", "08:26:04", 1),
        ("25:00:00 31/02/1994", "", "", 1),
    ] {
        let fixture = two_leads(TWO_LEADS.replace("360 2", &format!("360 2 {moment}")));
        let recording = Recording::open(fixture.path("r")).unwrap();
        let start = recording.details.start;
        assert_eq!(start.date, date.parse().ok(), "{moment}");
        assert_eq!(start.time, time.parse().ok(), "{moment}");
        assert_eq!(recording.warnings().len(), warnings, "{moment}");
    }
}

#[test]
fn comments_of_other_programs_stay_comments() {
    let comments = [
        "69 M 1085",
        "Sex: Male",
        "<age>: 28",
        "patient sex: ?",
        "lead: 7",
    ];
    let lines = comments.map(|comment| format!("#{comment}\n")).concat();
    let fixture = two_leads(format!("{TWO_LEADS}{lines}# patient id: 12\n"));
    let details = Recording::open(fixture.path("r")).unwrap().details;
    assert_eq!(details.comments, comments);
    assert_eq!(
        (details.patient.sex, details.patient.id),
        (None, Some("12".into()))
    );
}

#[test]
fn comments_and_the_counter_are_passed_on_as_they_came() {
    let header = TWO_LEADS.replace("360", "360/24000(3)") + "# age: 81\n";
    let fixture = two_leads(header);
    let (copy, _, _) = super::round_trip(&Recording::open(fixture.path("r")).unwrap());
    let header = fs::read_to_string(copy.path("r.hea")).unwrap();
    assert!(
        header.ends_with("# Counter frequency: 24000(3)\n# age: 81\n"),
        "{header}"
    );
}

#[test]
fn a_lead_knows_its_step() {
    let recording = Recording::open(two_leads(TWO_LEADS).path("r")).unwrap();
    let steps: Vec<_> = recording.leads().iter().map(|lead| lead.step).collect();
    assert_eq!(steps, [Some(0.5), Some(0.005)]);
}

#[test]
fn the_default_rate_and_gain_are_not_taken_silently() {
    let fixture = Fixture::new("r 1\nr.dat 16 0\n", &format_16(&[1, 2]));
    let recording = Recording::open(fixture.path("r.hea")).unwrap();
    assert!(recording.warnings()[0].contains("--rate"));
    assert!(recording.warnings()[1].contains("no gain"));
}
