//! What phones call: `POST /v1/studies` and `POST /v1/heartbeats`. Every reply is JSON.

use std::{sync::Arc, time::Duration};

use axum::{
    Json,
    body::Body,
    extract::State,
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use http_body_util::BodyExt;
use serde_json::{Value, json};
use sinode_formats::ecgaware::{self, ReadError};
use tokio::time::timeout;

use crate::{
    Error,
    access::token,
    app::App,
    board,
    devices::{self, DeviceId},
    store::Store,
    studies::{self, Stored},
    summary::Filing,
    web::{Access, Route},
};

const MAX_STUDY_BYTES: usize = 8 << 20;
const MAX_HEARTBEAT_BYTES: usize = 64 << 10;
const MAX_KEY_BYTES: usize = 255;
/// A body may take as long as a poor network needs, but may not stall for longer than this.
const LONGEST_STALL: Duration = Duration::from_secs(30);
/// How long the rest of a refused body is read and thrown away.
const LINGER: Duration = Duration::from_secs(1);

pub(crate) fn routes() -> Vec<Route> {
    vec![
        Route::post(
            "/v1/studies",
            Access::Device,
            "Store one ecgAware study",
            study,
        ),
        Route::post(
            "/v1/heartbeats",
            Access::Device,
            "Say that monitoring goes on",
            heartbeat,
        ),
    ]
}

pub(crate) fn wrong_method() -> Response {
    Refusal::new(
        StatusCode::METHOD_NOT_ALLOWED,
        "method_not_allowed",
        "use POST",
    )
    .into_response()
}

pub(crate) fn not_found() -> Response {
    let advice = "post to /v1/studies or /v1/heartbeats";
    Refusal::new(StatusCode::NOT_FOUND, "not_found", advice).into_response()
}

async fn study(State(app): State<Arc<App>>, headers: HeaderMap, mut body: Body) -> Response {
    let result = async {
        let store = Arc::clone(&app.store);
        let device = authenticate(&store, &headers).await?;
        let kept = async {
            let key = idempotency_key(&headers)?;
            require_type(&headers, "xml")?;
            let xml = receive(&mut body, MAX_STUDY_BYTES).await?;
            blocking(move || keep_study(&store, device, &key, &xml)).await
        };
        let kept = kept.await;
        // A broken connection or a failed database is mended by the phone's next try. These are not.
        if let Err(refusal) = &kept
            && refusal.status.is_client_error()
            && refusal.status != StatusCode::REQUEST_TIMEOUT
        {
            let (store, reason) = (Arc::clone(&app.store), refusal.message.clone());
            blocking(move || Ok(board::refused(&store, device, &reason)?)).await?;
        }
        kept
    };
    reply(result.await, body).await
}

fn keep_study(store: &Store, device: DeviceId, key: &str, xml: &[u8]) -> Result<Response, Refusal> {
    let reading = ecgaware::read(xml)?;
    let filing = Filing::of(&reading.study);
    let stored = store.write(|db| {
        let stored = studies::add(db, device, key, xml, &reading.study, &filing)?;
        devices::heard(db, device, None).map(|()| stored)
    })?;
    let mut warnings = reading.warnings;
    match stored {
        Stored::New => tracing::info!(
            device = device.0,
            alarm = reading.study.alarm,
            "stored a study"
        ),
        Stored::Again => {}
        Stored::AgainChanged => {
            tracing::warn!(
                device = device.0,
                "a device reused an id for other content; the first is kept"
            );
            warnings.push("This id was used before for other content; the first is kept.".into());
        }
    }
    let status = if stored == Stored::New {
        StatusCode::CREATED
    } else {
        StatusCode::OK
    };
    let acknowledgement =
        json!({ "id": key, "duplicate": stored != Stored::New, "warnings": warnings });
    Ok((status, Json(acknowledgement)).into_response())
}

async fn heartbeat(State(app): State<Arc<App>>, headers: HeaderMap, mut body: Body) -> Response {
    let result = async {
        let store = Arc::clone(&app.store);
        let device = authenticate(&store, &headers).await?;
        require_type(&headers, "json")?;
        let bytes = receive(&mut body, MAX_HEARTBEAT_BYTES).await?;
        let Ok(state @ Value::Object(_)) = serde_json::from_slice(&bytes) else {
            let reason = "a heartbeat is one JSON object";
            return Err(Refusal::new(
                StatusCode::BAD_REQUEST,
                "invalid_heartbeat",
                reason,
            ));
        };
        let stream = blocking(move || {
            Ok(store.write_lazily(|db| devices::set_heartbeat(db, device, &state))?)
        })
        .await?;
        Ok(Json(json!({ "stream": stream })).into_response())
    };
    reply(result.await, body).await
}

async fn authenticate(store: &Arc<Store>, headers: &HeaderMap) -> Result<DeviceId, Refusal> {
    let refusal = |reason| Refusal::new(StatusCode::UNAUTHORIZED, "unauthorized", reason);
    let token = token::bearer_token(headers)
        .ok_or_else(|| refusal("send the device's token as Authorization: Bearer TOKEN"))?;
    let (store, hash) = (Arc::clone(store), token::hash(token));
    // Through a writer's connection, so that no slow page delays it.
    blocking(
        move || match store.write_lazily(|db| devices::with_token(db, &hash))? {
            Some(device) => Ok(device),
            None if store.read(devices::any)? => {
                Err(refusal("no device at this center has that token"))
            }
            None => Err(refusal(token::HOW_TO_REGISTER)),
        },
    )
    .await
}

fn idempotency_key(headers: &HeaderMap) -> Result<String, Refusal> {
    let key = headers
        .get("idempotency-key")
        .and_then(|key| key.to_str().ok());
    let key = key.filter(|key| (1..=MAX_KEY_BYTES).contains(&key.len()));
    key.map(str::to_owned).ok_or_else(|| {
        let reason = format!(
            "send the study's id, 1 to {MAX_KEY_BYTES} ASCII characters, as Idempotency-Key"
        );
        Refusal::new(StatusCode::BAD_REQUEST, "invalid_key", reason)
    })
}

/// Takes any media type of the family, such as `text/xml` or `application/foo+xml` for `xml`.
fn require_type(headers: &HeaderMap, family: &str) -> Result<(), Refusal> {
    let refuse = |reason| {
        Err(Refusal::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "unsupported_type",
            reason,
        ))
    };
    let declared = headers
        .get(header::CONTENT_TYPE)
        .and_then(|value| value.to_str().ok());
    let subtype =
        declared.and_then(|value| value.split(';').next()?.trim().rsplit(['/', '+']).next());
    if !subtype.is_some_and(|subtype| subtype.eq_ignore_ascii_case(family)) {
        return refuse(format!("send Content-Type: application/{family}"));
    }
    if headers
        .get(header::CONTENT_ENCODING)
        .is_some_and(|coding| coding != "identity")
    {
        return refuse("this center takes no compressed body; send it plain".to_owned());
    }
    Ok(())
}

async fn receive(body: &mut Body, limit: usize) -> Result<Vec<u8>, Refusal> {
    let incomplete = || {
        Refusal::new(
            StatusCode::REQUEST_TIMEOUT,
            "incomplete",
            "the body did not all arrive; send it again",
        )
    };
    let mut bytes = Vec::new();
    loop {
        let to_come = axum::body::HttpBody::size_hint(body).lower();
        if to_come.saturating_add(bytes.len() as u64) > limit as u64 {
            let reason = format!("the body may have at most {limit} bytes");
            return Err(Refusal::new(
                StatusCode::PAYLOAD_TOO_LARGE,
                "too_large",
                reason,
            ));
        }
        match timeout(LONGEST_STALL, body.frame())
            .await
            .map_err(|_| incomplete())?
        {
            Some(Ok(frame)) => bytes.extend_from_slice(frame.data_ref().map_or(&[], |data| data)),
            Some(Err(_)) => return Err(incomplete()),
            None => return Ok(bytes),
        }
    }
}

async fn reply(result: Result<Response, Refusal>, mut body: Body) -> Response {
    match result {
        Ok(response) => response,
        Err(refusal) => {
            tracing::warn!(code = refusal.code, "refused a post: {}", refusal.message);
            // Closing on unread bytes resets the connection, and the phone would never learn why.
            let _ = timeout(LINGER, async {
                while let Some(Ok(_)) = body.frame().await {}
            })
            .await;
            refusal.into_response()
        }
    }
}

async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    tokio::task::spawn_blocking(work)
        .await
        .unwrap_or_else(|_| Err(Refusal::unavailable()))
}

/// A reply that is no acknowledgement. It has no `id`, so that none can take it for one.
struct Refusal {
    status: StatusCode,
    code: &'static str,
    message: String,
}

impl Refusal {
    fn new(status: StatusCode, code: &'static str, message: impl Into<String>) -> Self {
        Self {
            status,
            code,
            message: message.into(),
        }
    }

    fn unavailable() -> Self {
        let reason = "the center could not store this; send it again";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", reason)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        tracing::error!("{error}");
        Self::unavailable()
    }
}

impl From<ReadError> for Refusal {
    fn from(error: ReadError) -> Self {
        let (status, code) = match error {
            ReadError::TooLarge { .. } => (StatusCode::PAYLOAD_TOO_LARGE, "too_large"),
            _ => (StatusCode::BAD_REQUEST, "invalid_study"),
        };
        Self::new(status, code, error.to_string())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let body = Json(json!({ "error": self.code, "message": self.message }));
        let mut response = (self.status, body).into_response();
        if self.status == StatusCode::UNAUTHORIZED {
            response
                .headers_mut()
                .insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}
