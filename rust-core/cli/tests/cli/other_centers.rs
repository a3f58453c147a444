//! Centers that are not ours: one that knows no heartbeats, and one with its own certificates.

use std::{
    fs,
    io::{self, BufRead, BufReader, Read, Write},
    net::TcpListener,
    sync::Arc,
    thread,
};

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, IsCa, KeyPair};
use rustls::{ServerConfig, ServerConnection, StreamOwned, crypto::ring};

use crate::support::{Folder, each};

const REPLAY: &str = "monitor --replay vt-vf --speed max --db m.db";

/// Acknowledges one study, and answers anything else with 404.
fn answer(stream: impl Read + Write) -> io::Result<()> {
    let mut stream = BufReader::new(stream);
    let lines = (&mut stream).lines().map_while(Result::ok);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let header = |name: &str| {
        let mut fields = head.iter().filter_map(|line| line.split_once(": "));
        let field = fields.find(|field| field.0.eq_ignore_ascii_case(name));
        field.map(|field| field.1)
    };
    let length = header("content-length").map_or(0, |text| text.parse().unwrap());
    stream.read_exact(&mut vec![0; length])?;
    let (status, body) = match header("idempotency-key") {
        Some(id) if head[0].starts_with("POST /v1/studies ") => {
            ("201 Created", format!(r#"{{"id":"{id}"}}"#))
        }
        _ => ("404 Not Found", String::new()),
    };
    let length = body.len();
    let reply =
        format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n{body}");
    stream.get_mut().write_all(reply.as_bytes())?;
    stream.get_mut().flush()
}

/// Gives the center's address.
fn serve(tls: Option<Arc<ServerConfig>>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let scheme = if tls.is_some() { "https" } else { "http" };
    let url = format!("{scheme}://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let _ = match tls.clone().map(ServerConnection::new) {
                Some(connection) => answer(StreamOwned::new(connection.unwrap(), stream)),
                None => answer(stream),
            };
        }
    });
    url
}

#[test]
fn a_center_that_knows_no_heartbeats_gets_every_alarm_and_causes_none() {
    let (folder, url) = (Folder::new(), serve(None));
    folder.run(&format!("{REPLAY} --center {url}")).ok();
    assert!(folder.alarm_count(true) >= 2);
    let history = folder.history();
    assert!(
        each(&history["alarms"], "kind")
            .iter()
            .all(|kind| *kind == "episode")
    );
    assert_eq!(history["queued"], 0);
}

#[test]
fn a_center_with_its_own_authority_is_trusted_only_with_ca() {
    let mut params = CertificateParams::default();
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    let authority = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
    let key = KeyPair::generate().unwrap();
    let params = CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
    let chain = vec![params.signed_by(&key, &authority).unwrap().der().clone()];
    #[allow(
        deprecated,
        reason = "it is the provider that the monitor is built with"
    )]
    let config = ServerConfig::builder_with_provider(ring::default_provider().into());
    let config = config.with_safe_default_protocol_versions().unwrap();
    let config = (config.with_no_client_auth())
        .with_single_cert(chain, key.serialize_der().try_into().unwrap());
    let (folder, url) = (Folder::new(), serve(Some(config.unwrap().into())));
    fs::write(folder.path("ca.pem"), authority.pem()).unwrap();

    let replay = format!("{REPLAY} --center {url}");
    folder
        .run(&format!("{replay} --timeout 1"))
        .fails(1, &["kept", "certificate"]);
    folder.alarm_count(false);
    let flush = format!("flush --db m.db --center {url} --ca");
    folder
        .run(&format!("{flush} absent.pem"))
        .fails(1, &["--ca absent.pem"]);
    folder
        .run(&format!("{flush} sinus.hea"))
        .fails(1, &["--ca sinus.hea", "PEM"]);
    folder.run(&format!("{flush} ca.pem")).ok();
    let flushed = folder.alarm_count(true);
    folder.run(&format!("{replay} --ca ca.pem")).ok();
    assert!(folder.alarm_count(true) > flushed);
}
