//! Tests of the formats crate through its public interface.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

mod aecg;
mod cardioml;
mod ecgaware;
mod ecgml;
mod edf;
mod fhir;
mod hand_written;
mod round_trips;
mod text;
mod wfdb;
mod xml_support;

use std::{fs, path::PathBuf};

use proptest::test_runner::{Config, RngSeed};
use sinode_formats::{FileError, Recording};
use tempfile::TempDir;

/// A record `r` in a folder of its own.
struct Fixture(TempDir);

impl Fixture {
    fn new(header: impl AsRef<[u8]>, signal: &[u8]) -> Self {
        let fixture = Self(TempDir::new().unwrap());
        fs::write(fixture.path("r.hea"), header).unwrap();
        fs::write(fixture.path("r.dat"), signal).unwrap();
        fixture
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, lead: Option<&str>) -> Result<Vec<f32>, FileError> {
        let recording = Recording::open(self.path("r.hea"))?;
        recording.read_lead(lead)?.read_to_end()
    }
}

fn format_16(samples: &[i16]) -> Vec<u8> {
    samples.iter().flat_map(|s| s.to_le_bytes()).collect()
}

/// Samples with `None` for NaN, so that they can be compared.
fn present(microvolts: &[f32]) -> Vec<Option<f32>> {
    let samples = microvolts.iter();
    samples.map(|&s| (!s.is_nan()).then_some(s)).collect()
}

fn seeded() -> Config {
    Config {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
