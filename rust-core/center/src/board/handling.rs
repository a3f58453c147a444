//! What people do about an alarm, and the log of who did it and when.

use jiff::Timestamp;

use super::{Result, alarm_of, count_change};
use crate::{
    access::{User, audit},
    store::{Db, args},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Act {
    Acknowledge,
    Note,
    Close,
}

/// A line of an alarm's log.
pub(crate) struct Entry {
    pub made_at: Timestamp,
    /// `None` for the center itself.
    pub actor: Option<String>,
    pub action: String,
    pub note: String,
}

/// Acts on a study's alarm, if it has one, and says whether that was allowed: it is not if the
/// alarm has been raised again since the round that the user has `seen`. The note is kept anyway.
pub(crate) fn handle(
    db: &Db,
    user: &User,
    study: i64,
    act: Act,
    seen: Option<i64>,
    note: &str,
) -> Result<Option<bool>> {
    if let Some(device) = db.find("SELECT device_id FROM studies WHERE id = ?1", args![study])? {
        db.lock("device", device)?;
    }
    let Some(alarm) = alarm_of(db, study)? else {
        return Ok(None);
    };
    let is_allowed = act == Act::Note || seen == Some(alarm.round);
    let set = |sql| db.execute(sql, args![Timestamp::now(), &user.name, alarm.id]);
    let acknowledge = "UPDATE alarms SET acknowledged_at = ?1, acknowledged_by = ?2
        WHERE id = ?3 AND acknowledged_at IS NULL";
    let (logged, audited) = match act {
        Act::Acknowledge if is_allowed && alarm.acknowledged.is_none() => {
            set(acknowledge)?;
            ("Acknowledged", "acknowledged an alarm")
        }
        Act::Close if is_allowed && alarm.closed.is_none() => {
            set(acknowledge)?;
            set("UPDATE alarms SET closed_at = ?1, closed_by = ?2 WHERE id = ?3")?;
            ("Closed", "closed an alarm")
        }
        _ if note.is_empty() => return Ok(Some(is_allowed)),
        _ => ("Note", "added a note to an alarm"),
    };
    record(db, alarm.id, Some(&user.name), logged, note)?;
    let detail = format!("alarm {}", alarm.lead().study_id);
    audit::record(db, &user.name, audited, Some(alarm.patient_id), &detail)?;
    count_change(db, alarm.device_id)?;
    Ok(Some(is_allowed))
}

pub(super) fn record(
    db: &Db,
    alarm: i64,
    actor: Option<&str>,
    action: &str,
    note: &str,
) -> Result<()> {
    db.execute(
        "INSERT INTO alarm_log (alarm_id, made_at, actor, action, note) VALUES (?1, ?2, ?3, ?4, ?5)",
        args![alarm, Timestamp::now(), actor, action, note],
    )
    .map(drop)
}

/// Oldest first.
pub(crate) fn log(db: &Db, alarm: i64) -> Result<Vec<Entry>> {
    let sql = "SELECT made_at, actor, action, note FROM alarm_log WHERE alarm_id = ?1 ORDER BY id";
    db.rows(sql, args![alarm], |row| {
        Ok(Entry {
            made_at: row.get(0)?,
            actor: row.get(1)?,
            action: row.get(2)?,
            note: row.get(3)?,
        })
    })
}
