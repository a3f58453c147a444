//! The center's certificate, against a real TLS server on loopback.

use std::{
    io::Write,
    net::TcpListener,
    sync::{Arc, mpsc},
    thread,
    time::Duration,
};

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::{ServerConfig, ServerConnection, StreamOwned, pki_types::PrivateKeyDer};
use sinode_monitor::{Center, InvalidCenter, SendError, flush};

use crate::{
    mock::{self, Post},
    rig::{PATIENCE, Rig},
};

type Authority = CertifiedIssuer<'static, KeyPair>;

fn authority(name: &str) -> Authority {
    let mut params = CertificateParams::default();
    params.distinguished_name.push(DnType::CommonName, name);
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap()
}

/// A center whose certificate is for `name`, and valid between two years. It gives what it is sent.
fn serve(authority: &Authority, name: &str, years: [i32; 2]) -> (Center, mpsc::Receiver<Post>) {
    let mut params = CertificateParams::new([name.to_owned()]).unwrap();
    [params.not_before, params.not_after] = years.map(|year| rcgen::date_time_ymd(year, 1, 1));
    let key = KeyPair::generate().unwrap();
    let certificate = params.signed_by(&key, authority).unwrap();
    let key = PrivateKeyDer::try_from(key.serialize_der()).unwrap();
    #[allow(deprecated, reason = "ring is the provider that the monitor uses")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = ServerConfig::builder_with_provider(provider);
    let config = config.with_safe_default_protocol_versions().unwrap();
    let config = config.with_no_client_auth();
    let config = Arc::new(
        config
            .with_single_cert(vec![certificate.der().clone()], key)
            .unwrap(),
    );

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!(
        "https://localhost:{}",
        listener.local_addr().unwrap().port()
    );
    let (received, posts) = mpsc::channel();
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let connection = ServerConnection::new(Arc::clone(&config)).unwrap();
            let mut stream = StreamOwned::new(connection, stream);
            if let Some(post) = mock::read(&mut stream) {
                let reply = post.acknowledge().unwrap();
                received.send(post).unwrap();
                stream.write_all(reply.as_bytes()).unwrap();
                stream.flush().unwrap();
            }
        }
    });
    (Center::new(&address, Some("t0ken")).unwrap(), posts)
}

const VALID: [i32; 2] = [2000, 2999];

#[test]
fn a_center_signed_by_the_operators_ca_gets_the_alarm() {
    let (rig, ours) = (Rig::with_queued(&["VF"]), authority("ours"));
    let (center, posts) = serve(&ours, "localhost", VALID);
    let center = center
        .with_ca(authority("other").pem() + &ours.pem())
        .unwrap();
    assert_eq!(
        flush(rig.database(), &center, PATIENCE).unwrap().delivered,
        1
    );
    assert_eq!(posts.try_recv().unwrap().body, b"VF");
}

#[test]
fn a_certificate_that_is_not_right_is_sent_nothing_and_the_reason_is_named() {
    let (ours, other) = (authority("ours"), authority("other"));
    let namesake = authority("ours");
    let cases = [
        (&ours, None, "localhost", VALID, "unknown authority"),
        (&other, Some(&ours), "localhost", VALID, "unknown authority"),
        (&namesake, Some(&ours), "localhost", VALID, "is not valid;"),
        (
            &ours,
            Some(&ours),
            "elsewhere.example",
            VALID,
            "another name",
        ),
        (&ours, Some(&ours), "localhost", [2000, 2001], "has expired"),
        (
            &ours,
            Some(&ours),
            "localhost",
            [2998, 2999],
            "not valid yet",
        ),
    ];
    thread::scope(|scope| {
        for (signer, trusted, name, years, words) in cases {
            let (mut center, posts) = serve(signer, name, years);
            if let Some(trusted) = trusted {
                center = center.with_ca(trusted.pem()).unwrap();
            }
            scope.spawn(move || {
                let rig = Rig::with_queued(&["VF"]);
                let outcome = flush(rig.database(), &center, Duration::from_secs(3)).unwrap();
                let reason = &outcome.left[0].reason;
                assert!(
                    matches!(reason, Some(SendError::Untrusted { .. })),
                    "{outcome}"
                );
                assert!(outcome.to_string().contains(words), "{outcome}");
                assert!(posts.try_recv().is_err());
            });
        }
    });
}

#[test]
fn a_ca_file_without_a_certificate_is_refused() {
    let key = KeyPair::generate().unwrap().serialize_pem();
    let no_der = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n";
    for pem in ["", "words", &key, no_der, &authority("cut").pem()[..100]] {
        let center = Center::new("https://localhost", None).unwrap();
        assert_eq!(center.with_ca(pem).unwrap_err(), InvalidCenter::Ca);
    }
}
