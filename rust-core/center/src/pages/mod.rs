//! The operator's web pages and the files that they load, all from this binary.

mod alarm;
mod device;
mod document;
mod frame;
mod heartbeat;
mod list;
mod live;
mod parts;
mod patient;
mod state;
mod strips;

use std::sync::Arc;

use axum::{
    Extension, Router,
    extract::{Path, Query, State},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
    routing::{get, post},
};

use crate::{
    Error,
    access::FormKey,
    board,
    store::{DeviceId, Store},
};

pub(crate) fn routes(form_key: FormKey) -> Router<Arc<Store>> {
    let file = |kind: &'static str, text: &'static str| {
        get(async move || ([(header::CONTENT_TYPE, kind)], text))
    };
    Router::new()
        .route("/", get(list))
        .route("/alarms/{study}", get(alarm))
        .route("/alarms/{study}/xml", get(download))
        .route("/devices", get(devices))
        .route("/devices/{device}", get(device))
        .route("/devices/{device}/stream", post(live::press))
        .route(
            "/center.css",
            file(
                "text/css; charset=utf-8",
                include_str!("../../assets/center.css"),
            ),
        )
        .route(
            "/center.js",
            file(
                "text/javascript; charset=utf-8",
                include_str!("../../assets/center.js"),
            ),
        )
        .route(
            "/icon.svg",
            file("image/svg+xml", include_str!("../../assets/icon.svg")),
        )
        .fallback(async || not_found())
        .layer(Extension(form_key))
}

async fn list(State(store): State<Arc<Store>>, Query(view): Query<list::View>) -> Response {
    respond(move || list::page(&store, view).map(Some)).await
}

async fn alarm(
    State(store): State<Arc<Store>>,
    Extension(key): Extension<FormKey>,
    Path(study): Path<i64>,
) -> Response {
    respond(move || alarm::page(&store, &key, study)).await
}

async fn devices(State(store): State<Arc<Store>>) -> Response {
    respond(move || device::list(&store).map(Some)).await
}

async fn device(
    State(store): State<Arc<Store>>,
    Extension(key): Extension<FormKey>,
    Path(id): Path<i64>,
) -> Response {
    respond(move || device::page(&store, &key, DeviceId(id))).await
}

async fn download(State(store): State<Arc<Store>>, Path(study): Path<i64>) -> Response {
    let headers = [
        (header::CONTENT_TYPE, "application/xml".to_owned()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"study-{study}.xml\""),
        ),
    ];
    respond(move || {
        Ok(store
            .read(|db| board::xml(db, study))?
            .map(|xml| (headers, xml)))
    })
    .await
}

/// Builds a reply off the threads that serve the phones.
async fn respond<T: IntoResponse + Send + 'static>(
    build: impl FnOnce() -> Result<Option<T>, Error> + Send + 'static,
) -> Response {
    match tokio::task::spawn_blocking(build).await {
        Ok(Ok(Some(reply))) => return reply.into_response(),
        Ok(Ok(None)) => return not_found(),
        Ok(Err(error)) => tracing::error!("{error}"),
        Err(_) => tracing::error!("building a page failed"),
    }
    let page = frame::problem(
        "Alarms cannot be shown",
        "The center's log says why. This page keeps trying.",
    );
    (StatusCode::SERVICE_UNAVAILABLE, page).into_response()
}

fn not_found() -> Response {
    let page = frame::problem("No such page", "The center has nothing at this address.");
    (StatusCode::NOT_FOUND, page).into_response()
}
