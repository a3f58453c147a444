//! PhysioNet's annotation files, and what `rdann` prints for them.

use sinode_formats::{Format, MarkKind, Recording, Tier, WaveKind, wfdb::Annotations};
use sinode_testkit::data;

use super::{
    marks,
    public_data::{expected, files},
};
use crate::Fixture;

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

#[test]
fn annotations_come_back_from_marks() {
    let Some(folder) = data("") else {
        return;
    };
    for name in [
        "formats/wfdb/100.atr",
        "formats/wfdb/03700181.gqrsh",
        "mitdb/108.atr",
        "cudb/cu01.atr",
        "svdb/800.atr",
    ] {
        let path = folder.join(name);
        let original = Recording::open(path.with_extension("hea")).unwrap();
        let tier = original
            .tiers
            .iter()
            .find(|t| t.name.as_deref() == path.extension().unwrap().to_str());
        let mut made = super::recording(&[("II", original.leads()[0].rate_hz, &[0.0])]);
        made.tiers.push(Tier::new(marks(tier.unwrap())));
        let fixture = Fixture::new("", &[]);
        made.write(fixture.path("r"), Format::Wfdb).unwrap();
        let back = Annotations::read(fixture.path("r.atr")).unwrap();
        assert!(
            back.list == Annotations::read(&path).unwrap().list,
            "{name}"
        );
    }
}

#[test]
fn the_wave_limits_of_public_databases_become_waves() {
    let (Some(ludb), Some(qtdb)) = (data("ludb"), data("qtdb")) else {
        return;
    };
    let recording = Recording::open(ludb.join("1")).unwrap();
    assert_eq!(recording.tiers.len(), 12);
    let tier = recording
        .tiers
        .iter()
        .find(|tier| tier.name.as_deref() == Some("ii"));
    let waves = marks(tier.unwrap());
    let first = &waves[0];
    assert_eq!(
        (waves.len(), &first.kind, first.lead),
        (16, &MarkKind::Wave(WaveKind::Qrs), Some(1))
    );
    assert_eq!(
        (first.start_s, first.peak_s, first.end_s),
        (1.288, Some(1.324), Some(1.364))
    );
    // Its T waves have no onset.
    let waves = marks(&Recording::open(qtdb.join("sel16265")).unwrap().tiers[1]);
    assert_eq!(waves.len(), 90);
    assert!(
        waves
            .iter()
            .all(|wave| wave.end_s.is_some() && wave.comment.is_none())
    );
    assert_eq!(
        (&waves[2].kind, waves[2].peak_s),
        (&MarkKind::Wave(WaveKind::T), Some(waves[2].start_s))
    );
}
