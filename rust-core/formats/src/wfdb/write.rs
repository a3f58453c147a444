//! Writes one lead as a WFDB record in format 16.

use std::path::Path;

use super::format16::Encoder;
use crate::{FileError, FileErrorKind, write_whole};

/// Writes `NAME.hea`, which is `header_path`, and `NAME.dat` beside it. NaN is a missing sample.
///
/// A step is 1 µV, unless the signal passes ±32 mV and needs larger ones to fit.
pub fn write_record(
    header_path: &Path,
    lead_name: &str,
    rate_hz: f64,
    microvolts: &[f32],
) -> Result<(), FileError> {
    let finite = microvolts.iter().filter(|sample| sample.is_finite());
    let peak = finite.fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    let mut encoder = Encoder::new(header_path, rate_hz, peak)?;
    if microvolts.is_empty() {
        let message = "a WFDB record needs samples";
        return Err(FileError::new(
            FileErrorKind::Malformed,
            header_path,
            message,
        ));
    }
    let bytes = encoder.encode(microvolts);
    let header = encoder.header(lead_name);
    write_whole(&[
        (&header_path.with_extension("dat"), &bytes),
        (header_path, header.as_bytes()),
    ])
}
