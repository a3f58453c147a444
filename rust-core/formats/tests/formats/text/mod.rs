//! Tables of numbers: the apps' exports, the ways of saving them, time stamps, and writing.

mod apps;
mod saved;
mod stamps;
mod writing;

use std::fs;

use sinode_formats::{FileError, Hints, Recording};
use tempfile::TempDir;

use crate::present;

fn open_as(name: &str, bytes: impl AsRef<[u8]>, hints: Hints) -> Result<Recording, FileError> {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    Recording::open_with(folder.path().join(name), hints)
}

fn open(bytes: impl AsRef<[u8]>) -> Recording {
    open_as("a.csv", bytes, Hints::default()).unwrap()
}

fn refusal(text: &str) -> FileError {
    open_as("a.csv", text, Hints::default()).err().unwrap()
}

fn hints(rate_hz: f64, unit: &str) -> Hints {
    let mut hints = Hints::default();
    (hints.rate_hz, hints.unit) = (Some(rate_hz), unit.parse().ok());
    hints
}

/// The first lead's rate and microvolts.
fn signal(recording: &Recording) -> (f64, Vec<Option<f32>>) {
    let samples = recording.read_lead(Some("0")).unwrap().read_to_end();
    (recording.leads()[0].rate_hz, present(&samples.unwrap()))
}

fn whole(rate_hz: f64, microvolts: &[f32]) -> (f64, Vec<Option<f32>>) {
    (rate_hz, present(microvolts))
}

/// Each gap's first sample and length.
fn gaps(recording: &Recording) -> Vec<(usize, usize)> {
    let (mut gaps, mut at) = (Vec::new(), 0);
    for run in signal(recording)
        .1
        .chunk_by(|a, b| a.is_none() == b.is_none())
    {
        gaps.extend(run[0].is_none().then_some((at, run.len())));
        at += run.len();
    }
    gaps
}

fn warns(recording: &Recording, words: &str) -> bool {
    recording.warnings().iter().any(|w| w.contains(words))
}
