//! What an operator can choose about a running center.

use std::{fmt, time::Duration};

/// How a center serves. Start from `Default`, and give every instance of a fleet the same.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The address at which people and phones reach it, for links and enrolment.
    pub public_url: Option<String>,
    /// Serves HTTPS itself.
    pub tls: Option<Tls>,
    /// Whether a proxy in front serves HTTPS, and names each client in `X-Forwarded-For`.
    pub behind_proxy: bool,
    /// How long a phone may send nothing before that is an alarm.
    pub silent_after: Duration,
    /// How long an urgent alarm may go unacknowledged before more people are told.
    pub escalate_after: Duration,
    /// Sends text messages.
    pub sms: Option<Sms>,
    /// The bearer token that reads `/metrics`. Administrators can without it.
    pub metrics_token: Option<Secret>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            public_url: None,
            tls: None,
            behind_proxy: false,
            silent_after: Duration::from_secs(180),
            escalate_after: Duration::from_secs(60),
            sms: None,
            metrics_token: None,
        }
    }
}

/// A certificate chain and its key, in PEM.
#[derive(Clone, Debug)]
pub struct Tls {
    /// The center's certificate, and then any intermediate ones.
    pub certificates: String,
    /// The private key.
    pub key: Secret,
}

/// An account with Twilio, or with a service that has its API.
#[derive(Clone, Debug)]
pub struct Sms {
    /// The API's base, such as `https://api.twilio.com`.
    pub url: String,
    /// The account's SID.
    pub account: String,
    /// Its auth token.
    pub token: Secret,
    /// The sender's number.
    pub from: String,
}

/// A text that logs never show.
#[derive(Clone)]
pub struct Secret(pub(crate) String);

impl From<String> for Secret {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("(secret)")
    }
}
