//! The operator's web pages.

mod alarm;
mod device;
mod document;
mod heartbeat;
mod list;
mod live;
pub mod parts;
mod patient;
mod state;
mod strips;

use std::sync::Arc;

use axum::{
    Extension,
    extract::{Path, Query, State},
    http::header,
    response::Response,
};

use crate::{
    access::User,
    app::App,
    devices::DeviceId,
    studies,
    web::{Access::Staff, Route, frame, respond},
};

pub(crate) fn routes() -> Vec<Route> {
    vec![
        Route::get("/", Staff, "The alarm board", list),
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
        Route::get("/devices", Staff, "The phones", devices),
        Route::get("/devices/{device}", Staff, "A phone", device),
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
    respond(move || list::page(&app.store, &user, view).map(Some)).await
}

async fn alarm(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(study): Path<i64>,
) -> Response {
    respond(move || alarm::page(&app.store, &user, study)).await
}

async fn devices(State(app): State<Arc<App>>, Extension(user): Extension<User>) -> Response {
    respond(move || device::list(&app.store, &user).map(Some)).await
}

async fn device(
    State(app): State<Arc<App>>,
    Extension(user): Extension<User>,
    Path(id): Path<i64>,
) -> Response {
    respond(move || device::page(&app.store, &user, DeviceId(id))).await
}

async fn download(State(app): State<Arc<App>>, Path(study): Path<i64>) -> Response {
    let headers = [
        (header::CONTENT_TYPE, "application/xml".to_owned()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"study-{study}.xml\""),
        ),
    ];
    respond(move || {
        Ok(app
            .store
            .read(|db| studies::xml(db, study))?
            .map(|xml| (headers, xml)))
    })
    .await
}
