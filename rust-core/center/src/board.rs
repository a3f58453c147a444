//! The alarms in the database: how a message joins its own, and how the pages read them.

use jiff::Timestamp;
use sinode_ecg::RiskGroup;

use crate::{
    Error,
    alarm::{Alarm, Message},
    devices::DeviceId,
    store::{Db, Row, args},
    summary::Summary,
};

type Result<T> = std::result::Result<T, Error>;

pub(crate) const PAGE_SIZE: u32 = 50;

pub(crate) fn workers() -> Vec<(&'static str, crate::workers::Step)> {
    Vec::new()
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
    let id: i64 = db.value(
        "INSERT INTO alarms (device_id, patient_id, first_key, latest_study_id, raised_at)
         VALUES (?1, (SELECT patient_id FROM devices WHERE id = ?1), ?2, ?3, ?4)
         ON CONFLICT (device_id, first_key) DO UPDATE SET latest_study_id = excluded.latest_study_id
         RETURNING id",
        args![
            device,
            first_key.as_deref().unwrap_or(named),
            study,
            Timestamp::now()
        ],
    )?;
    let sql = "INSERT INTO alarm_messages (study_id, alarm_id, summary) VALUES (?1, ?2, ?3)";
    db.execute(
        sql,
        args![study, id, serde_json::json!(summary).to_string()],
    )?;
    // What named this follow-up and overtook it has stood on a line of its own until now.
    let stray = "SELECT id FROM alarms WHERE device_id = ?1 AND first_key = ?2 AND id <> ?3";
    for sql in [
        format!("UPDATE alarm_messages SET alarm_id = ?3 WHERE alarm_id IN ({stray})"),
        format!("DELETE FROM alarms WHERE id IN ({stray})"),
    ] {
        db.execute(&sql, args![device, key, id])?;
    }
    let alarm = alarm(db, id)?;
    db.execute(
        "UPDATE alarms SET urgency = ?1, cleared = ?2 WHERE id = ?3",
        args![alarm.urgency().number(), alarm.cleared().is_some(), id],
    )
    .map(drop)
}

pub(crate) fn total(db: &Db) -> Result<u32> {
    db.value("SELECT count(*) FROM alarms", &[])
}

/// How many alarms each risk group has, cleared faults apart; group 1 is first.
pub(crate) fn counts(db: &Db) -> Result<[u32; 5]> {
    let mut counts = [0; 5];
    for (count, group) in counts.iter_mut().zip(1..) {
        *count = db.value(
            "SELECT count(*) FROM alarms WHERE cleared = 0 AND urgency = ?1",
            args![group],
        )?;
    }
    Ok(counts)
}

/// A page of alarms, counted from 1: the most urgent first, and of those the last received.
/// Cleared faults come after all others.
pub(crate) fn page(db: &Db, group: Option<RiskGroup>, number: u32) -> Result<Vec<Alarm>> {
    let skipped = i64::from(number.saturating_sub(1)) * i64::from(PAGE_SIZE);
    db.rows(
        "SELECT id FROM alarms WHERE ?1 IS NULL OR (cleared = 0 AND urgency = ?1)
         ORDER BY cleared, urgency, latest_study_id DESC LIMIT ?2 OFFSET ?3",
        args![group.map(RiskGroup::number), PAGE_SIZE, skipped],
        |row| alarm(db, row.get(0)?),
    )
}

/// The alarm to which a study belongs.
pub(crate) fn alarm_of(db: &Db, study_id: i64) -> Result<Option<Alarm>> {
    let sql = "SELECT alarm_id FROM alarm_messages WHERE study_id = ?1";
    db.row(sql, args![study_id], |row| alarm(db, row.get(0)?))
}

/// How many other alarms have had a message since this study, the last of its own alarm.
pub(crate) fn alarms_after(db: &Db, study_id: i64) -> Result<u32> {
    db.value(
        "SELECT count(*) FROM alarms WHERE cleared = 0 AND latest_study_id > ?1",
        args![study_id],
    )
}

pub(crate) fn alarm(db: &Db, id: i64) -> Result<Alarm> {
    let mut messages = db.rows(
        "SELECT study_id, idempotency_key, received_at, summary
         FROM alarm_messages JOIN studies ON studies.id = study_id WHERE alarm_id = ?1",
        args![id],
        message,
    )?;
    messages.sort_by_key(|message| {
        let follows = message.summary.follow_up_of.is_some();
        (follows, message.time(), message.study_id)
    });
    let device: i64 = db.value("SELECT device_id FROM alarms WHERE id = ?1", args![id])?;
    Ok(Alarm {
        device_id: DeviceId(device),
        device: db.value("SELECT name FROM devices WHERE id = ?1", args![device])?,
        messages,
    })
}

fn message(row: &Row) -> Result<Message> {
    // One damaged summary must not take the whole board down; it shows as an urgent alarm.
    let summary = serde_json::from_str(&row.get::<String>(3)?).unwrap_or_else(|_| Summary {
        finding: "Alarm whose summary is damaged".into(),
        ..Summary::default()
    });
    Ok(Message {
        study_id: row.get(0)?,
        key: row.get(1)?,
        received_at: row.get(2)?,
        summary,
    })
}
