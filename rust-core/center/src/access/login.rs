//! Signing in and out, and changing one's own password.

use std::sync::Arc;

use axum::{
    Extension, Form,
    extract::{Query, State},
    http::StatusCode,
    response::{Html, IntoResponse, Redirect, Response},
};
use maud::html;
use serde::Deserialize;

use super::{
    User, accounts, audit,
    limits::{self, Attempt, Client},
    parts, password, session,
};
use crate::{
    Error,
    app::App,
    store::Db,
    web::{
        self,
        Access::{Public, Staff},
        Route, frame, respond,
    },
};

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/login", Public, "The form that signs in", show),
        Route::post("/login", Public, "Sign in", sign_in),
        Route::post("/logout", Staff, "Sign out", sign_out),
        Route::get("/account", Staff, "The user's own account", account),
        Route::post("/account", Staff, "Change one's password", change),
    ]
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Login {
    name: String,
    password: String,
    next: String,
}

impl Login {
    /// The page that was asked for, if it is on this center. To a browser `//host` and `/\host`
    /// are not, even with a tab between.
    fn next(&self) -> &str {
        let plain = |byte: u8| byte.is_ascii_graphic() && byte != b'\\';
        let next = &self.next;
        match next.starts_with('/') && !next.starts_with("//") && next.bytes().all(plain) {
            true => next,
            false => "/",
        }
    }

    fn page(&self, objection: Option<&str>) -> Html<String> {
        let content = html! {
            section.card.stack.dialog {
                h1 { "Sign in" }
                (parts::objection(objection))
                form.fields.stacked method="post" action="/login" {
                    input type="hidden" name="next" value=(self.next());
                    label {
                        "Name"
                        input name="name" value=(self.name) autocomplete="username"
                            autocapitalize="none" required autofocus;
                    }
                    label {
                        "Password"
                        input type="password" name="password" autocomplete="current-password" required;
                    }
                    button.button.primary { "Sign in" }
                }
                p.hint { "No account, or a forgotten password? Ask an administrator for a link." }
            }
        };
        frame::bare("Sign in", content)
    }

    fn refuse(&self, status: StatusCode, why: &str) -> Response {
        (status, self.page(Some(why))).into_response()
    }
}

async fn show(Query(login): Query<Login>) -> Html<String> {
    login.page(None)
}

async fn sign_in(
    State(app): State<Arc<App>>,
    client: Client,
    Form(login): Form<Login>,
) -> Response {
    let limited = |login: &Login| login.refuse(StatusCode::TOO_MANY_REQUESTS, &limits::advice());
    // An address that is shut out takes no place in the queue for hashing.
    let (store, attempt) = (
        Arc::clone(&app.store),
        Attempt::at_password(client, &login.name),
    );
    match web::blocking(move || store.read(|db| attempt.is_allowed(db))).await {
        Ok(true) => {}
        Ok(false) => return limited(&login),
        Err(error) => return web::unavailable(&error),
    }
    password::in_turn(move || {
        let attempt = Attempt::at_password(client, &login.name);
        if !attempt.begin(&app.store)? {
            return Ok(limited(&login));
        }
        Ok(match authenticate(&app, &login, &attempt, client)? {
            Some(token) => session::redirect(&app, Some(&token), login.next()),
            None => login.refuse(StatusCode::FORBIDDEN, "The name or the password is wrong."),
        })
    })
    .await
}

/// The token of a new session, if the password is right.
fn authenticate(
    app: &App,
    login: &Login,
    attempt: &Attempt,
    client: Client,
) -> Result<Option<String>, Error> {
    let find = |db: &Db| accounts::named(db, &login.name);
    let hash = app.store.read(find)?.and_then(|it| it.password_hash);
    let right = password::matches(&login.password, hash.as_deref())?;
    let from = format!("from {client}");
    app.store.write_lazily(|db| {
        // Read again, since the password may have been changed while this one was hashed.
        accounts::lock(db)?;
        match find(db)? {
            Some(account) if right && !account.disabled && account.password_hash == hash => {
                attempt.succeed(db)?;
                audit::record(db, &account.name, "signed in", None, &from)?;
                session::start(db, account.id).map(Some)
            }
            account => {
                // An unknown name is not logged, since it may be a password in the wrong field.
                let name = account.as_ref().map_or("(unknown name)", |it| &it.name);
                audit::record(db, name, "failed to sign in", None, &from).map(|()| None)
            }
        }
    })
}

async fn sign_out(State(app): State<Arc<App>>, Extension(user): Extension<User>) -> Response {
    respond(move || {
        app.store.write(|db| {
            session::end(db, &user)?;
            audit::record(db, &user.name, "signed out", None, "")
        })?;
        Ok(Some(session::redirect(&app, None, "/login")))
    })
    .await
}

#[derive(Deserialize)]
struct View {
    changed: Option<String>,
}

async fn account(Extension(user): Extension<User>, Query(view): Query<View>) -> Html<String> {
    account_page(&user, view.changed.is_some(), None)
}

fn account_page(user: &User, changed: bool, objection: Option<&str>) -> Html<String> {
    let content = html! {
        section.card.stack.dialog {
            h1 { (user.name) }
            p.hint {
                @if user.is_administrator { "Administrator: you see every patient." }
                @else { "Clinician: you see the patients who are assigned to you." }
            }
            @if changed { p.success role="status" { "Your password is changed." } }
            (parts::objection(objection))
            form.fields.stacked method="post" action="/account" {
                (user.form_field())
                label {
                    "Present password"
                    input type="password" name="current" autocomplete="current-password" required;
                }
                (parts::new_password())
                button.button.primary { "Change password" }
            }
            p.hint { "This signs you out everywhere else, also on any board that you have left open." }
        }
    };
    frame::page(user, "Account", content)
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Change {
    current: String,
    password: String,
    again: String,
}

async fn change(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    client: Client,
    Form(form): Form<Change>,
) -> Response {
    password::in_turn(move || {
        let refuse = |status: StatusCode, why: &str| {
            Ok((status, account_page(&user, false, Some(why))).into_response())
        };
        if let Some(why) = password::objection(&form.password, &form.again) {
            return refuse(StatusCode::BAD_REQUEST, &why);
        }
        let attempt = Attempt::at_password(client, &user.name);
        if !attempt.begin(&app.store)? {
            return refuse(StatusCode::TOO_MANY_REQUESTS, &limits::advice());
        }
        let note = |db: &Db, action| {
            audit::record(db, &user.name, action, None, &format!("from {client}"))
        };
        let account = app.store.read(|db| accounts::one(db, user.id))?;
        let present = account.and_then(|account| account.password_hash);
        if !password::matches(&form.current, present.as_deref())? {
            app.store
                .write_lazily(|db| note(db, "failed to change their password"))?;
            return refuse(StatusCode::BAD_REQUEST, "The present password is wrong.");
        }
        let hash = password::hash(&form.password)?;
        app.store.write(|db| {
            accounts::lock(db)?;
            if !user.is_signed_in(db)? {
                return Ok(Redirect::to("/login").into_response());
            }
            attempt.succeed(db)?;
            accounts::set_password(db, user.id, &hash, Some(&user))?;
            note(db, "changed their password")?;
            Ok(Redirect::to("/account?changed").into_response())
        })
    })
    .await
}
