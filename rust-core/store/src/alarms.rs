//! Alarms, each stored together with its message for the center.

use jiff::Timestamp;
use rusqlite::params;
use sinode_ecg::{Alarm, Position};

use crate::{
    SessionId, Store, StoreError, Survives,
    columns::{Column, Json, get},
};

/// An alarm with the circumstances in which it was raised.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RaisedAlarm {
    /// Its id, unique in the world, by which the center acknowledges it.
    pub id: String,
    /// Its session.
    pub session: SessionId,
    /// What was found.
    pub alarm: Alarm,
    /// The wall time at which it was raised.
    pub raised_at: Timestamp,
    /// Whether it sums up the repeats of an earlier alarm.
    pub follow_up: bool,
    /// The last known position.
    pub position: Option<Position>,
}

impl RaisedAlarm {
    /// A first alarm with no position.
    pub fn new(id: String, session: SessionId, alarm: Alarm, raised_at: Timestamp) -> Self {
        Self {
            id,
            session,
            alarm,
            raised_at,
            follow_up: false,
            position: None,
        }
    }
}

/// How far a message has got.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delivery {
    /// When the center acknowledged it; `None` while it is queued.
    pub delivered_at: Option<Timestamp>,
    /// How often it has been posted.
    pub attempts: u32,
    /// Why the latest attempt failed, while it is queued.
    pub last_error: Option<String>,
}

/// An alarm as the history shows it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredAlarm {
    /// The alarm.
    pub raised: RaisedAlarm,
    /// Whether the center has it.
    pub delivery: Delivery,
}

impl Store {
    /// Stores an alarm and queues its message, both or neither, and waits until they are on the disk.
    /// The same id again changes nothing.
    pub fn add_alarm(&mut self, raised: &RaisedAlarm, message: &[u8]) -> Result<(), StoreError> {
        let alarm = &raised.alarm;
        self.write(Survives::PowerLoss, |sql| {
            sql.execute(
                "INSERT INTO alarms (id, session_id, episode_id, rhythm, risk_group, onset_s,
                                     raised_s, raised_at, evidence, follow_up, position)
                 VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO NOTHING",
                params![
                    raised.id,
                    raised.session.0,
                    alarm.episode_id.cast_signed(),
                    alarm.rhythm.code(),
                    alarm.risk_group.number(),
                    alarm.onset_s,
                    alarm.raised_s,
                    raised.raised_at.as_microsecond(),
                    alarm.evidence,
                    raised.follow_up,
                    raised.position.map(Json),
                ],
            )?;
            sql.execute(
                "INSERT INTO outbox (id, risk_group, body) VALUES (?, ?, ?)
                 ON CONFLICT (id) DO NOTHING",
                params![raised.id, alarm.risk_group.number(), message],
            )?;
            Ok(())
        })
    }

    /// The alarms of every session, in the order in which they were raised.
    pub fn alarms(&self) -> Result<Vec<StoredAlarm>, StoreError> {
        self.read(|sql| {
            let mut query = sql.prepare_cached(
                "SELECT alarms.*, attempts, last_error, delivered_at
                 FROM alarms JOIN outbox USING (id) ORDER BY sequence",
            )?;
            let alarms = query.query_map([], |row| {
                let position: Option<Json<Position>> = row.get("position")?;
                let delivered_at: Option<Column<Timestamp>> = row.get("delivered_at")?;
                let alarm = Alarm {
                    episode_id: row.get::<_, i64>("episode_id")?.cast_unsigned(),
                    rhythm: get(row, "rhythm")?,
                    risk_group: get(row, "risk_group")?,
                    onset_s: row.get("onset_s")?,
                    raised_s: row.get("raised_s")?,
                    evidence: row.get("evidence")?,
                };
                Ok(StoredAlarm {
                    raised: RaisedAlarm {
                        id: row.get("id")?,
                        session: SessionId(row.get("session_id")?),
                        alarm,
                        raised_at: get(row, "raised_at")?,
                        follow_up: row.get("follow_up")?,
                        position: position.map(|json| json.0),
                    },
                    delivery: Delivery {
                        delivered_at: delivered_at.map(|column| column.0),
                        attempts: row.get("attempts")?,
                        last_error: row.get("last_error")?,
                    },
                })
            })?;
            Ok(alarms.collect::<Result<_, _>>()?)
        })
    }
}
