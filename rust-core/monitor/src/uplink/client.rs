//! One attempt at posting one study or heartbeat.

use std::{
    error::Error,
    io,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::Arc,
    time::{Duration, SystemTime},
};

use reqwest::{
    RequestBuilder, Response,
    header::{self, HeaderMap},
    redirect,
};
use rustls::CertificateError;
use serde_json::Value;

use crate::{Center, MonitorError, SendError};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// For the whole attempt: enough for a minute's strip at 30 kbit/s.
const ATTEMPT_TIMEOUT: Duration = Duration::from_secs(20);
/// A longer message is given the time that it needs at that rate.
const SLOWEST_BYTES_PER_S: u64 = 30_000 / 8;
/// An acknowledgement is far shorter.
const LONGEST_REPLY_BYTES: usize = 64 << 10;

/// An attempt that did not count.
pub(super) struct Failure {
    pub error: SendError,
    /// How long the reply asked to be left alone.
    pub retry_after: Option<Duration>,
}

impl From<SendError> for Failure {
    fn from(error: SendError) -> Self {
        Self {
            error,
            retry_after: None,
        }
    }
}

pub(super) struct Client {
    http: reqwest::Client,
    center: Center,
}

impl Client {
    pub fn new(center: &Center) -> Result<Self, MonitorError> {
        // Bundled roots, so that delivery depends on no platform set-up and no revocation download.
        let mut roots = center.authorities.clone();
        roots.extend(webpki_roots::TLS_SERVER_ROOTS.iter().cloned());
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, but builds for phones with only a C compiler"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = rustls::ClientConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .map_err(MonitorError::system)?
            .with_root_certificates(roots)
            .with_no_client_auth();
        let loopback: [SocketAddr; 2] = [
            (Ipv4Addr::LOCALHOST, 0).into(),
            (Ipv6Addr::LOCALHOST, 0).into(),
        ];
        let mut builder = reqwest::Client::builder()
            .tls_backend_preconfigured(tls)
            .redirect(redirect::Policy::none())
            .connect_timeout(CONNECT_TIMEOUT)
            .timeout(ATTEMPT_TIMEOUT)
            // A mobile network drops an idle connection unseen, and an alarm would wait on it.
            .pool_idle_timeout(Duration::from_secs(2))
            .resolve_to_addrs("localhost", &loopback)
            .user_agent(concat!("sinode/", env!("CARGO_PKG_VERSION")));
        if center.is_loopback() {
            builder = builder.no_proxy();
        }
        Ok(Self {
            http: builder.build().map_err(MonitorError::system)?,
            center: center.clone(),
        })
    }

    /// Succeeds only if the center acknowledges this very message.
    pub async fn post_study(&self, id: String, study: Vec<u8>) -> Result<(), Failure> {
        let timeout = ATTEMPT_TIMEOUT.max(Duration::from_secs(
            study.len() as u64 / SLOWEST_BYTES_PER_S,
        ));
        let request = (self.http.post(self.center.studies()))
            .header(header::CONTENT_TYPE, "application/xml")
            .header("Idempotency-Key", &id)
            .timeout(timeout)
            .body(study);
        let response = self.send(request).await?;
        let status = response.status().as_u16();
        if matches!(status, 200 | 201) && read_json(response).await?["id"] == id {
            return Ok(());
        }
        Err(SendError::NotAcknowledged { status }.into())
    }

    /// Any 2xx will do. Gives whether the reply asks for streaming.
    pub async fn post_heartbeat(&self, state: String) -> Result<bool, Failure> {
        let request = (self.http.post(self.center.heartbeats()))
            .header(header::CONTENT_TYPE, "application/json")
            .body(state);
        let reply = read_json(self.send(request).await?).await;
        Ok(reply.is_ok_and(|reply| reply["stream"] == true))
    }

    /// Gives the JSON of a 2xx reply.
    pub async fn post_enrolment(&self, json: String) -> Result<Value, Failure> {
        let request = (self.http.post(format!("{}/v1/enrolments", self.center)))
            .header(header::CONTENT_TYPE, "application/json")
            .body(json);
        Ok(read_json(self.send(request).await?).await?)
    }

    /// Gives the response if it is a 2xx.
    async fn send(&self, mut request: RequestBuilder) -> Result<Response, Failure> {
        if let Some(token) = &self.center.authorization {
            request = request.header(header::AUTHORIZATION, token);
        }
        let response = request.send().await.map_err(|error| self.explain(&error))?;
        let error = match response.status().as_u16() {
            200..=299 => return Ok(response),
            status @ 300..=399 => SendError::Redirected { status },
            status @ (401 | 403) => SendError::Unauthorised { status },
            status => SendError::Refused { status },
        };
        let retry_after = retry_after(response.headers(), SystemTime::now());
        Err(Failure { error, retry_after })
    }

    fn explain(&self, error: &reqwest::Error) -> SendError {
        if !error.is_connect() {
            return SendError::NoAnswer;
        }
        let mut cause: &(dyn Error + 'static) = error;
        // An I/O error's `source` would skip the error that it wraps.
        while let Some(deeper) = match cause.downcast_ref::<io::Error>() {
            Some(error) => error.get_ref().map(|inner| inner as _),
            None => cause.source(),
        } {
            cause = deeper;
        }
        let center = self.center.to_string();
        match cause.downcast_ref() {
            Some(rustls::Error::InvalidCertificate(error)) => SendError::Untrusted {
                center,
                problem: certificate_problem(error),
            },
            _ => SendError::Unreachable {
                center,
                cause: cause.to_string().replace(char::is_control, " "),
            },
        }
    }
}

/// `Null` for a body that is no JSON, or is too long.
async fn read_json(mut response: Response) -> Result<Value, SendError> {
    let mut body = Vec::new();
    while body.len() <= LONGEST_REPLY_BYTES
        && let Some(chunk) = response.chunk().await.map_err(|_| SendError::NoAnswer)?
    {
        body.extend(chunk);
    }
    Ok(serde_json::from_slice(&body).unwrap_or_default())
}

/// A date is counted from the reply's own `Date`, if it has one, since the phone's clock may be wrong.
fn retry_after(headers: &HeaderMap, now: SystemTime) -> Option<Duration> {
    let text = |name| Some(headers.get(name)?.to_str().ok()?.trim());
    let date = |text| httpdate::parse_http_date(text).ok();
    let asked = text(header::RETRY_AFTER).filter(|text| !text.is_empty())?;
    if asked.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(Duration::from_secs(
            asked.parse().unwrap_or(u32::MAX).into(),
        ));
    }
    let sent = text(header::DATE).and_then(date).unwrap_or(now);
    date(asked)?.duration_since(sent).ok()
}

fn certificate_problem(error: &CertificateError) -> &'static str {
    use CertificateError::*;
    match error {
        UnknownIssuer => {
            "is from an unknown authority; give the operator's CA, or sign in to the network"
        }
        NotValidForName | NotValidForNameContext { .. } => {
            "is for another name; correct the address, or sign in to the network"
        }
        Expired | ExpiredContext { .. } => {
            "has expired; check this device's date, or tell the operator"
        }
        NotValidYet | NotValidYetContext { .. } => {
            "is not valid yet; check this device's date, or tell the operator"
        }
        _ => "is not valid; tell the operator",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date_by_the_centers_clock() {
        let now = httpdate::parse_http_date("Wed, 01 Jul 2026 09:00:00 GMT").unwrap();
        let later = "Wed, 01 Jul 2026 09:02:00 GMT";
        for (asked, sent, expected_s) in [
            ("7", "", Some(7)),
            ("99999999999999999999999", "", Some(u32::MAX.into())),
            (later, "", Some(120)),
            (later, "Wed, 01 Jul 2026 09:01:55 GMT", Some(5)),
            ("Wed, 01 Jul 2026 08:00:00 GMT", "", None),
            ("-1", "", None),
            ("soon", "", None),
            ("", "", None),
        ] {
            let headers = [(header::RETRY_AFTER, asked), (header::DATE, sent)];
            let headers = headers.map(|(name, text)| (name, text.parse().unwrap()));
            let wait = retry_after(&headers.into_iter().collect(), now);
            assert_eq!(wait.map(|wait| wait.as_secs()), expected_s, "{asked}");
        }
    }
}
