//! The table of routes. Each says who may call it, and the guard, the OpenAPI description and the
//! test that walks all routes go by that.

mod assets;
pub mod frame;

use std::sync::Arc;

use axum::{
    Router,
    handler::Handler,
    http::{Method, StatusCode},
    middleware,
    response::{IntoResponse, Response},
    routing::{self, MethodRouter},
};

use crate::{Error, access, api, app::App, notify, operations, pages, recordings, viewer};

/// Who may call a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// Anyone, or the route checks a secret of its own.
    Public,
    /// A phone, by its token, which the route checks.
    Device,
    /// A clinician or an administrator. Where the path has `{patient}`, `{device}` or `{study}`,
    /// a clinician must care for that patient.
    Staff,
    Administrator,
}

pub(crate) struct Route {
    pub method: Method,
    pub path: &'static str,
    pub access: Access,
    /// What it does, for the OpenAPI description.
    pub summary: &'static str,
    handler: MethodRouter<Arc<App>>,
}

impl Route {
    pub fn get<T: 'static>(
        path: &'static str,
        access: Access,
        summary: &'static str,
        handler: impl Handler<T, Arc<App>>,
    ) -> Self {
        let (method, handler) = (Method::GET, routing::get(handler));
        Self {
            method,
            path,
            access,
            summary,
            handler,
        }
    }

    /// A user's post must carry the session's form key: as the field `key` of a form, which may
    /// have 64 KiB, or with any other body as the header `X-Form-Key`.
    pub fn post<T: 'static>(
        path: &'static str,
        access: Access,
        summary: &'static str,
        handler: impl Handler<T, Arc<App>>,
    ) -> Self {
        let (method, handler) = (Method::POST, routing::post(handler));
        Self {
            method,
            path,
            access,
            summary,
            handler,
        }
    }
}

pub(crate) fn routes() -> Vec<Route> {
    let parts = [
        api::routes(),
        access::routes(),
        assets::routes(),
        notify::routes(),
        operations::routes(),
        pages::routes(),
        recordings::routes(),
        viewer::routes(),
    ];
    parts.into_iter().flatten().collect()
}

pub(crate) fn router(app: &Arc<App>) -> Router {
    let mut router = Router::new();
    for route in routes() {
        let guard = middleware::from_fn_with_state((Arc::clone(app), route.access), access::guard);
        let label = operations::Label(route.method, route.path);
        let label = middleware::map_response(move |reply: Response| {
            std::future::ready((axum::Extension(label.clone()), reply))
        });
        let handler = route.handler.route_layer(guard).route_layer(label);
        router = router.route(route.path, handler);
    }
    let is_api = |uri: &axum::http::Uri| uri.path().starts_with("/v1/");
    router
        .method_not_allowed_fallback(async move |uri| match is_api(&uri) {
            true => api::wrong_method(),
            false => StatusCode::METHOD_NOT_ALLOWED.into_response(),
        })
        .fallback(async move |uri| {
            if is_api(&uri) {
                api::not_found()
            } else {
                not_found()
            }
        })
        .with_state(Arc::clone(app))
}

/// Runs work that uses the database off the threads that serve connections.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let ended = |_| {
        Err(Error::System(std::io::Error::other(
            "a request's work panicked",
        )))
    };
    tokio::task::spawn_blocking(work)
        .await
        .unwrap_or_else(ended)
}

/// The reply that `build` makes, or the page that says why there is none.
pub(crate) async fn respond<T: IntoResponse + Send + 'static>(
    build: impl FnOnce() -> Result<Option<T>, Error> + Send + 'static,
) -> Response {
    match blocking(build).await {
        Ok(Some(reply)) => reply.into_response(),
        Ok(None) => not_found(),
        Err(error) => unavailable(&error),
    }
}

pub(crate) fn unavailable(error: &Error) -> Response {
    tracing::error!("{error}");
    let advice = "New alarms may not be shown. The center's log says why.";
    frame::problem(
        StatusCode::SERVICE_UNAVAILABLE,
        "The center is not working",
        advice,
    )
}

pub(crate) fn not_found() -> Response {
    frame::problem(
        StatusCode::NOT_FOUND,
        "No such page",
        "The center has nothing at this address.",
    )
}
