//! Who may do what: devices post with a token, and pages are for this machine alone.

use std::{
    io,
    net::{IpAddr, SocketAddr},
    sync::Arc,
};

use axum::{
    extract::{ConnectInfo, Request},
    http::{HeaderMap, StatusCode, header, uri::Authority},
    middleware::Next,
    response::{IntoResponse, Response},
};
use sha2::{Digest, Sha256};

use crate::Error;

/// What an operator is told while no device can post.
pub(crate) const HOW_TO_REGISTER: &str = "No device is registered, so every alarm is refused. \
    Start the center with SINODE_TOKEN set to a long random secret, and give the monitor the same.";

/// A new token of 256 random bits, in hexadecimal.
pub fn random_token() -> Result<String, Error> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes)
        .map_err(|cause| Error::System(io::Error::other(cause.to_string())))?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}

/// A secret that every form carries. Another site can make a browser post here, but cannot read a
/// page to learn this. Each start of the server has its own.
#[derive(Clone)]
pub(crate) struct FormKey(Arc<str>);

impl FormKey {
    pub fn new() -> Result<Self, Error> {
        Ok(Self(random_token()?.into()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Compares hashes, so that the time taken tells nothing of the key.
    pub fn matches(&self, given: &str) -> bool {
        hash(given) == hash(&self.0)
    }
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

/// Pages hold patient data and there are no logins, so they stay on this machine.
pub(crate) async fn only_local(
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
    next: Next,
) -> Response {
    if is_local(peer.ip(), request.headers()) {
        return next.run(request).await;
    }
    let reason = "These pages hold patient data and are shown only on the center's own machine. \
        Open them there, or through an SSH tunnel, at localhost or 127.0.0.1.\n";
    (StatusCode::FORBIDDEN, reason).into_response()
}

/// The Host check stops a web site whose name was rebound to 127.0.0.1; the proxy check stops
/// visitors who only seem local because a proxy on this machine passed them on.
fn is_local(peer: IpAddr, headers: &HeaderMap) -> bool {
    let is_loopback = |address: IpAddr| address.to_canonical().is_loopback();
    let host = headers
        .get(header::HOST)
        .and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let local_host = host.is_some_and(|host| {
        let name = host.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost") || name.parse().is_ok_and(is_loopback)
    });
    let proxied = headers.keys().map(|name| name.as_str()).any(|name| {
        matches!(name, "forwarded" | "via" | "x-real-ip") || name.starts_with("x-forwarded-")
    });
    is_loopback(peer) && local_host && !proxied
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peer_on_another_machine_is_not_local_whatever_host_it_names() {
        let headers = HeaderMap::from_iter([(header::HOST, "localhost:80".parse().unwrap())]);
        let local = |peer: &str| is_local(peer.parse().unwrap(), &headers);
        assert_eq!(
            ["127.0.0.1", "::1", "::ffff:127.0.0.1"].map(local),
            [true; 3]
        );
        assert_eq!(
            ["192.0.2.7", "2001:db8::1", "::ffff:192.0.2.7"].map(local),
            [false; 3]
        );
    }
}
