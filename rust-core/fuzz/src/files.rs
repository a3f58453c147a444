//! Reads the input as a recording, and converts what could be read.
#![allow(clippy::unwrap_used, reason = "a fuzz target reports by panicking")]

use std::{fs, path::Path};

use sinode_formats::{Format, Hints, Recording, Unit, ecgaware};

/// An input is the main file, and then up to two that lie beside it, each after this line.
const SEPARATOR: &[u8] = b"\n--next file--\n";
const NAMES: [&str; 3] = ["r", "r.dat", "r.atr"];
/// A few bytes may rightly describe months of gap, and reading those is slow but no finding.
const MOST_SAMPLES: u64 = 20_000;

pub fn read_and_convert(bytes: &[u8]) {
    let _ = ecgaware::read(bytes);
    let folder = tempfile::tempdir().unwrap();
    let mut rest = bytes;
    for name in NAMES {
        let end = rest.windows(SEPARATOR.len()).position(|w| w == SEPARATOR);
        fs::write(folder.path().join(name), &rest[..end.unwrap_or(rest.len())]).unwrap();
        let Some(end) = end else { break };
        rest = &rest[end + SEPARATOR.len()..];
    }
    let hints = bytes
        .len()
        .is_multiple_of(2)
        .then(all_hints)
        .unwrap_or_default();
    let Ok(recording) = Recording::open_with(folder.path().join(NAMES[0]), hints) else {
        return;
    };
    let leads = recording.leads();
    if leads.iter().map(|lead| lead.sample_count).sum::<u64>() > MOST_SAMPLES {
        return;
    }
    if let Ok(mut reader) = recording.read_lead(None)
        && let Ok(samples) = reader.read_to_end()
    {
        assert_eq!(samples.len() as u64, reader.sample_count());
    }
    for tier in &recording.tiers {
        for mark in tier.marks().map_while(Result::ok) {
            let mut times_s = [Some(mark.start_s), mark.end_s, mark.peak_s]
                .into_iter()
                .flatten();
            assert!(times_s.all(f64::is_finite), "{mark:?}");
            assert!(mark.lead.is_none_or(|lead| lead < leads.len()), "{mark:?}");
        }
    }
    let format = Format::ALL[bytes.len() / 2 % Format::ALL.len()];
    convert(&recording, folder.path(), format);
}

/// Whatever is written must open again.
fn convert(recording: &Recording, folder: &Path, format: Format) {
    let path = folder.join("out").with_extension(format.extension());
    if recording.write(&path, format).is_ok() {
        // A table of one row cannot tell its rate.
        if let Err(error) = Recording::open_with(&path, all_hints()) {
            panic!("what was written as {format} does not open: {error}");
        }
    }
}

fn all_hints() -> Hints {
    let mut hints = Hints::default();
    (hints.rate_hz, hints.unit) = (Some(130.0), Some(Unit::Microvolts));
    hints
}
