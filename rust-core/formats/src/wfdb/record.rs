//! Finds a WFDB record's header from whichever of its names the user gave, and makes a recording
//! of it.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    extras::Extras,
    header::{self, Header},
    segments::Segments,
    stitch::Stitched,
    tiers,
};
use crate::{FileError, Hints, Lead, Recording, decode, files, lead::Naming, notes};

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
        let header = header::read(path)?;
        Ok(Self {
            path: path.to_owned(),
            rate_hz: header.rate_hz.or(hints.rate_hz).unwrap_or(DEFAULT_RATE_HZ),
            header,
        })
    }

    pub(crate) fn into_recording(mut self) -> Result<Recording, FileError> {
        let mut recording = Recording::new(&self.path);
        recording.base_rate_hz = Some(self.rate_hz);
        recording.details.start = self.header.start;
        if self.header.has_odd_start {
            let warning = "the header's start is no whole date or time of day, and that part is \
                left out; write it as HH:MM:SS DD/MM/YYYY";
            recording.warnings.push(warning.to_owned());
        }
        if self.header.rate_hz.is_none() && self.rate_hz == DEFAULT_RATE_HZ {
            recording.warnings.push(format!(
                "the header gives no rate; it is read at {DEFAULT_RATE_HZ} Hz, WFDB's default; \
                if that is wrong, give --rate"
            ));
        }
        let (extras, comments) = Extras::take(std::mem::take(&mut self.header.comments));
        let segments = Segments::open(&self.path, self.header, self.rate_hz, &mut recording)?;
        let segments = Arc::new(segments);
        let mut is_uncalibrated = false;
        for (index, signal) in segments.signals().iter().enumerate() {
            let name = match signal.description.as_str() {
                "" => format!("signal {index}"),
                name => name.to_owned(),
            };
            let rate_hz = lead_rate_hz(self.rate_hz, signal.samples_per_frame);
            let mut lead = Lead::new(name, &signal.unit, rate_hz, segments.sample_count(index));
            lead.step = segments.step(index);
            is_uncalibrated |= !signal.is_calibrated && lead.naming() != Naming::NotEcg;
            extras.mend_lead(index, &mut lead);
            let signal = Stitched::new(Arc::clone(&segments), index, lead.sample_count);
            recording.add_signal(lead, signal)?;
        }
        if is_uncalibrated {
            recording.warnings.push(format!(
                "the header gives a signal no gain; it is read at {} counts a unit, WFDB's \
                default; if that is wrong, put the gain in the header",
                header::UNCALIBRATED_GAIN
            ));
        }
        notes::read(comments.iter().map(String::as_str), &mut recording);
        recording
            .details
            .comments
            .extend(segments.comments().map(str::to_owned));
        tiers::add(&mut recording, &extras);
        Ok(recording)
    }
}

/// A signal's own rate. Rounding makes 6503 samples in a frame of 0.02 Hz the 130.06 Hz meant.
pub(super) fn lead_rate_hz(frame_rate_hz: f64, samples_per_frame: u16) -> f64 {
    match samples_per_frame {
        1 => frame_rate_hz,
        count => rounded(frame_rate_hz * f64::from(count)),
    }
}

/// Without the last digits, which arithmetic has spoilt.
pub(super) fn rounded(value: f64) -> f64 {
    format!("{value:.13e}").parse().unwrap_or(value)
}

pub(super) fn header_named(record: &Path) -> Option<PathBuf> {
    let paths = [".hea", ".HEA"].map(|extension| {
        let mut path = record.as_os_str().to_owned();
        path.push(extension);
        PathBuf::from(path)
    });
    paths.into_iter().find(|path| path.is_file())
}
