//! Why an evaluation could not be made.

use std::{
    fmt::Display,
    path::{Path, PathBuf},
};

/// It prints as one line, with the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read.
    #[error(transparent)]
    File(#[from] sinode_formats::FileError),
    /// A file or folder cannot be used as asked.
    #[error("{}: {message}", path.display())]
    Unusable {
        /// The file or folder.
        path: PathBuf,
        /// The cause and the remedy.
        message: String,
    },
    /// A name that is no row of the suite.
    #[error("the suite has no row {:?}; choose from {}", .0, crate::suite::names().join(", "))]
    UnknownRow(String),
    /// The caller asked to stop.
    #[error("interrupted before every record was scored; run the command again")]
    Interrupted,
}

impl Error {
    pub(crate) fn unusable(path: &Path, message: impl Display) -> Self {
        Self::Unusable {
            path: path.to_owned(),
            message: message.to_string(),
        }
    }
}
