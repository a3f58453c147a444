//! Sets a damaged database aside, and carries its unsent alarms over to the new one.
//!
//! `NAME` becomes `NAME.damaged-1`, with its log. An empty `NAME.damaged-1-pending` stands from before
//! the move until after the salvage, so that whatever a kill interrupts is finished at the next start.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use jiff::Timestamp;
use rusqlite::Connection;

use crate::{
    Cause, NewSession, Priority, SessionId, Store, StoreError, Survives, alarms,
    columns::get,
    files::{self, beside},
    open, sessions,
};

const PENDING: &str = "-pending";

fn names(path: &Path) -> impl Iterator<Item = PathBuf> {
    (1_u32..).map(move |number| beside(path, &format!(".damaged-{number}")))
}

/// The files whose setting aside has begun and not ended.
pub(crate) fn pending(path: &Path) -> Vec<PathBuf> {
    // The owner may have taken earlier ones away.
    let names = names(path).take(100);
    names.filter(|one| beside(one, PENDING).exists()).collect()
}

/// Chooses a name that nothing has.
pub(crate) fn begin(path: &Path) -> PathBuf {
    let is_free = |one: &PathBuf| {
        ["", "-wal", PENDING]
            .iter()
            .all(|end| !beside(one, end).exists())
    };
    let aside = names(path).find(is_free).unwrap_or_default();
    // A disk too full for the mark does not stop the move.
    let _ = files::create_private(&beside(&aside, PENDING));
    aside
}

/// The log moves first, since a new database would discard it.
pub(crate) fn move_aside(path: &Path, aside: &Path) -> io::Result<()> {
    if aside.exists() {
        return Ok(());
    }
    for ending in ["-wal", "-shm", ""] {
        let (from, to) = (beside(path, ending), beside(aside, ending));
        if from.exists() {
            let _ = files::make_private(&from);
            fs::rename(from, to)?;
        }
    }
    Ok(())
}

pub(crate) fn end(aside: &Path) {
    let _ = fs::remove_file(beside(aside, PENDING));
}

/// A damaged database, as far as it can be read.
pub(crate) struct Wreck(Option<Connection>);

impl Wreck {
    pub fn open(aside: &Path) -> Self {
        // With this, SQLite reads on in a file that is cut short or whose schema is partly lost.
        let first = |sql: &Connection| {
            sql.execute_batch("PRAGMA writable_schema = ON")?;
            Ok(sql.query_row(
                "SELECT count(*) FROM pragma_table_info('outbox')",
                [],
                |_| Ok(()),
            )?)
        };
        Self(open::reader(aside, first).ok())
    }

    pub fn next_session(&self) -> Option<SessionId> {
        sessions::next_id(self.0.as_ref()?).ok()
    }

    /// Copies the unsent alarms and follow-ups that can be read, and says in words how that went.
    /// Only a failure of the new database is an error.
    pub fn salvage_into(&self, store: &mut Store) -> Result<String, StoreError> {
        let (mut waiting, mut is_whole) = (Vec::new(), false);
        let mut saved = 0;
        if let Some(old) = &self.0 {
            // The index, and the table from either end, each reach rows that the others may not.
            for (source, order) in [
                ("INDEXED BY outbox_queue", "priority"),
                ("NOT INDEXED", "sequence"),
                ("NOT INDEXED", "sequence DESC"),
            ] {
                is_whole |= list(old, source, order, &mut waiting).is_ok();
            }
            waiting.sort_unstable();
            waiting.dedup();
            for &sequence in &waiting {
                saved += usize::from(copy(old, sequence, store)?);
            }
        }
        Ok(if is_whole && saved == waiting.len() {
            format!("unsent messages saved: {saved}, which is all")
        } else {
            format!("unsent messages saved: {saved}, and others may be lost")
        })
    }
}

fn list(old: &Connection, source: &str, order: &str, found: &mut Vec<i64>) -> Result<(), Cause> {
    let mut query = old.prepare(&format!(
        "SELECT sequence FROM outbox {source} WHERE delivered_at IS NULL AND priority < ?
         ORDER BY {order}"
    ))?;
    for sequence in query.query_map([Priority::Signal.number()], |row| row.get(0))? {
        found.push(sequence?);
    }
    Ok(())
}

/// Says whether the message could be read. It is saved even if its alarm or session cannot be.
fn copy(old: &Connection, sequence: i64, store: &mut Store) -> Result<bool, StoreError> {
    let query = "SELECT id, session_id, priority, body FROM outbox WHERE sequence = ?";
    let message = old.query_row(query, [sequence], |row| {
        let (id, body): (String, Vec<u8>) = (row.get("id")?, row.get("body")?);
        Ok((
            id,
            SessionId(row.get("session_id")?),
            get(row, "priority")?,
            body,
        ))
    });
    let Ok((id, session, priority, body)) = message else {
        return Ok(false);
    };
    let mut particulars = NewSession::new(Timestamp::UNIX_EPOCH);
    if let Ok(found) = sessions::find(old, session) {
        particulars.started_at = found.started_at;
        particulars.time_zone = found.time_zone;
        particulars.patient = found.patient;
        particulars.settings = found.settings;
    }
    store.write(Survives::Kill, |sql| {
        sessions::insert(sql, session, &particulars)
    })?;

    let alarm = old.query_row("SELECT * FROM alarms WHERE id = ?", [&id], |row| {
        Ok((alarms::read(row)?, alarms::read_answer(row)?))
    });
    match alarm {
        Ok((mut raised, answer)) => {
            raised.session = session;
            store.add_alarm(&raised, &body)?;
            if let Some((answer, at)) = answer {
                store.set_answer(&id, answer, at)?;
            }
        }
        Err(_) => store.add_message(session, &id, priority, &body)?,
    }
    Ok(true)
}
