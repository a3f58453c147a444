//! The reader against PhysioNet's files, and against what `rdsamp` prints for them.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use flate2::read::GzDecoder;
use sinode_formats::{FileErrorKind, Recording};
use sinode_testkit::data;

use super::{marks, round_trip, samples};
use crate::{Fixture, present};

pub(super) fn expected(folder: &Path, name: &str) -> String {
    let file = File::open(folder.join("expected").join(name)).unwrap();
    if name.ends_with(".gz") {
        io::read_to_string(GzDecoder::new(file)).unwrap()
    } else {
        io::read_to_string(file).unwrap()
    }
}

pub(super) fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|e| e.unwrap().path());
    let matching = paths.filter(|path| path.extension().is_some_and(|e| e == extension));
    matching.collect()
}

/// A record, the expected file, the row at which that starts, and for each of its columns the
/// lead, the value of zero volts and the value of a millivolt.
type Case<'a> = (&'a str, &'a str, usize, &'a [(usize, f64, f64)]);

#[test]
fn signals_match_rdsamp() {
    let Some(folder) = data("formats/wfdb") else {
        return;
    };
    let plain = |count, gain| (0..count).map(|lead| (lead, 0.0, gain)).collect::<Vec<_>>();
    let a103l = [(0, 0.0, 7247.0), (1, 0.0, 10520.0)];
    let cases: [Case; 12] = [
        ("flacformats", "record-flac.gz", 0, &plain(3, 200.0)),
        (
            "multi-segment/fixed1/v102s",
            "record-multi-fixed-c.gz",
            70_000,
            &[(1, 0.0, 1.0), (0, 0.0, 1.0), (3, 0.0, 1.0)],
        ),
        ("test01_00s", "record-1a", 0, &plain(4, 100.0)),
        ("a103l", "record-1c.gz", 20_000, &a103l),
        ("a103l-no-len", "record-1c.gz", 20_000, &a103l),
        ("3000003_0003", "record-1d", 125, &[(1, 0.0, 1.0)]),
        ("binformats", "record-1f.gz", 0, &plain(10, 200.0)),
        ("100", "record-2b", 1, &[(1, 1024.0, 200.0)]),
        ("100-no-len", "record-2b", 1, &[(1, 1024.0, 200.0)]),
        ("100_3chan", "record-2c", 0, &plain(3, 1.0)),
        ("310derive", "record-2d", 2, &plain(2, 200.0)),
        ("311derive", "record-2e", 1, &plain(1, 1.0)),
    ];
    for (record, name, start, columns) in cases {
        let recording = folder.join(record);
        for (index, &(lead, zero, gain)) in columns.iter().enumerate() {
            let column = column(&expected(&folder, name), index).into_iter();
            let millivolts: Vec<_> = column.map(|value| (value - zero) / gain).collect();
            assert_same(&samples(&recording, lead)[start..], &millivolts, record);
        }
    }
}

#[test]
fn skew_and_samples_a_frame_match_rdsamp() {
    let Some(folder) = data("formats/wfdb") else {
        return;
    };
    // In high resolution, rdsamp repeats the samples of the slower signals.
    let record = folder.join("test01_00s_skewframe");
    let table = expected(&folder, "record-4d.gz");
    for (lead, step) in [(0, 2), (1, 1), (2, 2)] {
        let millivolts: Vec<_> = column(&table, lead).into_iter().step_by(step).collect();
        assert_same(&samples(&record, lead), &millivolts, "skewframe");
    }
    // Otherwise it prints each frame's mean, as a whole number of steps.
    let assert_means = |ours: &[f32], per_frame: usize, theirs: Vec<f64>, gain: f64| {
        assert!(theirs.len() > 3000 && ours.len() >= theirs.len() * per_frame);
        for (frame, steps) in ours.chunks(per_frame).zip(theirs) {
            let sum: f64 = frame
                .iter()
                .map(|&s| (f64::from(s) * gain / 1e3).round())
                .sum();
            let mean = sum / per_frame as f64;
            assert!((mean - steps).abs() < 1.0, "{mean}, not {steps}");
        }
    };
    let table = expected(&folder, "record-4a");
    for (lead, per_frame) in [(0, 1), (1, 2), (2, 1)] {
        assert_means(
            &samples(&record, lead),
            per_frame,
            column(&table, lead),
            100.0,
        );
    }
    let (record, table) = (folder.join("03700181"), expected(&folder, "record-4c.gz"));
    let steps = column(&table, 0)
        .into_iter()
        .map(|mv| (mv * 2963.77).round());
    assert_means(&samples(&record, 0)[4000..], 4, steps.collect(), 2963.77);
    assert_same(&samples(&record, 2)[1000..], &column(&table, 1), "RESP");
    let (plain, skewed) = (
        samples(&folder.join("100"), 1),
        samples(&folder.join("100skew"), 1),
    );
    assert!(plain[3..] == skewed[..plain.len() - 3]);
}

#[test]
fn segments_match_rdsamp() {
    let Some(folder) = data("formats/wfdb") else {
        return;
    };
    let record = folder.join("multi-segment/041s/041s");
    let table = expected(&folder, "record-multi-fixed-d.gz");
    let columns = [
        (3, 4, -1600.0, 20.0),
        (2, 1, 0.0, 2000.0),
        (1, 1, 0.0, 2000.0),
    ];
    for (index, (lead, step, zero, gain)) in columns.into_iter().enumerate() {
        let column = column(&table, index).into_iter().step_by(step);
        let value = |value| {
            if value == -2048.0 {
                f64::NAN
            } else {
                (value - zero) / gain
            }
        };
        let values: Vec<_> = column.map(value).collect();
        assert_same(&samples(&record, lead), &values, "041s");
    }

    // Only the first segments of this record are at hand.
    let (from, name) = (
        folder.join("multi-segment/p000878"),
        "p000878-2137-10-26-16-57.hea",
    );
    let whole = Recording::open(from.join(name)).unwrap();
    assert_eq!(
        whole.details.start.local(),
        "2137-10-26T16:57:09".parse().ok()
    );
    let error = whole.read_lead(None).err().unwrap();
    assert!(error.to_string().contains("3269321_0003"), "{error}");
    let text = fs::read_to_string(from.join(name)).unwrap();
    let first: Vec<_> = text.lines().skip(1).take(4).collect();
    let fixture = Fixture::new(format!("r/4 4 125\n{}\n", first.join("\n")), &[]);
    for path in [files(&from, "hea"), files(&from, "dat")].concat() {
        fs::copy(&path, fixture.path("").join(path.file_name().unwrap())).unwrap();
    }
    let table = expected(&folder, "record-multi-variable-d");
    for (lead, zero, gain) in [(0, -128.0, 255.0), (1, -64.0, 127.0)] {
        let value = |value| {
            if value == -128.0 {
                f64::NAN
            } else {
                (value - zero) / gain
            }
        };
        let values: Vec<_> = column(&table, lead).into_iter().map(value).collect();
        assert_same(
            &samples(&fixture.path("r"), lead)[3550..],
            &values,
            "p000878",
        );
    }
}

#[test]
fn a_damaged_flac_file_is_an_error() {
    let Some(path) = data("formats/wfdb/flacformats.d1") else {
        return;
    };
    let bytes = fs::read(path).unwrap();
    let read = |bytes: &[u8]| Fixture::new("r 1 200 499\nr.dat 516\n", bytes).read(None);
    let whole = present(&read(&bytes).unwrap());
    for place in (0..bytes.len()).step_by(7) {
        assert!(read(&bytes[..place]).is_err(), "{place}");
        let mut damaged = bytes.clone();
        damaged[place] ^= 0x55;
        assert!(
            read(&damaged)
                .ok()
                .is_none_or(|ours| present(&ours) == whole),
            "{place}"
        );
    }
}

#[test]
fn a_record_written_as_wfdb_again_is_the_same() {
    let Some(folder) = data("") else {
        return;
    };
    for name in [
        "formats/wfdb/a103l",
        "formats/wfdb/flacformats",
        "formats/wfdb/test01_00s_skewframe",
        "formats/wfdb/multi-segment/041s/041s",
        "ludb/1",
    ] {
        let recording = Recording::open(folder.join(name)).unwrap();
        let (_fixture, back, warnings) = round_trip(&recording);
        assert_eq!(warnings, [""; 0], "{name}");
        assert_eq!(
            (back.leads(), &back.details),
            (recording.leads(), &recording.details)
        );
        for lead in 0..back.leads().len() {
            let [ours, theirs] = [&back, &recording].map(|r| present(&samples(r.path(), lead)));
            assert!(ours == theirs, "{name}, lead {lead}");
        }
        let tiers = |r: &Recording| -> Vec<_> {
            r.tiers
                .iter()
                .map(|tier| (tier.name.clone(), marks(tier)))
                .collect()
        };
        assert_eq!(tiers(&back), tiers(&recording), "{name}");
    }
}

fn column(table: &str, index: usize) -> Vec<f64> {
    let cells = table.lines().map(|row| row.split_whitespace().nth(index));
    let value = |cell: &str| {
        if cell == "-" {
            f64::NAN
        } else {
            cell.parse().unwrap()
        }
    };
    cells.map(|cell| value(cell.unwrap())).collect()
}

fn assert_same(microvolts: &[f32], millivolts: &[f64], record: &str) {
    assert!(!millivolts.is_empty() && microvolts.len() >= millivolts.len());
    for (row, (&ours, &theirs)) in microvolts.iter().zip(millivolts).enumerate() {
        let error = (f64::from(ours) / 1e3 - theirs).abs();
        let is_same = error <= 1e-8 + theirs.abs() * 1e-7 || (ours.is_nan() && theirs.is_nan());
        assert!(is_same, "{record}, row {row}: {ours} µV, not {theirs} mV");
    }
}

#[test]
fn records_that_end_within_a_group_match_their_checksums() {
    let Some(folder) = data("formats/wfdb") else {
        return;
    };
    for (record, count) in [
        ("310derive_2", 1020),
        ("310derive_3", 1018),
        ("311derive_2", 1020),
        ("311derive_3", 1019),
        ("311derive_4", 1018),
        ("03700181", 300_000),
    ] {
        let recording = Recording::open(folder.join(record)).unwrap();
        let mut reader = recording.read_lead(None).unwrap();
        assert_eq!(reader.read_to_end().unwrap().len(), count, "{record}");
        assert_eq!(reader.warnings(), [""; 0], "{record}");
    }
}

#[test]
fn every_public_record_opens_on_an_ecg_lead() {
    let with_signal = "mitdb svdb vfdb cudb noise qtdb ludb cinc2015 cinc2017";
    for database in with_signal.split(' ') {
        let Some(folder) = data(database) else {
            continue;
        };
        let headers = files(&folder, "hea");
        assert!(!headers.is_empty(), "{database}");
        for header in headers {
            let recording = Recording::open(&header).unwrap();
            let reader = recording.read_lead(None).unwrap();
            assert_eq!(reader.lead(), &recording.leads()[0], "{header:?}");
            assert!(reader.duration_s() >= 8.0, "{header:?}");
        }
    }
}

#[test]
fn a_record_without_its_signal_file_opens_and_says_what_it_lacks() {
    let Some(folder) = data("nsrdb-beats") else {
        return;
    };
    let recording = Recording::open(folder.join("18184")).unwrap();
    let error = recording.read_lead(None).err().unwrap();
    assert_eq!(error.kind(), FileErrorKind::Missing);
}
