//! Lets a request through to its route only if its maker may call that route.

use std::sync::Arc;

use axum::{
    extract::{Request, State},
    http::header,
    middleware::Next,
    response::{IntoResponse, Redirect, Response},
};

use super::User;
use crate::{
    app::App,
    web::{self, Access},
};

pub(crate) async fn guard(
    State((app, access)): State<(Arc<App>, Access)>,
    mut request: Request,
    next: Next,
) -> Response {
    if matches!(access, Access::Public | Access::Device) {
        return next.run(request).await;
    }
    let cookie = request
        .headers()
        .get(header::COOKIE)
        .and_then(|value| value.to_str().ok());
    let token = cookie
        .and_then(|cookie| cookie.strip_prefix("sinode="))
        .unwrap_or_default()
        .to_owned();
    match web::blocking(move || app.store.read(|db| User::of_session(db, &token))).await {
        Ok(Some(user)) => {
            request.extensions_mut().insert(user);
            next.run(request).await
        }
        Ok(None) => Redirect::to("/login").into_response(),
        Err(error) => web::unavailable(&error),
    }
}
