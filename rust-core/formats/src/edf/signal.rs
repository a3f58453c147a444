//! Streams one signal out of the data records.

use std::{
    fs::File,
    io::{BufReader, Read},
    path::PathBuf,
    sync::Arc,
};

use crate::{
    FileError, FileErrorKind, files,
    samples::{BLOCK, Samples, Signal},
};

/// Where the data records lie.
pub(super) struct Records {
    pub path: PathBuf,
    pub first_byte: u64,
    pub bytes_each: u64,
    pub count: u64,
}

/// Reads parts of records, in the file's order.
pub(super) struct Cursor {
    records: Arc<Records>,
    file: BufReader<File>,
    position: u64,
    bytes: Vec<u8>,
}

impl Cursor {
    pub fn new(records: &Arc<Records>) -> Result<Self, FileError> {
        Ok(Self {
            records: Arc::clone(records),
            file: BufReader::with_capacity(1 << 14, files::open(&records.path)?.0),
            position: 0,
            bytes: Vec::new(),
        })
    }

    pub fn read(&mut self, record: u64, offset: u64, length: u64) -> Result<&[u8], FileError> {
        let Records { path, .. } = &*self.records;
        let start = self.records.first_byte + record * self.records.bytes_each + offset;
        self.bytes.resize(length as usize, 0);
        let sought = self.file.seek_relative(start as i64 - self.position as i64);
        let read = sought.and_then(|()| self.file.read_exact(&mut self.bytes));
        self.position = start + length;
        match read {
            Ok(()) => Ok(&self.bytes),
            Err(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
                let message = "became shorter while it was read; try again once it is complete";
                Err(FileError::new(FileErrorKind::Truncated, path, message))
            }
            Err(error) => Err(FileError::reading(path, &error)),
        }
    }
}

/// Records that follow each other without a gap.
pub(super) struct Stretch {
    pub first_record: u64,
    pub records: u64,
    /// The gaps before it together, as a number of records, which need not be whole.
    pub skipped: f64,
}

impl Stretch {
    /// The numbers of its samples in a signal.
    pub fn samples(&self, per_record: u64) -> std::ops::Range<u64> {
        let missing = (self.skipped * per_record as f64).round() as u64;
        let start = missing.saturating_add(self.first_record * per_record);
        start..start.saturating_add(self.records * per_record)
    }
}

/// How a signal's stored numbers become values.
#[derive(Clone, Copy)]
pub(super) struct Calibration {
    pub step: f64,
    pub at_zero: f64,
    /// The number that stands for a missing sample.
    pub missing: Option<i32>,
}

#[derive(Clone)]
pub(super) struct Stored {
    pub records: Arc<Records>,
    pub stretches: Arc<[Stretch]>,
    pub offset: u64,
    pub sample_bytes: u64,
    pub per_record: u64,
    pub calibration: Calibration,
    pub count: u64,
}

impl Signal for Stored {
    fn open(&self, scale: f64) -> Result<Box<dyn Samples>, FileError> {
        let mut signal = self.clone();
        signal.calibration.step *= scale;
        signal.calibration.at_zero *= scale;
        Ok(Box::new(Pass {
            cursor: Cursor::new(&self.records)?,
            signal,
            stretch: 0,
            next: 0,
        }))
    }
}

struct Pass {
    signal: Stored,
    cursor: Cursor,
    stretch: usize,
    next: u64,
}

impl Samples for Pass {
    fn read(&mut self, _: &mut Vec<String>) -> Result<Vec<f32>, FileError> {
        let signal = &self.signal;
        let (per_record, calibration) = (signal.per_record, signal.calibration);
        let value = |number: i32| match calibration.missing == Some(number) {
            true => f32::NAN,
            false => (calibration.at_zero + calibration.step * f64::from(number)) as f32,
        };
        let end = signal.count.min(self.next + BLOCK as u64);
        let mut block = Vec::with_capacity((end - self.next) as usize);
        while let Some(stretch) = signal.stretches.get(self.stretch)
            && self.next < end
        {
            let samples = stretch.samples(per_record);
            if self.next >= samples.end {
                self.stretch += 1;
            } else if self.next < samples.start {
                let until = samples.start.min(end);
                block.extend((self.next..until).map(|_| f32::NAN));
                self.next = until;
            } else {
                let into = self.next - samples.start;
                let count = (per_record - into % per_record).min(end - self.next);
                let bytes = self.cursor.read(
                    stretch.first_record + into / per_record,
                    signal.offset + into % per_record * signal.sample_bytes,
                    count * signal.sample_bytes,
                )?;
                if signal.sample_bytes == 2 {
                    let pairs = bytes.as_chunks().0.iter();
                    block.extend(pairs.map(|&pair| value(i16::from_le_bytes(pair).into())));
                } else {
                    let number = |&[a, b, c]: &[u8; 3]| i32::from_le_bytes([0, a, b, c]) >> 8;
                    block.extend(bytes.as_chunks().0.iter().map(number).map(value));
                }
                self.next += count;
            }
        }
        Ok(block)
    }
}
