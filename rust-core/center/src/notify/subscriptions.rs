//! A user's subscription to a patient: its card, its form, and the list of them all.

use std::sync::Arc;

use axum::{
    Extension, Form,
    extract::{Path, State},
    http::StatusCode,
    response::{IntoResponse, Redirect, Response},
};
use maud::{Markup, html};
use serde::Deserialize;

use super::{
    contacts,
    escalation::{FIRST_LINE, SECOND_LINE},
    page, refusal,
};
use crate::{
    Error,
    access::{User, audit},
    app::App,
    store::{Db, args},
    web::respond,
};

/// The choices, each with what is stored, what a form posts, and what a page says.
type Choices = [(u32, &'static str, &'static str)];
const LINES: &Choices = &[
    (FIRST_LINE, "first", "At once"),
    (SECOND_LINE, "escalation", "On escalation only"),
];
const GROUPS: &Choices = &[
    (1, "1", "Risk group 1"),
    (2, "2", "Risk groups 1 and 2"),
    (3, "3", "Risk groups 1 to 3"),
    (5, "5", "Every alarm"),
];
const USUAL_GROUP: u32 = 2;
const NO_LINE: &str = "none";

fn words(choices: &Choices, stored: u32) -> &'static str {
    choices
        .iter()
        .find(|choice| choice.0 == stored)
        .map_or("", |choice| choice.2)
}

fn parse(choices: &Choices, posted: &str) -> Option<u32> {
    choices
        .iter()
        .find(|choice| choice.1 == posted)
        .map(|choice| choice.0)
}

fn options(choices: &Choices, chosen: Option<u32>) -> Markup {
    html! {
        @for (stored, posted, words) in choices {
            option value=(posted) selected[chosen == Some(*stored)] { (words) }
        }
    }
}

/// A subscription, with the id and the name of its user or its patient.
struct Subscription {
    id: i64,
    name: String,
    stage: u32,
    down_to: u32,
}

fn read(db: &Db, sql: &str, of: i64) -> Result<Vec<Subscription>, Error> {
    db.rows(sql, args![of], |row| {
        Ok(Subscription {
            id: row.get(0)?,
            name: row.get(1)?,
            stage: row.get(2)?,
            down_to: row.get(3)?,
        })
    })
}

/// The card, for a patient's page, on which the user subscribes to that patient.
pub(crate) fn subscription(app: &App, user: &User, patient: i64) -> Result<Markup, Error> {
    let sql = format!(
        "SELECT users.id, users.name, stage, down_to FROM subscriptions JOIN users ON users.id = user_id
         WHERE patient_id = ?1 AND {} ORDER BY stage, users.name",
        contacts::may_be_told("?1")
    );
    app.store.read(|db| {
        let all = read(db, &sql, patient)?;
        let own = all.iter().find(|one| one.id == user.id);
        Ok(html! {
            section.card.stack #subscription {
                h2 { "Who is notified" }
                @if all.is_empty() {
                    p.hint { "Nobody has subscribed. Alarms of risk groups 1 and 2 go to the administrators." }
                } @else {
                    dl.facts {
                        @for one in &all {
                            div {
                                dt { (one.name) }
                                dd {
                                    (words(LINES, one.stage)) " · " (words(GROUPS, one.down_to))
                                    @if contacts::channels(app, db, one.id)?.is_empty() {
                                        " " span.tag.warn { "Cannot be reached" }
                                        @if one.id == user.id { " " a href=(page::PATH) { "Set up notifications" } }
                                    }
                                }
                            }
                        }
                    }
                }
                form.fields method="post" action={ "/patients/" (patient) "/subscription" } {
                    (user.form_field())
                    label { "Notify me" select name="line" {
                        option value=(NO_LINE) { "Never" }
                        (options(LINES, own.map(|own| own.stage)))
                    } }
                    label { "Of" select name="down_to" {
                        (options(GROUPS, Some(own.map_or(USUAL_GROUP, |own| own.down_to))))
                    } }
                    button.button { "Save" }
                }
            }
        })
    })
}

/// The card that lists a user's subscriptions.
pub(super) fn list(db: &Db, user: &User) -> Result<Markup, Error> {
    let sql = format!(
        "SELECT patients.id, patients.name, stage, down_to FROM subscriptions
         JOIN patients ON patients.id = patient_id WHERE user_id = ?1 AND {} ORDER BY patients.name",
        user.sees("patients.id")
    );
    let all = read(db, &sql, user.id)?;
    Ok(html! {
        section.card.stack {
            h2 { "Your subscriptions" }
            @if all.is_empty() {
                p.hint { "None. Subscribe on the page of any of your " a href="/patients" { "patients" } "." }
            } @else {
                div.scroll { table {
                    tr { th { "Patient" } th { "When" } th { "Of" } }
                    @for one in &all {
                        tr {
                            td { a href={ "/patients/" (one.id) "#subscription" } { (one.name) } }
                            td { (words(LINES, one.stage)) }
                            td { (words(GROUPS, one.down_to)) }
                        }
                    }
                } }
            }
            @if user.is_administrator {
                p.hint { "As an administrator you are also told of any urgent alarm that no subscriber takes." }
            }
        }
    })
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Choice {
    line: String,
    down_to: String,
}

pub(super) async fn change(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(patient): Path<i64>,
    Form(choice): Form<Choice>,
) -> Response {
    let back = format!("/patients/{patient}#subscription");
    let wanted = parse(LINES, &choice.line).zip(parse(GROUPS, &choice.down_to));
    if wanted.is_none() && choice.line != NO_LINE {
        let reason = "Choose when to be notified, and of which risk groups.";
        return refusal(&user, StatusCode::BAD_REQUEST, reason, &back);
    }
    respond(move || {
        app.store.write(|db| {
            if db
                .find::<i64>("SELECT id FROM patients WHERE id = ?1", args![patient])?
                .is_none()
            {
                return Ok(None);
            }
            if let Some((stage, down_to)) = wanted {
                let sql = "INSERT INTO subscriptions (patient_id, user_id, stage, down_to)
                    VALUES (?1, ?2, ?3, ?4) ON CONFLICT (patient_id, user_id)
                    DO UPDATE SET stage = excluded.stage, down_to = excluded.down_to";
                db.execute(sql, args![patient, user.id, stage, down_to])?;
                let detail = format!("{}; {}", words(LINES, stage), words(GROUPS, down_to));
                audit::record(db, &user.name, "subscribed", Some(patient), &detail)?;
            } else {
                let sql = "DELETE FROM subscriptions WHERE patient_id = ?1 AND user_id = ?2";
                db.execute(sql, args![patient, user.id])?;
                audit::record(db, &user.name, "unsubscribed", Some(patient), "")?;
            }
            Ok(Some(Redirect::to(&back).into_response()))
        })
    })
    .await
}
