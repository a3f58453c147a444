//! Annotation files as tiers of marks, and back.

use std::fs;

use sinode_ecg::{BeatType, SignalQuality};
use sinode_formats::{
    FileErrorKind::Truncated,
    Format, Mark,
    MarkKind::{self, Beat, Note, Quality, Rhythm, Symbol, Wave},
    Recording, Tier, WaveKind,
    wfdb::{Annotation, Annotations},
};

use super::{assert_says, marks, recording, round_trip};
use crate::{Fixture, format_16};

const HEADER: &str = "r 1 100 2\nr.dat 16 1/uV\n";

/// Each annotation as its sample, symbol and text.
fn file(annotations: &[(i64, char, &str)]) -> Vec<u8> {
    let list = annotations.iter().map(|&(sample, symbol, text)| {
        let mut annotation = Annotation::new(sample, symbol).unwrap();
        annotation.text = text.into();
        annotation
    });
    Annotations {
        rate_hz: None,
        list: list.collect(),
    }
    .to_bytes()
}

fn mark(kind: MarkKind, start_s: f64, peak_s: Option<f64>, end_s: Option<f64>) -> Mark {
    let mut mark = Mark::new(kind, start_s);
    (mark.peak_s, mark.end_s) = (peak_s, end_s);
    mark
}

fn read(bytes: &[u8]) -> Vec<Mark> {
    let fixture = Fixture::new(HEADER, &[0; 4]);
    fs::write(fixture.path("r.atr"), bytes).unwrap();
    marks(&Recording::open(fixture.path("r")).unwrap().tiers[0])
}

#[test]
fn annotation_files_are_told_from_other_files_by_their_content() {
    let beats = file(&[(5, 'N', "")]);
    // Even the signal file could pass for annotations.
    let fixture = Fixture::new("r 1 100 2\nr.sig 16\n", &beats);
    let slow_signal = format_16(&[5, 7, 1030, 9, 4, 0]);
    for (name, bytes) in [
        ("r.sig", &beats[..]),
        ("r.mine", &beats),
        ("r.atr", &beats),
        ("r2.atr", &beats),
        ("r.log", b"N at sample 5\n"),
        ("r.raw", &slow_signal),
        ("r.nil", &[0; 64]),
    ] {
        fs::write(fixture.path(name), bytes).unwrap();
    }
    fs::create_dir(fixture.path("r.qrs")).unwrap();
    let tiers = Recording::open(fixture.path("r")).unwrap().tiers;
    let names: Vec<_> = tiers.into_iter().flat_map(|tier| tier.name).collect();
    assert_eq!(names, ["atr", "mine"]);
}

#[test]
fn a_damaged_annotation_file_stops_a_conversion_but_not_an_analysis() {
    let fixture = Fixture::new(HEADER, &format_16(&[1, 2]));
    fs::write(fixture.path("r.atr"), &file(&[(5, 'N', "")])[..2]).unwrap();
    assert_eq!(fixture.read(None).unwrap(), [1.0, 2.0]);
    let recording = Recording::open(fixture.path("r")).unwrap();
    let error = recording
        .write(fixture.path("out"), Format::Wfdb)
        .unwrap_err();
    assert_says(&error, Truncated, "r.atr: ends early");
}

#[test]
fn a_rhythm_change_is_no_beat_and_time_may_step_back() {
    let marks = read(&file(&[
        (300, 'V', ""),
        (100, '+', "(AFIB"),
        (200, '~', ""),
    ]));
    let kinds = [
        Rhythm("AFIB".into()),
        Quality(SignalQuality::Good),
        Beat(BeatType::VentricularPremature),
    ];
    let expected: Vec<_> = (1..)
        .zip(kinds)
        .map(|(s, kind)| Mark::new(kind, f64::from(s)))
        .collect();
    assert_eq!(marks, expected);
}

#[test]
fn brackets_make_waves_and_what_is_left_over_stays_as_it_is() {
    let symbols = "(p)(V)t)(p(u".chars().chain(['N', 't', '(']);
    let annotations: Vec<_> = (0..)
        .zip(symbols)
        .map(|(n, symbol)| (n * 100, symbol, ""))
        .collect();
    let marks = read(&file(&annotations));
    let expected = [
        mark(Wave(WaveKind::P), 0.0, Some(1.0), Some(2.0)),
        mark(Wave(WaveKind::Qrs), 3.0, Some(4.0), Some(5.0)),
        Mark::new(Beat(BeatType::VentricularPremature), 4.0),
        mark(Wave(WaveKind::T), 6.0, Some(6.0), Some(7.0)),
        mark(Wave(WaveKind::P), 8.0, Some(9.0), None),
        mark(Wave(WaveKind::U), 10.0, Some(11.0), None),
        Mark::new(Beat(BeatType::Normal), 12.0),
        Mark::new(Symbol('t'), 13.0),
        Mark::new(Symbol('('), 14.0),
    ];
    assert_eq!(marks, expected);
}

#[test]
fn marks_of_every_kind_come_back_also_where_they_overlap() {
    let mut list = vec![
        mark(Rhythm("AFIB".into()), 0.0, None, Some(9.0)),
        mark(Rhythm("VT".into()), 0.5, None, Some(3.0)),
        Mark::new(Note("felt \"faint\" <é>\n".into()), 0.75),
        mark(Wave(WaveKind::Qrs), 1.0, Some(1.06), Some(1.1)),
        Mark::new(Beat(BeatType::Normal), 1.04),
        mark(Wave(WaveKind::T), 1.2, Some(1.3), Some(1.5)),
        mark(Wave(WaveKind::P), 1.25, None, Some(1.45)),
        Mark::new(Beat(BeatType::Paced), 1.27),
        mark(Quality(SignalQuality::Unreadable), 2.0, None, Some(4.0)),
        Mark::new(Quality(SignalQuality::Noisy), 4.0),
        Mark::new(Symbol('['), 5.0),
    ];
    for index in [1, 2, 4, 6, 8] {
        list[index].comment = Some(format!("comment {index}"));
    }
    for leads in [[None; 3], [Some(0); 3], [None, Some(0), Some(1)]] {
        for (index, mark) in list.iter_mut().enumerate() {
            mark.lead = leads[index % 3];
        }
        let mut made = recording(&[("I", 50.0, &[0.0]), ("II", 100.0, &[0.0; 2])]);
        made.tiers.push(Tier::new(list.clone()));
        let (_fixture, back, warnings) = round_trip(&made);
        assert_eq!(marks(&back.tiers[0]), list);
        assert_eq!(warnings, [""; 0]);
    }
}

#[test]
fn each_tier_gets_a_file_and_keeps_its_name_and_author() {
    let mut made = recording(&[("II", 100.0, &[0.0])]);
    let names = [
        None,
        Some("café's/own"),
        Some("dat"),
        Some("ii"),
        Some("II"),
    ];
    for name in names {
        let mut tier = Tier::new(vec![Mark::new(Symbol('x'), 0.0)]);
        (tier.name, tier.author) = (name.map(Into::into), name.map(str::to_uppercase));
        made.tiers.push(tier);
    }
    let (fixture, back, _) = round_trip(&made);
    assert!(fixture.path("r.atr2").exists() && fixture.path("r.ii").exists());
    let names: Vec<_> = back
        .tiers
        .iter()
        .flat_map(|tier| tier.name.as_deref())
        .collect();
    assert_eq!(names, ["atr", "café's/own", "dat", "II", "ii"]);
    assert_eq!(back.tiers[2].author.as_deref(), Some("DAT"));
    assert!(back.tiers.iter().all(|tier| marks(tier)[0].lead.is_none()));
}

#[test]
fn what_an_annotation_cannot_hold_is_named() {
    let wave = |start_s| mark(Wave(WaveKind::T), start_s, None, Some(3.0));
    for (list, words) in [
        (vec![Mark::new(Note("x".repeat(256)), 1.0)], "255 bytes"),
        (vec![Mark::new(Note("## mine".into()), 0.0)], "##"),
        (
            vec![mark(Note("walk".into()), 1.0, None, Some(2.0))],
            "ends of notes",
        ),
        (vec![Mark::new(Symbol('x'), f64::INFINITY)], "far outside"),
        (vec![wave(1.0), wave(2.0)], "overlap"),
    ] {
        let mut made = recording(&[("II", 100.0, &[0.0])]);
        made.tiers.push(Tier::new(list));
        let warnings = round_trip(&made).2.concat();
        assert!(warnings.contains(words), "{warnings}");
    }
}

#[test]
fn the_annotations_of_an_overwritten_record_are_warned_of() {
    let fixture = Fixture::new(HEADER, &[0; 4]);
    for name in ["r.atr", "r.qrs"] {
        fs::write(fixture.path(name), file(&[(5, 'N', "")])).unwrap();
    }
    let mut made = recording(&[("II", 100.0, &[0.0])]);
    made.tiers.push(Tier::new(Vec::new()));
    let warnings = made
        .write(fixture.path("r"), Format::Wfdb)
        .unwrap()
        .warnings;
    assert!(
        matches!(&warnings[..], [only] if only.contains("r.qrs")),
        "{warnings:?}"
    );
}
