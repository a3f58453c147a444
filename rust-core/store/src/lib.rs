//! Sinode's SQLite store of sessions, signal, findings, alarms and the outbox.
//!
//! A [`Store`] is one connection. Any number may read a database while one writes it. A monitor
//! writes through a [`Recorder`], which keeps other monitors out and replaces a damaged file.

mod alarms;
mod blocks;
mod codec;
mod columns;
mod erase;
mod error;
mod export;
mod files;
mod findings;
mod open;
mod outbox;
mod quota;
mod record;
mod recorder;
mod salvage;
mod schema;
mod sessions;

use std::path::PathBuf;

use rusqlite::{Connection, TransactionBehavior};

pub use alarms::{Delivery, RaisedAlarm, StoredAlarm};
use error::Cause;
pub use error::{ErrorKind, StoreError};
pub use export::Piece;
pub use findings::MinuteRate;
pub use outbox::{Priority, Queued};
pub use quota::{Quota, Room, Upload};
pub use record::CycleRecord;
pub use recorder::Recorder;
pub use sessions::{NewSession, Session, SessionId};

/// An open database.
#[derive(Debug)]
pub struct Store {
    connection: Connection,
    path: PathBuf,
}

/// What a commit must survive.
#[derive(Clone, Copy)]
enum Survives {
    /// The death of the process. It does not wait for the disk.
    Kill,
    /// A loss of power too.
    PowerLoss,
}

impl Store {
    fn read<T>(
        &self,
        query: impl FnOnce(&Connection) -> Result<T, Cause>,
    ) -> Result<T, StoreError> {
        query(&self.connection).map_err(|cause| cause.at(&self.path))
    }

    /// Runs `change` as one transaction.
    fn write<T>(
        &mut self,
        survives: Survives,
        change: impl FnOnce(&Connection) -> Result<T, Cause>,
    ) -> Result<T, StoreError> {
        let connection = &mut self.connection;
        let commit = || {
            connection.execute_batch(match survives {
                Survives::Kill => "PRAGMA synchronous = NORMAL",
                Survives::PowerLoss => "PRAGMA synchronous = FULL",
            })?;
            let transaction =
                connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let result = change(&transaction)?;
            transaction.commit()?;
            Ok(result)
        };
        commit().map_err(|cause: Cause| cause.at(&self.path))
    }
}
