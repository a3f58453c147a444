//! Opens a database file: private to its owner, in WAL mode, and at the current schema.

use std::{
    fs, io,
    path::{self, Path},
};

use rusqlite::{Connection, OpenFlags, config::DbConfig};

use crate::{Cause, ErrorKind, Store, StoreError, schema};

impl Store {
    /// Opens the database at `path`, and creates it if there is none. Its folder must exist.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, StoreError> {
        Self::connect(path.as_ref(), true)
    }

    /// Opens the database at `path`, which must exist.
    pub fn open_existing(path: impl AsRef<Path>) -> Result<Self, StoreError> {
        Self::connect(path.as_ref(), false)
    }

    fn connect(path: &Path, create: bool) -> Result<Self, StoreError> {
        Ok(Self {
            connection: connect(path, create).map_err(|cause| cause.at(path))?,
            path: path.to_owned(),
        })
    }
}

fn connect(path: &Path, create: bool) -> Result<Connection, Cause> {
    // SQLite gives some relative names, such as `:memory:`, another meaning.
    let path = path::absolute(path)?;
    match fs::metadata(&path) {
        Ok(found) if !found.is_file() => {
            return Err(Cause::new(ErrorKind::Unwritable, "it is not a file"));
        }
        // SQLite would take a file of one byte for an empty one, and overwrite it.
        Ok(found) if found.len() == 1 => return Err(Cause::new(ErrorKind::Foreign, "")),
        Ok(_) => {}
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
        Err(_) if create => create_private(&path)?,
        Err(_) => return Err(Cause::new(ErrorKind::Missing, "")),
    }
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let mut connection = Connection::open_with_flags(&path, flags)?;

    // Closing moves a leftover log into the file, which must not happen to one that is refused.
    let mut log = path.clone().into_os_string();
    log.push("-wal");
    let keep_log = DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;
    connection.set_db_config(keep_log, Path::new(&log).exists())?;
    let version = schema::version(&connection, schema::MIGRATIONS)?;
    connection.set_db_config(keep_log, false)?;

    if version == 0 {
        if !create {
            return Err(Cause::new(ErrorKind::Foreign, ""));
        }
        make_private(&path)?;
    }
    // Android has no folder for temporary files.
    connection.execute_batch(
        "PRAGMA journal_mode = WAL;
         PRAGMA journal_size_limit = 4194304;
         PRAGMA foreign_keys = ON;
         PRAGMA temp_store = MEMORY;",
    )?;
    connection.set_prepared_statement_cache_capacity(32);
    if version < schema::MIGRATIONS.len() {
        schema::migrate(&mut connection, schema::MIGRATIONS)?;
    }
    Ok(connection)
}

/// SQLite gives the log and its index the permissions of the database file.
fn create_private(path: &Path) -> io::Result<()> {
    let mut options = fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.append(true).create(true).open(path).map(drop)
}

#[cfg(unix)]
fn make_private(path: &Path) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let mode = fs::metadata(path)?.permissions().mode();
    if mode & 0o077 == 0 {
        return Ok(());
    }
    fs::set_permissions(path, fs::Permissions::from_mode(mode & 0o700))
}

#[cfg(not(unix))]
fn make_private(_: &Path) -> io::Result<()> {
    Ok(())
}
