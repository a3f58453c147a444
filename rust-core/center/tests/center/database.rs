//! A test's own database: on the server that `SINODE_TEST_POSTGRES` names, or else in its folder.

use std::{env, path::Path};

use postgres::{Client, NoTls};

pub const SERVER: &str = "SINODE_TEST_POSTGRES";

pub struct Database {
    /// What a center opens.
    pub place: String,
}

pub fn is_postgres() -> bool {
    env::var_os(SERVER).is_some()
}

impl Database {
    pub fn of(folder: &Path) -> Self {
        let Ok(server) = env::var(SERVER) else {
            let place = folder.join("center.db").display().to_string();
            return Self { place };
        };
        let name = folder
            .file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .replace('.', "");
        let made = folder.join("made");
        if !made.exists() {
            let place = format!("{server}/postgres");
            Self { place }.run(&format!("CREATE DATABASE \"{name}\""));
            std::fs::write(made, "").unwrap();
        }
        Self {
            place: format!("{server}/{name}"),
        }
    }

    pub fn run(&self, sql: &str) {
        match is_postgres() {
            true => self.server().batch_execute(sql).unwrap(),
            false => self.file().execute_batch(sql).unwrap(),
        }
    }

    pub fn number(&self, sql: &str) -> i64 {
        match is_postgres() {
            true => self.server().query_one(sql, &[]).unwrap().get(0),
            false => self.file().query_row(sql, [], |row| row.get(0)).unwrap(),
        }
    }

    pub fn text(&self, sql: &str) -> String {
        match is_postgres() {
            true => self.server().query_one(sql, &[]).unwrap().get(0),
            false => self.file().query_row(sql, [], |row| row.get(0)).unwrap(),
        }
    }

    /// Bytes in hexadecimal, as SQL.
    pub fn blob(&self, hex: &str) -> String {
        match is_postgres() {
            true => format!("decode('{hex}', 'hex')"),
            false => format!("x'{hex}'"),
        }
    }

    fn server(&self) -> Client {
        Client::connect(&self.place, NoTls).unwrap()
    }

    fn file(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(&self.place).unwrap()
    }
}
