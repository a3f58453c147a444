//! Finds a WFDB record's header from whichever of its names the user gave.

use std::path::{Path, PathBuf};

use super::{
    header::{self, Header},
    signal::SignalReader,
};
use crate::{
    FileError, FileErrorKind, Hints, Lead, Unit, files,
    recording::{Samples, Source},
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
        if extension.eq_ignore_ascii_case("hea") || header::resembles(&files::decode_text(&start)) {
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
        let header = header::parse(&files::decode_text(&bytes), path)?;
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

impl Source for Record {
    fn path(&self) -> &Path {
        &self.path
    }

    fn leads(&self) -> Vec<Lead> {
        let signals = self.header.signals.iter().enumerate();
        let leads = signals.map(|(index, signal)| Lead {
            name: match signal.description.as_str() {
                "" => format!("signal {index}"),
                name => name.to_owned(),
            },
            unit: signal.unit.clone(),
            rate_hz: self.rate_hz * f64::from(signal.samples_per_frame),
        });
        leads.collect()
    }

    fn base_rate_hz(&self) -> f64 {
        self.rate_hz
    }

    fn samples(&self, lead: usize, unit: Unit) -> Result<Box<dyn Samples>, FileError> {
        let reader = SignalReader::open(&self.path, &self.header, lead, unit)?;
        Ok(Box::new(reader))
    }
}
