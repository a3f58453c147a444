//! What the monitor's database holds after a kill, and the center's at the end.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use anyhow::{Result, ensure};
use rusqlite::Connection;
use sinode_ecg::Span;
use sinode_store::{SessionId, Store};

#[derive(Default)]
pub struct Survived {
    /// The ids of the alarms of every session.
    pub alarms: BTreeSet<String>,
    /// The ids of all messages that wait.
    pub queued: BTreeSet<String>,
    /// How much of the killed session's signal can be read.
    pub signal_s: f64,
}

/// It looks at a copy, so that the next monitor finds the files as the kill left them.
pub fn after_kill(database: &Path, session: Option<SessionId>) -> Result<Survived> {
    let folder = tempfile::tempdir()?;
    let copy = folder.path().join("copy.db");
    for extension in ["db", "db-wal", "db-journal"] {
        let file = database.with_extension(extension);
        if file.exists() {
            fs::copy(file, copy.with_extension(extension))?;
        }
    }
    let store = Store::open(&copy)?;
    let verdict: String =
        Connection::open(&copy)?.query_row("PRAGMA integrity_check", [], |row| row.get(0))?;
    ensure!(verdict == "ok", "the database is damaged: {verdict}");

    let always = Span {
        start_s: 0.0,
        end_s: f64::INFINITY,
    };
    let strips = session
        .map(|session| store.signal(session, always))
        .transpose()?;
    let strips = strips.iter().flatten();
    Ok(Survived {
        alarms: store
            .alarms()?
            .into_iter()
            .map(|alarm| alarm.raised.id)
            .collect(),
        queued: store
            .queued()?
            .into_iter()
            .map(|message| message.id)
            .collect(),
        signal_s: strips
            .map(|strip| strip.microvolts.len() as f64 / strip.rate_hz)
            .sum(),
    })
}

/// The keys of the center's studies, and how many studies repeat another's key or content.
pub fn at_center(database: &Path) -> Result<(BTreeSet<String>, usize)> {
    let sql = Connection::open(database)?;
    let mut query = sql.prepare("SELECT idempotency_key, xml FROM studies")?;
    let studies = query.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?;
    let studies: Vec<(String, Vec<u8>)> = studies.collect::<Result<_, _>>()?;
    let count = studies.len();
    let by_key: BTreeMap<_, _> = studies.into_iter().collect();
    let distinct = by_key.values().collect::<BTreeSet<_>>().len();
    Ok((by_key.into_keys().collect(), count - distinct))
}
