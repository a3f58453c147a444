//! Opens a database file: private to its owner, in WAL mode, and at the current schema.

use std::{
    fs, io,
    path::{self, Path, PathBuf},
};

use rusqlite::{Connection, OpenFlags, config::DbConfig};

use crate::{Cause, ErrorKind, Store, StoreError, files, schema};

const FLAGS: OpenFlags = OpenFlags::SQLITE_OPEN_READ_WRITE.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);
/// Closing moves a leftover log into the file, unless this is set.
pub(crate) const KEEP_LOG: DbConfig = DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;
/// Small pages waste little at the end of a block, and make each cycle's commit small.
pub(crate) const PAGE_BYTES: u64 = 1024;

impl Store {
    /// Opens the database at `path`, and creates it if there is none. Its folder must exist.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, StoreError> {
        Self::connect(path.as_ref(), true)
    }

    /// Opens the database at `path`, which must exist.
    pub fn open_existing(path: impl AsRef<Path>) -> Result<Self, StoreError> {
        Self::connect(path.as_ref(), false)
    }

    /// Opens the database at `path` for reading alone, which works on a full disk too. Drop it soon:
    /// on a full disk it keeps others out.
    pub fn open_to_read(path: impl AsRef<Path>) -> Result<Self, StoreError> {
        let path = path.as_ref();
        let open = || {
            let path = existing(path)?;
            reader(&path, |sql| {
                match schema::version(sql, schema::MIGRATIONS)? {
                    0 => Err(Cause::new(ErrorKind::Foreign, "")),
                    _ => Ok(()),
                }
            })
        };
        Ok(Self {
            connection: open().map_err(|cause: Cause| explain(cause, path))?,
            path: path.to_owned(),
        })
    }

    fn connect(path: &Path, create: bool) -> Result<Self, StoreError> {
        Ok(Self {
            connection: connect(path, create).map_err(|cause| explain(cause, path))?,
            path: path.to_owned(),
        })
    }
}

/// SQLite takes a database that has lost its header for another kind of file, and a full disk for
/// any failure of the disk.
fn explain(cause: Cause, path: &Path) -> StoreError {
    let cause = match cause.kind() {
        ErrorKind::Foreign | ErrorKind::Damaged => files::identify(path, cause),
        ErrorKind::Other | ErrorKind::Unwritable if path.is_file() && files::is_disk_full(path) => {
            Cause::new(ErrorKind::Full, "")
        }
        _ => cause,
    };
    cause.at(path)
}

/// The absolute path of a file that may be a database.
fn existing(path: &Path) -> Result<PathBuf, Cause> {
    // SQLite gives some relative names, such as `:memory:`, another meaning.
    let path = path::absolute(path)?;
    match fs::metadata(&path) {
        Ok(found) if !found.is_file() => Err(Cause::new(ErrorKind::Unwritable, "it is not a file")),
        // SQLite would take a file of one byte for an empty one, and overwrite it.
        Ok(found) if found.len() == 1 => Err(Cause::new(ErrorKind::Foreign, "")),
        Ok(_) => Ok(path),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error.into()),
        Err(_) => Err(Cause::new(ErrorKind::Missing, "")),
    }
}

fn connect(path: &Path, create: bool) -> Result<Connection, Cause> {
    let path = match existing(path) {
        Err(cause) if create && cause.kind() == ErrorKind::Missing => {
            files::create_private(path)?;
            existing(path)?
        }
        found => found?,
    };
    let mut connection = Connection::open_with_flags(&path, FLAGS)?;
    // A file that is refused keeps its log as it is.
    connection.set_db_config(KEEP_LOG, files::beside(&path, "-wal").exists())?;
    let version = schema::version(&connection, schema::MIGRATIONS)?;
    connection.set_db_config(KEEP_LOG, false)?;

    if version == 0 {
        if !create {
            return Err(Cause::new(ErrorKind::Foreign, ""));
        }
        files::make_private(&path)?;
        connection.execute_batch(&format!(
            "PRAGMA page_size = {PAGE_BYTES}; PRAGMA auto_vacuum = INCREMENTAL;"
        ))?;
    }
    // Android has no folder for temporary files.
    connection.execute_batch(
        "PRAGMA journal_mode = WAL;
         PRAGMA journal_size_limit = 1048576;
         PRAGMA secure_delete = ON;
         PRAGMA foreign_keys = ON;
         PRAGMA temp_store = MEMORY;",
    )?;
    connection.set_prepared_statement_cache_capacity(48);
    if version < schema::MIGRATIONS.len() {
        schema::migrate(&mut connection, schema::MIGRATIONS)?;
    }
    Ok(connection)
}

/// A connection that changes nothing in the file or its log, and has run `first`.
///
/// A full disk has no room for the log's shared index. It then keeps the index in memory, which
/// takes the file for itself.
pub(crate) fn reader(
    path: &Path,
    first: impl Fn(&Connection) -> Result<(), Cause>,
) -> Result<Connection, Cause> {
    let attempt = |locking: &str| {
        let connection = Connection::open_with_flags(path, FLAGS)?;
        connection.set_db_config(KEEP_LOG, files::beside(path, "-wal").exists())?;
        connection.execute_batch(&format!(
            "PRAGMA locking_mode = {locking}; PRAGMA query_only = ON; PRAGMA temp_store = MEMORY;"
        ))?;
        first(&connection)?;
        Ok(connection)
    };
    attempt("NORMAL").or_else(|cause: Cause| match cause.kind() {
        ErrorKind::Full | ErrorKind::Other | ErrorKind::Unwritable => attempt("EXCLUSIVE"),
        _ => Err(cause),
    })
}
