//! What is written in any format comes back from it.

use std::{fs, ops::ControlFlow};

use proptest::{prelude::*, test_runner::TestRunner};
use sinode_ecg::{BeatType, SignalQuality};
use sinode_formats::*;
use tempfile::TempDir;

use crate::seeded;

/// Each format with each of its choices.
fn targets() -> Vec<(Format, WriteOptions)> {
    let mut targets: Vec<_> = Format::ALL
        .iter()
        .map(|&f| (f, WriteOptions::default()))
        .collect();
    let mut padded = WriteOptions::default();
    padded.pad_gaps = true;
    targets.push((Format::Edf, padded));
    for samples in [
        SampleEncoding::Base64,
        SampleEncoding::Hex,
        SampleEncoding::Link,
    ] {
        let mut options = WriteOptions::default();
        options.samples = samples;
        targets.extend([(Format::EcgAware, options), (Format::EcgMl, options)]);
    }
    targets
}

struct Trip {
    back: Recording,
    warnings: String,
    _folder: TempDir,
}

fn trip(recording: &Recording, (format, options): (Format, WriteOptions)) -> Trip {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r").with_extension(format.extension());
    let written = recording.write_with(&path, format, options, |_| ControlFlow::Continue(()));
    let warnings = written.unwrap_or_else(|e| panic!("{format}: {e}")).warnings;
    Trip {
        back: Recording::open(&path).unwrap_or_else(|e| panic!("{format}: {e}")),
        warnings: warnings.join("\n"),
        _folder: folder,
    }
}

fn recording(rate_hz: f64, leads: &[Vec<f32>]) -> Recording {
    let mut recording = Recording::new("made");
    let names = [
        "I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6",
    ];
    for (name, samples) in names.into_iter().zip(leads) {
        let lead = Lead::new(name, "uV", rate_hz, 0);
        recording.add_lead(lead, samples.clone()).unwrap();
    }
    recording
}

/// Leads of one length, with gaps in all of them and in single ones.
fn any_leads() -> impl Strategy<Value = Vec<Vec<f32>>> {
    let count = prop_oneof![4 => 1..3_usize, 1 => 3..=12_usize];
    let peak = prop_oneof![Just(2_000.0_f32), Just(32_000.0), Just(100_000.0)];
    (count, 2..700_usize, peak).prop_flat_map(|(count, length, peak)| {
        let lead = prop::collection::vec(-peak..peak, length);
        let gap = (0..=count, 0..length, prop_oneof![Just(1), 1..400_usize]);
        let parts = (
            prop::collection::vec(lead, count),
            prop::collection::vec(gap, 0..4),
        );
        parts.prop_map(move |(mut leads, gaps)| {
            for (only, start, gap) in gaps {
                for (index, lead) in leads.iter_mut().enumerate() {
                    if only == count || only == index {
                        lead[start..length.min(start + gap)].fill(f32::NAN);
                    }
                }
            }
            // A lead keeps a sample or two, wherever the gaps fell.
            leads.iter_mut().for_each(|lead| lead[length / 2] = 7.0);
            leads
        })
    })
}

#[test]
fn samples_come_back_to_the_microvolt_with_their_gaps_and_rate() {
    let rates = prop::sample::select(vec![130.0, 130.06, 250.0, 360.0, 513.625, 1000.0]);
    for target in targets() {
        let mut runner = TestRunner::new(ProptestConfig {
            cases: 24,
            max_shrink_iters: 100,
            ..seeded()
        });
        let result = runner.run(&(rates.clone(), any_leads()), |(rate_hz, leads)| {
            let original = recording(rate_hz, &leads);
            let Trip {
                back,
                warnings,
                _folder,
            } = trip(&original, target);
            prop_assert_eq!(back.leads().len(), leads.len());
            for (index, before) in leads.iter().enumerate() {
                let mut reader = back.read_lead(Some(&index.to_string())).unwrap();
                prop_assert_eq!(&reader.lead().name, &original.leads()[index].name);
                // Under a tenth of a second a day.
                prop_assert!((reader.lead().rate_hz / rate_hz - 1.0).abs() < 1e-6);
                let after = reader.read_to_end().unwrap();
                prop_assert_eq!(after.len(), before.len());
                let is_wide = before.iter().any(|sample| sample.abs() > 32_000.0);
                let is_coarse = target.0 == Format::Edf && is_wide && warnings.contains("BDF");
                let within = if is_coarse { 2.0 } else { 0.51 };
                for (a, b) in before.iter().zip(after) {
                    prop_assert!(
                        (a - b).abs() <= within || a.is_nan() && b.is_nan(),
                        "{a} {b}"
                    );
                }
            }
            Ok(())
        });
        if let Err(error) = result {
            panic!("{target:?}: {:.600}", error.to_string());
        }
    }
}

#[test]
fn annotations_come_back_or_are_named_in_a_warning() {
    let mut marks = Vec::new();
    for (index, &kind) in BeatType::ALL.iter().enumerate() {
        let time_s = 1.0 + index as f64;
        marks.push(Mark::new(MarkKind::Beat(kind), time_s));
        for (kind, onset_s) in [
            (WaveKind::P, -0.2),
            (WaveKind::Qrs, -0.04),
            (WaveKind::T, 0.2),
        ] {
            let mut wave = Mark::new(MarkKind::Wave(kind), time_s + onset_s);
            (wave.peak_s, wave.end_s) = (Some(wave.start_s + 0.04), Some(wave.start_s + 0.1));
            marks.push(wave);
        }
    }
    marks.extend([
        Mark::new(MarkKind::Rhythm("AFIB".into()), 2.5),
        Mark::new(MarkKind::Quality(SignalQuality::Noisy), 3.5),
        Mark::new(MarkKind::Quality(SignalQuality::Unreadable), 4.5),
        Mark::new(MarkKind::Quality(SignalQuality::Good), 5.5),
        Mark::new(MarkKind::Symbol('x'), 6.5),
        Mark::new(MarkKind::Note("=felt <faint> & \"dizzy\", Ж".into()), 7.5),
    ]);
    let mut original = recording(250.0, &[vec![10.0; 5000], vec![20.0; 5000]]);
    original.tiers.push(Tier::new(marks.clone()));
    for &format in Format::ALL {
        let trip = trip(&original, (format, WriteOptions::default()));
        let tiers = trip.back.tiers.iter();
        let back: Vec<_> = tiers.flat_map(Tier::marks).map(Result::unwrap).collect();
        let near = |a: Option<f64>, b: Option<f64>| match (a, b) {
            (Some(a), Some(b)) => (a - b).abs() < 0.0041,
            _ => a == b,
        };
        for mark in &marks {
            let mut same_kind = back.iter().filter(|other| other.kind == mark.kind);
            let found = same_kind.find(|other| near(Some(other.start_s), Some(mark.start_s)));
            let is_wave = matches!(mark.kind, MarkKind::Wave(_));
            let is_told = |what| is_wave && trip.warnings.contains(what);
            let is_kept = found.map_or(is_told("wave"), |found| {
                (near(found.end_s, mark.end_s) || !is_wave || is_told("wave"))
                    && (near(found.peak_s, mark.peak_s) || is_told("peak"))
            });
            assert!(
                is_kept,
                "{format}: {mark:?} became {found:?}; {}",
                trip.warnings
            );
        }
        assert!(back.len() <= marks.len(), "{format} invents marks");
    }
}

#[test]
fn an_interrupted_conversion_leaves_what_was_there() {
    let original = recording(250.0, &[vec![5.0; 40_000]]);
    for (format, options) in targets() {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("r").with_extension(format.extension());
        fs::write(&path, "before").unwrap();
        let stop_late = |share| {
            if share > 0.8 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let error = original
            .write_with(&path, format, options, stop_late)
            .unwrap_err();
        assert_eq!(error.kind(), FileErrorKind::Interrupted, "{format}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{format}");
        assert_eq!(fs::read(&path).unwrap(), b"before");
    }
}

#[test]
fn a_format_is_known_by_its_content_whatever_the_name() {
    let original = recording(130.0, &[vec![5.0; 260]]);
    for &format in Format::ALL {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("r").with_extension(format.extension());
        original.write(&path, format).unwrap();
        let renamed = path.with_file_name("download.bin");
        fs::rename(&path, &renamed).unwrap();
        let back = Recording::open(&renamed).unwrap_or_else(|e| panic!("{format}: {e}"));
        assert_eq!(
            back.read_lead(None).unwrap().read_to_end().unwrap(),
            [5.0; 260]
        );
    }
}

#[test]
fn a_lead_is_found_without_its_prefix() {
    let mut recording = Recording::new("made");
    for name in ["ECG III", "ECG II", "Lead V1"] {
        let lead = Lead::new(name, "uV", 130.0, 0);
        recording.add_lead(lead, vec![0.0]).unwrap();
    }
    for (choice, name) in [("ii", "ECG II"), ("V1", "Lead V1")] {
        assert_eq!(recording.read_lead(Some(choice)).unwrap().lead().name, name);
    }
}

#[test]
fn an_absurd_value_is_not_clipped_in_silence() {
    let original = recording(130.0, &[vec![1e25, -1e25, 0.0]]);
    for format in [Format::Aecg, Format::CardioMl, Format::Fhir] {
        let trip = trip(&original, (format, WriteOptions::default()));
        let back = trip.back.read_lead(None).unwrap().read_to_end().unwrap();
        assert!((back[0] / 1e25 - 1.0).abs() < 1e-5, "{format}: {back:?}");
    }
}
