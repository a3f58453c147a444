//! The page on which a user says how to reach them, and tries it.

use std::sync::Arc;

use axum::{
    Extension, Form,
    extract::State,
    http::StatusCode,
    response::{IntoResponse, Redirect, Response},
};
use jiff::{SignedDuration, Timestamp};
use maud::{Markup, html};
use serde::Deserialize;

use super::{
    contacts::{self, Channel},
    deliveries,
    message::Message,
    queue, refusal, sms, subscriptions, webhooks_page,
};
use crate::{
    Error,
    access::{User, audit},
    app::App,
    store::{Db, args},
    web::{frame, respond},
};

pub(super) const PATH: &str = "/notifications";
/// On each channel. A text message costs money, and the number may be a stranger's.
const TESTS_AN_HOUR: u32 = 10;

pub(super) async fn show(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
) -> Response {
    respond(move || {
        let content = app.store.read(|db| content(&app, db, &user))?;
        Ok(Some(frame::page(&user, "Notifications", content)))
    })
    .await
}

fn content(app: &App, db: &Db, user: &User) -> Result<Markup, Error> {
    let phone = contacts::get(db, user.id, Channel::Sms)?.map(|phone| phone.address);
    let is_reachable = !contacts::channels(app, db, user.id)?.is_empty();
    Ok(html! {
        div.heading {
            h1 { "Notifications" }
            @if is_reachable {
                form method="post" action="/notifications/test" {
                    (user.form_field()) button.button { "Send me a test" }
                }
            }
        }
        @if !is_reachable { p.banner { "No alarm can reach you outside these pages." } }
        div.columns {
            section.card.stack {
                h2 { "Text messages" }
                @if !Channel::Sms.is_set_up(app) {
                    p { span.tag.warn { "Off" } " This center has no SMS account, so it sends none." }
                }
                form.fields method="post" action="/notifications/phone" {
                    (user.form_field())
                    label {
                        "Your phone number"
                        input type="tel" name="phone" value=[phone] maxlength="32" autocomplete="tel";
                    }
                    button.button.primary { "Save" }
                }
                p.hint { "Begin with + and the country code. Leave it empty to get no text messages." }
            }
            section.card.stack {
                h2 { "Webhook" }
                @match contacts::get(db, user.id, Channel::Webhook)? {
                    Some(webhook) => p { (webhooks_page::receiver(&webhook.address, webhook.gone)) },
                    None => p { "You have none." },
                }
                @if user.is_administrator {
                    p { a href=(webhooks_page::PATH) { "Set webhooks, and see all users' failures" } }
                } @else {
                    p.hint { "An administrator can send your alarms on to a pager or another system." }
                }
            }
        }
        (subscriptions::list(db, user)?)
        (deliveries::of_user(db, user)?)
    })
}

#[derive(Deserialize)]
pub(super) struct Phone {
    phone: String,
}

pub(super) async fn set_phone(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Form(form): Form<Phone>,
) -> Response {
    let number = sms::phone_number(form.phone.trim());
    if number.is_none() && !form.phone.trim().is_empty() {
        let reason = "That is not an international phone number. \
            Write +, the country code and the number, like +44 7700 900123.";
        return refusal(&user, StatusCode::BAD_REQUEST, reason, PATH);
    }
    respond(move || {
        app.store.write(|db| {
            let action = if let Some(number) = &number {
                contacts::set(db, user.id, Channel::Sms, number, "")?;
                "set their phone number"
            } else {
                contacts::remove(db, user.id, Channel::Sms)?;
                "removed their phone number"
            };
            audit::record(db, &user.name, action, None, "")?;
            Ok(Some(Redirect::to(PATH)))
        })
    })
    .await
}

pub(super) async fn send_test(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
) -> Response {
    respond(move || app.store.write(|db| queue_test(&app, db, &user)).map(Some)).await
}

fn queue_test(app: &App, db: &Db, user: &User) -> Result<Response, Error> {
    db.lock("test notification", user.id)?;
    let channels = contacts::channels(app, db, user.id)?;
    if channels.is_empty() {
        let reason = "There is no way to reach you. Give a phone number, or ask for a webhook.";
        return Ok(refusal(user, StatusCode::BAD_REQUEST, reason, PATH));
    }
    let sql = "SELECT count(*) FROM notifications WHERE user_id = ?1 AND alarm_id IS NULL
        AND queued_at > ?2 GROUP BY channel HAVING count(*) >= ?3";
    let since = Timestamp::now() - SignedDuration::from_hours(1);
    if db
        .find::<i64>(sql, args![user.id, since, TESTS_AN_HOUR])?
        .is_some()
    {
        let reason =
            format!("You have sent {TESTS_AN_HOUR} tests within an hour. Try again later.");
        return Ok(refusal(user, StatusCode::TOO_MANY_REQUESTS, &reason, PATH));
    }
    for channel in channels {
        queue::add(db, user.id, channel, &Message::test(app))?;
    }
    audit::record(db, &user.name, "sent a test notification", None, "")?;
    Ok(Redirect::to(PATH).into_response())
}
