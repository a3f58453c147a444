//! HTTPS, and the settings with which a center refuses to start.

use std::{
    io::{Read, Write},
    net::TcpStream,
    sync::Arc,
    time::Duration,
};

use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use sinode_center::{Settings, Sms, Tls};

use crate::rig::{Rig, TOKEN};

fn with(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

fn with_tls(certificates: &str, key: &str) -> Settings {
    let (certificates, key) = (certificates.to_owned(), key.to_owned().into());
    with(|settings| settings.tls = Some(Tls { certificates, key }))
}

fn certified() -> rcgen::CertifiedKey<rcgen::KeyPair> {
    rcgen::generate_simple_self_signed(["localhost".into()]).unwrap()
}

#[test]
fn a_study_is_taken_over_https_while_other_handshakes_hang_or_fail() {
    let (rig, made) = (Rig::new(), certified());
    let server = rig.twin(with_tls(
        &made.cert.pem(),
        &made.signing_key.serialize_pem(),
    ));
    assert_eq!(server.url(), format!("https://{}", server.address()));
    let connect = || TcpStream::connect(server.address()).unwrap();
    let _silent = connect();
    connect().write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();

    let mut roots = RootCertStore::empty();
    roots.add(made.cert.der().clone()).unwrap();
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but needs only a C compiler"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_root_certificates(roots)
        .with_no_client_auth();
    let client = ClientConnection::new(config.into(), "localhost".try_into().unwrap());
    let mut stream = StreamOwned::new(client.unwrap(), connect());
    stream
        .sock
        .set_read_timeout(Some(Duration::from_secs(15)))
        .unwrap();
    write!(
        stream,
        "POST /v1/studies HTTP/1.1\r\nConnection: close\r\nAuthorization: Bearer {TOKEN}\r\n\
         Idempotency-Key: a\r\nContent-Type: text/xml\r\nContent-Length: 11\r\n\r\n<ECGStudy/>"
    )
    .unwrap();
    let mut reply = String::new();
    stream.read_to_string(&mut reply).unwrap();
    assert!(reply.starts_with("HTTP/1.1 201"), "{reply}");
    assert!(reply.contains("strict-transport-security: max-age="));
    assert!(!rig.get("/").head.contains("strict-transport-security"));
    assert_eq!(rig.studies(), 1);
}

#[test]
fn settings_that_are_unsafe_or_cannot_work_are_refused_at_the_start() {
    let (rig, made) = (Rig::new(), certified());
    let (certificate, key) = (made.cert.pem(), made.signing_key.serialize_pem());
    let public = |url: &str| with(|settings| settings.public_url = Some(url.into()));
    let sms = |url: &str, account: &str| {
        let sms = Sms {
            url: url.into(),
            account: account.into(),
            token: "token".to_owned().into(),
            from: "+15005550006".into(),
        };
        with(|settings| settings.sms = Some(sms))
    };
    let garbled = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n";
    for (settings, cause) in [
        (with_tls(&key, &key), "certificate cannot be read"),
        (with_tls(garbled, &key), "certificate cannot be read"),
        (with_tls(&certificate, &certificate), "key cannot be read"),
        (
            with_tls(&certificate, &certified().signing_key.serialize_pem()),
            "not the certificate's",
        ),
        (public("center.example"), "public URL"),
        (public("http://center.example"), "public URL"),
        (public("https://center.example/sinode"), "public URL"),
        (public("https://center.example/?"), "public URL"),
        (sms("http://sms.example", "AC1"), "SMS service's URL"),
        (sms("http://127.0.0.1", ""), "SMS needs an account"),
        (
            with(|it| it.silent_after = Duration::ZERO),
            "more than zero",
        ),
        (
            with(|it| it.escalate_after = Duration::MAX),
            "at most 7 days",
        ),
        (
            with(|it| it.metrics_token = Some(String::new().into())),
            "metrics token",
        ),
    ] {
        let started = rig
            .center
            .serve_with("127.0.0.1:0".parse().unwrap(), settings);
        let error = started.unwrap_err().to_string();
        assert!(error.contains(cause) && !error.contains('\n'), "{error}");
    }
    let server = rig.twin(public("https://center.example:8443/"));
    assert_eq!(server.url(), "https://center.example:8443");
}
