//! Passwords, which are kept as Argon2id hashes.

use std::{io, time::Duration};

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use axum::{http::StatusCode, response::Response};
use tokio::{sync::Semaphore, time::timeout};

use crate::{
    Error,
    web::{frame, respond},
};

pub(super) const SHORTEST: usize = 12;
const LONGEST: usize = 256;
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// A hash takes a core and 19 MiB, which a flood of logins must not take from alarms.
static HASHING: Semaphore = Semaphore::const_new(2);

/// Like [`respond`], for work that hashes. It waits for its turn without holding a thread.
pub(super) async fn in_turn(
    work: impl FnOnce() -> Result<Response, Error> + Send + 'static,
) -> Response {
    let Ok(Ok(turn)) = timeout(LONGEST_WAIT, HASHING.acquire()).await else {
        let advice = "Too many people are signing in at once. Try again in a moment.";
        return frame::problem(StatusCode::SERVICE_UNAVAILABLE, "Busy", advice);
    };
    respond(move || {
        // Held here, since the work goes on even if the browser hangs up.
        let _turn = turn;
        work().map(Some)
    })
    .await
}

pub(super) fn check(password: &str) -> Result<(), Error> {
    match password.chars().count() {
        SHORTEST..=LONGEST => Ok(()),
        _ => Err(Error::InvalidPassword),
    }
}

/// Why a new password, typed twice, will not do.
pub(super) fn objection(password: &str, again: &str) -> Option<String> {
    match check(password) {
        Err(error) => Some(super::parts::sentence(&error)),
        Ok(()) => (password != again).then(|| "The two new passwords differ.".into()),
    }
}

pub(super) fn hash(password: &str) -> Result<String, Error> {
    let hash = Argon2::default().hash_password(password.as_bytes());
    hash.map(|hash| hash.to_string())
        .map_err(|cause| Error::System(io::Error::other(cause.to_string())))
}

/// Takes as long without a hash as with one, so that time does not tell which names exist.
pub(super) fn matches(password: &str, stored: Option<&str>) -> Result<bool, Error> {
    match stored.and_then(|stored| PasswordHash::new(stored).ok()) {
        Some(stored) => Ok(Argon2::default()
            .verify_password(password.as_bytes(), &stored)
            .is_ok()),
        None => hash(password).map(|_| false),
    }
}
