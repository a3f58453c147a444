//! The center's SQLite database: opening it, and everything that is written to it.

use std::{
    fs::OpenOptions,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    time::Duration,
};

use jiff::Timestamp;
use rusqlite::{
    Connection, ErrorCode, OptionalExtension, Transaction, TransactionBehavior, params,
};

use crate::{Error, board, summary::Filing};

/// In order; a database's `user_version` says how many it has had.
const MIGRATIONS: &[&str] = &[include_str!("../migrations/001_devices_and_studies.sql")];
/// Tells a center's database from a monitor's, or any other.
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"SNDC");

#[derive(Debug)]
pub(crate) struct Store {
    path: PathBuf,
    /// No page is read through it, so that none delays an acknowledgement.
    writer: Mutex<Connection>,
    reader: Mutex<Connection>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DeviceId(pub i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stored {
    New,
    Again,
    /// The key is known, with other bytes.
    AgainChanged,
}

impl Store {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let failed = |problem| Error::Database {
            path: path.to_owned(),
            problem,
        };
        let file = create_private(path).map_err(|cause| {
            failed(format!(
                "{cause}; name a file in a folder that exists and can be written"
            ))
        })?;
        let connect = || connect(&file).map_err(|cause| failed(problem(&cause)));
        let mut writer = connect()?;
        match migrate(&mut writer) {
            Ok(Ok(())) => {}
            Ok(Err(refusal)) => return Err(failed(refusal.to_owned())),
            Err(cause) => return Err(failed(problem(&cause))),
        }
        Ok(Self {
            path: path.to_owned(),
            writer: Mutex::new(writer),
            reader: Mutex::new(connect()?),
        })
    }

    /// Runs queries on one snapshot.
    pub fn read<T>(
        &self,
        work: impl FnOnce(&Transaction) -> rusqlite::Result<T>,
    ) -> Result<T, Error> {
        self.transact(&self.reader, TransactionBehavior::Deferred, work)
    }

    /// Returns once the change is on the disk.
    fn write<T>(&self, work: impl FnOnce(&Transaction) -> rusqlite::Result<T>) -> Result<T, Error> {
        self.transact(&self.writer, TransactionBehavior::Immediate, work)
    }

    fn transact<T>(
        &self,
        connection: &Mutex<Connection>,
        behaviour: TransactionBehavior,
        work: impl FnOnce(&Transaction) -> rusqlite::Result<T>,
    ) -> Result<T, Error> {
        // A panic rolls its transaction back, which leaves the connection sound.
        let mut connection = connection.lock().unwrap_or_else(PoisonError::into_inner);
        let result = connection
            .transaction_with_behavior(behaviour)
            .and_then(|transaction| {
                let value = work(&transaction)?;
                transaction.commit().map(|()| value)
            });
        result.map_err(|cause| Error::Database {
            path: self.path.clone(),
            problem: problem(&cause),
        })
    }

    pub fn register_device(&self, name: &str, token_hash: &[u8; 32]) -> Result<(), Error> {
        self.write(|db| {
            let sql = "SELECT 1 FROM devices WHERE token_sha256 = ? AND name <> ?";
            if db.prepare(sql)?.exists(params![token_hash, name])? {
                return Ok(Err(Error::TokenInUse));
            }
            db.execute(
                "INSERT INTO devices (name, token_sha256, registered_at) VALUES (?, ?, ?)
                 ON CONFLICT (name) DO UPDATE SET token_sha256 = excluded.token_sha256",
                params![name, token_hash, now()],
            )?;
            Ok(Ok(()))
        })?
    }

    pub fn has_devices(&self) -> Result<bool, Error> {
        self.read(|db| db.prepare("SELECT 1 FROM devices")?.exists([]))
    }

    pub fn device_with(&self, token_hash: &[u8; 32]) -> Result<Option<DeviceId>, Error> {
        self.transact(&self.writer, TransactionBehavior::Deferred, |db| {
            let sql = "SELECT id FROM devices WHERE token_sha256 = ?";
            db.query_row(sql, [token_hash], |row| row.get(0).map(DeviceId))
                .optional()
        })
    }

    /// Keeps a study unless the device has sent this key before.
    pub fn add_study(
        &self,
        DeviceId(device): DeviceId,
        key: &str,
        xml: &[u8],
        filing: &Filing,
    ) -> Result<Stored, Error> {
        self.write(|db| {
            let sql = "SELECT xml = ? FROM studies WHERE device_id = ? AND idempotency_key = ?";
            match db.query_row(sql, params![xml, device, key], |row| row.get(0)).optional()? {
                Some(true) => return Ok(Stored::Again),
                Some(false) => return Ok(Stored::AgainChanged),
                None => {}
            }
            db.execute(
                "INSERT INTO studies (device_id, idempotency_key, received_at, xml) VALUES (?, ?, ?, ?)",
                params![device, key, now(), xml],
            )?;
            let study = db.last_insert_rowid();
            match filing {
                Filing::Board(summary) => board::add(db, DeviceId(device), key, study, summary)?,
                Filing::Live => {
                    let sql = "UPDATE devices SET stream_study_id = ? WHERE id = ?";
                    db.execute(sql, [study, device])?;
                }
                Filing::Nowhere => {}
            }
            Ok(Stored::New)
        })
    }

    /// Keeps a device's latest heartbeat, and says whether it is asked for live signal.
    pub fn set_heartbeat(&self, DeviceId(device): DeviceId, json: &str) -> Result<bool, Error> {
        self.write(|db| {
            let sql =
                "INSERT OR REPLACE INTO heartbeats (device_id, received_at, json) VALUES (?, ?, ?)";
            db.execute(sql, params![device, now(), json])?;
            let sql = "SELECT stream_until > ? FROM devices WHERE id = ?";
            db.query_row(sql, [now(), device], |row| row.get(0))
        })
    }

    pub fn device_named(&self, name: &str) -> Result<Option<DeviceId>, Error> {
        self.read(|db| {
            let sql = "SELECT id FROM devices WHERE name = ?";
            db.query_row(sql, [name], |row| row.get(0).map(DeviceId))
                .optional()
        })
    }

    /// Returns whether there is such a device.
    pub fn request_streaming(&self, device: DeviceId, length: Duration) -> Result<bool, Error> {
        let until = Timestamp::now()
            .checked_add(length)
            .unwrap_or(Timestamp::MAX);
        // An ended request stays ended if the clock is set back.
        let until = if length.is_zero() {
            0
        } else {
            until.as_second() * 1000
        };
        let sql = "UPDATE devices SET stream_until = ? WHERE id = ?";
        self.write(|db| Ok(db.execute(sql, [until, device.0])? > 0))
    }
}

fn now() -> i64 {
    Timestamp::now().as_millisecond()
}

/// Makes the file, for its owner alone, if it is not there. The path is made absolute so that
/// SQLite never takes it for a URI or for `:memory:`.
fn create_private(path: &Path) -> std::io::Result<PathBuf> {
    // An existing file is not opened here: closing it would drop this process's SQLite locks on it.
    if !path.is_file() {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        options.append(true).create(true).open(path)?;
    }
    std::path::absolute(path)
}

fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let connection = Connection::open(path)?;
    connection.busy_timeout(Duration::from_secs(5))?;
    connection.execute_batch(
        "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA foreign_keys = ON;",
    )?;
    Ok(connection)
}

/// Brings the schema up to date in one transaction, or says why the file is left untouched.
fn migrate(connection: &mut Connection) -> rusqlite::Result<Result<(), &'static str>> {
    let db = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let pragma = |name| db.pragma_query_value(None, name, |row| row.get::<_, i32>(0));
    let is_empty = !db.prepare("SELECT 1 FROM sqlite_schema")?.exists([])?;
    if !is_empty && pragma("application_id")? != APPLICATION_ID {
        return Ok(Err(
            "it is not a center's database; give the center a file of its own",
        ));
    }
    let version = usize::try_from(pragma("user_version")?).unwrap_or(usize::MAX);
    let Some(pending) = MIGRATIONS.get(version..) else {
        return Ok(Err("a newer Sinode wrote it; upgrade this one"));
    };
    for migration in pending {
        db.execute_batch(migration)?;
    }
    db.pragma_update(None, "application_id", APPLICATION_ID)?;
    db.pragma_update(None, "user_version", MIGRATIONS.len() as i64)?;
    db.commit()?;
    connection
        .pragma_update(None, "journal_mode", "WAL")
        .map(Ok)
}

fn problem(cause: &rusqlite::Error) -> String {
    let remedy = match cause.sqlite_error_code() {
        Some(ErrorCode::NotADatabase) => "name another file",
        Some(ErrorCode::DatabaseCorrupt) => "set it aside and restore a backup",
        Some(ErrorCode::DiskFull) => "free some disk space",
        Some(ErrorCode::DatabaseBusy) => "close the other program that is writing to it",
        _ => "check its disk, and that it and its folder can be written",
    };
    format!("{cause}; {remedy}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_commit_is_synced_to_a_write_ahead_log() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&folder.path().join("center.db")).unwrap();
        let sql = "SELECT * FROM pragma_journal_mode, pragma_synchronous";
        let modes = store.write(|db| db.query_row(sql, [], |row| Ok((row.get(0)?, row.get(1)?))));
        assert_eq!(modes.unwrap(), ("wal".to_owned(), 2));
    }
}
