//! A control center's address and this device's token for it, checked before anything is sent.

use std::{fmt, net::IpAddr};

use reqwest::{Url, header::HeaderValue};
use rustls::{
    RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};

/// Where alarms are sent. It is displayed as its address, and never shows the token.
#[derive(Clone, Debug)]
pub struct Center {
    base: Url,
    pub(super) authorization: Option<HeaderValue>,
    /// The operator's own certificate authorities.
    pub(super) authorities: RootCertStore,
}

/// An address, token or CA that cannot be used. It repeats none, since errors are logged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidCenter {
    /// Not a web address.
    #[error("the center's address is not a web address; write it like https://center.example.org")]
    NotAnAddress,
    /// Plain HTTP to another machine.
    #[error("plain http is allowed only to this machine; use the center's https address")]
    NotEncrypted,
    /// It has a user name, password, query or fragment.
    #[error("the center's address may hold no user name, password, ? or #; leave them out")]
    Extras,
    /// The token cannot stand in a header.
    #[error("the device's token holds a space or a character that no token has; copy it again")]
    Token,
    /// The operator's CA is no certificate in PEM.
    #[error(
        "the center's CA holds no certificate that can be read; give the PEM file, which has a \
         BEGIN CERTIFICATE line"
    )]
    Ca,
}

impl Center {
    /// A center at an `https` address, or an `http` one on loopback. The address may have a path.
    pub fn new(address: &str, token: Option<&str>) -> Result<Self, InvalidCenter> {
        let base = Url::parse(address).map_err(|_| InvalidCenter::NotAnAddress)?;
        let token = token.map(str::trim).filter(|token| !token.is_empty());
        let center = Self {
            base,
            authorization: token.map(bearer).transpose()?,
            authorities: RootCertStore::empty(),
        };
        let base = &center.base;
        let has_login = !base.username().is_empty() || base.password().is_some();
        match base.scheme() {
            "http" if !center.is_loopback() => Err(InvalidCenter::NotEncrypted),
            "http" | "https" if has_login || base.query().or(base.fragment()).is_some() => {
                Err(InvalidCenter::Extras)
            }
            "http" | "https" => Ok(center),
            _ => Err(InvalidCenter::NotAnAddress),
        }
    }

    /// Trusts the certificate authorities in a PEM file too, for a center whose operator runs their
    /// own. The name and the dates of the center's certificate are still checked.
    pub fn with_ca(mut self, pem: impl AsRef<[u8]>) -> Result<Self, InvalidCenter> {
        let before = self.authorities.len();
        for certificate in CertificateDer::pem_slice_iter(pem.as_ref()) {
            let certificate = certificate.map_err(|_| InvalidCenter::Ca)?;
            (self.authorities.add(certificate)).map_err(|_| InvalidCenter::Ca)?;
        }
        (self.authorities.len() > before)
            .then_some(self)
            .ok_or(InvalidCenter::Ca)
    }

    pub(super) fn is_loopback(&self) -> bool {
        let host = self.base.host_str().unwrap_or_default();
        let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
        address.map_or(host == "localhost", |address| address.is_loopback())
    }

    pub(super) fn studies(&self) -> String {
        format!("{self}/v1/studies")
    }

    pub(super) fn heartbeats(&self) -> String {
        format!("{self}/v1/heartbeats")
    }
}

impl fmt::Display for Center {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.base.as_str().trim_end_matches('/'))
    }
}

fn bearer(token: &str) -> Result<HeaderValue, InvalidCenter> {
    let header = HeaderValue::try_from(format!("Bearer {token}")).ok();
    let header = header.filter(|_| token.bytes().all(|byte| byte.is_ascii_graphic()));
    let mut header = header.ok_or(InvalidCenter::Token)?;
    header.set_sensitive(true);
    Ok(header)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_https_and_loopback_http_are_accepted() {
        for address in [
            "https://a.example/ecg",
            "http://127.0.0.1:80",
            "http://[::1]",
            "http://localhost",
        ] {
            assert!(Center::new(address, None).is_ok(), "{address}");
        }
        for (address, error) in [
            ("http://a.example", InvalidCenter::NotEncrypted),
            ("http://localhost.a.example", InvalidCenter::NotEncrypted),
            ("http://127.0.0.1@a.example", InvalidCenter::NotEncrypted),
            ("https://me:secret@a.example", InvalidCenter::Extras),
            ("https://a.example/?token=1", InvalidCenter::Extras),
            ("localhost:8080", InvalidCenter::NotAnAddress),
            ("", InvalidCenter::NotAnAddress),
        ] {
            assert_eq!(Center::new(address, None).unwrap_err(), error, "{address}");
        }
    }

    #[test]
    fn the_path_is_kept_and_the_token_is_never_shown() {
        let center = Center::new("https://a.example/ecg/", Some("secret\n")).unwrap();
        assert_eq!(center.studies(), "https://a.example/ecg/v1/studies");
        assert!(!format!("{center} {center:?}").contains("secret"));
        let error = Center::new("https://a.example", Some("a\r\nb: c")).unwrap_err();
        assert_eq!(error, InvalidCenter::Token);
    }
}
