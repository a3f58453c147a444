//! Why a file could not be read or written.

use std::{
    io,
    path::{Path, PathBuf},
};

/// A file that could not be read or written. It prints as one line: the file, the cause and the
/// remedy.
#[derive(Debug, thiserror::Error)]
#[error("{}: {message}", path.display())]
pub struct FileError {
    kind: FileErrorKind,
    path: PathBuf,
    message: String,
}

/// The kinds of [`FileError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileErrorKind {
    /// The file does not exist.
    Missing,
    /// The system refused to read or write it.
    Io,
    /// It is in no format that Sinode reads, or uses a part of one that Sinode does not.
    Unsupported,
    /// It breaks the rules of its format, or would if it were written.
    Malformed,
    /// It ends early.
    Truncated,
    /// The lead asked for is not there, or is no voltage.
    Lead,
    /// It does not give its rate or unit, and the [`Hints`](crate::Hints) do not either.
    Ambiguous,
    /// It is past a limit.
    TooLarge,
    /// The caller stopped the work.
    Interrupted,
}

impl FileError {
    pub(crate) fn new(kind: FileErrorKind, path: &Path, message: impl Into<String>) -> Self {
        Self {
            kind,
            path: path.to_owned(),
            message: message.into(),
        }
    }

    pub(crate) fn malformed(path: &Path, message: impl Into<String>) -> Self {
        Self::new(FileErrorKind::Malformed, path, message)
    }

    pub(crate) fn reading(path: &Path, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::NotFound {
            return Self::new(FileErrorKind::Missing, path, "no such file; check the path");
        }
        let message = format!("cannot be read: {error}; check the path and its permissions");
        Self::new(FileErrorKind::Io, path, message)
    }

    pub(crate) fn writing(path: &Path, error: &io::Error) -> Self {
        let message = format!(
            "cannot be written: {}; choose a folder that exists, is writable and has room",
            error.kind()
        );
        Self::new(FileErrorKind::Io, path, message)
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> FileErrorKind {
        self.kind
    }
}
