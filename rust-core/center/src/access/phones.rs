//! The pages that give a phone its enrolment code, and revoke its token.

use std::{io, sync::Arc};

use axum::{
    Extension,
    extract::{Path, State},
    response::{Html, Redirect, Response},
};
use jiff::Timestamp;
use maud::{Markup, html};
use qrcode::{Color, QrCode};

use super::{User, audit, enrolment, patients};
use crate::{
    Error,
    app::App,
    store::{Db, args},
    web::{Access::Staff, Route, frame, respond},
};

/// The blank squares that a scanner needs around a QR code.
const MARGIN: usize = 4;

pub(super) fn routes() -> Vec<Route> {
    let path = "/patients/{patient}/enrolment";
    vec![
        Route::get(path, Staff, "The form that enrols a phone", show),
        Route::post(path, Staff, "Make an enrolment code", issue),
        Route::post("/devices/{device}/revoke", Staff, "Revoke a phone", revoke),
    ]
}

async fn show(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(patient): Path<i64>,
) -> Response {
    let form = html! {
        p.hint { "A new code replaces any earlier one that has not been used." }
        form.fields.stacked method="post" { (user.form_field()) button.button.primary { "Make a code" } }
    };
    respond(move || {
        app.store
            .read(|db| page(db, &user, patient, form))
            .map(Some)
    })
    .await
}

/// Only its hash is kept, so the code is shown in the reply to the post, and never again.
async fn issue(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(patient): Path<i64>,
) -> Response {
    respond(move || {
        let code = app.store.write(|db| {
            audit::record(db, &user.name, "made an enrolment code", Some(patient), "")?;
            enrolment::issue(db, patient)
        })?;
        let center: String = form_urlencoded::byte_serialize(app.url.as_bytes()).collect();
        let content = html! {
            (qr(&format!("sinode://enrol?center={center}&code={code}"))?)
            p { "Scan this with the patient's phone, or type in the address " strong { (app.url) } " and the code:" }
            p.secret.typed { (code) }
            p.hint { "It works once, within " (enrolment::LIFE.as_mins()) " minutes, and is not shown again." }
        };
        app.store.read(|db| page(db, &user, patient, content)).map(Some)
    })
    .await
}

fn page(db: &Db, user: &User, patient: i64, content: Markup) -> Result<Html<String>, Error> {
    let content = html! {
        section.card.stack.dialog {
            h1 { "Enrol a phone for " (patients::name(db, patient)?) }
            (content)
            a href={ "/patients/" (patient) "#care" } { "Back to the patient" }
        }
    };
    Ok(frame::page(user, "Enrol a phone", content))
}

fn qr(text: &str) -> Result<Markup, Error> {
    let code =
        QrCode::new(text).map_err(|cause| Error::System(io::Error::other(cause.to_string())))?;
    let (width, side) = (code.width(), code.width() + 2 * MARGIN);
    let squares: String = (code.to_colors().into_iter().enumerate())
        .filter(|(_, colour)| *colour == Color::Dark)
        .map(|(at, _)| format!("M{} {}h1v1h-1z", at % width + MARGIN, at / width + MARGIN))
        .collect();
    Ok(html! {
        svg.qr viewBox={ "0 0 " (side) " " (side) } shape-rendering="crispEdges" role="img" aria-label="The code as a QR code" {
            rect width=(side) height=(side) fill="#fff" {}
            path d=(squares) fill="#000" {}
        }
    })
}

async fn revoke(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(device): Path<i64>,
) -> Response {
    respond(move || {
        app.store.write(|db| {
            let patient: i64 = db.value(
                "SELECT patient_id FROM devices WHERE id = ?1",
                args![device],
            )?;
            let sql = "UPDATE devices SET revoked_at = ?2 WHERE id = ?1 AND revoked_at IS NULL
                RETURNING name";
            if let Some(name) = db.find::<String>(sql, args![device, Timestamp::now()])? {
                audit::record(db, &user.name, "revoked a phone", Some(patient), &name)?;
            }
            Ok(Some(Redirect::to(&format!("/patients/{patient}#care"))))
        })
    })
    .await
}
