//! EDF and BDF.

mod peers;
mod reading;
mod writing;

use std::{ops::ControlFlow, path::Path};

use sinode_formats::{Format, Lead, Mark, Recording, Tier, WriteOptions};

pub fn made(leads: &[(&str, f64, Vec<f32>)]) -> Recording {
    let mut recording = Recording::new("made");
    for (name, rate_hz, samples) in leads {
        let lead = Lead::new(*name, "uV", *rate_hz, 0);
        recording.add_lead(lead, samples.clone()).unwrap();
    }
    recording
}

pub fn saw(count: usize) -> Vec<f32> {
    (0..count).map(|n| (n % 997) as f32 - 400.0).collect()
}

pub fn samples(recording: &Recording, lead: usize) -> Vec<f32> {
    let mut reader = recording.read_lead(Some(&lead.to_string())).unwrap();
    reader.read_to_end().unwrap()
}

pub fn marks(recording: &Recording) -> Vec<Mark> {
    let marks = recording.tiers.iter().flat_map(Tier::marks);
    marks.map(Result::unwrap).collect()
}

/// Writes the format of the path's extension, and gives the warnings.
fn write(recording: &Recording, path: &Path, pad_gaps: bool) -> String {
    let mut options = WriteOptions::default();
    options.pad_gaps = pad_gaps;
    let format = Format::of_path(path).unwrap();
    let written = recording.write_with(path, format, options, |_| ControlFlow::Continue(()));
    written.unwrap().warnings.join("\n")
}
