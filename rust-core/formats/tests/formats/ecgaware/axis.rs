//! The heart rate and the electrical axis that are computed for a report.

use std::{fs, path::Path};

use sinode_ecg::BeatType;
use sinode_formats::*;
use tempfile::TempDir;

fn report(recording: &Recording) -> Report {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.xml");
    recording.write(&path, Format::EcgAware).unwrap();
    let mut reports = Recording::open(path).unwrap().details.reports;
    reports.pop().unwrap_or_default()
}

/// Bigeminy at 75 bpm with a gap, as the leads of Einthoven's triangle see it. The ventricular
/// beats point the other way.
fn heart(degrees: f64, names: &[&str]) -> Recording {
    let toward = |electrode: f64| (degrees - electrode).to_radians().cos();
    let (right, left, foot) = (toward(-150.0), toward(-30.0), toward(90.0));
    let mut recording = Recording::new("made");
    for &name in names {
        let gain = match name {
            "I" | "V1" => left - right,
            "Lead II" => foot - right,
            "iii" => foot - left,
            "aVR" => right - (left + foot) / 2.0,
            _ => foot - (left + right) / 2.0,
        };
        let samples = (0..2000).map(|n: i32| {
            let size = if n / 200 % 2 == 0 { 60.0 } else { -150.0 };
            let qrs = f64::from(10 - (n % 200 - 100).abs()).max(0.0) * size;
            if (800..1200).contains(&n) {
                f32::NAN
            } else {
                (300.0 + gain * qrs) as f32
            }
        });
        let lead = Lead::new(name, "uV", 250.0, 0);
        recording.add_lead(lead, samples.collect()).unwrap();
    }
    let beats = [0, 1, 2, 3, 6, 7, 8, 9].map(|index| {
        let kind = [BeatType::Normal, BeatType::VentricularPremature][index % 2];
        Mark::new(MarkKind::Beat(kind), 0.4 + 0.8 * index as f64)
    });
    recording.tiers.push(Tier::new(beats.into()));
    recording
}

#[test]
fn a_known_axis_is_found_from_any_two_limb_leads() {
    for names in [&["I", "aVF"][..], &["Lead II", "iii"], &["aVR", "I", "iii"]] {
        for degrees in [-120.0, -45.0, 5.0, 60.0, 110.0] {
            let report = report(&heart(degrees, names));
            assert_eq!(report.axis_degrees, Some(degrees), "{names:?}");
            assert_eq!(report.heart_rate_bpm, Some(75.0));
        }
    }
}

#[test]
fn no_axis_is_made_up_and_a_given_one_stands() {
    assert_eq!(report(&heart(60.0, &["V1", "Lead II"])).axis_degrees, None);
    let mut recording = heart(60.0, &["I", "aVF"]);
    let mut given = Report::default();
    (given.axis_degrees, given.heart_rate_bpm) = (Some(5.0), Some(50.0));
    recording.details.reports.push(given.clone());
    assert_eq!(report(&recording), given);
    (recording.tiers, recording.details) = Default::default();
    assert_eq!(report(&recording), Report::default());
}

#[test]
fn limb_leads_that_contradict_each_other_are_named() {
    let folder = TempDir::new().unwrap();
    for (third, is_named) in [("aVF", false), ("aVL", true)] {
        // This heart gives aVF's signal under either name.
        let recording = heart(60.0, &["I", "Lead II", third]);
        let written = recording.write(folder.path().join("r.xml"), Format::EcgAware);
        let warnings = written.unwrap().warnings.concat();
        assert_eq!(warnings.contains("contradict"), is_named);
    }
}

/// A record with lead II's wave limits. LUDB's headers scale each lead to its own range, which
/// distorts the axis, while the stored numbers share one scale.
fn in_one_scale(header: &Path, into: &Path) -> Recording {
    for extension in ["dat", "ii"] {
        let file = header.with_extension(extension);
        fs::copy(&file, into.join(file.file_name().unwrap())).unwrap();
    }
    let text = fs::read_to_string(header).unwrap();
    let lines = text.lines().map(|line| {
        let gain = line.split(' ').find(|word| word.ends_with("/mV"));
        gain.map_or(line.to_owned(), |gain| line.replace(gain, "1000/mV"))
    });
    let path = into.join(header.file_name().unwrap());
    fs::write(&path, Vec::from_iter(lines).join("\n")).unwrap();
    Recording::open(path).unwrap()
}

#[test]
fn the_axis_follows_the_cardiologists_classes_in_ludb() {
    let Some(folder) = sinode_testkit::data("ludb") else {
        return;
    };
    let copies = TempDir::new().unwrap();
    let medians = ["left axis deviation", "normal", "vertical"].map(|class| {
        let words = format!("axis of the heart: {class}");
        let headers = (1..=200).map(|number| folder.join(format!("{number}.hea")));
        let headers = headers.filter(|h| fs::read_to_string(h).is_ok_and(|t| t.contains(&words)));
        let records = headers.take(5).map(|h| in_one_scale(&h, copies.path()));
        let mut axes = Vec::from_iter(records.map(|r| report(&r).axis_degrees.unwrap()));
        axes.sort_by(f64::total_cmp);
        axes[2]
    });
    // The usual limits of a normal axis in this grading are 30° and 70°.
    let [left, normal, vertical] = medians;
    assert!(
        left < 30.0 && (30.0..70.0).contains(&normal) && vertical > normal,
        "{medians:?}"
    );
}
