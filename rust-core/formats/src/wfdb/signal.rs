//! Streams one signal out of a WFDB signal file, in which several are interleaved.

use std::{
    fs::File,
    io::{Read, Seek, SeekFrom},
    ops::Range,
    path::{Component, Path, PathBuf},
};

use super::{
    header::{Header, Signal},
    packing::{COMMON_GROUP_BYTES, Packing},
};
use crate::{FileError, FileErrorKind, files, samples::Samples};

const BLOCK_BYTES: usize = 2048 * COMMON_GROUP_BYTES;

pub(super) struct SignalReader {
    path: PathBuf,
    file: File,
    packing: Packing,
    /// The samples in a frame, the places in it that are this signal's, and the next place.
    frame_length: u64,
    own_places: Range<u64>,
    place: u64,
    /// This signal's samples in the file, and how many of them have been read.
    count: u64,
    read: u64,
    /// The samples that come before time zero. As many are then missing at the end.
    skewed: u64,
    padded: u64,
    baseline: f64,
    microvolts_per_step: f64,
    previous: i32,
    /// What the samples still to come should add up to, where the header says.
    checksum: Option<u16>,
}

impl SignalReader {
    /// Checks that the signal file is there and long enough, so that no work starts on a part.
    pub(super) fn open(
        header_path: &Path,
        header: &Header,
        index: usize,
        scale: f64,
    ) -> Result<Self, FileError> {
        let signal = &header.signals[index];
        let packing = packing(signal, header_path)?;
        let path = signal_path(signal, header_path)?;
        let (mut file, size) = files::open(&path).map_err(|error| match error.kind() {
            FileErrorKind::Missing => {
                let message = "the signal file is missing; put it beside its header";
                FileError::new(FileErrorKind::Missing, &path, message)
            }
            _ => error,
        })?;
        let shares_file = |other: &&Signal| other.file == signal.file;
        let places = |signals: &[Signal]| -> u64 {
            let sharing = signals.iter().filter(shares_file);
            sharing.map(|s| u64::from(s.samples_per_frame)).sum()
        };
        let first_in_file = header.signals.iter().find(shares_file).unwrap_or(signal);
        let offset = first_in_file.offset;
        let frame_length = places(&header.signals);
        let present = packing.samples_in(size.saturating_sub(offset)) / frame_length;
        let frames = header.frames.unwrap_or(present);
        if present == 0 || present < frames {
            return Err(truncated(&path, present, frames));
        }
        let sought = file.seek(SeekFrom::Start(offset));
        sought.map_err(|error| FileError::reading(&path, &error))?;
        let per_frame = u64::from(signal.samples_per_frame);
        Ok(Self {
            path,
            file,
            packing,
            frame_length,
            own_places: places(&header.signals[..index])..places(&header.signals[..=index]),
            place: 0,
            count: frames * per_frame,
            read: 0,
            skewed: signal.skew.min(frames) * per_frame,
            padded: 0,
            baseline: f64::from(signal.baseline),
            microvolts_per_step: scale / signal.gain,
            previous: signal.first_value,
            checksum: header.frames.and(signal.checksum),
        })
    }

    fn read_block(&mut self) -> Result<Vec<f32>, FileError> {
        let mut bytes = Vec::with_capacity(BLOCK_BYTES);
        let read = (&self.file)
            .take(BLOCK_BYTES as u64)
            .read_to_end(&mut bytes);
        if read.map_err(|error| FileError::reading(&self.path, &error))? == 0 {
            let message = "became shorter while it was read; try again once it is complete";
            return Err(FileError::new(
                FileErrorKind::Truncated,
                &self.path,
                message,
            ));
        }
        let missing = self.packing.missing();
        let mut microvolts = Vec::new();
        for mut value in self.packing.unpack(&bytes) {
            let is_own = self.own_places.start <= self.place && self.place < self.own_places.end;
            self.place = (self.place + 1) % self.frame_length;
            if !is_own || self.read == self.count {
                continue;
            }
            if self.packing == Packing::Differences {
                value = self.previous.wrapping_add(value);
                self.previous = value;
            }
            self.checksum = self.checksum.map(|sum| sum.wrapping_sub(value as u16));
            self.read += 1;
            if self.read <= self.skewed {
                continue;
            }
            microvolts.push(if Some(value) == missing {
                f32::NAN
            } else {
                ((f64::from(value) - self.baseline) * self.microvolts_per_step) as f32
            });
        }
        Ok(microvolts)
    }
}

impl SignalReader {
    pub(super) fn count(&self) -> u64 {
        self.count
    }
}

impl Samples for SignalReader {
    fn read(&mut self, warnings: &mut Vec<String>) -> Result<Vec<f32>, FileError> {
        while self.read < self.count {
            let microvolts = self.read_block()?;
            if !microvolts.is_empty() {
                return Ok(microvolts);
            }
        }
        // Only a warning: people shorten records by editing the length in the header.
        if self.checksum.take().is_some_and(|left| left != 0) {
            let warning = "the samples do not match the header's checksum; \
                unless the record was edited on purpose, it is damaged: fetch it again";
            warnings.push(warning.to_owned());
        }
        let padding = (self.skewed - self.padded).min(BLOCK_BYTES as u64);
        self.padded += padding;
        Ok(vec![f32::NAN; padding as usize])
    }
}

fn packing(signal: &Signal, header_path: &Path) -> Result<Packing, FileError> {
    Packing::from_format(signal.format).ok_or_else(|| {
        let message = match signal.format {
            0 => "this signal has no samples (format 0); choose another with --lead".to_owned(),
            format @ (508 | 516 | 524) => format!(
                "FLAC-compressed signals (format {format}) are not supported; \
                convert the record to format 16, for example with WFDB's xform"
            ),
            format => format!("{format} is not a WFDB signal format; correct the header"),
        };
        FileError::new(FileErrorKind::Unsupported, header_path, message)
    })
}

/// A header may come from anyone, so it cannot point outside its own folder.
fn signal_path(signal: &Signal, header_path: &Path) -> Result<PathBuf, FileError> {
    let file = Path::new(&signal.file);
    let stays = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    if !file.components().all(stays) {
        let message = format!(
            "the signal file {} is outside the header's folder; \
            put it beside the header, and name it there without a folder",
            files::quote(&signal.file)
        );
        let kind = FileErrorKind::Unsupported;
        return Err(FileError::new(kind, header_path, message));
    }
    Ok(header_path.with_file_name(file))
}

fn truncated(path: &Path, present: u64, frames: u64) -> FileError {
    let message = if present == 0 {
        "the signal file holds no samples; fetch it again".to_owned()
    } else {
        format!(
            "the signal file is truncated, with {present} of {frames} samples a signal; \
            fetch it again, or put {present} as the length in the header to read what is there"
        )
    };
    FileError::new(FileErrorKind::Truncated, path, message)
}
