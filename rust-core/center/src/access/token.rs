//! Random tokens, which are kept only as hashes.

use std::io;

use axum::http::{HeaderMap, header};
use sha2::{Digest, Sha256};

use crate::Error;

/// What an operator is told while no device can post.
pub(crate) const HOW_TO_REGISTER: &str = "No device is registered, so every alarm is refused. \
    Enrol a phone on its patient's page, or start the center with SINODE_TOKEN set to a long \
    random secret, and give the monitor the same.";

/// A new token of 256 random bits, in hexadecimal.
pub fn random_token() -> Result<String, Error> {
    Ok(hex(&random_bytes()?))
}

pub(super) fn random_bytes() -> Result<[u8; 32], Error> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes)
        .map_err(|cause| Error::System(io::Error::other(cause.to_string())))?;
    Ok(bytes)
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(crate) fn check_token(token: &str) -> Result<(), Error> {
    if !(1..=512).contains(&token.len()) || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(Error::InvalidToken);
    }
    if token.len() < 16 {
        tracing::warn!(
            "the device's token is short enough to guess; use 16 random characters or more"
        );
    }
    Ok(())
}

/// A fast hash is enough for a random token, which no dictionary holds.
pub(crate) fn hash(token: &str) -> [u8; 32] {
    Sha256::digest(token).into()
}

pub(crate) fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers
        .get(header::AUTHORIZATION)?
        .to_str()
        .ok()?
        .split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}
