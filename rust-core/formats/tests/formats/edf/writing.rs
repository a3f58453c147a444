//! What is particular to writing EDF.

use std::fs;

use sinode_ecg::BeatType;
use sinode_formats::{Details, Lead, Mark, MarkKind, Recording, Tier};
use tempfile::TempDir;

use super::{made, marks, samples, saw, write};
use crate::present;

struct Trip {
    back: Recording,
    warnings: String,
    bytes: Vec<u8>,
    _folder: TempDir,
}

fn trip(recording: &Recording, pad_gaps: bool) -> Trip {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.edf");
    Trip {
        warnings: write(recording, &path, pad_gaps),
        back: Recording::open(&path).unwrap(),
        bytes: fs::read(&path).unwrap(),
        _folder: folder,
    }
}

#[test]
fn gaps_take_no_room_unless_padded_and_never_read_as_signal() {
    let mut signal = saw(100_003);
    for gap in [0..700, 1500..1501, 2000..90_000, 99_000..100_003] {
        signal[gap].fill(f32::NAN);
    }
    let recording = made(&[("II", 250.0, signal.clone())]);
    for (pad_gaps, variant) in [(false, b"EDF+D"), (true, b"EDF+C")] {
        let trip = trip(&recording, pad_gaps);
        assert_eq!(&trip.bytes[192..197], variant);
        assert_eq!(trip.bytes.len() > 40_000, pad_gaps);
        assert_eq!(trip.warnings.contains("--pad-gaps"), !pad_gaps);
        assert_eq!(present(&samples(&trip.back, 0)), present(&signal));
        assert!(trip.back.tiers.is_empty() && trip.back.warnings().is_empty());
        assert_eq!(trip.back.details, Details::default());
    }
}

#[test]
fn leads_keep_their_own_names_rates_and_lengths() {
    let recording = made(&[
        ("Brustwand, über dem Herzen", 130.058_721_3, saw(1000)),
        ("EDF Annotations", 130.058_721_3, saw(10)),
        ("a@@b\n", 260.117_442_6, saw(333)),
        ("a@@b\n", 260.117_442_6, saw(0)),
    ]);
    let trip = trip(&recording, false);
    let shape = |lead: &Lead| (lead.name.clone(), lead.rate_hz, lead.sample_count);
    let shapes = |r: &Recording| r.leads().iter().map(shape).collect::<Vec<_>>();
    assert_eq!(shapes(&trip.back), shapes(&recording));
    assert_eq!(trip.warnings, "");
}

#[test]
fn a_crowd_of_marks_does_not_swell_every_record() {
    let mut recording = made(&[("II", 250.0, saw(150_000))]);
    let beat = |at_s| Mark::new(MarkKind::Beat(BeatType::Normal), at_s);
    let crowd = |from_s| (0..1024).map(move |n| beat(from_s + f64::from(n % 4) / 4.0));
    let all: Vec<_> = [0.0, 300.0, 599.0].into_iter().flat_map(crowd).collect();
    recording.tiers.push(Tier::new(all));
    let trip = trip(&recording, false);
    assert_eq!(marks(&trip.back), marks(&recording));
    assert!(trip.bytes.len() < 350_000, "{}", trip.bytes.len());
}

#[test]
fn a_note_stays_a_note_whatever_it_says() {
    let mut recording = made(&[("II", 250.0, saw(500))]);
    let texts = [
        "V",
        "",
        "Padding, not signal",
        "x@@II",
        "a\x14\0b",
        "comment: c",
        "(AFIB",
    ];
    let note = |(index, text): (usize, &str)| {
        let mut mark = Mark::new(MarkKind::Note(text.into()), index as f64 - 1.0);
        (mark.end_s, mark.comment) = (Some(9.0), Some(text.into()));
        mark.lead = (index % 2 == 0).then_some(0);
        mark
    };
    recording
        .tiers
        .push(Tier::new(texts.into_iter().enumerate().map(note).collect()));
    let trip = trip(&recording, false);
    assert_eq!(marks(&trip.back), marks(&recording));
    assert_eq!(samples(&trip.back, 0), saw(500));
}

#[test]
fn a_wide_signal_keeps_its_sources_step_or_names_the_new_one() {
    let signal: Vec<_> = saw(1000).iter().map(|s| s * 200.0 + 1.0).collect();
    for step in [Some(4.0), None] {
        let mut lead = Lead::new("II", "uV", 250.0, 0);
        lead.step = step;
        let mut recording = Recording::new("made");
        recording.add_lead(lead, signal.clone()).unwrap();
        let trip = trip(&recording, false);
        assert_eq!(samples(&trip.back, 0) == signal, step.is_some());
        assert_eq!(
            trip.warnings.contains("steps of 3.1 uV; BDF"),
            step.is_none()
        );
    }
}

#[test]
fn a_name_that_the_header_cannot_spell_is_told() {
    let mut recording = made(&[("II", 250.0, saw(500))]);
    recording.details.patient.name = Some("Zoë Müller".into());
    let trip = trip(&recording, false);
    assert_eq!(trip.back.details.patient.name.unwrap(), "Zoe Muller");
    assert!(trip.warnings.contains("the patient's name in full"));
}

#[test]
fn other_signals_keep_their_unit_and_values_at_any_magnitude_and_rate() {
    for (scale, rate_hz) in [
        (1e-12, 0.01),
        (0.1, 44_100.0),
        (1e12, 1e6),
        (0.0, 1000.0 / 3.0),
    ] {
        let signal: Vec<f32> = saw(1000).iter().map(|value| value * scale).collect();
        let mut recording = made(&[("II", rate_hz, saw(1000))]);
        let lead = Lead::new("ABP", "°C per litre", rate_hz, 0);
        recording.add_lead(lead, signal.clone()).unwrap();
        let trip = trip(&recording, false);
        let lead = &trip.back.leads()[1];
        assert_eq!((&*lead.unit, lead.rate_hz), ("°C per litre", rate_hz));
        let mut hints = sinode_formats::Hints::default();
        hints.unit = Some(sinode_formats::Unit::Microvolts);
        let back = samples(&Recording::open_with(trip.back.path(), hints).unwrap(), 1);
        assert_eq!(back.len(), signal.len());
        let is_near = |(a, b): (&f32, &f32)| (a - b).abs() <= scale * 0.01;
        assert!(back.iter().zip(&signal).all(is_near), "{scale}");
    }
}
