//! The store on one SQLite file.

use std::{
    fs::OpenOptions,
    path::{Path, PathBuf},
    time::Duration,
};

use rusqlite::{
    ErrorCode, params_from_iter,
    types::{ToSql, ValueRef},
};

use super::{CONNECTIONS, Connection, Mode, Pool, Store, Value, failed};
use crate::Error;

/// Tells a center's database from a monitor's, or any other.
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"SNDC");

pub(super) fn open(path: &Path) -> Result<Store, Error> {
    let name = path.display().to_string();
    let file = create_private(path).map_err(|cause| {
        failed(
            &name,
            format!("{cause}; name a file in a folder that exists and can be written"),
        )
    })?;
    match connect(&file).and_then(|connection| adopt(&connection)) {
        Ok(true) => {}
        Ok(false) => {
            let refusal = "it is not a center's database; give the center a file of its own";
            return Err(failed(&name, refusal.into()));
        }
        Err(cause) => return Err(failed(&name, problem(cause))),
    }
    let pool = |size| {
        let file = file.clone();
        Pool::new(size, move || Ok(Box::new(connect(&file).map_err(problem)?)))
    };
    Ok(Store {
        name,
        writers: pool(1),
        readers: pool(CONNECTIONS),
    })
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

fn connect(path: &Path) -> rusqlite::Result<rusqlite::Connection> {
    let connection = rusqlite::Connection::open(path)?;
    connection.busy_timeout(Duration::from_secs(5))?;
    connection.set_prepared_statement_cache_capacity(128);
    connection.execute_batch("PRAGMA fullfsync = ON; PRAGMA foreign_keys = ON;")?;
    Ok(connection)
}

/// Marks an empty file as a center's. Returns false, and changes nothing, if it is another's.
fn adopt(connection: &rusqlite::Connection) -> rusqlite::Result<bool> {
    if !connection
        .prepare("SELECT 1 FROM sqlite_schema")?
        .exists([])?
    {
        connection.pragma_update(None, "application_id", APPLICATION_ID)?;
        connection.pragma_update(None, "journal_mode", "WAL")?;
    }
    let id: i32 = connection.pragma_query_value(None, "application_id", |row| row.get(0))?;
    if id == APPLICATION_ID {
        // A file from a backup may have another kind of journal.
        connection.pragma_update(None, "journal_mode", "WAL")?;
    }
    Ok(id == APPLICATION_ID)
}

impl Connection for rusqlite::Connection {
    fn begin(&mut self, mode: Mode) -> Result<(), String> {
        self.batch(match mode {
            Mode::Read => "PRAGMA query_only = ON; BEGIN",
            Mode::Write => "PRAGMA synchronous = FULL; BEGIN IMMEDIATE",
            Mode::WriteLazily => "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE",
        })
    }

    fn batch(&mut self, sql: &str) -> Result<(), String> {
        self.execute_batch(sql).map_err(problem)
    }

    fn execute(&mut self, sql: &str, args: &[Value]) -> Result<u64, String> {
        let mut statement = self.prepare_cached(sql).map_err(problem)?;
        Ok(statement
            .execute(params_from_iter(args.iter().map(parameter)))
            .map_err(problem)? as u64)
    }

    fn query(&mut self, sql: &str, args: &[Value]) -> Result<Vec<Vec<Value<'static>>>, String> {
        let mut statement = self.prepare_cached(sql).map_err(problem)?;
        let columns = 0..statement.column_count();
        let rows = statement.query_map(params_from_iter(args.iter().map(parameter)), |row| {
            columns
                .clone()
                .map(|column| row.get_ref(column).map(value))
                .collect()
        });
        rows.and_then(Iterator::collect).map_err(problem)
    }

    fn is_shared(&self) -> bool {
        false
    }
}

fn parameter<'a>(value: &'a Value) -> Box<dyn ToSql + 'a> {
    match value {
        Value::Integer(value) => Box::new(value),
        Value::Real(value) => Box::new(value),
        Value::Text(value) => Box::new(value.as_deref()),
        Value::Blob(value) => Box::new(value.as_deref()),
    }
}

fn value(column: ValueRef) -> Value<'static> {
    match column {
        ValueRef::Null => Value::Integer(None),
        ValueRef::Integer(value) => value.into(),
        ValueRef::Real(value) => value.into(),
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes).into_owned().into(),
        ValueRef::Blob(bytes) => Value::Blob(Some(bytes.to_vec().into())),
    }
}

fn problem(cause: rusqlite::Error) -> String {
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
    fn a_write_is_synced_to_a_write_ahead_log_even_after_a_lazy_one() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path().join("center.db").as_os_str()).unwrap();
        store.write_lazily(|_| Ok(())).unwrap();
        let sql = "SELECT * FROM pragma_journal_mode, pragma_synchronous";
        let modes = store.write(|db| db.row(sql, &[], |row| Ok((row.get(0)?, row.get(1)?))));
        assert_eq!(modes.unwrap(), Some(("wal".to_owned(), 2_i64)));
    }
}
