//! The store on a PostgreSQL server, which several instances can share.

use std::{collections::HashMap, error::Error as _, time::Duration};

use postgres::{
    Client, Config, Statement,
    config::TargetSessionAttrs,
    types::{ToSql, Type},
};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::{CONNECTIONS, Connection, Mode, Pool, Store, Value, failed, postgres_url};
use crate::Error;

const LONGEST_SILENCE: Duration = Duration::from_secs(10);
/// Statements with a user's number in them are many, so the cache has a limit.
const MOST_STATEMENTS: usize = 512;

pub(super) fn open(url: &str) -> Result<Store, Error> {
    // The URL is not repeated in errors, since it often holds a password.
    let (mut config, tls) =
        postgres_url::read(url).map_err(|problem| failed("at that URL", problem))?;
    config
        .connect_timeout(LONGEST_SILENCE)
        .tcp_user_timeout(LONGEST_SILENCE)
        .keepalives_idle(LONGEST_SILENCE)
        .keepalives_interval(LONGEST_SILENCE)
        .target_session_attrs(TargetSessionAttrs::ReadWrite)
        .application_name("sinode");
    let name = config.get_dbname().or(config.get_user());
    let name = format!("{} on PostgreSQL", name.unwrap_or("of this user"));
    let pool = || {
        let (config, tls) = (config.clone(), tls.clone());
        Pool::new(CONNECTIONS, move || connect(&config, tls.clone()))
    };
    Ok(Store {
        name,
        writers: pool(),
        readers: pool(),
    })
}

fn connect(config: &Config, tls: MakeRustlsConnect) -> Result<Box<dyn Connection>, String> {
    let mut client = config.connect(tls).map_err(|error| {
        format!(
            "{}; check the server, the URL's host, database, user and sslmode, PGPASSWORD and PGSSLROOTCERT",
            cause(&error)
        )
    })?;
    // An instance that hangs must not hold its locks for ever, and a commit must reach the disk.
    let settings = "SET idle_in_transaction_session_timeout = '30s'; SET statement_timeout = '30s';
        SELECT set_config('synchronous_commit', 'on', false)
        WHERE current_setting('synchronous_commit') = 'off'";
    client.batch_execute(settings).map_err(problem)?;
    let statements = HashMap::new();
    Ok(Box::new(Server { client, statements }))
}

struct Server {
    client: Client,
    statements: HashMap<(String, Vec<Type>), Statement>,
}

type Parameter<'a> = Box<dyn ToSql + Sync + 'a>;

impl Server {
    fn run<T>(
        &mut self,
        sql: &str,
        args: &[Value],
        call: impl FnOnce(&mut Client, &Statement, &[&(dyn ToSql + Sync)]) -> Result<T, postgres::Error>,
    ) -> Result<T, String> {
        let (types, values): (Vec<_>, Vec<_>) = args.iter().map(parameter).unzip();
        let key = (sql.to_owned(), types);
        if !self.statements.contains_key(&key) {
            if self.statements.len() == MOST_STATEMENTS {
                self.statements.clear();
            }
            let prepared = self.client.prepare_typed(&with_dollars(sql), &key.1);
            self.statements
                .insert(key.clone(), prepared.map_err(problem)?);
        }
        let values: Vec<_> = values.iter().map(|value| &**value).collect();
        call(&mut self.client, &self.statements[&key], &values).map_err(problem)
    }
}

impl Connection for Server {
    fn begin(&mut self, mode: Mode) -> Result<(), String> {
        self.batch(match mode {
            Mode::Read => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
            Mode::Write => "BEGIN ISOLATION LEVEL READ COMMITTED",
            Mode::WriteLazily => {
                "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL synchronous_commit = off"
            }
        })
    }

    fn batch(&mut self, sql: &str) -> Result<(), String> {
        self.client.batch_execute(sql).map_err(problem)
    }

    fn execute(&mut self, sql: &str, args: &[Value]) -> Result<u64, String> {
        self.run(sql, args, |client, statement, values| {
            client.execute(statement, values)
        })
    }

    fn query(&mut self, sql: &str, args: &[Value]) -> Result<Vec<Vec<Value<'static>>>, String> {
        self.run(sql, args, |client, statement, values| {
            let rows = client.query(statement, values)?.into_iter();
            rows.map(|row| (0..row.len()).map(|column| value(&row, column)).collect())
                .collect()
        })
    }

    fn is_shared(&self) -> bool {
        true
    }
}

/// Turns `?1` into `$1`, except within quotes.
fn with_dollars(sql: &str) -> String {
    let parts = sql.split('\'').enumerate();
    let parts = parts.map(|(index, part)| match index % 2 {
        0 => part.replace('?', "$"),
        _ => part.to_owned(),
    });
    parts.collect::<Vec<_>>().join("'")
}

fn parameter<'a>(value: &'a Value) -> (Type, Parameter<'a>) {
    match value {
        Value::Integer(value) => (Type::INT8, Box::new(value)),
        Value::Real(value) => (Type::FLOAT8, Box::new(value)),
        Value::Text(value) => (Type::TEXT, Box::new(value.as_deref())),
        Value::Blob(value) => (Type::BYTEA, Box::new(value.as_deref())),
    }
}

/// A sum is NUMERIC here, and needs `CAST(... AS BIGINT)` to be read.
fn value(row: &postgres::Row, column: usize) -> Result<Value<'static>, postgres::Error> {
    Ok(match *row.columns()[column].type_() {
        Type::BOOL => row.try_get::<_, Option<bool>>(column)?.into(),
        Type::INT4 => row.try_get::<_, Option<i32>>(column)?.into(),
        Type::INT8 => row.try_get::<_, Option<i64>>(column)?.into(),
        Type::FLOAT8 => row.try_get::<_, Option<f64>>(column)?.into(),
        Type::BYTEA => Value::Blob(row.try_get::<_, Option<Vec<u8>>>(column)?.map(Into::into)),
        _ => row.try_get::<_, Option<String>>(column)?.into(),
    })
}

fn problem(error: postgres::Error) -> String {
    format!("{}; see the PostgreSQL server's log", cause(&error))
}

/// The server's detail is left out, since it quotes rows.
fn cause(error: &postgres::Error) -> String {
    match (error.as_db_error(), error.source()) {
        (Some(refusal), _) => refusal.message().to_owned(),
        (None, Some(source)) => format!("{error}: {source}"),
        (None, None) => error.to_string(),
    }
}
