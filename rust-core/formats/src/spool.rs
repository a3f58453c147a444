//! Holds the samples of text formats, which are parsed once, on a nameless temporary file. Memory
//! then does not grow with a recording, and a writer can read its leads side by side.

use std::{
    io::{self, Read, Seek, SeekFrom, Write},
    ops::Range,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use tempfile::SpooledTempFile;

use crate::{
    FileError, FileErrorKind,
    samples::{BLOCK, Samples, Signal},
};

/// Values a chunk. Each column has one in memory, and there may be thousands of columns.
const CHUNK: usize = 1 << 12;
/// A recording smaller than this never touches the disk.
const IN_MEMORY_BYTES: usize = 4 << 20;

/// Columns of numbers that grow as a file is parsed.
pub(crate) struct Spool {
    path: PathBuf,
    file: Mutex<SpooledTempFile>,
    chunks_written: u64,
    columns: Vec<Column>,
}

#[derive(Default)]
struct Column {
    /// The place in the file of each full chunk.
    chunks: Vec<u64>,
    rest: Vec<f64>,
}

/// A stretch of a column, as it lies in a lead.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Run {
    pub column: usize,
    /// Which of the column's values.
    pub values: Range<u64>,
    /// The lead's sample that the first of them is.
    pub at: u64,
    /// A sample, in the lead's unit, is `origin + factor * value`.
    pub factor: f64,
    pub origin: f64,
}

impl Run {
    /// The lead's sample after its last.
    pub fn end(&self) -> u64 {
        self.at.saturating_add(self.values.end - self.values.start)
    }
}

impl Spool {
    /// An empty spool for the samples of the file at `path`.
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            file: Mutex::new(SpooledTempFile::new(IN_MEMORY_BYTES)),
            chunks_written: 0,
            columns: Vec::new(),
        }
    }

    /// An empty spool that never touches the disk, for input whose size is bounded.
    pub fn in_memory() -> Self {
        Self {
            file: Mutex::new(SpooledTempFile::new(usize::MAX)),
            ..Self::new(Path::new(""))
        }
    }

    /// How many values a column has. Columns are numbered from 0, and begin empty.
    pub fn len(&self, column: usize) -> u64 {
        let column = self.columns.get(column);
        column.map_or(0, |c| (c.chunks.len() * CHUNK + c.rest.len()) as u64)
    }

    /// Appends a value; NaN is a missing sample.
    pub fn push(&mut self, column: usize, value: f64) -> Result<(), FileError> {
        if column >= self.columns.len() {
            self.columns.resize_with(column + 1, Column::default);
        }
        let column = &mut self.columns[column];
        column.rest.push(value);
        if column.rest.len() == CHUNK {
            let bytes: Vec<u8> = column.rest.drain(..).flat_map(f64::to_le_bytes).collect();
            let file = self.file.get_mut().unwrap_or_else(PoisonError::into_inner);
            let written = file
                .seek(SeekFrom::End(0))
                .and_then(|_| file.write_all(&bytes));
            written.map_err(|error| failed(&self.path, &error))?;
            column.chunks.push(self.chunks_written);
            self.chunks_written += 1;
        }
        Ok(())
    }

    /// A column's values from the start of `values`: at least one, and at most a chunk of them.
    pub fn read(&self, column: usize, values: Range<u64>) -> Result<Vec<f64>, FileError> {
        let column = &self.columns[column];
        let first = values.start as usize % CHUNK;
        let count = (values.end - values.start).min((CHUNK - first) as u64) as usize;
        let Some(place) = column.chunks.get((values.start / CHUNK as u64) as usize) else {
            return Ok(column.rest[first..][..count].to_vec());
        };
        let mut bytes = vec![0; count * 8];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let sought = file.seek(SeekFrom::Start((place * CHUNK as u64 + first as u64) * 8));
        let read = sought.and_then(|_| file.read_exact(&mut bytes));
        read.map_err(|error| failed(&self.path, &error))?;
        let values = bytes.as_chunks().0.iter();
        Ok(values.map(|&value| f64::from_le_bytes(value)).collect())
    }
}

fn failed(path: &Path, error: &io::Error) -> FileError {
    let message = format!(
        "its samples cannot be kept in a temporary file: {}; \
        set TMPDIR to a writable folder with room",
        error.kind()
    );
    FileError::new(FileErrorKind::Io, path, message)
}

/// A lead made of runs. What no run covers is missing, and where runs overlap the earlier counts.
#[derive(Clone)]
pub(crate) struct Spooled {
    spool: Arc<Spool>,
    runs: Arc<[Run]>,
    count: u64,
    scale: f64,
    next_run: usize,
    next_sample: u64,
}

impl Spooled {
    /// A lead of `count` samples, from runs in any order.
    pub fn new(spool: &Arc<Spool>, mut runs: Vec<Run>, count: u64) -> Self {
        runs.sort_by_key(|run| run.at);
        Self {
            spool: Arc::clone(spool),
            runs: runs.into(),
            count,
            scale: 1.0,
            next_run: 0,
            next_sample: 0,
        }
    }
}

impl Signal for Spooled {
    fn open(&self, scale: f64) -> Result<Box<dyn Samples>, FileError> {
        Ok(Box::new(Self {
            scale,
            ..self.clone()
        }))
    }
}

impl Samples for Spooled {
    fn read(&mut self, _: &mut Vec<String>) -> Result<Vec<f32>, FileError> {
        let next = self.next_sample;
        while self
            .runs
            .get(self.next_run)
            .is_some_and(|run| run.end() <= next)
        {
            self.next_run += 1;
        }
        let block = match self.runs.get(self.next_run) {
            Some(run) if run.at <= next && next < self.count => {
                let first = run.values.start + (next - run.at);
                let values = first..run.values.end.min(first + (self.count - next));
                let values = self.spool.read(run.column, values)?.into_iter();
                let sample = |value| ((run.origin + run.factor * value) * self.scale) as f32;
                values.map(sample).collect()
            }
            later => {
                let until = later.map_or(self.count, |run| run.at.clamp(next, self.count));
                vec![f32::NAN; (until - next).min(BLOCK as u64) as usize]
            }
        };
        self.next_sample += block.len() as u64;
        Ok(block)
    }
}
