//! What every request passes through on its way to a route, and every reply on its way back.

use std::{sync::Arc, time::Instant};

use axum::{
    Router,
    extract::{Request, State},
    http::{HeaderValue, StatusCode, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
};
use tokio::runtime::Handle;

use crate::{
    app::App,
    web::{self, Access},
};

const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub(super) fn routes(app: &Arc<App>, phones: &Handle) -> Router {
    with_lane(web::router(app), phones)
        .layer(middleware::from_fn_with_state(Arc::clone(app), finish))
}

/// Runs the phones' routes on a runtime of their own, whose threads no page or upload can take.
fn with_lane(router: Router, phones: &Handle) -> Router {
    let routes = web::routes().into_iter();
    let of_phones = routes.filter(|route| route.access == Access::Device);
    let paths: Arc<[&str]> = of_phones.map(|route| route.path).collect();
    let phones = phones.clone();
    router.layer(middleware::from_fn(move |request: Request, next: Next| {
        let lane = paths
            .contains(&request.uri().path())
            .then(|| phones.clone());
        async move {
            let Some(lane) = lane else {
                return next.run(request).await;
            };
            let reply = lane.spawn(next.run(request)).await;
            reply.unwrap_or_else(|_| StatusCode::SERVICE_UNAVAILABLE.into_response())
        }
    }))
}

async fn finish(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let began = Instant::now();
    let mut response = next.run(request).await;
    app.vitals.count_request(&response, began.elapsed());
    protect(&mut response, app.url.starts_with("https://"));
    response
}

fn protect(response: &mut Response, is_https: bool) {
    let (headers, value) = (response.headers_mut(), HeaderValue::from_static);
    headers.insert(
        header::CONTENT_SECURITY_POLICY,
        value(CONTENT_SECURITY_POLICY),
    );
    headers.insert(header::REFERRER_POLICY, value("no-referrer"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, value("nosniff"));
    headers
        .entry(header::CACHE_CONTROL)
        .or_insert(value("no-store"));
    if is_https {
        headers.insert(header::STRICT_TRANSPORT_SECURITY, value("max-age=31536000"));
    }
}

#[cfg(test)]
mod tests {
    use std::{sync::mpsc, time::Duration};

    use axum::body::Body;
    use hyper::service::Service;
    use hyper_util::service::TowerToHyperService;
    use tokio::{runtime::Builder, time::timeout};

    use super::*;

    #[test]
    fn a_handlers_own_cache_control_is_kept() {
        let mut response = [(header::CACHE_CONTROL, "max-age=60")].into_response();
        protect(&mut response, false);
        assert_eq!(response.headers()[header::CACHE_CONTROL], "max-age=60");
    }

    #[test]
    fn a_phone_is_served_while_pages_hold_every_blocking_thread() {
        let runtime = || {
            Builder::new_multi_thread()
                .max_blocking_threads(1)
                .enable_all()
                .build()
                .unwrap()
        };
        let (pages, phones) = (runtime(), runtime());
        let (_release, held) = mpsc::channel::<()>();
        pages.spawn_blocking(move || held.recv());
        let router = Router::new().fallback(async || web::blocking(|| Ok(())).await.unwrap());
        let service = TowerToHyperService::new(with_lane(router, phones.handle()));
        let is_served = |path, wait| {
            let request = Request::post(path).body(Body::empty()).unwrap();
            pages.block_on(async { timeout(wait, service.call(request)).await.is_ok() })
        };
        assert!(!is_served("/patients", Duration::from_millis(50)));
        assert!(is_served("/v1/studies", Duration::from_secs(15)));
    }
}
