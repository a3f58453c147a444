//! Sets a damaged database aside, and carries its unsent alarms, reviews and diary over to the new one.
//!
//! `NAME` becomes `NAME.damaged-1`, with its log. An empty `NAME.damaged-1-pending` stands from before
//! the move until after the salvage, so that whatever a kill interrupts is finished at the next start.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use jiff::Timestamp;
use rusqlite::{Connection, Row};

use crate::{
    Cause, CycleRecord, NewSession, Priority, SessionId, Store, StoreError, Survives, alarms,
    columns::{get, json},
    diary,
    files::{self, beside},
    findings, open, reviews, sessions,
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

    /// Copies the unsent alarms, follow-ups, reviews and diary entries that can be read, and says in
    /// words how that went. Only a failure of the new database is an error.
    pub fn salvage_into(&self, store: &mut Store) -> Result<String, StoreError> {
        let (mut waiting, mut is_whole) = (Vec::new(), false);
        let (mut saved, mut has_all_notes) = (0, false);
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
            has_all_notes = copy_reviews(old, store)? & copy_diary(old, store)?;
        }
        let messages = match is_whole && saved == waiting.len() {
            true => "which is all",
            false => "and others may be lost",
        };
        let notes = match has_all_notes {
            true => "",
            false => "; reviews or diary entries may be lost",
        };
        Ok(format!("unsent messages saved: {saved}, {messages}{notes}"))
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
    store.write(Survives::Kill, |sql| copy_session(old, sql, session))?;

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

fn copy_session(old: &Connection, new: &Connection, session: SessionId) -> Result<(), Cause> {
    let mut particulars = NewSession::new(Timestamp::UNIX_EPOCH);
    if let Ok(found) = sessions::find(old, session) {
        particulars.started_at = found.started_at;
        particulars.time_zone = found.time_zone;
        particulars.patient = found.patient;
        particulars.settings = found.settings;
    }
    sessions::insert(new, session, &particulars)
}

/// The rows that can be read, and whether that is all.
fn readable<T>(
    old: &Connection,
    query: &str,
    read: impl Fn(&Row<'_>) -> rusqlite::Result<T>,
) -> (Vec<T>, bool) {
    let (mut found, mut is_whole) = (Vec::new(), true);
    let mut walk = || -> rusqlite::Result<()> {
        let mut query = old.prepare(query)?;
        let mut rows = query.query([])?;
        while let Some(row) = rows.next()? {
            is_whole &= read(row).map(|one| found.push(one)).is_ok();
        }
        Ok(())
    };
    let has_ended = walk().is_ok();
    (found, is_whole && has_ended)
}

/// Copies each reviewed episode with its reviews, and says whether all could be read.
fn copy_reviews(old: &Connection, store: &mut Store) -> Result<bool, StoreError> {
    let query = "SELECT DISTINCT session_id, episode_id FROM reviews";
    let (reviewed, mut is_whole) = readable(old, query, |row| {
        Ok((
            SessionId(row.get(0)?),
            row.get::<_, i64>(1)?.cast_unsigned(),
        ))
    });
    store.write(Survives::PowerLoss, |sql| {
        for (session, id) in reviewed {
            let Ok(finding) = reviews::finding(old, session, id) else {
                is_whole = false;
                continue;
            };
            copy_session(old, sql, session)?;
            let cycle = CycleRecord {
                episodes: vec![finding.episode],
                ..CycleRecord::default()
            };
            findings::write(sql, session, &cycle)?;
            for (number, review) in finding.reviews.iter().enumerate() {
                reviews::insert(sql, session, id, number, review)?;
            }
        }
        Ok(is_whole)
    })
}

/// Says whether all entries could be read.
fn copy_diary(old: &Connection, store: &mut Store) -> Result<bool, StoreError> {
    let query = "SELECT session_id, entry FROM diary NOT INDEXED";
    let (entries, is_whole) = readable(old, query, |row| {
        Ok((SessionId(row.get(0)?), json(row, "entry")?))
    });
    store.write(Survives::PowerLoss, |sql| {
        for (session, entry) in entries {
            copy_session(old, sql, session)?;
            diary::insert(sql, session, &entry)?;
        }
        Ok(is_whole)
    })
}
