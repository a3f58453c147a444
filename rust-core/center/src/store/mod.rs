//! The center's database, on SQLite or PostgreSQL. The rest of the center writes SQL that both
//! understand, with `?1` for a parameter, and 0 and 1 for false and true.

mod pool;
mod postgres;
mod postgres_url;
mod schema;
mod sqlite;
mod value;

use std::{
    cell::{Cell, RefCell},
    ffi::OsStr,
    path::Path,
};

use pool::Pool;
pub(crate) use value::{FromValue, Row, Value, args};

use crate::Error;

/// The most connections for reading, and on PostgreSQL for writing too.
const CONNECTIONS: usize = 8;

/// Every call blocks, so async code goes through [`blocking`](crate::web::blocking).
pub(crate) struct Store {
    /// What errors call it. It never holds a password.
    name: String,
    /// No page is read through these, so that none delays an acknowledgement.
    writers: Pool,
    readers: Pool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Read,
    Write,
    WriteLazily,
}

/// One connection to either store. Errors are a cause and a remedy.
trait Connection: Send {
    fn begin(&mut self, mode: Mode) -> Result<(), String>;
    /// Runs statements that have no parameters.
    fn batch(&mut self, sql: &str) -> Result<(), String>;
    fn execute(&mut self, sql: &str, args: &[Value]) -> Result<u64, String>;
    fn query(&mut self, sql: &str, args: &[Value]) -> Result<Vec<Vec<Value<'static>>>, String>;
    /// Whether other connections write at the same time, as on PostgreSQL.
    fn is_shared(&self) -> bool;
}

impl Store {
    /// Opens an SQLite file or a `postgres://` URL, and brings its schema up to date.
    pub fn open(place: &OsStr) -> Result<Self, Error> {
        let store = match place.to_str().filter(|text| text.contains("://")) {
            Some(url) => postgres::open(url)?,
            None => sqlite::open(Path::new(place))?,
        };
        store.write(schema::migrate)?;
        Ok(store)
    }

    /// Runs queries on one snapshot.
    pub fn read<T>(&self, work: impl FnOnce(&Db) -> Result<T, Error>) -> Result<T, Error> {
        self.transact(&self.readers, Mode::Read, work)
    }

    /// Changes all or nothing, and returns once the change is on the disk. Alarms wait for other
    /// writes, so each must be brief.
    pub fn write<T>(&self, work: impl FnOnce(&Db) -> Result<T, Error>) -> Result<T, Error> {
        self.transact(&self.writers, Mode::Write, work)
    }

    /// Like [`write`](Self::write), but a loss of power may undo it until a later `write`.
    pub fn write_lazily<T>(&self, work: impl FnOnce(&Db) -> Result<T, Error>) -> Result<T, Error> {
        self.transact(&self.writers, Mode::WriteLazily, work)
    }

    fn transact<T>(
        &self,
        pool: &Pool,
        mode: Mode,
        work: impl FnOnce(&Db) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let lease = pool
            .begin(mode)
            .map_err(|problem| failed(&self.name, problem))?;
        let db = Db {
            name: &self.name,
            lease: lease.into(),
            has_failed: false.into(),
        };
        let value = work(&db)?;
        db.check()?;
        db.lease
            .into_inner()
            .commit()
            .map_err(|problem| failed(&self.name, problem))?;
        Ok(value)
    }
}

impl std::fmt::Debug for Store {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Store").field(&self.name).finish()
    }
}

/// A transaction. It can neither go on nor commit after a statement has failed.
pub(crate) struct Db<'a> {
    name: &'a str,
    lease: RefCell<pool::Lease<'a>>,
    has_failed: Cell<bool>,
}

impl Db<'_> {
    /// Runs a statement, and returns how many rows it changed.
    pub fn execute(&self, sql: &str, args: &[Value]) -> Result<u64, Error> {
        self.with(|connection| connection.execute(sql, args))
    }

    pub fn rows<T>(
        &self,
        sql: &str,
        args: &[Value],
        mut read: impl FnMut(&Row) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let rows = self
            .with(|connection| connection.query(sql, args))?
            .into_iter();
        rows.map(|values| read(&Row::new(self.name, values)))
            .collect()
    }

    /// The first row, if there is one.
    pub fn row<T>(
        &self,
        sql: &str,
        args: &[Value],
        read: impl FnMut(&Row) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        Ok(self.rows(sql, args, read)?.into_iter().next())
    }

    /// The first column of the first row, if there is one.
    pub fn find<T: FromValue>(&self, sql: &str, args: &[Value]) -> Result<Option<T>, Error> {
        self.row(sql, args, |row| row.get(0))
    }

    /// The one value of a count, a `RETURNING` or another query that always has a row.
    pub fn value<T: FromValue>(&self, sql: &str, args: &[Value]) -> Result<T, Error> {
        let absent = || failed(self.name, "a row is missing; restore a backup".into());
        self.find(sql, args)?.ok_or_else(absent)
    }

    /// Keeps other writers that lock the same `topic` and `id` waiting until this one has ended.
    pub fn lock(&self, topic: &str, id: i64) -> Result<(), Error> {
        if self.is_shared() {
            let sql = "SELECT 1 FROM pg_advisory_xact_lock(hashtextextended(?1, ?2))";
            self.execute(sql, args![topic, id])?;
        }
        Ok(())
    }

    /// The end of a `SELECT` that claims its rows, passing over those that another has claimed.
    pub fn claiming(&self) -> &'static str {
        if self.is_shared() {
            "FOR UPDATE SKIP LOCKED"
        } else {
            ""
        }
    }

    fn is_shared(&self) -> bool {
        self.lease.borrow_mut().connection().is_shared()
    }

    fn with<T>(
        &self,
        call: impl FnOnce(&mut dyn Connection) -> Result<T, String>,
    ) -> Result<T, Error> {
        self.check()?;
        let result = call(self.lease.borrow_mut().connection());
        self.has_failed.set(result.is_err());
        result.map_err(|problem| failed(self.name, problem))
    }

    /// After a failure PostgreSQL answers COMMIT by rolling back, with no error, and SQLite may
    /// have left the transaction already.
    fn check(&self) -> Result<(), Error> {
        match self.has_failed.get() {
            true => Err(failed(
                self.name,
                "a statement failed, so nothing was changed; try again".into(),
            )),
            false => Ok(()),
        }
    }
}

fn failed(name: &str, problem: String) -> Error {
    let name = name.to_owned();
    Error::Database { name, problem }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_passes_over_a_failed_statement_fails_and_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path().join("center.db").as_os_str()).unwrap();
        let twice = |db: &Db| {
            Ok([(); 2].map(|()| db.execute("INSERT INTO health VALUES (1, 1)", &[]).is_ok()))
        };
        assert!(store.write(twice).is_err());
        let rows = store.read(|db| db.value::<i64>("SELECT count(*) FROM health", &[]));
        assert_eq!(rows.unwrap(), 0);
    }
}
