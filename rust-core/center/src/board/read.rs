//! Reads alarms for the pages: one, a page of them, or how many there are.

use sinode_ecg::RiskGroup;

use super::Result;
use crate::{
    access::User,
    alarm::{Alarm, Message},
    devices::DeviceId,
    patients,
    store::{Db, Row, Value, args},
    summary::Summary,
};

pub(crate) const PAGE_SIZE: u32 = 50;

/// Which of a user's alarms are listed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Selection {
    /// The most urgent first; in a group the unacknowledged, and then the last received. Cleared
    /// faults come after all others, and are in no group.
    Open(Option<RiskGroup>),
    /// The last closed first.
    Closed,
    /// All of one patient's, the open ones first.
    Patient(i64),
}

impl Selection {
    /// Its SQL condition, with the value of its parameter, and its order.
    fn sql(self, user: &User) -> (String, i64, &'static str) {
        let urgent = "cleared, urgency, (acknowledged_at IS NOT NULL), latest_study_id DESC";
        let (condition, value, order) = match self {
            Self::Open(None) => ("closed_at IS NULL AND ?1 = 0", 0, urgent),
            Self::Open(Some(group)) => (
                "closed_at IS NULL AND cleared = 0 AND urgency = ?1",
                group.number().into(),
                urgent,
            ),
            Self::Closed => ("closed_at IS NOT NULL AND ?1 = 0", 0, "closed_at DESC"),
            Self::Patient(id) => (
                "patient_id = ?1",
                id,
                "closed_at IS NOT NULL, latest_study_id DESC",
            ),
        };
        (
            format!("{condition} AND {}", user.sees("alarms.patient_id")),
            value,
            order,
        )
    }

    pub fn count(self, db: &Db, user: &User) -> Result<u32> {
        let (condition, value, _) = self.sql(user);
        db.value(
            &format!("SELECT count(*) FROM alarms WHERE {condition}"),
            args![value],
        )
    }

    /// A page of them, counted from 1.
    pub fn page(self, db: &Db, user: &User, number: u32) -> Result<Vec<Alarm>> {
        let (condition, value, order) = self.sql(user);
        let skipped = i64::from(number.saturating_sub(1)) * i64::from(PAGE_SIZE);
        let ids = format!(
            "SELECT id FROM alarms WHERE {condition} ORDER BY {order} LIMIT {PAGE_SIZE} OFFSET ?2"
        );
        load(db, &ids, order, args![value, skipped])
    }
}

/// A user's open alarms in numbers. Two differ if the board does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    /// For each risk group from 1, cleared faults apart.
    open: [u32; 5],
    waiting: [u32; 5],
    cleared: u32,
    /// Changes with each message that joins an alarm.
    latest_studies: i64,
}

impl Tally {
    pub fn of(db: &Db, user: &User) -> Result<Self> {
        let sql = format!(
            "SELECT cleared, urgency, count(*), count(*) - count(acknowledged_at),
                CAST(sum(latest_study_id) AS BIGINT)
             FROM alarms WHERE closed_at IS NULL AND {} GROUP BY cleared, urgency",
            user.sees("alarms.patient_id")
        );
        let mut tally = Self::default();
        db.rows(&sql, &[], |row| {
            let group = row.get::<u32>(1)?.clamp(1, 5) as usize - 1;
            if row.get(0)? {
                tally.cleared += row.get::<u32>(2)?;
            } else {
                tally.open[group] += row.get::<u32>(2)?;
                tally.waiting[group] += row.get::<u32>(3)?;
            }
            tally.latest_studies += row.get::<i64>(4)?;
            Ok(())
        })?;
        Ok(tally)
    }

    /// How many are open in a group, or in all.
    pub fn open(&self, group: Option<RiskGroup>) -> u32 {
        match group {
            Some(group) => self.open[usize::from(group.number()) - 1],
            None => self.open.iter().sum::<u32>() + self.cleared,
        }
    }

    /// The most urgent group that has unacknowledged alarms other than these, and how many.
    pub fn waiting_beside(&self, shown: &[Alarm]) -> Option<(u8, u32)> {
        let mut hidden = self.waiting;
        for alarm in shown
            .iter()
            .filter(|a| a.acknowledged.is_none() && a.cleared().is_none())
        {
            let count = &mut hidden[usize::from(alarm.urgency().number()) - 1];
            *count = count.saturating_sub(1);
        }
        (1..).zip(hidden).find(|&(_, count)| count > 0)
    }

    pub fn unacknowledged(&self) -> u32 {
        self.waiting.iter().sum()
    }

    /// The most urgent group that has an unacknowledged alarm.
    pub fn worst(&self) -> Option<usize> {
        Some(self.waiting.iter().position(|&count| count > 0)? + 1)
    }
}

/// The alarm to which a study belongs.
pub(crate) fn alarm_of(db: &Db, study_id: i64) -> Result<Option<Alarm>> {
    let ids = "SELECT alarm_id FROM alarm_messages WHERE study_id = ?1";
    Ok(load(db, ids, "urgency", args![study_id])?.pop())
}

pub(crate) fn alarm(db: &Db, id: i64) -> Result<Alarm> {
    let sql = "SELECT study_id FROM alarm_messages WHERE alarm_id = ?1 LIMIT 1";
    let missing = || crate::Error::System(std::io::Error::other("an alarm has lost its messages"));
    alarm_of(db, db.value(sql, args![id])?)?.ok_or_else(missing)
}

/// How many of the user's unacknowledged alarms have had a message since this study.
pub(crate) fn alarms_after(db: &Db, user: &User, study_id: i64) -> Result<u32> {
    let sql = format!(
        "SELECT count(*) FROM alarms WHERE closed_at IS NULL AND cleared = 0
         AND acknowledged_at IS NULL AND latest_study_id > ?1 AND {}",
        user.sees("alarms.patient_id")
    );
    db.value(&sql, args![study_id])
}

/// The alarms that the SQL `ids` selects, with their messages, in one query.
fn load(db: &Db, ids: &str, order: &str, args: &[Value]) -> Result<Vec<Alarm>> {
    let sql = format!(
        "SELECT study_id, idempotency_key, studies.received_at, summary, alarms.id,
            alarms.device_id, patients.id, patients.name, details, round,
            acknowledged_at, coalesce(acknowledged_by, ''), closed_at, coalesce(closed_by, '')
         FROM alarms JOIN patients ON patients.id = alarms.patient_id
         JOIN alarm_messages ON alarm_id = alarms.id JOIN studies ON studies.id = study_id
         WHERE alarms.id IN ({ids}) ORDER BY {order}, alarms.id"
    );
    let mut alarms: Vec<Alarm> = Vec::new();
    db.rows(&sql, args, |row| {
        let (id, message) = (row.get(4)?, message(row)?);
        match alarms.last_mut() {
            Some(alarm) if alarm.id == id => alarm.messages.push(message),
            _ => alarms.push(Alarm {
                id,
                device_id: DeviceId(row.get(5)?),
                patient_id: row.get(6)?,
                patient: patients::known(row.get(7)?, &row.get::<String>(8)?),
                round: row.get(9)?,
                acknowledged: row.get::<Option<_>>(10)?.zip(row.get(11)?),
                closed: row.get::<Option<_>>(12)?.zip(row.get(13)?),
                messages: vec![message],
            }),
        }
        Ok(())
    })?;
    for alarm in &mut alarms {
        alarm.messages.sort_by_key(|message| {
            let follows = message.summary.follow_up_of.is_some();
            (follows, message.time(), message.study_id)
        });
    }
    Ok(alarms)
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
