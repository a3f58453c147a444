//! The alarms as the pages read them from the database.

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, Result, Row, params, types::Type};
use sinode_ecg::{Position, RiskGroup};

use crate::summary::Summary;

pub(crate) const PAGE_SIZE: u32 = 50;

/// One study of an alarm.
#[derive(Debug)]
pub(crate) struct Message {
    pub study_id: i64,
    pub key: String,
    pub received_at: Timestamp,
    pub summary: Summary,
}

/// A first alarm with its follow-ups.
#[derive(Debug)]
pub(crate) struct Alarm {
    pub device: String,
    pub heartbeat_at: Option<Timestamp>,
    /// The first alarm, then its follow-ups as they were raised. Never empty.
    pub messages: Vec<Message>,
}

impl Alarm {
    /// The message that stands for it: the earliest of the most urgent.
    pub fn lead(&self) -> &Message {
        let lead = self
            .messages
            .iter()
            .min_by_key(|message| message.summary.urgency());
        lead.unwrap_or(&self.messages[0])
    }

    pub fn last_received(&self) -> &Message {
        let last = self.messages.iter().max_by_key(|message| message.study_id);
        last.unwrap_or(&self.messages[0])
    }

    /// The latest position, and the message that brought it.
    pub fn position(&self) -> Option<(Position, &Message)> {
        self.messages
            .iter()
            .rev()
            .find_map(|message| Some((message.summary.position?, message)))
    }

    pub fn follow_ups(&self) -> u64 {
        self.messages
            .iter()
            .filter(|message| message.summary.follow_up_of.is_some())
            .count() as u64
    }

    pub fn repeats(&self) -> u64 {
        self.messages
            .iter()
            .map(|message| u64::from(message.summary.repeats))
            .sum()
    }
}

/// How many alarms each risk group has; group 1 is first.
pub(crate) fn counts(db: &Connection) -> Result<[u32; 5]> {
    let mut counts = [0; 5];
    let mut query = db.prepare("SELECT count(*) FROM alarms WHERE urgency = ?")?;
    for (count, group) in counts.iter_mut().zip(1..) {
        *count = query.query_row([group], |row| row.get(0))?;
    }
    Ok(counts)
}

/// A page of alarms, counted from 1: the most urgent first, and of those the last received.
pub(crate) fn page(db: &Connection, group: Option<RiskGroup>, number: u32) -> Result<Vec<Alarm>> {
    let skipped = i64::from(number.saturating_sub(1)) * i64::from(PAGE_SIZE);
    db.prepare(
        "SELECT id FROM alarms WHERE ?1 IS NULL OR urgency = ?1
         ORDER BY urgency, latest_study_id DESC LIMIT ?2 OFFSET ?3",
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
    let sql = "SELECT count(DISTINCT alarm_id) FROM alarm_messages WHERE study_id > ?";
    db.query_row(sql, [study_id], |row| row.get(0))
}

pub(crate) fn xml(db: &Connection, study_id: i64) -> Result<Option<Vec<u8>>> {
    db.query_row("SELECT xml FROM studies WHERE id = ?", [study_id], |row| {
        row.get(0)
    })
    .optional()
}

fn alarm(db: &Connection, id: i64) -> Result<Alarm> {
    let mut messages: Vec<_> = db
        .prepare(
            "SELECT study_id, idempotency_key, received_at, summary
             FROM alarm_messages JOIN studies ON studies.id = study_id WHERE alarm_id = ?",
        )?
        .query_map([id], message)?
        .collect::<Result<_>>()?;
    messages.sort_by_key(|message| {
        let summary = &message.summary;
        (
            summary.follow_up_of.is_some(),
            summary.raised_at.unwrap_or(message.received_at),
            message.study_id,
        )
    });
    db.query_row(
        "SELECT name, heartbeats.received_at FROM alarms
         JOIN devices ON devices.id = alarms.device_id
         LEFT JOIN heartbeats ON heartbeats.device_id = devices.id WHERE alarms.id = ?",
        [id],
        |row| {
            Ok(Alarm {
                device: row.get(0)?,
                heartbeat_at: time(row, 1).ok(),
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

fn time(row: &Row, column: usize) -> Result<Timestamp> {
    Timestamp::from_millisecond(row.get(column)?).map_err(|cause| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Integer, cause.into())
    })
}
