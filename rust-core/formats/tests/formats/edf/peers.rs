//! Sinode, edfio and pyEDFlib read the same from the same files.

use std::path::PathBuf;

use serde::Deserialize;
use sinode_ecg::BeatType;
use sinode_formats::{Hints, Mark, MarkKind, Recording, Start, Tier, Unit};
use tempfile::TempDir;

use super::{made, marks, samples, saw, write};

/// The script prints every 37th sample.
const STRIDE: usize = 37;

#[derive(Deserialize)]
struct Read {
    leads: Vec<(String, f64, usize, Vec<f64>)>,
    annotations: Vec<(f64, String)>,
}

fn read_by_peers(jobs: &[(&str, PathBuf)]) -> Option<Vec<Read>> {
    let mut python = sinode_testkit::python("edfio, pyedflib")?;
    python.args(["-c", include_str!("peers.py")]);
    python.args(
        jobs.iter()
            .map(|(by, path)| format!("{by}={}", path.display())),
    );
    let output = python.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
    let lines = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    let all: Vec<Read> = lines.map(Result::unwrap).collect();
    assert_eq!(all.len(), jobs.len());
    Some(all)
}

#[test]
fn sample_files_are_read_as_edfio_reads_them() {
    let Some(folder) = sinode_testkit::data("formats/edf") else {
        return;
    };
    let files = folder.read_dir().unwrap();
    let jobs: Vec<_> = files.map(|file| ("edfio", file.unwrap().path())).collect();
    assert_eq!(jobs.len(), 10);
    for (theirs, (_, path)) in read_by_peers(&jobs).into_iter().flatten().zip(&jobs) {
        let mut hints = Hints::default();
        hints.unit = Some(Unit::Microvolts);
        let ours = Recording::open_with(path, hints).unwrap();
        let name = path.file_name().unwrap().to_str().unwrap();
        assert_eq!(ours.leads().len(), theirs.leads.len(), "{name}");
        for (index, (label, rate_hz, count, values)) in theirs.leads.iter().enumerate() {
            let lead = &ours.leads()[index];
            assert_eq!((&lead.name, lead.sample_count), (label, *count as u64));
            assert!((lead.rate_hz - rate_hz).abs() < 1e-9, "{name}");
            let scale = match &*lead.unit {
                "V" => 1e6,
                "mV" => 1e3,
                _ => 1.0,
            };
            let ours = samples(&ours, index).into_iter().step_by(STRIDE);
            for (a, b) in ours.zip(values.iter().map(|value| value * scale)) {
                let is_padding = name.starts_with("mit2edf") && b < -5120.0 && a.is_nan();
                let is_same = (f64::from(a) - b).abs() <= 1e-3 + b.abs() * 1e-6;
                assert!(is_same || is_padding, "{name} {label}: {a} {b}");
            }
        }
        let ours = marks(&ours);
        if name == "nihonkohden-plusD.edf" {
            // Its lists run on, so that edfio takes onsets for texts.
            let words = theirs.annotations.iter().filter(|a| !a.1.starts_with('+'));
            assert_eq!(ours.len(), words.count(), "{name}: {ours:?}");
            assert!(ours.iter().all(|m| !m.kind.to_string().starts_with('+')));
            continue;
        }
        assert_eq!(ours.len(), theirs.annotations.len(), "{name}");
        for (onset_s, text) in &theirs.annotations {
            let is_it =
                |m: &Mark| (m.start_s - onset_s).abs() < 1e-6 && m.kind.to_string() == *text;
            assert!(ours.iter().any(is_it), "{name}: {text}");
        }
    }
}

#[test]
fn written_files_are_read_by_pyedflib_and_edfio() {
    let folder = TempDir::new().unwrap();
    let mut gapped = saw(9001);
    gapped[2000..6000].fill(f32::NAN);
    let wide = saw(3000).iter().map(|s| s * 150.3).collect();
    let mut cases = [
        ("strap.edf", made(&[("ECG", 130.06, saw(9001))])),
        ("odd.edf", made(&[("ECG", 130.058_721_3, saw(9001))])),
        (
            "two.edf",
            made(&[("I", 513.625, saw(9001)), ("II", 0.5, saw(7))]),
        ),
        ("wide.bdf", made(&[("V1", 250.0, wide)])),
        ("padded.edf", made(&[("II", 250.0, gapped.clone())])),
        ("gaps.edf", made(&[("II", 250.0, gapped)])),
    ];
    let starts = [
        "2024-02-29T23:59:58.25",
        "2137-01-02T03:04:05",
        "1985-01-01T00:00",
    ];
    for ((_, recording), start) in cases.iter_mut().zip(starts) {
        let details = &mut recording.details;
        details.start = Start::from(start.parse::<jiff::civil::DateTime>().unwrap());
        details.patient.name = Some("Zoë \"Ж\"\nMüller ".repeat(9));
        details.patient.birth_date = Some(jiff::civil::date(1951, 5, 2));
        details.id = Some("study 7".repeat(20));
    }
    let beat = |n| Mark::new(MarkKind::Beat(BeatType::Normal), f64::from(n) * 0.01);
    let mut jobs = Vec::new();
    for (name, recording) in &mut cases {
        let note = Mark::new(MarkKind::Note("schwindlig, Ж".into()), 7.5);
        recording.tiers = vec![Tier::new((0..300).map(beat).chain([note]).collect())];
        let path = folder.path().join(&name);
        write(recording, &path, *name == "padded.edf");
        jobs.push(("edfio", path.clone()));
        // pyEDFlib refuses all of EDF+D.
        jobs.extend((*name != "gaps.edf").then_some(("pyedflib", path)));
    }
    for (theirs, (by, path)) in read_by_peers(&jobs).into_iter().flatten().zip(&jobs) {
        let (name, ours) = cases.iter().find(|case| path.ends_with(case.0)).unwrap();
        assert_eq!(theirs.leads.len(), ours.leads().len());
        for (index, (label, rate_hz, count, values)) in theirs.leads.iter().enumerate() {
            let lead = &ours.leads()[index];
            assert_eq!(&lead.name, label);
            assert!((rate_hz / lead.rate_hz - 1.0).abs() < 2e-9, "{by} {name}");
            // edfio joins the records of EDF+D.
            let comparable = if *name == "gaps.edf" {
                2000
            } else {
                lead.sample_count as usize
            };
            assert!(*count >= comparable);
            let ours = samples(ours, index).into_iter().take(comparable);
            for (a, b) in ours.step_by(STRIDE).zip(values) {
                assert!(a.is_nan() || (f64::from(a) - b).abs() <= 0.5, "{by} {name}");
            }
        }
        let times = |text: &str| -> Vec<f64> {
            let found = theirs.annotations.iter().filter(|a| a.1 == text);
            found.map(|a| (a.0 * 1e6).round() / 1e6).collect()
        };
        assert_eq!(times("N").len(), 300, "{by} {name}");
        assert_eq!(times("schwindlig, Ж"), [7.5], "{by} {name}");
        if matches!(*name, "padded.edf" | "gaps.edf") {
            assert_eq!(times("Signal missing"), [8.0]);
            assert_eq!(times("Padding, not signal"), [36.004]);
        }
    }
}
