//! What can go wrong with a database, each as one line with its remedy.

use std::{
    io,
    path::{Path, PathBuf},
};

use rusqlite::ErrorCode;

/// A database that could not be opened, read or written. It holds no patient data.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the database {} {}", path.display(), kind.explain(detail))]
pub struct StoreError {
    path: PathBuf,
    kind: ErrorKind,
    detail: String,
}

impl StoreError {
    /// What kind of trouble it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// The kinds of [`StoreError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no such file.
    Missing,
    /// The file or its folder cannot be opened or written.
    Unwritable,
    /// The file is something else. It was left untouched.
    Foreign,
    /// A newer Sinode wrote it. It was left untouched.
    Newer,
    /// Its contents are damaged.
    Damaged,
    /// The disk is full.
    Full,
    /// Another program keeps it locked.
    Busy,
    /// Another monitor is using it.
    InUse,
    /// It was damaged and has been set aside, and a new one has been begun.
    SetAside,
    /// The disk is nearly full. Writing goes on.
    Low,
    /// It is larger than its quota, and nothing more may be deleted. Writing goes on.
    OverQuota,
    /// It has no such session.
    NoSession,
    /// The session has no such episode.
    NoEpisode,
    /// What was asked or given is empty or past a limit. Nothing was changed.
    Invalid,
    /// The session has alarms that the center has not acknowledged.
    Unsent,
    /// Anything else.
    Other,
}

impl ErrorKind {
    fn explain(self, detail: &str) -> String {
        match self {
            Self::Missing => "does not exist; check the path".into(),
            Self::Unwritable => {
                format!(
                    "cannot be written ({detail}); choose a file in a folder that you may write to"
                )
            }
            Self::Foreign => "is not a Sinode monitor's database; choose another file".into(),
            Self::Newer => format!("was written by a newer Sinode ({detail}); update Sinode"),
            Self::Damaged => format!(
                "is damaged ({detail}); leave it in place and start a monitor on it, which sets it aside and saves the unsent alarms that can be read"
            ),
            Self::Full => "cannot grow because the disk is full; free some space".into(),
            Self::Busy => "is locked by another program; close that program".into(),
            Self::InUse => "is in use by a running monitor; stop that monitor first".into(),
            Self::SetAside => {
                format!("was damaged, and a new one has been begun ({detail}); check the disk")
            }
            Self::Low => format!("is on a disk that is nearly full ({detail}); free some space"),
            Self::OverQuota => {
                format!("is over its quota ({detail}); raise the quota, or erase a session")
            }
            Self::NoSession => {
                format!("has no session {detail}; look up its number in the history")
            }
            Self::NoEpisode => {
                format!("has no episode {detail}; look up its number in the history")
            }
            Self::Invalid => format!("refuses {detail}"),
            Self::Unsent => format!(
                "holds unsent alarms of that session ({detail}); send them first, or force the erasing"
            ),
            Self::Other => format!("failed ({detail}); check the disk and its free space"),
        }
    }
}

/// An error that does not know its file yet.
#[derive(Debug)]
pub(crate) struct Cause(ErrorKind, String);

impl Cause {
    pub fn new(kind: ErrorKind, detail: impl Into<String>) -> Self {
        Self(kind, detail.into())
    }

    /// `fault` names what is refused, and then the remedy.
    pub fn invalid(fault: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, fault)
    }

    pub fn kind(&self) -> ErrorKind {
        self.0
    }

    pub fn at(self, path: &Path) -> StoreError {
        StoreError {
            path: path.to_owned(),
            kind: self.0,
            detail: self.1,
        }
    }
}

impl From<rusqlite::Error> for Cause {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::Error::{
            FromSqlConversionFailure, IntegralValueOutOfRange, InvalidColumnType, Utf8Error,
        };
        if let FromSqlConversionFailure(..)
        | IntegralValueOutOfRange(..)
        | InvalidColumnType(..)
        | Utf8Error(..) = error
        {
            // Its own text may quote the value, which may be the patient's.
            return Self::new(ErrorKind::Damaged, "a stored value cannot be read");
        }
        let kind = match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => ErrorKind::Foreign,
            Some(ErrorCode::DatabaseCorrupt) => ErrorKind::Damaged,
            Some(ErrorCode::DiskFull) => ErrorKind::Full,
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => ErrorKind::Busy,
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
                ErrorKind::Unwritable
            }
            _ => ErrorKind::Other,
        };
        Self::new(kind, error.to_string())
    }
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::StorageFull
            | io::ErrorKind::QuotaExceeded
            | io::ErrorKind::FileTooLarge => Self::new(ErrorKind::Full, ""),
            io::ErrorKind::NotFound => Self::new(ErrorKind::Unwritable, "no such folder"),
            _ => Self::new(ErrorKind::Unwritable, error.to_string()),
        }
    }
}
