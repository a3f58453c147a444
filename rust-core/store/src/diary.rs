//! The patient's diary.

use rusqlite::{Connection, params};
use sinode_ecg::{Context, DiaryEntry};

use crate::{
    Cause, RaisedAlarm, SessionId, Store, StoreError, Survives,
    columns::{Json, json},
    is_longer, sessions,
};

const MOST_ITEMS: usize = 32;
const MOST_ITEM_CHARACTERS: usize = 200;
const MOST_NOTE_CHARACTERS: usize = 2000;

/// A diary entry that is past its limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a diary entry that is too long; give at most {MOST_ITEMS} items a list, of \
     {MOST_ITEM_CHARACTERS} characters each, and a note of {MOST_NOTE_CHARACTERS}"
)]
#[non_exhaustive]
pub struct DiaryTooLong;

/// Whether [`Store::add_diary`] will take an entry, for a caller that stores it later.
pub fn check_diary(entry: &DiaryEntry) -> Result<(), DiaryTooLong> {
    let context = &entry.context;
    let is_long = |list: &[String], most| {
        list.len() > MOST_ITEMS || list.iter().any(|words| is_longer(words, most))
    };
    let is_refused = is_long(context.activity.as_slice(), MOST_ITEM_CHARACTERS)
        || is_long(&context.symptoms, MOST_ITEM_CHARACTERS)
        || is_long(&context.medication, MOST_ITEM_CHARACTERS)
        || is_long(entry.note.as_slice(), MOST_NOTE_CHARACTERS);
    if is_refused {
        Err(DiaryTooLong)
    } else {
        Ok(())
    }
}

impl Store {
    /// Adds an entry, and waits until it is on the disk. One with no words marks its moment. The
    /// same entry again changes nothing.
    pub fn add_diary(&mut self, session: SessionId, entry: &DiaryEntry) -> Result<(), StoreError> {
        check_diary(entry).map_err(|error| Cause::invalid(error.to_string()).at(&self.path))?;
        self.write(Survives::PowerLoss, |sql| {
            sessions::find(sql, session)?;
            insert(sql, session, entry)
        })
    }

    /// A session's diary in order of time, with an entry for each of the patient's own alarms.
    pub fn diary(&self, session: SessionId) -> Result<Vec<DiaryEntry>, StoreError> {
        self.read_session(session, |sql, _| {
            let mut query = sql.prepare_cached(
                "SELECT entry FROM diary WHERE session_id = ? ORDER BY about_at, id",
            )?;
            let entries = query.query_map([session.0], |row| json(row, "entry"))?;
            Ok(entries.collect::<Result<_, _>>()?)
        })
    }
}

pub(crate) fn insert(
    sql: &Connection,
    session: SessionId,
    entry: &DiaryEntry,
) -> Result<(), Cause> {
    sql.execute(
        "INSERT INTO diary (session_id, about_at, entry) SELECT ?1, ?2, ?3 WHERE NOT EXISTS (
             SELECT 1 FROM diary WHERE session_id = ?1 AND about_at = ?2 AND entry = ?3)",
        params![session.0, entry.at.as_microsecond(), Json(entry)],
    )?;
    Ok(())
}

/// The entry for a patient's own alarm. The alarm's drugs and blood pressure are not of that moment.
pub(crate) fn entry_for(raised: &RaisedAlarm) -> DiaryEntry {
    DiaryEntry {
        at: raised.raised_at,
        context: Context {
            activity: raised.context.activity.clone(),
            symptoms: raised.context.symptoms.clone(),
            ..Context::default()
        },
        note: Some("Raised an alarm".into()),
    }
}
