//! The alarms in the database: how a message joins its own, and how the pages read them.

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, Result, Row, params, types::Type};
use sinode_ecg::RiskGroup;

use crate::{
    alarm::{Alarm, Message},
    store::DeviceId,
    summary::Summary,
};

pub(crate) const PAGE_SIZE: u32 = 50;

/// Puts a study with the alarm that it follows, or else on a new line, and ranks that line anew.
pub(crate) fn add(
    db: &Connection,
    DeviceId(device): DeviceId,
    key: &str,
    study: i64,
    summary: &Summary,
) -> Result<()> {
    let named = summary.follow_up_of.as_deref().unwrap_or(key);
    // An answer may name a follow-up, and not the first alarm.
    let first_key: Option<String> = db
        .query_row(
            "SELECT first_key FROM studies JOIN alarm_messages ON study_id = studies.id
             JOIN alarms ON alarms.id = alarm_id WHERE studies.device_id = ? AND idempotency_key = ?",
            params![device, named],
            |row| row.get(0),
        )
        .optional()?;
    let id: i64 = db.query_row(
        "INSERT INTO alarms (device_id, first_key, latest_study_id) VALUES (?, ?, ?)
         ON CONFLICT (device_id, first_key) DO UPDATE SET latest_study_id = excluded.latest_study_id
         RETURNING id",
        params![device, first_key.as_deref().unwrap_or(named), study],
        |row| row.get(0),
    )?;
    let json = serde_json::to_string(summary)
        .map_err(|cause| rusqlite::Error::ToSqlConversionFailure(cause.into()))?;
    let sql = "INSERT INTO alarm_messages (study_id, alarm_id, summary) VALUES (?, ?, ?)";
    db.execute(sql, params![study, id, json])?;
    // What named this follow-up and overtook it has stood on a line of its own until now.
    let stray = "SELECT id FROM alarms WHERE device_id = ?1 AND first_key = ?2 AND id <> ?3";
    for sql in [
        format!("UPDATE alarm_messages SET alarm_id = ?3 WHERE alarm_id IN ({stray})"),
        format!("DELETE FROM alarms WHERE id IN ({stray})"),
    ] {
        db.execute(&sql, params![device, key, id])?;
    }
    let alarm = alarm(db, id)?;
    db.execute(
        "UPDATE alarms SET urgency = ?, cleared = ? WHERE id = ?",
        params![alarm.urgency().number(), alarm.cleared().is_some(), id],
    )
    .map(drop)
}

pub(crate) fn total(db: &Connection) -> Result<u32> {
    db.query_row("SELECT count(*) FROM alarms", [], |row| row.get(0))
}

/// How many alarms each risk group has, cleared faults apart; group 1 is first.
pub(crate) fn counts(db: &Connection) -> Result<[u32; 5]> {
    let mut counts = [0; 5];
    let mut query = db.prepare("SELECT count(*) FROM alarms WHERE cleared = 0 AND urgency = ?")?;
    for (count, group) in counts.iter_mut().zip(1..) {
        *count = query.query_row([group], |row| row.get(0))?;
    }
    Ok(counts)
}

/// A page of alarms, counted from 1: the most urgent first, and of those the last received.
/// Cleared faults come after all others.
pub(crate) fn page(db: &Connection, group: Option<RiskGroup>, number: u32) -> Result<Vec<Alarm>> {
    let skipped = i64::from(number.saturating_sub(1)) * i64::from(PAGE_SIZE);
    db.prepare(
        "SELECT id FROM alarms WHERE ?1 IS NULL OR (cleared = 0 AND urgency = ?1)
         ORDER BY cleared, urgency, latest_study_id DESC LIMIT ?2 OFFSET ?3",
    )?
    .query_map(
        params![group.map(RiskGroup::number), PAGE_SIZE, skipped],
        |row| alarm(db, row.get(0)?),
    )?
    .collect()
}

/// The alarm to which a study belongs.
pub(crate) fn alarm_of(db: &Connection, study_id: i64) -> Result<Option<Alarm>> {
    let sql = "SELECT alarm_id FROM alarm_messages WHERE study_id = ?";
    db.query_row(sql, [study_id], |row| alarm(db, row.get(0)?))
        .optional()
}

/// How many other alarms have had a message since this study, the last of its own alarm.
pub(crate) fn alarms_after(db: &Connection, study_id: i64) -> Result<u32> {
    let sql = "SELECT count(*) FROM alarms WHERE cleared = 0 AND latest_study_id > ?";
    db.query_row(sql, [study_id], |row| row.get(0))
}

pub(crate) fn xml(db: &Connection, study_id: i64) -> Result<Option<Vec<u8>>> {
    db.query_row("SELECT xml FROM studies WHERE id = ?", [study_id], |row| {
        row.get(0)
    })
    .optional()
}

pub(crate) fn alarm(db: &Connection, id: i64) -> Result<Alarm> {
    let mut messages: Vec<_> = db
        .prepare(
            "SELECT study_id, idempotency_key, received_at, summary
             FROM alarm_messages JOIN studies ON studies.id = study_id WHERE alarm_id = ?",
        )?
        .query_map([id], message)?
        .collect::<Result<_>>()?;
    messages.sort_by_key(|message| {
        let follows = message.summary.follow_up_of.is_some();
        (follows, message.time(), message.study_id)
    });
    db.query_row(
        "SELECT device_id, name FROM alarms JOIN devices ON devices.id = device_id
         WHERE alarms.id = ?",
        [id],
        |row| {
            Ok(Alarm {
                device_id: DeviceId(row.get(0)?),
                device: row.get(1)?,
                messages,
            })
        },
    )
}

fn message(row: &Row) -> Result<Message> {
    // One damaged summary must not take the whole board down; it shows as an urgent alarm.
    let summary = serde_json::from_str(&row.get::<_, String>(3)?).unwrap_or_else(|_| Summary {
        finding: "Alarm whose summary is damaged".into(),
        ..Summary::default()
    });
    Ok(Message {
        study_id: row.get(0)?,
        key: row.get(1)?,
        received_at: time(row, 2)?,
        summary,
    })
}

pub(crate) fn time(row: &Row, column: usize) -> Result<Timestamp> {
    Timestamp::from_millisecond(row.get(column)?).map_err(|cause| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Integer, cause.into())
    })
}
