//! The pages behind one-time links.

use std::sync::Arc;

use axum::{
    Form,
    extract::{Path, State},
    http::StatusCode,
    response::{Html, IntoResponse, Response},
};
use maud::html;
use serde::Deserialize;

use super::{accounts, audit, limits::Client, links::Link, parts, password, session};
use crate::{
    app::App,
    web::{Access::Public, Route, frame, respond},
};

pub(super) fn routes() -> Vec<Route> {
    let path = "/invitation/{token}";
    vec![
        Route::get(path, Public, "The form that sets a password", show),
        Route::post(path, Public, "Set a password and sign in", accept),
        Route::get("/welcome/{token}", Public, "Sign in by a link", welcome),
    ]
}

/// Leaves the link as it is, since mail and chat programs open links to preview them.
async fn show(State(app): State<Arc<App>>, Path(token): Path<String>) -> Response {
    respond(move || {
        let holder = app.store.read(|db| Link::Invitation.holder(db, &token))?;
        let form = |(_, name): (i64, String)| page(&name, None).into_response();
        Ok(Some(holder.map_or_else(spent, form)))
    })
    .await
}

fn page(name: &str, objection: Option<&str>) -> Html<String> {
    let content = html! {
        section.card.stack.dialog {
            h1 { "Choose a password" }
            (parts::objection(objection))
            form.fields.stacked method="post" {
                label { "Your name" input name="name" value=(name) autocomplete="username" readonly; }
                (parts::new_password())
                button.button.primary { "Set password and sign in" }
            }
        }
    };
    frame::bare("Choose a password", content)
}

fn spent() -> Response {
    let advice = "It has been used, replaced or has expired. Ask an administrator for a new one.";
    frame::problem(StatusCode::NOT_FOUND, "This link does not work", advice)
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Choice {
    password: String,
    again: String,
}

async fn accept(
    State(app): State<Arc<App>>,
    Path(token): Path<String>,
    client: Client,
    Form(form): Form<Choice>,
) -> Response {
    password::in_turn(move || {
        let Some((_, name)) = app.store.read(|db| Link::Invitation.holder(db, &token))? else {
            return Ok(spent());
        };
        if let Some(why) = password::objection(&form.password, &form.again) {
            return Ok((StatusCode::BAD_REQUEST, page(&name, Some(&why))).into_response());
        }
        let hash = password::hash(&form.password)?;
        app.store.write(|db| {
            accounts::lock(db)?;
            let Some((id, name)) = Link::Invitation.redeem(db, &token)? else {
                return Ok(spent());
            };
            accounts::set_password(db, id, &hash, None)?;
            let from = format!("from {client}");
            audit::record(db, &name, "set a password and signed in", None, &from)?;
            Ok(session::redirect(&app, Some(&session::start(db, id)?), "/"))
        })
    })
    .await
}

async fn welcome(
    State(app): State<Arc<App>>,
    Path(token): Path<String>,
    client: Client,
) -> Response {
    respond(move || {
        // A wrong link must not take the writer from alarms.
        if app
            .store
            .read(|db| Link::Welcome.holder(db, &token))?
            .is_none()
        {
            return Ok(Some(spent()));
        }
        app.store.write(|db| {
            accounts::lock(db)?;
            let Some((id, name)) = Link::Welcome.redeem(db, &token)? else {
                return Ok(Some(spent()));
            };
            audit::record(
                db,
                &name,
                "signed in",
                None,
                &format!("by a link, from {client}"),
            )?;
            let token = session::start(db, id)?;
            Ok(Some(session::redirect(&app, Some(&token), "/")))
        })
    })
    .await
}
