//! Reads a `postgres://` URL, and libpq's variables, into how to connect. TLS is always verified.

use std::{env, ffi::OsString, sync::Arc};

use postgres::{
    Config,
    config::{Host, SslMode},
};
use rustls::{
    ClientConfig, RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::settings::is_loopback;

pub(super) fn read(url: &str) -> Result<(Config, MakeRustlsConnect), String> {
    // The driver knows neither `sslrootcert` nor the modes that verify.
    let (base, query) = url.split_once('?').unwrap_or((url, ""));
    let mut roots = env::var_os("PGSSLROOTCERT");
    let mut kept = Vec::new();
    for pair in query.split('&') {
        match form_urlencoded::parse(pair.as_bytes()).next() {
            Some((key, file)) if key == "sslrootcert" => roots = Some(file.into_owned().into()),
            Some((key, mode))
                if key == "sslmode" && ["verify-ca", "verify-full"].contains(&&*mode) =>
            {
                kept.push("sslmode=require");
            }
            Some(_) => kept.push(pair),
            None => {}
        }
    }
    let mut config: Config = format!("{base}?{}", kept.join("&")).parse().map_err(|_| {
        "give an SQLite file, or a URL such as postgres://USER@HOST/DATABASE?sslmode=require, \
         with its password in PGPASSWORD"
    })?;
    if let (None, Ok(password)) = (config.get_password(), env::var("PGPASSWORD")) {
        config.password(password);
    }
    // Anyone on the way could turn `prefer`, which is the default, into plain text.
    match (config.get_ssl_mode(), is_local(&config)) {
        (SslMode::Prefer, true) => _ = config.ssl_mode(SslMode::Disable),
        (SslMode::Prefer, false) => _ = config.ssl_mode(SslMode::Require),
        (SslMode::Disable, false) => {
            tracing::warn!("sslmode=disable sends patients' data to PostgreSQL in plain text");
        }
        _ => {}
    }
    let roots = roots.filter(|file| !file.is_empty() && file != "system");
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but needs only a C compiler"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|cause| cause.to_string())?
        .with_root_certificates(trusted(roots)?)
        .with_no_client_auth();
    Ok((config, MakeRustlsConnect::new(tls)))
}

fn is_local(config: &Config) -> bool {
    let is_remote = |host: &Host| matches!(host, Host::Tcp(name) if !is_loopback(name));
    !config.get_hosts().iter().any(is_remote)
        && config
            .get_hostaddrs()
            .iter()
            .all(|address| address.is_loopback())
}

/// The public authorities, and those in the file.
fn trusted(file: Option<OsString>) -> Result<RootCertStore, String> {
    let mut roots: RootCertStore = webpki_roots::TLS_SERVER_ROOTS.iter().cloned().collect();
    if let Some(file) = file {
        let own =
            CertificateDer::pem_file_iter(&file).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        if !own.is_ok_and(|own| matches!(roots.add_parsable_certificates(own), (1.., 0))) {
            return Err(format!(
                "cannot read certificates from {}; PGSSLROOTCERT or sslrootcert must name a PEM file",
                file.display()
            ));
        }
    }
    Ok(roots)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_this_machine_is_reached_in_plain_text_unless_the_url_says_so() {
        for (place, mode) in [
            ("127.0.0.1/c", SslMode::Disable),
            ("[::1]:5433/c", SslMode::Disable),
            ("%2Frun%2Fpostgresql/c", SslMode::Disable),
            ("localhost/c?sslmode=verify-full", SslMode::Require),
            ("db.example/c", SslMode::Require),
            ("db.example/c?sslmode=prefer", SslMode::Require),
            ("localhost,db.example/c", SslMode::Require),
            ("localhost/c?hostaddr=192.0.2.1", SslMode::Require),
            ("db.example/c?sslmode=disable", SslMode::Disable),
        ] {
            let (config, _) = read(&format!("postgres://u@{place}")).unwrap();
            assert_eq!(config.get_ssl_mode(), mode, "{place}");
        }
    }
}
