//! The page on which administrators set webhooks. Nobody else may, since one makes the center call out.

use std::sync::Arc;

use axum::{
    Extension, Form,
    extract::State,
    http::{StatusCode, header},
    response::{IntoResponse, Redirect, Response},
};
use maud::{Markup, html};
use reqwest::Url;
use serde::Deserialize;

use super::{
    contacts::{self, Channel},
    deliveries, http, page, refusal, webhook,
};
use crate::{
    Error,
    access::{User, audit},
    app::App,
    store::{Db, args},
    web::{frame, respond},
};

pub(super) const PATH: &str = "/notifications/webhooks";

/// An address without its path, which is often a secret in itself.
fn origin(address: &str) -> String {
    Url::parse(address)
        .map(|url| url.origin().ascii_serialization())
        .unwrap_or_default()
}

pub(super) fn receiver(address: &str, gone: bool) -> Markup {
    html! { (origin(address)) @if gone { " " span.tag.warn { "Stopped by its receiver" } } }
}

pub(super) async fn show(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
) -> Response {
    respond(move || {
        let content = app.store.read(|db| content(db, &user))?;
        Ok(Some(frame::page(&user, "Webhooks", content)))
    })
    .await
}

fn content(db: &Db, user: &User) -> Result<Markup, Error> {
    let sql = "SELECT id, name FROM users WHERE disabled_at IS NULL ORDER BY name";
    let users: Vec<(i64, String)> = db.rows(sql, &[], |row| Ok((row.get(0)?, row.get(1)?)))?;
    let sql =
        "SELECT users.id, users.name, address, gone FROM addresses JOIN users ON users.id = user_id
        WHERE channel = ?1 ORDER BY users.name";
    let lines = db.rows(sql, args![Channel::Webhook.code()], |row| {
        Ok(html! {
            tr {
                td { strong { (row.get::<String>(1)?) } div { (receiver(&row.get::<String>(2)?, row.get(3)?)) } }
                td { form method="post" action=(PATH) {
                    (user.form_field())
                    input type="hidden" name="user" value=(row.get::<i64>(0)?);
                    input type="hidden" name="url" value="";
                    button.button { "Remove" }
                } }
            }
        })
    })?;
    Ok(html! {
        div.heading { h1 { "Webhooks" } p { a href=(page::PATH) { "Your notifications" } } }
        section.card.stack {
            h2 { "Set a user's webhook" }
            form.fields method="post" action=(PATH) {
                (user.form_field())
                label { "User" select name="user" {
                    @for (id, name) in &users { option value=(id) selected[*id == user.id] { (name) } }
                } }
                label { "Address" input type="url" name="url" required maxlength=(http::LONGEST_ADDRESS) placeholder="https://"; }
                button.button.primary { "Set" }
            }
            p.hint { "This replaces the user's webhook, and makes a new signing secret, which is shown once." }
        }
        @if !lines.is_empty() {
            section.card.stack { h2 { "In use" } div.scroll { table { @for line in &lines { (line) } } } }
        }
        (deliveries::in_trouble(db)?)
    })
}

#[derive(Deserialize)]
pub(super) struct Webhook {
    user: i64,
    /// Empty to remove it.
    url: String,
}

pub(super) async fn set(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Form(form): Form<Webhook>,
) -> Response {
    let url = Some(form.url.trim()).filter(|url| !url.is_empty());
    match url.map(http::address).transpose() {
        Ok(url) => respond(move || app.store.write(|db| store(db, &user, form.user, url))).await,
        Err(reason) => refusal(&user, StatusCode::BAD_REQUEST, reason, PATH),
    }
}

fn store(db: &Db, user: &User, owner: i64, url: Option<Url>) -> Result<Option<Response>, Error> {
    let Some(name) = db.find::<String>("SELECT name FROM users WHERE id = ?1", args![owner])?
    else {
        return Ok(None);
    };
    let Some(url) = url else {
        contacts::remove(db, owner, Channel::Webhook)?;
        audit::record(db, &user.name, "removed a webhook", None, &name)?;
        return Ok(Some(Redirect::to(PATH).into_response()));
    };
    let secret = webhook::new_secret()?;
    contacts::set(db, owner, Channel::Webhook, url.as_str(), &secret)?;
    let detail = format!("{name}: {}", origin(url.as_str()));
    audit::record(db, &user.name, "set a webhook", None, &detail)?;
    // No redirect here: the secret would have to be readable a second time.
    let content = html! {
        section.card.stack {
            h1 { "Webhook set for " (name) }
            div.fields { label { "Signing secret" input readonly value=(secret); } }
            p { "Give it to the receiver at " (origin(url.as_str())) " now. It is not shown again." }
            p { a.button href=(PATH) { "Done" } }
        }
    };
    let page = frame::page(user, "Webhook set", content);
    Ok(Some(
        ([(header::CACHE_CONTROL, "no-store")], page).into_response(),
    ))
}
