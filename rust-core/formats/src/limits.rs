//! The most that is read. Each is far above what users bring, and `docs/formats.md` lists them.

use std::path::Path;

use crate::{FileError, FileErrorKind};

/// Signals in one recording.
pub(crate) const LEADS: usize = 4096;
/// The length of a recording, gaps included, since a small file can declare a long gap.
pub(crate) const DAYS: u64 = 100;
/// Samples of all leads together, missing ones included.
pub(crate) const SAMPLES: u64 = 20_000_000_000;
/// Samples a second; a phonocardiogram may be sampled like sound.
pub(crate) const RATE_HZ: f64 = 1e6;
/// Annotations of one file.
pub(crate) const MARKS: usize = 20_000_000;
/// An XML or JSON document.
pub(crate) const DOCUMENT_BYTES: u64 = 16 << 30;

/// The error for a file that is past a limit.
pub(crate) fn exceeded(path: &Path, limit: impl std::fmt::Display, what: &str) -> FileError {
    let message = format!(
        "has more than {limit} {what}, which is the most that can be read; \
        check the file, or split it"
    );
    FileError::new(FileErrorKind::TooLarge, path, message)
}
