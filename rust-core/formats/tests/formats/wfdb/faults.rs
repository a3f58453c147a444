//! Missing, truncated and malformed files give one clear line.

use std::fs;

use proptest::prelude::*;
use sinode_formats::{
    FileErrorKind::{Io, Lead, Malformed, Missing, Truncated, Unsupported},
    Format, Recording, write_whole,
};

use super::assert_says;
use crate::{Fixture, format_16, seeded};

#[test]
fn a_faulty_header_is_refused_with_its_cause() {
    for (header, kind, words) in [
        ("", Truncated, "empty"),
        ("r 2 360\nr.dat 16\n", Truncated, "after 1 of 2"),
        (
            "r 2\nr.dat 16 200 12\nr.dat 16 2",
            Truncated,
            "after 1 of 2",
        ),
        ("r 1\nr.dat 16\nr.dat 16\n", Malformed, "line 3"),
        ("<html>\x1b <b>\x1b", Malformed, "not a number of signals"),
        ("r 99999999\n", Malformed, "limit"),
        ("r 1 -360\nr.dat 16\n", Malformed, "not a sampling rate"),
        ("r 1 130,5\nr.dat 16\n", Malformed, "not a sampling rate"),
        ("r 1 360 1 000\nr.dat 16\n", Malformed, "not a time"),
        ("r 1\nr.dat 16 200,5\n", Malformed, "not a gain"),
        ("r 1\nr.dat 16 NaN\n", Malformed, "not a gain"),
        ("r 2\nr.dat 16\nr.dat 212\n", Malformed, "differ in format"),
        ("r 1 360 5\nr.dat 16\n", Truncated, "4 of 5 samples"),
        ("r 1\nr.dat 16+8\n", Truncated, "no samples"),
        ("r 1\nother.dat 16\n", Missing, "other.dat: the signal file"),
        ("r 1\n../r.dat 16\n", Unsupported, "outside"),
        ("r 1\nr.dat 516\n", Malformed, "FLAC"),
        ("r 1\nr.dat 17\n", Unsupported, "17 is not"),
        ("r/2 1 360 20\na 10\nb 10\n", Missing, "segment's header"),
        ("r/2 1 360 20\na 10\n", Truncated, "1 of 2 segments"),
        ("r/1 1 360 20\n../a 10\n", Unsupported, "outside"),
        ("r/1 1 360 20\nr 20\n", Malformed, "number of signals"),
        ("r/999999999 1\n", Malformed, "limit"),
        ("r 1 360 3\nr.dat 212+4\n", Truncated, "2 of 3 samples"),
        ("r 0\n", Lead, "no signals"),
        ("r 1\nr.dat 16 9/mmHg 12 0 0 0 0 ABP\n", Lead, "0 \"ABP\""),
    ] {
        let error = Fixture::new(header, &[0; 8]).read(None).unwrap_err();
        assert_says(&error, kind, words);
    }
}

#[test]
fn a_wrong_lead_is_answered_with_the_leads_that_there_are() {
    let header = "r 2\nr.dat 16 200 12 0 0 0 0 II\nr.dat 16 9/mmHg 12 0 0 0 0 ABP\n";
    let fixture = Fixture::new(header, &[0; 8]);
    for choice in ["V1", "2", "-1", "ABP"] {
        let error = fixture.read(Some(choice)).unwrap_err();
        assert_says(&error, Lead, "0 \"II\", 1 \"ABP\"");
    }
}

#[test]
fn what_is_no_recording_is_refused() {
    let fixture = Fixture::new("r 1\nr.dat 16\n", &[0; 8]);
    fs::write(fixture.path("alone.dat"), [0; 8]).unwrap();
    for (name, kind, words) in [
        ("absent.hea", Missing, "no such file"),
        ("alone.dat", Unsupported, "give WFDB"),
        ("", Unsupported, "is a folder"),
    ] {
        let error = Recording::open(fixture.path(name)).err().unwrap();
        assert_says(&error, kind, words);
    }
}

#[test]
fn a_file_that_shrinks_while_it_is_read_is_an_error() {
    let fixture = Fixture::new("r 1\nr.dat 16\n", &[0; 80_000]);
    let recording = Recording::open(fixture.path("r")).unwrap();
    let mut reader = recording.read_lead(None).unwrap();
    reader.next().unwrap().unwrap();
    fs::write(fixture.path("r.dat"), [0; 4]).unwrap();
    assert_says(&reader.read_to_end().unwrap_err(), Truncated, "shorter");
    assert!(reader.next().is_none());
}

#[test]
fn a_wrong_checksum_gives_a_warning() {
    for (checksum, warnings) in [(-3, 0), (65533, 0), (0, 0), (4, 1)] {
        let header = format!("r 1 250 2\nr.dat 16 200 16 0 -1 {checksum} 0 II\n");
        let fixture = Fixture::new(header, &format_16(&[-1, -2]));
        let recording = Recording::open(fixture.path("r")).unwrap();
        let mut reader = recording.read_lead(None).unwrap();
        reader.read_to_end().unwrap();
        assert_eq!(reader.warnings().len(), warnings, "{checksum}");
    }
}

#[test]
fn a_failed_write_leaves_everything_as_it_was() {
    let fixture = Fixture::new("old", &[]);
    let (good, bad) = (fixture.path("r.hea"), fixture.path("absent/r.dat"));
    let error = write_whole(&[(&good, b"new"), (&bad, b"new")]).unwrap_err();
    assert_says(&error, Io, "cannot be written");
    assert_eq!(fs::read(good).unwrap(), b"old");
    assert_eq!(fs::read_dir(fixture.path("")).unwrap().count(), 2);
}

#[test]
fn a_missing_signal_file_stops_its_own_lead_and_a_conversion() {
    for (length, warnings) in [(" 2", 0), ("", 1)] {
        let header = format!("r 2 360{length}\nr.dat 16 1/uV\ngone.dat 16 1/uV\n");
        let fixture = Fixture::new(header, &format_16(&[1, 2]));
        assert_eq!(fixture.read(Some("0")).unwrap(), [1.0, 2.0]);
        assert_says(&fixture.read(Some("1")).unwrap_err(), Missing, "gone.dat");
        let recording = Recording::open(fixture.path("r")).unwrap();
        assert_eq!(recording.leads()[1].sample_count, 2);
        assert_eq!(recording.warnings().len(), warnings);
        let error = recording
            .write(fixture.path("out"), Format::Wfdb)
            .unwrap_err();
        assert_says(&error, Missing, "gone.dat: the signal file is missing");
        assert_eq!(fs::read_dir(fixture.path("")).unwrap().count(), 2);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_header_gives_an_error_or_the_promised_number_of_samples(
        header in "r 2 360( [0-9]{1,2}| 18446744073709551615)?\n\
            (r.dat (8|212|310)(x[0-3]|x65535)?(:[0-9]{1,19})?(\\+[0-9]|\\+[0-9]{19})? \
            [0-9]{1,3}(\\(-?[0-9]{1,10}\\))? 12 -?[0-9]{1,9}\n){2}",
        signal in prop::collection::vec(any::<u8>(), 0..400),
    ) {
        let fixture = Fixture::new(header, &signal);
        let opened = Recording::open(fixture.path("r")).and_then(|r| r.read_lead(Some("1")));
        if let Ok(mut reader) = opened {
            prop_assert_eq!(reader.read_to_end().unwrap().len() as u64, reader.sample_count());
        }
    }
}
