//! Writes a WFDB record of any length piece by piece, with its annotations.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use super::{Annotation, Annotations, format16::Encoder};
use crate::{FileError, FileErrorKind};

/// Writes `NAME.hea`, `NAME.dat` in format 16 and the annotations `NAME.beats`, private to their
/// owner. None appears before [`finish`](Self::finish), and no existing file is replaced.
pub struct RecordWriter {
    encoder: Encoder,
    signal: Part,
    annotations: Part,
    header: Part,
    last_annotated: i64,
}

impl RecordWriter {
    /// A step is 1 µV, unless the signal's largest magnitude passes 32 mV and needs larger ones.
    pub fn create(
        header_path: &Path,
        rate_hz: f64,
        peak_microvolts: f32,
    ) -> Result<Self, FileError> {
        Ok(Self {
            encoder: Encoder::new(header_path, rate_hz, peak_microvolts)?,
            header: Part::create(header_path.to_owned())?,
            signal: Part::create(header_path.with_extension("dat"))?,
            annotations: Part::create(header_path.with_extension("beats"))?,
            last_annotated: 0,
        })
    }

    /// Adds the next samples. NaN is a missing one.
    pub fn add_samples(&mut self, microvolts: &[f32]) -> Result<(), FileError> {
        self.signal.write(&self.encoder.encode(microvolts))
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
        let header = self.encoder.header(lead_name);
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
