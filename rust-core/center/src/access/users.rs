//! The pages on which administrators invite and manage users.

use std::sync::Arc;

use axum::{
    Extension, Form,
    extract::{Path, State},
    http::StatusCode,
    response::{Html, IntoResponse, Redirect, Response},
};
use maud::{Markup, html};
use serde::Deserialize;

use super::{
    Role, User,
    accounts::{self, Account},
    audit,
    links::Link,
    parts,
};
use crate::{
    Error,
    app::App,
    store::Db,
    web::{Access::Administrator, Route, frame, respond},
};

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/users", Administrator, "The users", list),
        Route::post("/users", Administrator, "Invite a user", invite),
        Route::get("/users/{user}", Administrator, "A user", show),
        Route::post(
            "/users/{user}",
            Administrator,
            "Change a user, or make a new link",
            change,
        ),
    ]
}

async fn list(State(app): State<Arc<App>>, Extension(user): Extension<User>) -> Response {
    respond(move || {
        app.store
            .read(|db| list_page(db, &user, html! {}))
            .map(Some)
    })
    .await
}

fn list_page(db: &Db, user: &User, notice: Markup) -> Result<Html<String>, Error> {
    let content = html! {
        h1 { "Users" }
        (notice)
        section.card {
            h2 { "Invite a user" }
            form.fields method="post" action="/users" {
                (user.form_field())
                label { "Name, for signing in" input name="name" maxlength="64" autocomplete="off" required; }
                (role_field(Role::Clinician))
                button.button.primary { "Invite" }
            }
        }
        section.card {
            ol.rows {
                @for account in accounts::all(db)? {
                    li { a href={ "/users/" (account.id) } { (account.name) } (standing(&account)) }
                }
            }
        }
    };
    Ok(frame::page(user, "Users", content))
}

fn role_field(role: Role) -> Markup {
    html! {
        label {
            "Role"
            select name="role" {
                option value="clinician" selected[role == Role::Clinician] { "Clinician: own patients" }
                option value="administrator" selected[role == Role::Administrator] { "Administrator: everything" }
            }
        }
    }
}

fn standing(account: &Account) -> Markup {
    html! {
        span {
            @if account.disabled { span.tag.warn { "disabled" } " " }
            @else if account.password_hash.is_none() { span.tag.warn { "no password yet" } " " }
            span.tag { (account.role.word()) }
        }
    }
}

/// Only its hash is kept, so a link is shown in the reply to the post, and never again.
fn new_link(app: &App, db: &Db, id: i64, name: &str) -> Result<Markup, Error> {
    Ok(html! {
        section.card.stack {
            p.lead { "Give this link to " (name) }
            p.secret { (app.url) (Link::Invitation.issue(db, id)?) }
            p.hint { "It sets their password, works once within three days, and is not shown again." }
        }
    })
}

#[derive(Deserialize)]
struct Invitation {
    name: String,
    role: Role,
}

async fn invite(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Form(form): Form<Invitation>,
) -> Response {
    let work = move |app: &App, db: &Db| {
        let refuse = |status: StatusCode, why: &str| {
            Ok((status, list_page(db, &user, parts::objection(Some(why)))?))
        };
        accounts::lock(db)?;
        if accounts::named(db, &form.name)?.is_some() {
            let why = "A user has this name. Choose another, or make a new link on their page.";
            return refuse(StatusCode::CONFLICT, why);
        }
        let id = match accounts::create(db, &form.name, form.role) {
            Err(error @ Error::InvalidName) => {
                return refuse(StatusCode::BAD_REQUEST, &parts::sentence(&error));
            }
            created => created?,
        };
        let detail = format!("{}, {}", form.name.trim(), form.role.word());
        audit::record(db, &user.name, "invited a user", None, &detail)?;
        let link = new_link(app, db, id, &form.name)?;
        Ok((StatusCode::OK, list_page(db, &user, link)?))
    };
    respond(move || app.store.write(|db| work(&app, db)).map(Some)).await
}

async fn show(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(id): Path<i64>,
) -> Response {
    respond(move || {
        let account = app.store.read(|db| accounts::one(db, id))?;
        Ok(account.map(|account| page(&user, &account, html! {})))
    })
    .await
}

fn page(user: &User, account: &Account, notice: Markup) -> Html<String> {
    let form = |action: &str, fields: Markup, button: &str| {
        html! {
            form.fields method="post" action={ "/users/" (account.id) } {
                (user.form_field())
                input type="hidden" name="action" value=(action);
                (fields)
                button.button { (button) }
            }
        }
    };
    let content = html! {
        p.back { a href="/users" { "← All users" } }
        div.heading { h1 { (account.name) } (standing(account)) }
        (notice)
        section.card { (form("role", role_field(account.role), "Change role")) }
        section.card.stack {
            @if account.disabled {
                p.hint { "This user cannot sign in." }
                (form("enable", html! {}, "Enable"))
            } @else {
                p.hint { "A new link lets them choose a password, such as when they have forgotten theirs." }
                (form("link", html! {}, "Make a new link"))
                p.hint { "Disabling signs them out at once. Assign their patients to someone else." }
                (form("disable", html! {}, "Disable"))
            }
        }
    };
    frame::page(user, &account.name, content)
}

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
enum Change {
    Role { role: Role },
    Disable,
    Enable,
    Link,
}

async fn change(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(id): Path<i64>,
    Form(change): Form<Change>,
) -> Response {
    respond(move || {
        app.store.write(|db| {
            accounts::lock(db)?;
            let apply = |account| apply(&app, db, &user, &account, change);
            accounts::one(db, id)?.map(apply).transpose()
        })
    })
    .await
}

fn apply(
    app: &App,
    db: &Db,
    user: &User,
    account: &Account,
    change: Change,
) -> Result<Response, Error> {
    let refuse = |why: &str| {
        let page = page(user, account, parts::objection(Some(why)));
        Ok((StatusCode::CONFLICT, page).into_response())
    };
    let (role, disabled, action) = match change {
        Change::Role { role } => (role, account.disabled, "changed a user's role"),
        Change::Disable => (account.role, true, "disabled a user"),
        Change::Enable => (account.role, false, "enabled a user"),
        Change::Link if account.disabled => return refuse("Enable this user first."),
        Change::Link => {
            audit::record(db, &user.name, "made a password link", None, &account.name)?;
            let link = new_link(app, db, account.id, &account.name)?;
            return Ok(page(user, account, link).into_response());
        }
    };
    match accounts::change(db, Some(user), account, role, disabled) {
        Err(error @ Error::LastAdministrator) => return refuse(&parts::sentence(&error)),
        changed => changed?,
    }
    let detail = format!("{}, {}", account.name, role.word());
    audit::record(db, &user.name, action, None, &detail)?;
    let next = if account.id == user.id { "/" } else { "/users" };
    Ok(Redirect::to(next).into_response())
}
