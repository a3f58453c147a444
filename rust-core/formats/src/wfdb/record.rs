//! Finds a WFDB record's header from whichever of its names the user gave.

use std::path::{Path, PathBuf};

use super::{
    header::{self, Header},
    signal::SignalReader,
};
use crate::{
    FileError, FileErrorKind, Hints, Lead, Recording, decode, files,
    samples::{Samples, Signal},
};

const LARGEST_HEADER_BYTES: u64 = 1 << 20;
const RECOGNISED_WITHIN_BYTES: u64 = 1 << 14;
const DEFAULT_RATE_HZ: f64 = 250.0;

pub(crate) struct Record {
    path: PathBuf,
    header: Header,
    rate_hz: f64,
}

impl Record {
    /// The record whose header, signal file or bare name `path` is; `None` for any other file.
    pub(crate) fn recognise(path: &Path, hints: Hints) -> Result<Option<Self>, FileError> {
        if !path.is_file()
            && let Some(header) = header_named(path)
        {
            return Self::open(&header, hints).map(Some);
        }
        let (start, _) = files::read_start(path, RECOGNISED_WITHIN_BYTES)?;
        // The extension decides only that a broken header is reported as one.
        let extension = path.extension().unwrap_or_default();
        if extension.eq_ignore_ascii_case("hea") || header::resembles(&decode::text(&start)) {
            return Self::open(path, hints).map(Some);
        }
        // A signal file has no mark of its own: it is one if the header beside it says so.
        let Some(header) = header_named(&path.with_extension("")) else {
            return Ok(None);
        };
        let record = Self::open(&header, hints)?;
        let mut signals = record.header.signals.iter();
        let is_named =
            signals.any(|signal| Path::new(&signal.file).file_name() == path.file_name());
        Ok(is_named.then_some(record))
    }

    fn open(path: &Path, hints: Hints) -> Result<Self, FileError> {
        let (bytes, is_whole) = files::read_start(path, LARGEST_HEADER_BYTES)?;
        if !is_whole {
            let message = "is over 1 MiB, too large for a WFDB header; check that it is one";
            return Err(FileError::new(FileErrorKind::Malformed, path, message));
        }
        let header = header::parse(&decode::text(&bytes), path)?;
        Ok(Self {
            path: path.to_owned(),
            rate_hz: header.rate_hz.or(hints.rate_hz).unwrap_or(DEFAULT_RATE_HZ),
            header,
        })
    }
}

fn header_named(record: &Path) -> Option<PathBuf> {
    let paths = [".hea", ".HEA"].map(|extension| {
        let mut path = record.as_os_str().to_owned();
        path.push(extension);
        PathBuf::from(path)
    });
    paths.into_iter().find(|path| path.is_file())
}

impl Record {
    pub(crate) fn into_recording(self) -> Result<Recording, FileError> {
        let mut recording = Recording::new(&self.path);
        recording.base_rate_hz = Some(self.rate_hz);
        let record = std::sync::Arc::new(self);
        for (index, signal) in record.header.signals.iter().enumerate() {
            let name = match signal.description.as_str() {
                "" => format!("signal {index}"),
                name => name.to_owned(),
            };
            let rate_hz = record.rate_hz * f64::from(signal.samples_per_frame);
            let count = SignalReader::open(&record.path, &record.header, index, 1.0)
                .map_or(0, |r| r.count());
            let lead = Lead::new(name, &signal.unit, rate_hz, count);
            recording.add_signal(lead, (record.clone(), index))?;
        }
        Ok(recording)
    }
}

impl Signal for (std::sync::Arc<Record>, usize) {
    fn open(&self, scale: f64) -> Result<Box<dyn Samples>, FileError> {
        Ok(Box::new(SignalReader::open(
            &self.0.path,
            &self.0.header,
            self.1,
            scale,
        )?))
    }
}
