//! The operator's web pages: the board, an alarm, the patient list and a patient.

mod alarm;
mod chart;
mod document;
mod events;
mod handling;
mod heartbeat;
mod list;
mod live;
pub mod parts;
mod patient;
mod roster;
mod state;
mod strips;

use std::sync::Arc;

use axum::{
    Extension,
    extract::{Path, Query, RawQuery, State},
    http::header,
    response::Response,
};

use crate::{
    access::{User, audit},
    app::App,
    board::Act,
    patients, studies,
    web::{Access::Staff, Route, frame, respond},
};

pub(crate) fn routes() -> Vec<Route> {
    let act = |path, summary, act| {
        let press = move |app, user, study, form| handling::press(act, app, user, study, form);
        Route::post(path, Staff, summary, press)
    };
    vec![
        Route::get("/", Staff, "The alarm board", list),
        Route::get(
            "/events",
            Staff,
            "Server-sent events of the user's alarms",
            events::stream,
        ),
        Route::get(
            "/alarms/{study}",
            Staff,
            "An alarm, by any of its messages",
            alarm,
        ),
        Route::get(
            "/alarms/{study}/xml",
            Staff,
            "A message as it came",
            download,
        ),
        Route::get(
            "/alarms/{study}/strip.svg",
            Staff,
            "A few seconds of a message's ECG",
            strip,
        ),
        act(
            "/alarms/{study}/acknowledge",
            "Acknowledge an alarm",
            Act::Acknowledge,
        ),
        act("/alarms/{study}/notes", "Add a note to an alarm", Act::Note),
        act("/alarms/{study}/close", "Close an alarm", Act::Close),
        Route::get(
            "/patients",
            Staff,
            "The patients, with each phone's state",
            roster,
        ),
        Route::get("/patients/{patient}", Staff, "A patient", chart),
        Route::post(
            "/devices/{device}/stream",
            Staff,
            "Ask for live ECG, or stop it",
            live::press,
        ),
    ]
}

async fn list(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Query(view): Query<list::View>,
) -> Response {
    respond(move || list::page(&app.store, &user, &view).map(Some)).await
}

async fn alarm(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(study): Path<i64>,
    RawQuery(query): RawQuery,
) -> Response {
    let was_refused = query.as_deref() == Some(handling::REFUSED);
    respond(move || alarm::page(&app, &user, study, was_refused)).await
}

async fn roster(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Query(view): Query<roster::View>,
) -> Response {
    respond(move || roster::page(&app, &user, &view).map(Some)).await
}

async fn chart(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(patient): Path<i64>,
    Query(view): Query<chart::View>,
) -> Response {
    respond(move || chart::page(&app, &user, patient, view)).await
}

async fn strip(State(app): State<Arc<App>>, Path(study): Path<i64>) -> Response {
    // A study never changes.
    let headers = [
        (header::CONTENT_TYPE, "image/svg+xml"),
        (header::CACHE_CONTROL, "private, max-age=3600"),
        (header::VARY, "Cookie"),
    ];
    respond(move || {
        let document = document::Document::load(&app.store, study)?;
        let offset = document.study.utc_offset.unwrap_or(jiff::tz::Offset::UTC);
        Ok(strips::short(document.record(), offset).map(|svg| (headers, svg)))
    })
    .await
}

async fn download(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(study): Path<i64>,
) -> Response {
    let headers = [
        (header::CONTENT_TYPE, "application/xml".to_owned()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"study-{study}.xml\""),
        ),
    ];
    respond(move || {
        let found = app
            .store
            .read(|db| Ok(studies::xml(db, study)?.zip(patients::of_study(db, study)?)))?;
        let Some((xml, patient)) = found else {
            return Ok(None);
        };
        let (action, detail) = ("downloaded a study", format!("study {study}"));
        app.store
            .write(|db| audit::record(db, &user.name, action, Some(patient), &detail))?;
        Ok(Some((headers, xml)))
    })
    .await
}
