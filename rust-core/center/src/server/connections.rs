//! Accepts connections, and speaks HTTP/1.1 on each until it is idle or the center stops.

use std::{io, net::SocketAddr, pin::pin, time::Duration};

use axum::{Router, extract::ConnectInfo};
use hyper::{
    Request,
    body::Incoming,
    server::conn::http1,
    service::{Service, service_fn},
};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpSocket, TcpStream},
    sync::watch,
    task::JoinSet,
    time::{sleep, timeout},
};
use tokio_rustls::TlsAcceptor;

use super::stall::Watched;

/// A whole fleet reconnects at once after a restart. The system may allow fewer.
const BACKLOG: u32 = 8192;
/// How long requests in progress get to finish at shutdown. A phone retries what is cut off.
const GRACE: Duration = Duration::from_secs(5);
const AFTER_FAILURE: Duration = Duration::from_millis(250);

/// How long a peer may take before its connection is closed.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    handshake: Duration,
    /// From the last reply to the end of the next request's headers, so it ends idle ones too.
    headers: Duration,
    /// With no byte either way.
    stall: Duration,
}

impl Patience {
    pub const USUAL: Self = Self {
        handshake: Duration::from_secs(20),
        headers: Duration::from_secs(30),
        stall: Duration::from_secs(300),
    };
}

pub(super) fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = match address {
        SocketAddr::V4(_) => TcpSocket::new_v4()?,
        SocketAddr::V6(_) => TcpSocket::new_v6()?,
    };
    // A restart must get its port back at once. On Windows this would share the port instead.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

pub(super) async fn serve(
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    routes: Router,
    patience: Patience,
    mut stopping: watch::Receiver<bool>,
) {
    let mut open = JoinSet::new();
    let mut is_failing = false;
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            Some(_) = open.join_next() => continue,
            () = stopped(&mut stopping) => break,
        };
        match accepted {
            Ok((stream, peer)) => {
                is_failing = false;
                let (routes, stopping) = (routes.clone(), stopping.clone());
                open.spawn(
                    Connection {
                        peer,
                        routes,
                        patience,
                        stopping,
                    }
                    .run(stream, tls.clone()),
                );
            }
            Err(cause) if cause.kind() == io::ErrorKind::ConnectionAborted => {}
            // Mostly for want of file descriptors. Callers wait in the backlog until some are free.
            Err(cause) => {
                if !std::mem::replace(&mut is_failing, true) {
                    tracing::error!(
                        "cannot accept connections: {cause}; raise the limit on open files"
                    );
                }
                sleep(AFTER_FAILURE).await;
            }
        }
    }
    drop(listener);
    let _ = timeout(GRACE, async { while open.join_next().await.is_some() {} }).await;
}

async fn stopped(stopping: &mut watch::Receiver<bool>) {
    let _ = stopping.wait_for(|&stopping| stopping).await;
}

struct Connection {
    peer: SocketAddr,
    routes: Router,
    patience: Patience,
    stopping: watch::Receiver<bool>,
}

impl Connection {
    async fn run(mut self, stream: TcpStream, tls: Option<TlsAcceptor>) {
        let _ = stream.set_nodelay(true);
        let stream = Watched::new(stream, self.patience.stall);
        let Some(tls) = tls else {
            return self.speak(stream).await;
        };
        let handshake = tokio::select! {
            handshake = timeout(self.patience.handshake, tls.accept(stream)) => handshake,
            () = stopped(&mut self.stopping) => return,
        };
        match handshake.unwrap_or_else(|late| Err(late.into())) {
            Ok(stream) => self.speak(stream).await,
            Err(cause) => tracing::debug!("a TLS handshake failed: {cause}"),
        }
    }

    async fn speak(mut self, stream: impl AsyncRead + AsyncWrite + Unpin) {
        let (routes, peer) = (TowerToHyperService::new(self.routes), self.peer);
        let service = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(ConnectInfo(peer));
            routes.call(request)
        });
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(self.patience.headers)
            .serve_connection(TokioIo::new(stream), service);
        let mut connection = pin!(connection);
        tokio::select! {
            biased;
            _ = connection.as_mut() => return,
            () = stopped(&mut self.stopping) => connection.as_mut().graceful_shutdown(),
        }
        let _ = connection.await;
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::{AsyncReadExt, AsyncWriteExt};

    use super::*;
    use crate::Tls;

    const BRIEF: Duration = Duration::from_millis(300);

    /// Sends `request` and no more, and returns what came before the server hung up.
    async fn abandon(request: &str, tls: Option<TlsAcceptor>, patience: Patience) -> String {
        let listener = listen("127.0.0.1:0".parse().unwrap()).unwrap();
        let mut stream = TcpStream::connect(listener.local_addr().unwrap())
            .await
            .unwrap();
        stream.write_all(request.as_bytes()).await.unwrap();
        let routes = Router::new().fallback(async |body: String| body);
        let (_stop, stopping) = watch::channel(false);
        tokio::spawn(serve(listener, tls, routes, patience, stopping));
        let mut reply = String::new();
        let closed = timeout(Duration::from_secs(15), stream.read_to_string(&mut reply));
        closed.await.unwrap().unwrap();
        reply
    }

    #[tokio::test]
    async fn a_connection_that_goes_quiet_at_any_stage_is_closed() {
        let made = rcgen::generate_simple_self_signed(["localhost".into()]).unwrap();
        let tls = Tls {
            certificates: made.cert.pem(),
            key: made.signing_key.serialize_pem().into(),
        };
        let tls = crate::server::tls::acceptor(&tls).unwrap();
        let handshake = Patience {
            handshake: BRIEF,
            ..Patience::USUAL
        };
        let headers = Patience {
            headers: BRIEF,
            ..Patience::USUAL
        };
        let stall = Patience {
            stall: BRIEF,
            ..Patience::USUAL
        };
        let (.., idle) = tokio::join!(
            abandon("", Some(tls), handshake),
            abandon("", None, headers),
            abandon("GET / HTTP/1.1\r\nHo", None, headers),
            abandon(
                "POST / HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf",
                None,
                stall
            ),
            abandon("GET / HTTP/1.1\r\n\r\n", None, headers),
        );
        assert!(idle.starts_with("HTTP/1.1 200"), "{idle}");
    }
}
