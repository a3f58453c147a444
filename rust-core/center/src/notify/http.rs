//! How the center calls out: encrypted unless to this machine, never redirected, and never for long.

use std::{
    io::{self, Read},
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use jiff::{Timestamp, fmt::rfc2822::DateTimeParser};
use reqwest::{
    StatusCode, Url,
    blocking::{self, RequestBuilder},
    header, redirect,
};

use crate::Error;

/// For a whole attempt, from the look-up of the name to the reply's last byte.
pub(super) const TIMEOUT: Duration = Duration::from_secs(15);
pub(super) const LONGEST_ADDRESS: usize = 2000;
const LONGEST_REPLY: u64 = 64 * 1024;

/// How an attempt ended. A problem is a sentence for the pages.
pub(super) enum Outcome {
    Sent,
    /// Worth another attempt, not before the wait that the receiver `asked` for.
    Later {
        problem: String,
        asked: Option<Duration>,
    },
    Refused(String),
    /// The webhook with this secret wants no more.
    Gone {
        secret: String,
    },
    /// No longer needed or allowed, and not sent.
    Dropped(&'static str),
}

pub(super) struct Reply {
    pub status: StatusCode,
    pub retry_after: Option<Duration>,
    pub body: Vec<u8>,
}

#[derive(Clone)]
pub(super) struct Client {
    remote: blocking::Client,
    /// Takes no proxy from the environment, which would carry plain text off the machine.
    local: blocking::Client,
}

impl Client {
    pub fn new() -> Result<Self, Error> {
        let build = |builder: blocking::ClientBuilder| builder.build().map_err(system);
        Ok(Self {
            remote: build(builder()?)?,
            local: build(builder()?.no_proxy())?,
        })
    }

    pub fn post(&self, url: Url) -> RequestBuilder {
        let client = if is_loopback(&url) {
            &self.local
        } else {
            &self.remote
        };
        client.post(url).timeout(TIMEOUT)
    }
}

fn builder() -> Result<blocking::ClientBuilder, Error> {
    let roots: rustls::RootCertStore = webpki_roots::TLS_SERVER_ROOTS.iter().cloned().collect();
    #[allow(
        deprecated,
        reason = "the workspace has one provider, and the phones need ring"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = rustls::ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(system)?
        .with_root_certificates(roots)
        .with_no_client_auth();
    let loopback: [SocketAddr; 2] = [
        (Ipv4Addr::LOCALHOST, 0).into(),
        (Ipv6Addr::LOCALHOST, 0).into(),
    ];
    Ok(blocking::Client::builder()
        .tls_backend_preconfigured(tls)
        .redirect(redirect::Policy::none())
        // A firewall drops an idle connection unseen, and an alarm would wait on it.
        .pool_idle_timeout(Duration::from_secs(2))
        .resolve_to_addrs("localhost", &loopback)
        .user_agent(concat!("sinode/", env!("CARGO_PKG_VERSION"))))
}

fn system(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::System(io::Error::other(cause))
}

/// An address that the center may call, or why it may not.
pub(super) fn address(text: &str) -> Result<Url, &'static str> {
    let not_one = "That is not a web address. Write it like https://example.org/alarms.";
    if text.len() > LONGEST_ADDRESS {
        return Err("The address is too long. It may have 2000 characters.");
    }
    let url = Url::parse(text).map_err(|_| not_one)?;
    match url.scheme() {
        "http" if !is_loopback(&url) => {
            Err("Plain http is allowed only to this machine. Use an https address.")
        }
        "http" | "https" if !url.username().is_empty() || url.password().is_some() => {
            Err("The address may hold no user name or password. Leave them out.")
        }
        "http" | "https" => Ok(url),
        _ => Err(not_one),
    }
}

fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
}

/// Makes the request, and lets `judge` say what its reply means.
pub(super) fn exchange(request: RequestBuilder, judge: impl FnOnce(Reply) -> Outcome) -> Outcome {
    let response = match request.send() {
        Ok(response) => response,
        Err(error) => {
            return Outcome::Later {
                problem: no_answer(error),
                asked: None,
            };
        }
    };
    let status = response.status();
    let retry_after = response.headers().get(header::RETRY_AFTER);
    let retry_after = retry_after.and_then(|value| wait(value.to_str().ok()?, Timestamp::now()));
    let mut body = Vec::new();
    // The status stands even if the body breaks off.
    let _ = response.take(LONGEST_REPLY).read_to_end(&mut body);
    judge(Reply {
        status,
        retry_after,
        body,
    })
}

/// The cause without the address, which may hold a secret.
fn no_answer(error: reqwest::Error) -> String {
    if error.is_timeout() {
        return format!("No answer within {} s.", TIMEOUT.as_secs());
    }
    let error = error.without_url();
    let mut cause: &dyn std::error::Error = &error;
    while let Some(deeper) = cause.source() {
        cause = deeper;
    }
    format!("No answer: {cause}.")
}

/// `Retry-After` is a number of seconds, or a date.
fn wait(text: &str, now: Timestamp) -> Option<Duration> {
    text.parse().map(Duration::from_secs).ok().or_else(|| {
        let date = DateTimeParser::new().parse_timestamp(text).ok()?;
        date.duration_since(now).try_into().ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_encrypted_or_on_this_machine() {
        for good in [
            "https://example.org/a?b=c",
            "http://127.0.0.1:81/",
            "http://[::1]/",
            "http://localhost/",
        ] {
            assert!(address(good).is_ok(), "{good}");
        }
        let long = format!("https://example.org/{}", "a".repeat(LONGEST_ADDRESS));
        for bad in [
            "http://example.org/",
            "http://localhost.example/",
            "https://a:b@example.org/",
            "ftp://localhost/",
            "example.org",
            &long,
        ] {
            assert!(address(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let now = "2026-03-01T09:00:00Z".parse().unwrap();
        let texts = [
            "7",
            "Sun, 01 Mar 2026 09:02:00 GMT",
            "Sun, 01 Mar 2026 08:00:00 GMT",
            "soon",
        ];
        let waits = texts.map(|text| wait(text, now).map(|wait| wait.as_secs()));
        assert_eq!(waits, [Some(7), Some(120), None, None]);
    }
}
