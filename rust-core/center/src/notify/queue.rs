//! The durable queue: a notification is added, claimed under a lease, and settled.

use std::time::Duration;

use jiff::Timestamp;

use super::{
    contacts::{self, Channel, Contact},
    escalation::{self, UNANSWERED},
    http::{self, Outcome},
    message::Message,
};
use crate::{
    Error, random_token,
    store::{Db, Store, args},
};

/// Outlasts any attempt, so that only a dead instance's notification is taken over.
const LEASE: Duration = http::TIMEOUT.saturating_mul(2);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(60);
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);
const GIVE_UP_AFTER: Duration = Duration::from_secs(24 * 3600);

/// A notification that this instance alone may send, until its lease ends.
pub(super) struct Claim {
    pub id: i64,
    pub message_id: String,
    pub user: i64,
    pub channel: Channel,
    pub body: String,
    alarm: Option<i64>,
    attempt: u32,
    queued_at: Timestamp,
}

pub(super) fn after(wait: Duration) -> Timestamp {
    Timestamp::now().checked_add(wait).unwrap_or(Timestamp::MAX)
}

pub(super) fn add(db: &Db, user: i64, channel: Channel, message: &Message) -> Result<(), Error> {
    db.execute(
        "INSERT INTO notifications (message_id, user_id, channel, alarm_id, round, escalated,
            urgency, body, queued_at, due_at) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?9)",
        args![
            format!("msg_{:.32}", random_token()?),
            user,
            channel.code(),
            message.alarm,
            message.round,
            message.escalated,
            message.urgency,
            message.body(channel),
            Timestamp::now(),
        ],
    )
    .map(drop)
}

/// Claims a channel's most urgent notification that is due, unless it is for a user in `busy`.
pub(super) fn claim(store: &Store, channel: Channel, busy: &[i64]) -> Result<Option<Claim>, Error> {
    let busy: String = busy.iter().map(|user| format!("({user})")).collect();
    let next =
        "SELECT id FROM notifications WHERE state = 'waiting' AND channel = ?1 AND due_at <= ?2
        AND ?3 NOT LIKE '%(' || CAST(user_id AS TEXT) || ')%' ORDER BY urgency, id LIMIT 1";
    let args = args![channel.code(), Timestamp::now(), &busy];
    // Looking first keeps an idle queue out of the writers' way.
    if store.read(|db| db.find::<i64>(next, args))?.is_none() {
        return Ok(None);
    }
    store.write_lazily(|db| {
        let Some(id) = db.find::<i64>(&format!("{next} {}", db.claiming()), args)? else {
            return Ok(None);
        };
        let sql = "UPDATE notifications SET due_at = ?2, attempts = attempts + 1 WHERE id = ?1
            RETURNING message_id, user_id, body, alarm_id, attempts, queued_at";
        db.row(sql, args![id, after(LEASE)], |row| {
            Ok(Claim {
                id,
                channel,
                message_id: row.get(0)?,
                user: row.get(1)?,
                body: row.get(2)?,
                alarm: row.get(3)?,
                attempt: row.get(4)?,
                queued_at: row.get(5)?,
            })
        })
    })
}

/// Where to send it, or why not to: much can have changed since it was queued.
pub(super) fn destination(db: &Db, claim: &Claim) -> Result<Result<Contact, &'static str>, Error> {
    let sql = format!(
        "SELECT ({}), escalated = 1 AND NOT ({UNANSWERED}), escalated = 1 AND EXISTS
            (SELECT 1 FROM notifications later WHERE later.alarm_id = own.alarm_id AND later.id > own.id
                AND later.user_id = own.user_id AND later.channel = own.channel)
         FROM notifications own JOIN users ON users.id = own.user_id
         JOIN alarms ON alarms.id = own.alarm_id WHERE own.id = ?1",
        contacts::may_be_told("alarms.patient_id")
    );
    let facts = db.row(&sql, args![claim.id], |row| {
        Ok((row.get(0)?, row.get(1)?, row.get(2)?))
    })?;
    Ok(match facts {
        Some((false, _, _)) => Err("The user no longer cares for this patient."),
        Some((_, true, _)) => Err("The alarm no longer waits for anyone."),
        Some((_, _, true)) => Err("A later notification took its place."),
        _ => contacts::get(db, claim.user, claim.channel)?
            .filter(|contact| !contact.gone)
            .ok_or("Its address is no longer in use."),
    })
}

/// Records how an attempt ended.
pub(super) fn settle(store: &Store, claim: &Claim, outcome: &Outcome) -> Result<(), Error> {
    let (state, problem, wait) = match outcome {
        Outcome::Sent => ("sent", None, Duration::ZERO),
        Outcome::Dropped(reason) => ("dropped", Some(*reason), Duration::ZERO),
        Outcome::Refused(problem) => ("failed", Some(problem.as_str()), Duration::ZERO),
        Outcome::Gone { .. } => ("failed", Some(GONE), Duration::ZERO),
        Outcome::Later { problem, asked } => {
            let age = Timestamp::now().duration_since(claim.queued_at);
            let state = if age.unsigned_abs() < GIVE_UP_AFTER {
                "waiting"
            } else {
                "failed"
            };
            (
                state,
                Some(problem.as_str()),
                back_off(claim.attempt, *asked),
            )
        }
    };
    if state == "failed" {
        tracing::warn!(
            "notification {} failed; the page /notifications/webhooks says why",
            claim.id
        );
    }
    store.write(|db| {
        if let Outcome::Gone { secret } = outcome {
            let sql =
                "UPDATE addresses SET gone = 1 WHERE user_id = ?1 AND channel = ?2 AND secret = ?3";
            db.execute(sql, args![claim.user, claim.channel.code(), secret])?;
        }
        // If the lease ran out and another has taken over, only a success still counts.
        let sql = "UPDATE notifications SET state = ?2, problem = ?3, due_at = ?4
            WHERE id = ?1 AND state <> 'sent' AND (attempts = ?5 OR ?2 = 'sent')";
        db.execute(
            sql,
            args![claim.id, state, problem, after(wait), claim.attempt],
        )
    })?;
    // After the commit, so that of two that fail at once, one sees both.
    match (claim.alarm, state) {
        (Some(alarm), "failed" | "dropped") => store.write(|db| escalation::hasten(db, alarm)),
        _ => Ok(()),
    }
}

const GONE: &str =
    "The receiver answered 410 Gone, so it gets no more until the webhook is set again.";

fn back_off(attempt: u32, asked: Option<Duration>) -> Duration {
    let own = Duration::from_secs(2u64.saturating_pow(attempt.saturating_sub(1)));
    let asked = asked.unwrap_or_default().min(LONGEST_RETRY_AFTER);
    own.min(LONGEST_BACK_OFF).max(asked)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retries_slow_down_and_heed_the_receiver_within_limits() {
        let own = [1, 2, 3, 7, 5000].map(|attempt| back_off(attempt, None).as_secs());
        assert_eq!(own, [1, 2, 4, 60, 60]);
        let asked = [0, 90, u64::MAX].map(|s| back_off(1, Some(Duration::from_secs(s))).as_secs());
        assert_eq!(asked, [1, 90, 3600]);
    }
}
