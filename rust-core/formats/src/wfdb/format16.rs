//! One lead as WFDB stores it in format 16, and the header that describes it.

use std::path::Path;

use crate::{FileError, FileErrorKind};

/// Encodes samples piece by piece, and keeps what the header must say of them.
pub(super) struct Encoder {
    name: String,
    rate_hz: f64,
    microvolts_per_step: f64,
    count: u64,
    first: Option<i16>,
    checksum: i16,
}

impl Encoder {
    /// A step is 1 µV, unless the signal's largest magnitude passes 32 mV and needs larger ones.
    pub fn new(header_path: &Path, rate_hz: f64, peak_microvolts: f32) -> Result<Self, FileError> {
        let refuse = |message| FileError::new(FileErrorKind::Malformed, header_path, message);
        let file_name = header_path.file_name().and_then(|name| name.to_str());
        let name = file_name.and_then(|name| name.strip_suffix(".hea"));
        let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
        let Some(name) = name.filter(|name| !name.is_empty() && name.chars().all(is_allowed))
        else {
            return Err(refuse(
                "a WFDB header is NAME.hea; use only letters, digits, _ and - in NAME",
            ));
        };
        if !(rate_hz.is_finite() && rate_hz > 0.0) {
            return Err(refuse("a WFDB record needs a sampling rate above zero"));
        }
        Ok(Self {
            name: name.to_owned(),
            rate_hz,
            microvolts_per_step: (f64::from(peak_microvolts.max(1.0)) / f64::from(i16::MAX)).ceil(),
            count: 0,
            first: None,
            checksum: 0,
        })
    }

    /// The bytes of the next samples. NaN is a missing one.
    pub fn encode(&mut self, microvolts: &[f32]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(2 * microvolts.len());
        for &sample in microvolts {
            let stored = if sample.is_finite() {
                ((f64::from(sample) / self.microvolts_per_step).round() as i16).max(-i16::MAX)
            } else {
                i16::MIN
            };
            self.first.get_or_insert(stored);
            self.checksum = self.checksum.wrapping_add(stored);
            bytes.extend(stored.to_le_bytes());
        }
        self.count += microvolts.len() as u64;
        bytes
    }

    /// The header for all that has been encoded.
    pub fn header(&self, lead_name: &str) -> String {
        let (name, rate_hz, count, checksum) =
            (&self.name, self.rate_hz, self.count, self.checksum);
        let (gain, first) = (1000.0 / self.microvolts_per_step, self.first.unwrap_or(0));
        let lead_name = lead_name.replace(char::is_control, " ");
        format!(
            "{name} 1 {rate_hz} {count}\n{name}.dat 16 {gain}/mV 16 0 {first} {checksum} 0 {lead_name}\n"
        )
    }
}
