//! The reader against PhysioNet's files, and against what `rdsamp` and `rdann` print for them.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use flate2::read::GzDecoder;
use sinode_formats::{FileErrorKind, Recording, wfdb::Annotations};
use sinode_testkit::data;

fn expected(folder: &Path, name: &str) -> String {
    let file = File::open(folder.join("expected").join(name)).unwrap();
    if name.ends_with(".gz") {
        io::read_to_string(GzDecoder::new(file)).unwrap()
    } else {
        io::read_to_string(file).unwrap()
    }
}

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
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
    let cases: [Case; 10] = [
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
        let recording = Recording::open(folder.join(record)).unwrap();
        for (index, &(lead, zero, gain)) in columns.iter().enumerate() {
            let column = column(&expected(&folder, name), index).into_iter();
            let millivolts: Vec<_> = column.map(|value| (value - zero) / gain).collect();
            assert_same(&read(&recording, lead)[start..], &millivolts, record);
        }
    }
}

#[test]
fn skew_and_samples_a_frame_match_rdsamp() {
    let Some(folder) = data("formats/wfdb") else {
        return;
    };
    // In high resolution, rdsamp repeats the samples of the slower signals.
    let recording = Recording::open(folder.join("test01_00s_skewframe")).unwrap();
    let table = expected(&folder, "record-4d.gz");
    for (lead, step) in [(0, 2), (1, 1), (2, 2)] {
        let millivolts: Vec<_> = column(&table, lead).into_iter().step_by(step).collect();
        assert_same(&read(&recording, lead), &millivolts, "skewframe");
    }
    let recording = Recording::open(folder.join("03700181")).unwrap();
    let table = expected(&folder, "record-4c.gz");
    assert_same(&read(&recording, 2)[1000..], &column(&table, 1), "RESP");
}

fn read(recording: &Recording, lead: usize) -> Vec<f32> {
    let mut reader = recording.read_lead(Some(&lead.to_string())).unwrap();
    reader.read_to_end().unwrap()
}

fn column(table: &str, index: usize) -> Vec<f64> {
    let cells = table.lines().map(|row| row.split_whitespace().nth(index));
    cells.map(|cell| cell.unwrap().parse().unwrap()).collect()
}

fn assert_same(microvolts: &[f32], millivolts: &[f64], record: &str) {
    assert!(!millivolts.is_empty() && microvolts.len() >= millivolts.len());
    for (row, (&ours, &theirs)) in microvolts.iter().zip(millivolts).enumerate() {
        let error = (f64::from(ours) / 1e3 - theirs).abs();
        let is_same = error <= 1e-8 + theirs.abs() * 1e-7;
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
fn annotations_match_rdann() {
    let Some(folder) = data("formats/wfdb") else {
        return;
    };
    for (file, name) in [
        ("100.atr", "ann-1"),
        ("12726.anI", "ann-2"),
        ("1003.atr", "ann-3"),
    ] {
        let annotations = Annotations::read(folder.join(file)).unwrap().list;
        let table = expected(&folder, name);
        assert_eq!(annotations.len(), table.lines().count(), "{file}");
        for (a, row) in annotations.iter().zip(table.lines()) {
            let (sample, symbol, text) = (a.sample, a.symbol().unwrap(), &a.text);
            let (subtype, channel, number) = (a.subtype, a.channel, a.number);
            let ours = format!("{sample} {symbol} {subtype} {channel} {number} {text}");
            let theirs: Vec<_> = row.split_whitespace().skip(1).collect();
            assert_eq!(ours.trim_end(), theirs.join(" "), "{file}");
        }
    }
    let huge = Annotations::read(folder.join("huge.qrs")).unwrap();
    assert_eq!(huge.list[0].sample, 10_000_000_000);
    let fine = Annotations::read(folder.join("03700181.gqrsh")).unwrap();
    assert_eq!(fine.rate_hz, Some(500.0));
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

#[test]
fn every_public_annotation_file_is_read() {
    let kinds = "mitdb.atr svdb.atr vfdb.atr cudb.atr qtdb.atr qtdb.q1c ludb.ii afdb-beats.atr \
        afdb-beats.qrs nsrdb-beats.atr bxb.osea";
    for (database, extension) in kinds.split(' ').filter_map(|kind| kind.split_once('.')) {
        let Some(folder) = data(database) else {
            continue;
        };
        let paths = files(&folder, extension);
        assert!(!paths.is_empty(), "{database}");
        for path in paths {
            let annotations = Annotations::read(&path).unwrap();
            assert!(!annotations.list.is_empty(), "{path:?}");
        }
    }
}
