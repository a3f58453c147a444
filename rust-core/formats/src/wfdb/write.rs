//! Writes one lead as a WFDB record in format 16.

use std::path::Path;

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
    let refuse = |message| {
        Err(FileError::new(
            FileErrorKind::Malformed,
            header_path,
            message,
        ))
    };
    let file_name = header_path.file_name().and_then(|name| name.to_str());
    let name = file_name.and_then(|name| name.strip_suffix(".hea"));
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
    let Some(name) = name.filter(|name| !name.is_empty() && name.chars().all(is_allowed)) else {
        return refuse("a WFDB header is NAME.hea; use only letters, digits, _ and - in NAME");
    };
    if !(rate_hz.is_finite() && rate_hz > 0.0) || microvolts.is_empty() {
        return refuse("a WFDB record needs samples, and a sampling rate above zero");
    }
    let finite = microvolts.iter().filter(|sample| sample.is_finite());
    let peak = finite.fold(1.0, |peak: f64, &sample| peak.max(f64::from(sample.abs())));
    let step = (peak / f64::from(i16::MAX)).ceil();
    let store = |&sample: &f32| {
        if sample.is_finite() {
            (f64::from(sample) / step).round() as i16
        } else {
            i16::MIN
        }
    };
    let stored: Vec<i16> = microvolts.iter().map(store).collect();
    let checksum = stored.iter().copied().fold(0, i16::wrapping_add);
    let (count, gain, first) = (stored.len(), 1000.0 / step, stored[0]);
    let lead_name = lead_name.replace(char::is_control, " ");
    let header = format!(
        "{name} 1 {rate_hz} {count}\n{name}.dat 16 {gain}/mV 16 0 {first} {checksum} 0 {lead_name}\n"
    );
    let bytes: Vec<u8> = stored.into_iter().flat_map(i16::to_le_bytes).collect();
    write_whole(&[
        (&header_path.with_extension("dat"), &bytes),
        (header_path, header.as_bytes()),
    ])
}
