//! The alarms in the database: how a message joins its own, and when that calls for attention.
//!
//! Whatever changes an alarm first locks its device, so an alarm has one writer at a time.

mod handling;
mod own;
mod read;
mod silence;

pub(crate) use handling::{Act, Entry, handle, log};
use jiff::Timestamp;
pub(crate) use own::refused;
pub(crate) use read::{PAGE_SIZE, Selection, Tally, alarm, alarm_of, alarms_after};

use crate::{
    Error,
    devices::DeviceId,
    store::{Db, args},
    summary::Summary,
};

type Result<T> = std::result::Result<T, Error>;

/// The rows of `board_changes`.
const SHARDS: i64 = 32;

pub(crate) fn workers() -> Vec<(&'static str, crate::workers::Step)> {
    let mut watch = silence::Watch::default();
    vec![("silence", Box::new(move |app| watch.step(app)))]
}

/// Puts a study with the alarm that it follows, or else on a new line, and ranks that line anew.
pub(crate) fn add(
    db: &Db,
    DeviceId(device): DeviceId,
    key: &str,
    study: i64,
    summary: &Summary,
) -> Result<()> {
    let named = summary.follow_up_of.as_deref().unwrap_or(key);
    // An answer may name a follow-up, and not the first alarm.
    let first_key: Option<String> = db.find(
        "SELECT first_key FROM studies JOIN alarm_messages ON study_id = studies.id
         JOIN alarms ON alarms.id = alarm_id WHERE studies.device_id = ?1 AND idempotency_key = ?2",
        args![device, named],
    )?;
    let first_key = first_key.as_deref().unwrap_or(named);
    let with_key = |key: &str| {
        let sql = "SELECT id FROM alarms WHERE device_id = ?1 AND first_key = ?2";
        db.find::<i64>(sql, args![device, key])
    };
    let before = with_key(first_key)?.map(|id| alarm(db, id)).transpose()?;
    let id: i64 = match &before {
        Some(alarm) => alarm.id,
        None => db.value(
            "INSERT INTO alarms (device_id, patient_id, first_key, latest_study_id, raised_at)
             VALUES (?1, (SELECT patient_id FROM devices WHERE id = ?1), ?2, ?3, ?4) RETURNING id",
            args![device, first_key, study, Timestamp::now()],
        )?,
    };
    let sql = "INSERT INTO alarm_messages (study_id, alarm_id, summary) VALUES (?1, ?2, ?3)";
    db.execute(
        sql,
        args![study, id, serde_json::json!(summary).to_string()],
    )?;
    // What named this follow-up and overtook it has stood on a line of its own until now.
    if key != first_key
        && let Some(stray) = with_key(key)?
    {
        for table in ["alarm_messages", "alarm_log"] {
            let sql = format!("UPDATE {table} SET alarm_id = ?1 WHERE alarm_id = ?2");
            db.execute(&sql, args![id, stray])?;
        }
        db.execute("DELETE FROM alarms WHERE id = ?1", args![stray])?;
    }
    let alarm = alarm(db, id)?;
    db.execute(
        "UPDATE alarms SET urgency = ?1, cleared = ?2, latest_study_id = ?3 WHERE id = ?4",
        args![
            alarm.urgency().number(),
            alarm.cleared().is_some(),
            study,
            id
        ],
    )?;
    if before.is_some_and(|before| alarm.calls_again(&before)) {
        db.execute(
            "UPDATE alarms SET round = round + 1, raised_at = ?1, acknowledged_at = NULL,
                acknowledged_by = NULL, closed_at = NULL, closed_by = NULL WHERE id = ?2",
            args![Timestamp::now(), id],
        )?;
        handling::record(db, id, None, "Raised again", "")?;
    }
    count_change(db, DeviceId(device))
}

/// A number that rises whenever any instance changes an alarm, and costs next to nothing to read.
pub(crate) fn changes(db: &Db) -> Result<i64> {
    db.value(
        "SELECT CAST(coalesce(sum(changes), 0) AS BIGINT) FROM board_changes",
        &[],
    )
}

fn count_change(db: &Db, DeviceId(device): DeviceId) -> Result<()> {
    db.execute(
        "INSERT INTO board_changes (shard, changes) VALUES (?1, 1)
         ON CONFLICT (shard) DO UPDATE SET changes = board_changes.changes + 1",
        args![device % SHARDS],
    )
    .map(drop)
}
