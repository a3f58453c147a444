//! Files as other programs write them, faults included.

use std::fs;

use sinode_formats::{FileError, FileErrorKind, MarkKind, Recording};
use tempfile::TempDir;

use super::{marks, samples};
use crate::{format_16, present};

const RECORDS: usize = 236;
const RECORD_S: usize = 244;
const SECOND_DIGITAL_MAXIMUM: usize = 256 + 3 * 128 + 8;

/// Records of one second: four samples of `ECG`, four of `spare`, and these annotations.
fn file(variant: &str, lists: &[&str]) -> Vec<u8> {
    let count = lists.len();
    let mut text = format!(
        "{:8}{:80}{:80}",
        0.to_string(),
        "X X X X",
        "Startdate X X X X"
    );
    text += &format!("01.01.8510.00.001024    {variant:44}{count:<8}1       3   ");
    for (width, fields) in [
        (16, ["ECG", "spare", "EDF Annotations"]),
        (80, [""; 3]),
        (8, ["uV", "uV", ""]),
        (8, ["-100"; 3]),
        (8, ["100"; 3]),
        (8, ["-100"; 3]),
        (8, ["100"; 3]),
        (80, [""; 3]),
        (8, ["4", "4", "20"]),
        (32, [""; 3]),
    ] {
        text.extend(fields.map(|field| format!("{field:width$}")));
    }
    let mut bytes = text.into_bytes();
    for list in lists {
        bytes.extend(format_16(&[1, 2, 3, 4, 0, 0, 0, 0]));
        bytes.extend(format!("{:\0<40}", list.replace('|', "\x14")).bytes());
    }
    bytes
}

fn edited(at: usize, text: &[u8]) -> Vec<u8> {
    let mut bytes = file("EDF+C", &["+0||", "+1||"]);
    bytes[at..at + text.len()].copy_from_slice(text);
    bytes
}

fn open(bytes: &[u8]) -> Result<(Recording, TempDir), FileError> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.edf");
    fs::write(&path, bytes).unwrap();
    Ok((Recording::open(path)?, folder))
}

#[test]
fn samples_and_marks_after_a_gap_keep_their_times() {
    let lists = ["+0.5||", "+2||\0+2.25|fall|", "+3||"];
    let (recording, _folder) = open(&file("EDF+D", &lists)).unwrap();
    let record = [1.0, 2.0, 3.0, 4.0].map(Some);
    let expected = [&record[..], &[None; 2], &record, &record].concat();
    assert_eq!(present(&samples(&recording, 0)), expected);
    assert_eq!(marks(&recording)[0].start_s, 1.75);
    assert_eq!(
        recording.details.start.time.unwrap().to_string(),
        "10:00:00.5"
    );
    assert!(recording.warnings().is_empty());
}

#[test]
fn a_jump_in_a_file_that_claims_to_be_continuous_is_told() {
    let (recording, _folder) = open(&file("EDF+C", &["+0||", "+5||"])).unwrap();
    assert!(recording.warnings()[0].starts_with("record 2 "));
}

#[test]
fn a_list_that_runs_on_from_the_records_own_keeps_its_time() {
    let (recording, _folder) = open(&file("EDF+C", &["+0||+0.75|tap|"])).unwrap();
    let [mark] = &marks(&recording)[..] else {
        panic!()
    };
    assert_eq!(
        (&mark.kind, mark.start_s),
        (&MarkKind::Note("tap".into()), 0.75)
    );
}

#[test]
fn an_unused_signal_without_a_range_does_not_spoil_the_rest() {
    let (recording, _folder) = open(&edited(SECOND_DIGITAL_MAXIMUM, b"-100")).unwrap();
    assert_eq!(
        (recording.leads().len(), samples(&recording, 0).len()),
        (1, 8)
    );
    assert!(recording.warnings()[0].contains("\"spare\" is left out"));
}

#[test]
fn a_file_that_is_longer_than_its_header_says_is_read_with_a_warning() {
    for (count, length, warning) in [(b"1 ", 4, "56 bytes after"), (b"-1", 8, "not closed")] {
        let (recording, _folder) = open(&edited(RECORDS, count)).unwrap();
        assert_eq!(samples(&recording, 0).len(), length);
        assert!(recording.warnings()[0].contains(warning));
    }
}

#[test]
fn latin_1_and_decimal_commas_in_the_header_are_understood() {
    let mut bytes = edited(256, b"EKG R\xfccken");
    bytes[256 + 3 * 96] = 0xb5;
    bytes[RECORD_S..][..3].copy_from_slice(b"1,0");
    let (recording, _folder) = open(&bytes).unwrap();
    let lead = &recording.leads()[0];
    assert_eq!(
        (&*lead.name, &*lead.unit, lead.rate_hz),
        ("EKG Rücken", "µV", 4.0)
    );
}

#[test]
fn faulty_files_are_refused_with_their_cause() {
    use FileErrorKind::{Malformed, TooLarge, Truncated};
    for (bytes, kind, cause) in [
        (edited(RECORDS, b"99999999"), Truncated, "after 2 of its"),
        (edited(0, b"0")[..700].to_vec(), Truncated, "header"),
        (edited(RECORD_S, b"NaN"), Malformed, "duration"),
        (edited(RECORD_S, b"0"), Malformed, "no rate"),
        (edited(RECORD_S, b"1e-30"), Malformed, "rate"),
        (edited(RECORD_S, b"1e308"), Malformed, "rate"),
        (edited(252, b"9999"), Malformed, "9999 signals"),
        (file("EDF+D", &["+0||", "+0||"]), Malformed, "record 2"),
        (file("EDF+D", &["+0||", "+inf||"]), Malformed, "record 2"),
        (file("EDF+D", &["+0||", "+99999999||"]), TooLarge, "days"),
    ] {
        let error = open(&bytes).err().unwrap();
        assert_eq!(error.kind(), kind, "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn mit2edf_gives_record_100_and_its_padding_is_no_flat_line() {
    let Some(folder) = sinode_testkit::data("formats") else {
        return;
    };
    let edf = Recording::open(folder.join("edf/mit2edf-100s.edf")).unwrap();
    let wfdb = Recording::open(folder.join("wfdb/100.hea")).unwrap();
    for lead in 0..2 {
        let (ours, theirs) = (samples(&edf, lead), samples(&wfdb, lead));
        let (signal, padding) = ours.split_at(21_600);
        assert_eq!(signal, &theirs[..21_600]);
        assert_eq!(present(padding), [None; 3600]);
    }
    assert_eq!(edf.details.start.date, None);
}

#[test]
fn a_sleep_studys_ecg_is_preferred_to_a_numbered_electrode_and_a_guess_is_told() {
    let chosen = |names: [&str; 2]| {
        let recording = super::made(&names.map(|name| (name, 200.0, vec![1.0])));
        let reader = recording.read_lead(None).unwrap();
        (reader.lead().name.clone(), reader.warnings().len())
    };
    assert_eq!(chosen(["Chin I", "ECG"]), ("ECG".into(), 0));
    assert_eq!(chosen(["Battery V", "V5"]), ("V5".into(), 0));
    assert_eq!(chosen(["MLII", "ECG"]), ("MLII".into(), 0));
    assert_eq!(chosen(["Fp1-A2", "C3-M2"]), ("Fp1-A2".into(), 1));
}

#[test]
fn a_last_record_that_goes_flat_is_told_as_likely_padding() {
    let folder = TempDir::new().unwrap();
    let is_told = |last: [i16; 4]| {
        let mut bytes = file("EDF+C", &["+0||", "+8||"]);
        bytes[RECORD_S] = b'8';
        let at = bytes.len() - 56;
        bytes[at..at + 8].copy_from_slice(&format_16(&last));
        fs::write(folder.path().join("a.edf"), bytes).unwrap();
        let recording = Recording::open(folder.path().join("a.edf")).unwrap();
        assert_eq!(samples(&recording, 0)[7], f32::from(last[3]));
        recording.warnings().join("").contains("padding")
    };
    assert!(is_told([5, 0, 0, 0]));
    assert!(!is_told([5, 0, 1, 0]));
}
