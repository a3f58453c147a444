//! One signal of a FLAC file (formats 508, 516 and 524), in which each signal is a channel.

use std::{fs::File, io, path::Path};

use claxon::FlacReader;

use super::header::Header;
use crate::{FileError, FileErrorKind};

pub(super) struct FlacChannel {
    reader: FlacReader<File>,
    channel: u32,
    /// The samples still to be passed over: in FLAC the header's offset counts samples.
    offset: u64,
    buffer: Vec<i32>,
}

impl FlacChannel {
    pub fn open(
        file: File,
        path: &Path,
        header: &Header,
        index: usize,
        offset: u64,
    ) -> Result<Self, FileError> {
        let reader = FlacReader::new(file).map_err(|error| failed(path, &error))?;
        let (info, signal) = (reader.streaminfo(), &header.signals[index]);
        let sharing = || header.signals.iter().filter(|s| s.file == signal.file);
        if sharing().count() != info.channels as usize
            || sharing().any(|s| s.samples_per_frame != signal.samples_per_frame)
            || info.bits_per_sample > u32::from(signal.format - 500)
        {
            let message = format!(
                "holds {} FLAC channels of {} bits at one rate, which is not what the header says; \
                fetch both again",
                info.channels, info.bits_per_sample
            );
            return Err(FileError::malformed(path, message));
        }
        let before = header.signals[..index].iter();
        Ok(Self {
            reader,
            channel: before.filter(|s| s.file == signal.file).count() as u32,
            offset,
            buffer: Vec::new(),
        })
    }

    /// How many samples are to come, if the file says.
    pub fn samples(&self) -> Option<u64> {
        let stated = self.reader.streaminfo().samples;
        stated.map(|count| count.saturating_sub(self.offset))
    }

    /// The values of the next block; `None` at the file's end.
    pub fn read(&mut self, path: &Path) -> Result<Option<Vec<i32>>, FileError> {
        let buffer = std::mem::take(&mut self.buffer);
        let block = self.reader.blocks().read_next_or_eof(buffer);
        let Some(block) = block.map_err(|error| failed(path, &error))? else {
            return Ok(None);
        };
        if block.channels() != self.reader.streaminfo().channels {
            let error = claxon::Error::FormatError("the number of channels changes");
            return Err(failed(path, &error));
        }
        let values = block.channel(self.channel);
        let passed = self.offset.min(values.len() as u64);
        self.offset -= passed;
        let values = values[passed as usize..].to_vec();
        self.buffer = block.into_buffer();
        Ok(Some(values))
    }
}

fn failed(path: &Path, error: &claxon::Error) -> FileError {
    match error {
        claxon::Error::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            let message = "the FLAC signal file is truncated; fetch it again";
            FileError::new(FileErrorKind::Truncated, path, message)
        }
        claxon::Error::IoError(error) => FileError::reading(path, error),
        claxon::Error::FormatError(cause) => {
            let message = format!("is damaged, or no FLAC file ({cause}); fetch it again");
            FileError::malformed(path, message)
        }
        claxon::Error::Unsupported(cause) => {
            let message = format!(
                "uses a part of FLAC that is not read ({cause}); \
                convert the record to format 16 or 24, for example with WFDB's xform"
            );
            FileError::new(FileErrorKind::Unsupported, path, message)
        }
    }
}
