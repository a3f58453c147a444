//! Turns a certificate and its key into what serves HTTPS.

use std::sync::Arc;

use rustls::{
    ServerConfig,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};
use tokio_rustls::TlsAcceptor;

use crate::{Error, Tls};

pub(super) fn acceptor(tls: &Tls) -> Result<TlsAcceptor, Error> {
    let refuse = |problem: &str| Error::Settings(problem.into());
    let bad_chain =
        || refuse("the TLS certificate cannot be read; give PEM, with BEGIN CERTIFICATE");
    let bad_key = || {
        refuse(
            "the TLS key cannot be read; give an RSA, ECDSA or Ed25519 key in PEM, with no passphrase",
        )
    };
    let chain: Result<Vec<_>, _> =
        CertificateDer::pem_slice_iter(tls.certificates.as_bytes()).collect();
    let chain = chain
        .ok()
        .filter(|chain| !chain.is_empty())
        .ok_or_else(bad_chain)?;
    let key = PrivateKeyDer::from_pem_slice(tls.key.0.as_bytes()).map_err(|_| bad_key())?;
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but needs only a C compiler"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let mut config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
        .map_err(|cause| match cause {
            rustls::Error::InconsistentKeys(_) => refuse(
                "the TLS key is not the certificate's; give its own, and put that certificate first in the chain",
            ),
            rustls::Error::InvalidCertificate(_) => bad_chain(),
            _ => bad_key(),
        })?;
    config.alpn_protocols = vec![b"http/1.1".to_vec()];
    Ok(Arc::new(config).into())
}
