//! One attempt at posting one study, and the reasons why it may not count.

use std::{
    error::Error,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use reqwest::{header, redirect};
use sinode_store::StoreError;

use crate::{Center, MonitorError};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// For the whole attempt: enough for a minute's strip at 30 kbit/s.
const ATTEMPT_TIMEOUT: Duration = Duration::from_secs(20);
/// An acknowledgement is far shorter.
const LONGEST_REPLY_BYTES: usize = 64 << 10;

/// Why a message has not been acknowledged. The text is one line, with the cause and the remedy, and
/// quotes nothing that the other side sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SendError {
    /// No connection could be made, or its certificate was not to be trusted.
    #[error(
        "the center at {center} cannot be reached ({cause}); check the address and the network"
    )]
    Unreachable {
        /// Its address.
        center: String,
        /// The system's words for it.
        cause: String,
    },
    /// The answer did not come in time, or broke off.
    #[error("the center did not answer; check the network, and that the center is running")]
    NoAnswer,
    /// The token was missing or refused.
    #[error("the center refused this device (HTTP {status}); check the device's token")]
    Unauthorised {
        /// 401 or 403.
        status: u16,
    },
    /// The answer points elsewhere.
    #[error(
        "the center's address redirects (HTTP {status}), which is never followed; sign in to the \
         network, or correct the address"
    )]
    Redirected {
        /// From 300 to 399.
        status: u16,
    },
    /// A success that does not name the message, such as a captive portal's.
    #[error(
        "the answer (HTTP {status}) was not the center's acknowledgement; sign in to the network, \
         or correct the address"
    )]
    NotAcknowledged {
        /// From 200 to 299.
        status: u16,
    },
    /// Any other status.
    #[error(
        "the center did not take the alarm (HTTP {status}); check the address, or ask its operator"
    )]
    Refused {
        /// The status.
        status: u16,
    },
    /// The message could not be read from the outbox.
    #[error(transparent)]
    Store(StoreError),
}

pub(super) struct Client {
    http: reqwest::Client,
    center: Center,
}

impl Client {
    pub fn new(center: &Center) -> Result<Self, MonitorError> {
        // Bundled roots, so that delivery depends on no platform set-up and no revocation download.
        let roots = rustls::RootCertStore {
            roots: webpki_roots::TLS_SERVER_ROOTS.to_vec(),
        };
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
    pub async fn post(&self, id: &str, study: Vec<u8>) -> Result<(), SendError> {
        let mut request = (self.http.post(self.center.studies()))
            .header(header::CONTENT_TYPE, "application/xml")
            .header("Idempotency-Key", id)
            .body(study);
        if let Some(token) = &self.center.authorization {
            request = request.header(header::AUTHORIZATION, token);
        }
        let mut response = request.send().await.map_err(|error| self.explain(&error))?;
        let status = response.status().as_u16();
        match status {
            200 | 201 => {}
            202..=299 => return Err(SendError::NotAcknowledged { status }),
            300..=399 => return Err(SendError::Redirected { status }),
            401 | 403 => return Err(SendError::Unauthorised { status }),
            _ => return Err(SendError::Refused { status }),
        }
        let mut body = Vec::new();
        while body.len() <= LONGEST_REPLY_BYTES
            && let Some(chunk) = response.chunk().await.map_err(|_| SendError::NoAnswer)?
        {
            body.extend(chunk);
        }
        match serde_json::from_slice::<serde_json::Value>(&body) {
            Ok(reply) if reply["id"] == id => Ok(()),
            _ => Err(SendError::NotAcknowledged { status }),
        }
    }

    fn explain(&self, error: &reqwest::Error) -> SendError {
        if !error.is_connect() {
            return SendError::NoAnswer;
        }
        let mut cause: &dyn Error = error;
        while let Some(deeper) = cause.source() {
            cause = deeper;
        }
        SendError::Unreachable {
            center: self.center.to_string(),
            cause: cause.to_string().replace(char::is_control, " "),
        }
    }
}
