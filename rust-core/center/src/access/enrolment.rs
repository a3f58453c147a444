//! One-time codes, and `POST /v1/enrolments`, where a phone trades one for its token.

use std::{sync::Arc, time::Duration};

use axum::{
    Json,
    body::{Body, to_bytes},
    extract::State,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;
use serde_json::json;
use tokio::time::timeout;

use super::{
    audit, from_now,
    limits::{self, Attempt, Client},
    patients, token,
};
use crate::{
    Error,
    app::App,
    store::{Db, Store, args},
    web::{self, Access, Route},
};

pub(super) const LIFE: SignedDuration = SignedDuration::from_mins(30);
/// Crockford's base 32, which has no letter that looks like a digit.
const ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const MAX_BYTES: usize = 4 << 10;
const BODY_TIME: Duration = Duration::from_secs(30);
const LONGEST_NAME: usize = 64;

pub(super) fn routes() -> Vec<Route> {
    let summary = "Trade an enrolment code for a phone's token";
    vec![Route::post(
        "/v1/enrolments",
        Access::Public,
        summary,
        enrol,
    )]
}

/// A code of 60 random bits, such as `7K3M-Q9TD-X2HB`, which replaces the patient's last.
pub(super) fn issue(db: &Db, patient: i64) -> Result<String, Error> {
    let letter = |byte: &u8| char::from(ALPHABET[usize::from(byte % 32)]);
    let random = token::random_bytes()?;
    let groups = random[..12]
        .chunks(4)
        .map(|group| group.iter().map(letter).collect());
    let code = groups.collect::<Vec<String>>().join("-");
    db.execute(
        "INSERT INTO enrolments (patient_id, code_sha256, expires_at) VALUES (?1, ?2, ?3)
         ON CONFLICT (patient_id) DO UPDATE SET code_sha256 = ?2, expires_at = ?3",
        args![patient, &hash(&code), from_now(LIFE)],
    )?;
    Ok(code)
}

/// The same however the code was typed.
fn hash(code: &str) -> [u8; 32] {
    let mut code = code
        .to_uppercase()
        .replace('O', "0")
        .replace(['I', 'L'], "1");
    code.retain(char::is_alphanumeric);
    token::hash(&code)
}

#[derive(Deserialize)]
struct Enrolment {
    code: String,
    name: Option<String>,
}

async fn enrol(State(app): State<Arc<App>>, client: Client, body: Body) -> Response {
    let bytes = match timeout(BODY_TIME, to_bytes(body, MAX_BYTES)).await {
        Ok(Ok(bytes)) => bytes,
        Ok(Err(_)) => {
            let why = format!("the body may have at most {MAX_BYTES} bytes");
            return refuse(StatusCode::PAYLOAD_TOO_LARGE, "too_large", &why);
        }
        Err(_) => {
            let why = "the body did not all arrive; send it again";
            return refuse(StatusCode::REQUEST_TIMEOUT, "incomplete", why);
        }
    };
    let Ok(enrolment) = serde_json::from_slice::<Enrolment>(&bytes) else {
        let why = "send a JSON object with the text \"code\", and perhaps the phone's \"name\"";
        return refuse(StatusCode::BAD_REQUEST, "invalid_enrolment", why);
    };
    let reply = web::blocking(move || redeem(&app.store, client, &enrolment)).await;
    reply.unwrap_or_else(|error| {
        tracing::error!("{error}");
        let why = "the center could not store this; send it again";
        refuse(StatusCode::SERVICE_UNAVAILABLE, "unavailable", why)
    })
}

fn redeem(store: &Store, client: Client, enrolment: &Enrolment) -> Result<Response, Error> {
    let attempt = Attempt::at_code(client);
    if !attempt.begin(store)? {
        let refusal = refuse(
            StatusCode::TOO_MANY_REQUESTS,
            "too_many_attempts",
            &limits::advice(),
        );
        return Ok(([(header::RETRY_AFTER, limits::WINDOW.as_secs())], refusal).into_response());
    }
    let (code, from) = (hash(&enrolment.code), format!("from {client}"));
    store.write(|db| {
        let sql = "DELETE FROM enrolments WHERE code_sha256 = ?1 AND expires_at > ?2
            RETURNING patient_id";
        let Some(patient) = db.find(sql, args![&code, Timestamp::now()])? else {
            audit::record(db, "(phone)", "failed to enrol", None, &from)?;
            let why = "the code is wrong, used or expired; check it, or ask the clinic for another";
            return Ok(refuse(StatusCode::UNAUTHORIZED, "invalid_code", why));
        };
        attempt.succeed(db)?;
        let (name, token) = (device_name(db, enrolment)?, token::random_token()?);
        db.execute(
            "INSERT INTO devices (patient_id, name, token_sha256, registered_at) VALUES (?1, ?2, ?3, ?4)",
            args![patient, &name, &token::hash(&token), Timestamp::now()],
        )?;
        audit::record(db, "(phone)", "enrolled", Some(patient), &format!("{name}, {from}"))?;
        let reply = json!({ "token": token, "patient": patients::details(db, patient)? });
        Ok((StatusCode::CREATED, Json(reply)).into_response())
    })
}

/// What the phone calls itself, numbered: many share a model's name, and none may take another's.
fn device_name(db: &Db, enrolment: &Enrolment) -> Result<String, Error> {
    let given = enrolment.name.as_deref().unwrap_or_default().chars();
    let given: String = given
        .filter(|it| !it.is_control())
        .take(LONGEST_NAME)
        .collect();
    let given = Some(given.trim())
        .filter(|it| !it.is_empty())
        .unwrap_or("Phone");
    db.lock("registration", 0)?;
    let mut number: i64 = db.value("SELECT coalesce(max(id), 0) FROM devices", &[])?;
    loop {
        number += 1;
        let name = format!("{given} #{number}");
        if !db.value::<bool>(
            "SELECT EXISTS (SELECT 1 FROM devices WHERE name = ?1)",
            args![&name],
        )? {
            return Ok(name);
        }
    }
}

fn refuse(status: StatusCode, code: &str, message: &str) -> Response {
    (status, Json(json!({ "error": code, "message": message }))).into_response()
}
