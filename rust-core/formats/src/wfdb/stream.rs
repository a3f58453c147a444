//! Writes a WFDB record of any length piece by piece, with its annotations.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use super::{Annotation, Annotations};
use crate::{FileError, FileErrorKind};

/// Writes `NAME.hea`, `NAME.dat` in format 16 and the annotations `NAME.beats`, private to their
/// owner. None appears before [`finish`](Self::finish), and no existing file is replaced.
pub struct RecordWriter {
    name: String,
    rate_hz: f64,
    microvolts_per_step: f64,
    signal: Part,
    annotations: Part,
    header: Part,
    count: u64,
    first: Option<i16>,
    checksum: i16,
    last_annotated: i64,
}

impl RecordWriter {
    /// A step is 1 µV, unless the signal's largest magnitude passes 32 mV and needs larger ones.
    pub fn create(
        header_path: &Path,
        rate_hz: f64,
        peak_microvolts: f32,
    ) -> Result<Self, FileError> {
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
            header: Part::create(header_path.to_owned())?,
            signal: Part::create(header_path.with_extension("dat"))?,
            annotations: Part::create(header_path.with_extension("beats"))?,
            count: 0,
            first: None,
            checksum: 0,
            last_annotated: 0,
        })
    }

    /// Adds the next samples. NaN is a missing one.
    pub fn add_samples(&mut self, microvolts: &[f32]) -> Result<(), FileError> {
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
        self.signal.write(&bytes)
    }

    /// Adds the next annotations of its one signal, in the order of time.
    pub fn add_annotations(&mut self, mut list: Vec<Annotation>) -> Result<(), FileError> {
        // The file holds steps in time, so a piece is a file that starts at the one before.
        let origin = self.last_annotated;
        for annotation in &mut list {
            self.last_annotated = annotation.sample;
            annotation.sample -= origin;
        }
        let rate_hz = None;
        let bytes = Annotations { rate_hz, list }.to_bytes();
        self.annotations.write(&bytes[..bytes.len() - END.len()])
    }

    /// Gives the files their names, the header last.
    pub fn finish(mut self, lead_name: &str) -> Result<(), FileError> {
        let (name, rate_hz, count, checksum) =
            (&self.name, self.rate_hz, self.count, self.checksum);
        let (gain, first) = (1000.0 / self.microvolts_per_step, self.first.unwrap_or(0));
        let lead_name = lead_name.replace(char::is_control, " ");
        let header = format!(
            "{name} 1 {rate_hz} {count}\n{name}.dat 16 {gain}/mV 16 0 {first} {checksum} 0 {lead_name}\n"
        );
        self.header.write(header.as_bytes())?;
        self.annotations.write(&END)?;
        let parts = [self.signal, self.annotations, self.header];
        for Part { path, file } in &parts {
            let synced = file.as_file().sync_all();
            synced.map_err(|error| FileError::writing(path, &error))?;
        }
        for Part { path, file } in parts {
            let named = file.persist_noclobber(&path);
            named.map_err(|failure| FileError::writing(&path, &failure.error))?;
        }
        Ok(())
    }
}

/// What ends an annotation file.
const END: [u8; 2] = [0, 0];

/// One of the files, under a temporary name.
struct Part {
    path: PathBuf,
    file: NamedTempFile,
}

impl Part {
    fn create(path: PathBuf) -> Result<Self, FileError> {
        if path.symlink_metadata().is_ok() {
            let message = "already exists; choose another name, or remove it first";
            return Err(FileError::new(FileErrorKind::Unsupported, &path, message));
        }
        let folder = path.parent().filter(|folder| *folder != Path::new(""));
        match NamedTempFile::new_in(folder.unwrap_or(Path::new("."))) {
            Ok(file) => Ok(Self { path, file }),
            // Its own text would name the temporary file.
            Err(error) => Err(FileError::writing(&path, &io::Error::from(error.kind()))),
        }
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        let written = self.file.as_file_mut().write_all(bytes);
        written.map_err(|error| FileError::writing(&self.path, &error))
    }
}
