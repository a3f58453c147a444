//! WFDB records and annotation files.

mod annotations;
mod faults;
mod findings;
mod public_annotations;
mod public_data;
mod reading;
mod segments;
mod tiers;
mod writing;

use sinode_formats::{FileError, FileErrorKind, Format, Lead, Mark, Recording, Tier};

use crate::Fixture;

#[track_caller]
fn assert_says(error: &FileError, kind: FileErrorKind, words: &str) {
    let message = error.to_string();
    assert!(message.contains(words), "{message}");
    assert!(!message.contains(char::is_control), "{message:?}");
    assert_eq!(error.kind(), kind, "{message}");
}

/// A recording of leads in microvolts, each with its name and rate.
fn recording(leads: &[(&str, f64, &[f32])]) -> Recording {
    let mut recording = Recording::new("made");
    for &(name, rate_hz, samples) in leads {
        let lead = Lead::new(name, "uV", rate_hz, 0);
        recording.add_lead(lead, samples.to_vec()).unwrap();
    }
    recording
}

/// A recording written as the record `r` and opened again, with the warnings.
fn round_trip(recording: &Recording) -> (Fixture, Recording, Vec<String>) {
    let fixture = Fixture::new("", &[]);
    let written = recording.write(fixture.path("r"), Format::Wfdb).unwrap();
    let back = Recording::open(fixture.path("r.hea")).unwrap();
    (fixture, back, written.warnings)
}

fn marks(tier: &Tier) -> Vec<Mark> {
    tier.marks().map(Result::unwrap).collect()
}

/// A lead in microvolts. A signal that is no voltage is read as if it were in millivolts.
fn samples(path: &std::path::Path, lead: usize) -> Vec<f32> {
    let mut hints = sinode_formats::Hints::default();
    hints.unit = Some(sinode_formats::Unit::Millivolts);
    let recording = Recording::open_with(path, hints).unwrap();
    let mut reader = recording.read_lead(Some(&lead.to_string())).unwrap();
    let samples = reader.read_to_end().unwrap();
    assert_eq!(samples.len() as u64, reader.sample_count());
    samples
}
