//! What an operator can choose about a running center.

use std::{
    fmt,
    net::{IpAddr, SocketAddr},
    time::Duration,
};

use reqwest::Url;

use crate::Error;

/// A longer wait is surely a slip of units, and would hide alarms.
const LONGEST_WAIT: Duration = Duration::from_secs(7 * 24 * 3600);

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

impl Settings {
    /// Refuses what would expose patients' data, or would fail only when an alarm came.
    pub(crate) fn check(&self, address: SocketAddr) -> Result<(), Error> {
        let require = |holds: bool, problem: &str| match holds {
            true => Ok(()),
            false => Err(Error::Settings(problem.into())),
        };
        require(
            address.ip().to_canonical().is_loopback() || self.tls.is_some() || self.behind_proxy,
            "plain HTTP is served only on loopback; give --tls-cert and --tls-key, \
             or --behind-proxy if a proxy in front serves HTTPS",
        )?;
        require(
            self.public_url
                .as_deref()
                .is_none_or(|url| private_url(url).is_some_and(|url| url.path() == "/")),
            "the public URL must be https://HOST or https://HOST:PORT, with no path; \
             http:// is for loopback only",
        )?;
        let waits = [self.silent_after, self.escalate_after];
        require(
            waits
                .iter()
                .all(|&wait| !wait.is_zero() && wait <= LONGEST_WAIT),
            "--silent-after and --escalate-after must be more than zero, and at most 7 days",
        )?;
        let is_word =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic());
        require(
            self.metrics_token.iter().all(|token| is_word(&token.0)),
            "the metrics token must be printable ASCII, with no spaces, and not empty",
        )?;
        if let Some(sms) = &self.sms {
            require(
                private_url(&sms.url).is_some(),
                "the SMS service's URL must be such as https://api.twilio.com; \
                 http:// is for loopback only",
            )?;
            require(
                is_word(&sms.account) && is_word(&sms.token.0) && !sms.from.trim().is_empty(),
                "SMS needs an account and a token, both with no spaces, and a sender",
            )?;
        }
        if self.public_url.is_none() && (self.behind_proxy || address.ip().is_unspecified()) {
            tracing::warn!(
                "links and enrolment codes will name a local address; give --public-url"
            );
        }
        Ok(())
    }
}

/// The URL, if paths can be added to it and nobody on the way can read what is sent there.
fn private_url(text: &str) -> Option<Url> {
    let url = Url::parse(text).ok()?;
    let is_private =
        text.starts_with("https://") || text.starts_with("http://") && is_loopback(url.host_str()?);
    let is_base = !text.contains(|c: char| c.is_whitespace() || "?#@\\".contains(c));
    (is_private && is_base).then_some(url)
}

/// Whether a host's name or address is this machine's own.
pub(crate) fn is_loopback(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host == "localhost" || address.is_ok_and(|address| address.is_loopback())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_http_beyond_loopback_needs_a_proxy() {
        let everywhere = "0.0.0.0:8080".parse().unwrap();
        let mut settings = Settings::default();
        let error = settings.check(everywhere).unwrap_err().to_string();
        assert!(error.contains("--behind-proxy"), "{error}");
        settings.check("[::1]:8080".parse().unwrap()).unwrap();
        settings.behind_proxy = true;
        settings.check(everywhere).unwrap();
    }
}
