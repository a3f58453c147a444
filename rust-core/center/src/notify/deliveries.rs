//! Shows who was told of what, and whether it reached them.

use jiff::{Timestamp, tz::Offset};
use maud::{Markup, html};

use super::{contacts::Channel, escalation::UNANSWERED};
use crate::{
    Error,
    access::User,
    app::App,
    pages::parts,
    store::{Db, Value, args},
};

const SHOWN: u32 = 30;

/// The latest notifications that meet an SQL condition, if there are any.
fn table(db: &Db, condition: &str, args: &[Value]) -> Result<Option<Markup>, Error> {
    let sql = format!(
        "SELECT queued_at, users.name, channel, latest_study_id, notifications.urgency, escalated,
            state, attempts, problem
         FROM notifications JOIN users ON users.id = user_id LEFT JOIN alarms ON alarms.id = alarm_id
         WHERE {condition} ORDER BY notifications.id DESC LIMIT {SHOWN}"
    );
    let lines = db.rows(&sql, args, |row| {
        let problem: Option<String> = row.get(8)?;
        Ok(html! {
            tr {
                td {
                    strong { (row.get::<String>(1)?) } " · " (row.get::<Channel>(2)?.name())
                    div.hint { (parts::time(row.get(0)?, Offset::UTC)) }
                }
                td {
                    @if let Some(study) = row.get::<Option<i64>>(3)? {
                        a href={ "/alarms/" (study) } { "Group\u{a0}" (row.get::<u32>(4)?) }
                        @if row.get::<bool>(5)? { div.hint { "Escalation" } }
                    } @else { "Test" }
                }
                td {
                    @match row.get::<String>(6)?.as_str() {
                        "sent" => span.tag { "Sent" },
                        "dropped" => span.tag { "Not sent" },
                        "failed" => span.tag.warn { "Failed" },
                        _ if problem.is_some() => span.tag.warn { "Retrying, attempt " (row.get::<u32>(7)?) },
                        _ => span.tag { "Sending" },
                    }
                    @if let Some(problem) = &problem { div.hint { (problem) } }
                }
            }
        })
    })?;
    Ok((!lines.is_empty()).then(|| {
        html! {
            div.scroll { table {
                tr { th { "To" } th { "About" } th { "Outcome" } }
                @for line in &lines { (line) }
            } }
        }
    }))
}

fn card(title: &str, table: Option<Markup>) -> Markup {
    html! {
        section.card.stack #deliveries data-live {
            h2 { (title) }
            @if let Some(table) = table { (table) } @else { p.hint { "None." } }
        }
    }
}

/// The card with a user's own notifications, of the patients whom they may still see.
pub(super) fn of_user(db: &Db, user: &User) -> Result<Markup, Error> {
    let own = format!(
        "user_id = ?1 AND (alarm_id IS NULL OR {})",
        user.sees("alarms.patient_id")
    );
    Ok(card(
        "Recent notifications",
        table(db, &own, args![user.id])?,
    ))
}

/// The card with everyone's notifications that have failed or are being retried.
pub(super) fn in_trouble(db: &Db) -> Result<Markup, Error> {
    let condition = "state IN ('failed', 'waiting') AND problem IS NOT NULL";
    Ok(card(
        "Recent failures, of all users",
        table(db, condition, &[])?,
    ))
}

/// The card, for an alarm's page, that says who was told and whether it reached them.
pub(crate) fn of_alarm(app: &App, alarm: i64) -> Result<Markup, Error> {
    let any = |state| {
        format!(
            "EXISTS (SELECT 1 FROM notifications WHERE alarm_id = alarms.id
                AND notifications.round = alarms.round AND state = '{state}')"
        )
    };
    let sql = format!(
        "SELECT {}, notified_round < round OR {}, cleared,
            (SELECT due_at FROM escalations WHERE alarm_id = alarms.id AND {UNANSWERED})
         FROM alarms WHERE id = ?1",
        any("sent"),
        any("waiting")
    );
    app.store.read(|db| {
        let state = db.row(&sql, args![alarm], |row| {
            Ok(html! {
                @match (row.get(0)?, row.get(1)?, row.get(2)?) {
                    (true, _, _) => {},
                    (_, true, _) => p.banner { "Nobody has been told yet. The center is trying." },
                    (_, _, true) => p.hint { "Nobody was told, and the fault is over." },
                    _ => p.banner { "Nobody could be told of this alarm by text message or webhook." },
                }
                @if let Some(due_at) = row.get::<Option<Timestamp>>(3)? {
                    p.hint { "Unless it is acknowledged, it escalates at " (parts::time(due_at, Offset::UTC)) }
                }
            })
        })?;
        let table = table(db, "alarm_id = ?1", args![alarm])?;
        Ok(html! {
            section.card.stack #notified data-live {
                h2 { "Who was told" }
                (state.unwrap_or_default())
                (table.unwrap_or_default())
            }
        })
    })
}
