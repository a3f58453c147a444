//! Who is told of an alarm, and who next while nobody acknowledges it.

use std::time::Duration;

use jiff::Timestamp;

use super::{
    contacts::{self, Channel},
    message::Message,
    queue,
};
use crate::{
    Error,
    app::App,
    store::{Db, Row, args},
};

/// The stages. Each one after the administrators' is a reminder to all.
pub(super) const FIRST_LINE: u32 = 0;
pub(super) const SECOND_LINE: u32 = 1;
const ADMINISTRATORS: u32 = 2;

/// The least urgent risk group that escalates.
const ESCALATES_DOWN_TO: u32 = 2;
/// The wait between reminders doubles this often, and then stays.
const DOUBLINGS: u32 = 5;
const POLL: Duration = Duration::from_millis(200);

/// An SQL condition: that the row of `alarms` still waits for someone.
pub(super) const UNANSWERED: &str =
    "alarms.acknowledged_at IS NULL AND alarms.closed_at IS NULL AND alarms.cleared = 0";

const NEW: &str = "FROM alarms WHERE notified_round < round";
const OVERDUE: &str = "FROM escalations JOIN alarms ON alarms.id = alarm_id
    WHERE due_at <= ?1 AND notified_round = round";
/// Few, since arriving alarms wait for the transaction.
const BATCH: &str = "ORDER BY urgency, alarms.id LIMIT 10";

/// An alarm whose turn it is.
struct Turn {
    alarm: i64,
    patient: i64,
    urgency: u32,
    stage: u32,
    is_needed: bool,
}

impl Turn {
    fn read(row: &Row) -> Result<Self, Error> {
        Ok(Self {
            alarm: row.get(0)?,
            patient: row.get(1)?,
            urgency: row.get(2)?,
            stage: row.get(3)?,
            is_needed: row.get(4)?,
        })
    }
}

/// Queues the notifications of some alarms that are new or overdue.
pub(super) fn step(app: &App) -> Result<Duration, Error> {
    let now = Timestamp::now();
    let sql = format!("SELECT EXISTS (SELECT 1 {NEW}) OR EXISTS (SELECT 1 {OVERDUE})");
    if !app.store.read(|db| db.value::<bool>(&sql, args![now]))? {
        return Ok(POLL);
    }
    app.store.write(|db| {
        let (columns, claiming) = ("SELECT alarms.id, patient_id, urgency", db.claiming());
        let new = format!("{columns}, {FIRST_LINE}, cleared = 0 {NEW} {BATCH} {claiming}");
        let overdue = format!("{columns}, stage + 1, ({UNANSWERED}) {OVERDUE} {BATCH} {claiming}");
        for turn in db.rows(&new, &[], Turn::read)? {
            let sql = "UPDATE alarms SET notified_round = round WHERE id = ?1";
            db.execute(sql, args![turn.alarm])?;
            take(app, db, &turn)?;
        }
        let overdue = db.rows(&overdue, args![now], Turn::read)?;
        overdue.iter().try_for_each(|turn| take(app, db, turn))
    })?;
    Ok(POLL / 10)
}

/// Tells the people of the turn's stage, or of the first one after it at which someone is reachable.
fn take(app: &App, db: &Db, turn: &Turn) -> Result<(), Error> {
    let (mut stage, mut due_at) = (turn.stage, None);
    if turn.is_needed {
        let escalates = turn.urgency <= ESCALATES_DOWN_TO;
        let mut reachable = recipients(app, db, turn, stage)?;
        while escalates && reachable.is_empty() && stage <= ADMINISTRATORS {
            stage += 1;
            reachable = recipients(app, db, turn, stage)?;
        }
        if !reachable.is_empty() {
            let message = Message::of_alarm(app, db, turn.alarm, turn.stage != FIRST_LINE)?;
            for (user, channel) in reachable {
                queue::add(db, user, channel, &message)?;
            }
        }
        due_at = escalates.then(|| queue::after(wait(app.settings.escalate_after, stage)));
    }
    let sql = "INSERT INTO escalations (alarm_id, stage, due_at) VALUES (?1, ?2, ?3)
        ON CONFLICT (alarm_id) DO UPDATE SET stage = excluded.stage, due_at = excluded.due_at";
    db.execute(sql, args![turn.alarm, stage, due_at]).map(drop)
}

fn recipients(app: &App, db: &Db, turn: &Turn, stage: u32) -> Result<Vec<(i64, Channel)>, Error> {
    let sql = format!(
        "SELECT users.id, channel FROM users JOIN addresses ON addresses.user_id = users.id
         WHERE gone = 0 AND {} AND (
            users.id IN (SELECT user_id FROM subscriptions WHERE patient_id = ?1 AND down_to >= ?2
                AND (stage = ?3 OR ?4 = 1))
            OR (users.role = 'administrator' AND ?5 = 1))
         ORDER BY users.id, channel",
        contacts::may_be_told("?1")
    );
    let (reminder, administrators) = (stage > ADMINISTRATORS, stage >= ADMINISTRATORS);
    let args = args![turn.patient, turn.urgency, stage, reminder, administrators];
    let mut all = db.rows(&sql, args, |row| Ok((row.get(0)?, row.get::<Channel>(1)?)))?;
    all.retain(|(_, channel)| channel.is_set_up(app));
    Ok(all)
}

/// How long the people of a stage have to acknowledge.
fn wait(first: Duration, stage: u32) -> Duration {
    first.saturating_mul(1 << stage.saturating_sub(SECOND_LINE).min(DOUBLINGS))
}

/// Ends the wait for an acknowledgement if no notification of the alarm's round can still arrive.
pub(super) fn hasten(db: &Db, alarm: i64) -> Result<(), Error> {
    // The stage is compared with the snapshot's, in case another instance has just moved it on.
    let sql = "UPDATE escalations SET due_at = ?2 WHERE alarm_id = ?1 AND due_at > ?2 AND stage < ?3
        AND stage = (SELECT stage FROM escalations WHERE alarm_id = ?1)
        AND NOT EXISTS (SELECT 1 FROM notifications JOIN alarms ON alarms.id = alarm_id
            WHERE alarm_id = ?1 AND notifications.round = alarms.round AND state IN ('waiting', 'sent'))";
    db.execute(sql, args![alarm, Timestamp::now(), ADMINISTRATORS])
        .map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reminders_come_at_a_growing_interval_and_never_stop() {
        let minutes = [0, 1, 2, 3, 4, 5, 6, 7, 1000]
            .map(|stage| wait(Duration::from_secs(60), stage).as_secs() / 60);
        assert_eq!(minutes, [1, 1, 2, 4, 8, 16, 32, 32, 32]);
    }
}
